//! Imports a jurisdiction's registry. A damaged registry names the wrong people or clears those it
//! should list, so the files are read in full and compared with the store before any record is
//! written.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use jiff::Timestamp;
use registry::{Caveat, Jurisdiction, Offender, OffenderId, Registered, Review, Status};
use store::{IMPORT, Store};
use validation::{Faults, Typing};

use super::guards::{self, Intent};
use super::importer::Importer;
use super::reading::Reading;
use super::row::Row;
use super::run::with_retries;
use super::tally::Tally;

/// How many far-away locations are reported one by one. This is enough to show a pattern.
const MAX_NAMED: usize = 10;

impl Importer {
    pub(crate) async fn import_offenders(&self, reading: Reading, intent: Intent) -> Result<()> {
        let jurisdiction = self.jurisdiction().map_err(Faults::from)?;
        let files: Vec<PathBuf> = reading.files.clone();
        let started_at = Timestamp::now();
        let rows = tokio::task::spawn_blocking(move || reading.all_rows()).await?;
        if rows.is_err() && !intent.is_dry_run {
            self.begin(jurisdiction, 0, false, started_at).await?;
            self.end(jurisdiction, started_at, false).await?;
        }
        let mut rows = rows?;
        let offenders = self.check(&mut rows, jurisdiction);
        self.report_strays(&rows, &offenders, jurisdiction);
        let ids = rows.iter().map(|row| self.id(&row.record).parse().ok());
        let by_id: BTreeMap<OffenderId, _> = ids
            .zip(&offenders)
            .filter_map(|(id, offender)| Some((id?, offender.as_ref())))
            .collect();
        let mut review = Review::of(&self.store, jurisdiction, &by_id).await?;
        let objections = guards::objections(&review, &files, jurisdiction, intent);
        if !intent.replaces || offenders.iter().any(Option::is_none) {
            review.missing.clear();
        }
        let is_stopped = !objections.is_empty() && !intent.is_forced;
        let is_writing =
            !(intent.is_dry_run || is_stopped || rows.is_empty() && review.missing.is_empty());

        let mut tally = if is_writing {
            self.begin(jurisdiction, rows.len(), intent.replaces, started_at).await?;
            let outcome = self.write_offenders(rows, &review, jurisdiction).await;
            let has_succeeded = outcome.as_ref().is_ok_and(|tally| tally.refused == 0);
            let ended = self.end(jurisdiction, started_at, has_succeeded).await;
            // If the import itself failed, report that rather than a failure to record its end. Its
            // status then stays unfinished.
            ended.or_else(|error| if has_succeeded { Err(error) } else { Ok(()) })?;
            outcome?
        } else {
            Tally::of_unwritten(&rows, &self.output)
        };
        self.summarise(&mut tally, &review, intent, intent.is_dry_run || is_stopped)?;
        if is_stopped {
            let verb = if intent.is_dry_run { "would be" } else { "was" };
            bail!(
                "nothing {verb} stored, because {}. If that is meant, add --force",
                objections.join(", and ")
            );
        }
        objections
            .iter()
            .for_each(|objection| self.output.note(format_args!("Note: {objection}.")));
        tally.check()?;
        let caveat = Status::load(&self.store, jurisdiction).await?.caveat(Timestamp::now());
        if is_writing && caveat == Some(Caveat::Import) {
            self.output.note(format_args!(
                "Note: a larger import failed before this one. Searches say that the data may be incomplete until it is run again."
            ));
        }
        Ok(())
    }

    async fn begin(
        &self,
        jurisdiction: &Jurisdiction,
        people: usize,
        replaces: bool,
        at: Timestamp,
    ) -> Result<(), store::Error> {
        let plan = || registry::begin_import(&self.store, jurisdiction, people, replaces, at);
        with_retries(|| self.store.commit(plan)).await
    }

    async fn end(
        &self,
        jurisdiction: &Jurisdiction,
        started_at: Timestamp,
        has_succeeded: bool,
    ) -> Result<(), store::Error> {
        let store = &self.store;
        let plan = || {
            registry::end_import(store, jurisdiction, started_at, has_succeeded, Timestamp::now())
        };
        with_retries(|| store.commit(plan)).await
    }

