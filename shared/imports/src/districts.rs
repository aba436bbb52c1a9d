//! Imports a city's districts. The files replace them all, or nothing.

use anyhow::{Result, ensure};
use issues::{Configuration, District, DistrictMap, DistrictRecord};
use store::{Plan, Service};
use validation::Typing;

use super::importer::Importer;
use super::outcome::Effect;
use super::reading::Reading;
use super::run::with_retries;
use super::tally::{Tally, some_of};

impl Importer {
    pub(crate) async fn import_districts(&self, reading: Reading, is_dry_run: bool) -> Result<()> {
        let mut rows = tokio::task::spawn_blocking(move || reading.all_rows()).await??;
        let held = self.store.all::<District>(District::all()).await?;
        let (mut map, mut tally, mut codes) =
            (DistrictMap::default(), Tally::default(), Vec::new());
        for row in &mut rows {
            let record = validation::read::<DistrictRecord>(&row.record, Typing::Loose).whole();
            match row.faults.clone().into_result().and(record).and_then(|it| Ok(map.add(it)?)) {
                Ok(code) => {
                    if codes.contains(&code) {
                        row.note(
                            "features with one code are the parts of one district",
                            code.to_string(),
                        );
                    }
                    let is_held = held.iter().any(|district| district.code == code);
                    tally.store(row, if is_held { Effect::Changed } else { Effect::Added });
                    codes.push(code);
                }
                Err(faults) => {
                    row.faults = faults;
                    tally
                        .refuse(row)
                        .iter()
                        .for_each(|fault| self.output.note(format_args!("{fault}")));
                }
            }
        }
        let plan = map.plan(&self.store).await?;
        tally.print(&self.output, is_dry_run || tally.refused > 0)?;
        ensure!(
            tally.refused == 0,
            "nothing was stored, because reports could go to the wrong team: mend those rows"
        );
        ensure!(!codes.is_empty(), "nothing was stored, because the files have no districts");
        let settings = self.store.current_settings::<Configuration>().await?;
        let in_rules = settings.routing.iter().flat_map(|rule| rule.districts.iter());
        for (what, list) in [
            (
                "are removed",
                some_of(held.iter().map(|it| &it.code).filter(|it| !codes.contains(it))),
            ),
            (
                "the routing rules name, and the files lack",
                some_of(in_rules.filter(|it| !codes.contains(it))),
            ),
        ] {
            if !list.is_empty() {
                self.output.result(format_args!("Districts that {what}: {list}"))?;
            }
        }
        if !is_dry_run {
            with_retries(|| self.store.write_entries(&plan)).await?;
            // Earlier reports may now lie in other districts.
            let mut recount = Plan::new();
            recount.tidy(tallies::walk_key(Service::Issues));
            with_retries(|| self.store.write_entries(&recount)).await?;
        }
        Ok(())
    }
}
