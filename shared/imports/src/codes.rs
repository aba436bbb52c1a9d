//! Imports an 811 centre's response codes. The files replace the whole table, so that no code stays
//! safe because of what an earlier table said.

use anyhow::{Result, ensure};
use locate::{ResponseCode, Settings};
use serde_json::json;
use validation::Typing;

use super::importer::Importer;
use super::outcome::{Effect, exported};
use super::reading::Reading;
use super::tally::{Tally, some_of};

impl Importer {
    pub(crate) async fn import_codes(&self, reading: Reading, is_dry_run: bool) -> Result<()> {
        let mut rows = tokio::task::spawn_blocking(move || reading.all_rows()).await??;
        let held = self.store.current_settings::<Settings>().await?;
        let (mut codes, mut tally) = (Vec::<ResponseCode>::new(), Tally::default());
        for row in &mut rows {
            // A row is never dropped in favour of another, since the two may disagree about safety.
            match validation::read::<ResponseCode>(&row.record, Typing::Loose).whole() {
                _ if !row.faults.is_empty() => {}
                Ok(code) if codes.iter().any(|other| other.code == code.code) => {
                    row.faults.add("/code", "is listed twice")
                }
                Ok(code) => {
                    let before = held.code(&code.code).map(exported);
                    let effect = before.map_or(Effect::Added, |it| {
                        if it == exported(&code) { Effect::Unchanged } else { Effect::Changed }
                    });
                    tally.store(row, effect);
                    codes.push(code);
                    continue;
                }
                Err(faults) => row.faults = faults,
            }
            tally.refuse(row).iter().for_each(|fault| self.output.note(format_args!("{fault}")));
        }
        tally.print(&self.output, is_dry_run || tally.refused > 0)?;
        ensure!(
            tally.refused == 0,
            "nothing was stored, because a part of a table could change what is safe: mend those rows"
        );
        ensure!(!codes.is_empty(), "nothing was stored, because the files have no codes");

        // The service writes these itself, and the status page shows what they mean.
        let lacks = |code: &&ResponseCode| codes.iter().all(|other| other.code != code.code);
        let defaults = Settings::default();
        let own = defaults
            .response_codes
            .iter()
            .filter(|it| exported(it)["systemOnly"] == true)
            .filter(lacks);
        let table: Vec<_> = codes.iter().chain(own).collect();
        let gone = held
            .response_codes
            .iter()
            .map(|it| &it.code)
            .filter(|code| table.iter().all(|it| it.code != **code));
        let is_safe = |code: &&ResponseCode| {
            ["final", "safeToDig"].iter().all(|flag| exported(code)[flag] == true)
        };
        for (what, list) in [
            ("allow digging", some_of(codes.iter().filter(is_safe).map(|it| &it.code))),
            ("are removed", some_of(gone)),
        ] {
            self.output.result(format_args!(
                "Codes that {what}: {}",
                if list.is_empty() { "none" } else { &list }
            ))?;
        }
        let patch = json!({"responseCodes": table});
        let plan = || self.store.patch_settings::<Settings>(&patch);
        if is_dry_run {
            drop(plan().await?)
        } else {
            drop(self.store.commit(plan).await?)
        }
        Ok(())
    }
}