    /// Validates the rows and returns each one's record. A refused row gives `None`, and its faults
    /// are left on the row.
    fn check(&self, rows: &mut [Row], jurisdiction: &Jurisdiction) -> Vec<Option<Offender>> {
        let mut lines: HashMap<_, Vec<_>> = HashMap::new();
        for row in rows.iter() {
            lines.entry(self.id(&row.record)).or_default().push(row.line.clone());
        }
        let check = |row: &mut Row| {
            let id = self.id(&row.record);
            if let Some([first, second, ..]) =
                lines.get(&id).filter(|_| !id.is_empty()).map(Vec::as_slice)
            {
                row.faults
                    .add("/id", format_args!("{id} is in more than one row: {first} and {second}"));
            }
            if !row.faults.is_empty() {
                return None;
            }
            let offender = validation::read::<Offender>(&row.record, Typing::Loose).whole();
            let offender = offender.and_then(|it| it.check(jurisdiction).map(|()| it));
            offender.map_err(|faults| row.faults = faults).ok()
        };
        rows.iter_mut().map(check).collect()
    }

    async fn write_offenders(
        &self,
        rows: Vec<Row>,
        review: &Review,
        jurisdiction: &Jurisdiction,
    ) -> Result<Tally> {
        let tally = self.write_all(rows).await?;
        // A registry with missing records would wrongly clear people, so only remove people and
        // start hosting it if no row was refused.
        if tally.refused == 0 {
            for id in &review.missing {
                with_retries(|| remove(&self.store, jurisdiction, id)).await?;
            }
            if tally.stored > 0 {
                self.store.commit(|| registry::host(&self.store, jurisdiction)).await?;
            }
        }
        Ok(tally)
    }
}

async fn remove(
    store: &Store,
    jurisdiction: &Jurisdiction,
    id: &OffenderId,
) -> Result<(), store::Error> {
    let plan = || async {
        let held = store.get(&Registered::key_of(jurisdiction, id)).await?;
        Ok(held.map(|held| registry::remove(&held, IMPORT, Timestamp::now())).unwrap_or_default())
    };
    store.commit(plan).await
}

impl Importer {
    fn report_strays(
        &self,
        rows: &[Row],
        offenders: &[Option<Offender>],
        jurisdiction: &Jurisdiction,
    ) {
        let good = rows
            .iter()
            .zip(offenders)
            .filter_map(|(row, offender)| Some((row, offender.as_ref()?)));
        let (rows, offenders): (Vec<_>, Vec<_>) = good.unzip();
        let strays = registry::strays(jurisdiction, &offenders);
        for stray in strays.iter().take(MAX_NAMED) {
            let from =
                if stray.is_far_from_jurisdiction { jurisdiction } else { "the other locations" };
            let (latitude, longitude) = (*stray.position.latitude, *stray.position.longitude);
            let note = format!(
                "latitude {latitude}, longitude {longitude} is far from {from}: is a minus missing, or are the two swapped?"
            );
            let note = validation::Fault::worded(format!("/locations/{}", stray.location), note);
            self.output.note(format_args!("Note: {}", rows[stray.offender].locate(&note)));
        }
        if strays.len() > MAX_NAMED {
            self.output.note(format_args!(
                "Note: {} locations in all have a latitude and longitude that are far away.",
                strays.len()
            ));
        }
    }

    fn summarise(
        &self,
        tally: &mut Tally,
        review: &Review,
        intent: Intent,
        is_unwritten: bool,
    ) -> Result<()> {
        let would_be = if is_unwritten { "would be " } else { "" };
        (tally.added, tally.changed) = (review.added as u64, review.changed as u64);
        tally.print(&self.output, is_unwritten)?;
        ensure!(
            tally.refused == 0 || !intent.replaces || is_unwritten,
            "some rows were refused, so nobody was removed: mend them and run the import again"
        );
        if intent.replaces {
            self.output.result(format_args!("{} {would_be}removed", review.missing.len()))?;
        }
        Ok(())
    }
}
