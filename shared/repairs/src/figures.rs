//! How many repairs are reported and completed, and how many of those within their target.

use store::{Error, Range, Service, Store};
use tallies::{Chart, Counted, Counts, Facts, Period, Shape};
use validation::Zone;

use crate::{Progress, Reference, Repair, RepairFile, Settings, Stage};

// The places of a row's counts.
const REPORTED: usize = 0;
const COMPLETED: usize = 1;
const WITHIN_TARGET: usize = 2;

/// The service's repairs, as they are counted.
#[non_exhaustive]
pub struct Figures;

impl Progress {
    fn facts(&self, zone: &Zone) -> Facts {
        let (mut facts, row) =
            (Facts::default(), if self.priority.is_emergency() { "Emergency" } else { "Other" });
        facts.add((self.reported_at, zone), "kind", row, &[1]);
        if let Some(at) = self.closed_at.filter(|_| self.stage == Stage::Completed) {
            facts.add((at, zone), "kind", row, &[0, 1, (at <= self.target).into()]);
        }
        facts
    }
}

impl Counted for Figures {
    const SERVICE: Service = Service::Repairs;
    type Record = Repair;

    fn all() -> Range {
        Repair::newest()
    }

    fn id(repair: &Repair) -> String {
        repair.reference.canonical()
    }

    async fn basis(store: &Store) -> Result<String, Error> {
        Ok(store.current_settings::<Settings>().await?.record.time_zone.into())
    }

    async fn facts(store: &Store, ids: &[String]) -> Result<Vec<Facts>, Error> {
        let keys = Vec::from_iter(ids.iter().map(|id| Repair::key_of(&Reference::known(id))));
        let items = store.fetch(keys.clone()).await?;
        let repairs = keys.iter().filter_map(|key| items.readable(key)).map(store::Stored::derived);
        let files = RepairFile::of_each(store, repairs.collect()).await?;
        let zone = &store.current_settings::<Settings>().await?.record.time_zone;
        let facts = |id: &String| {
            files.iter().find(|it| it.repair.reference.is(id)).map(|it| it.progress.facts(zone))
        };
        Ok(ids.iter().map(|id| facts(id).unwrap_or_default()).collect())
    }
}

impl Figures {
    pub fn charts(period: &Period) -> Vec<Chart> {
        let (weeks, kinds) =
            (period.by_week("kind", |_| true), period.by_row("kind", |row| Some(row.to_owned())));
        let count = |place| move |counts: &Counts| Some(counts.get(place) as f64);
        let share = |counts: &Counts| counts.ratio(WITHIN_TARGET, COMPLETED);
        vec![
            Chart::new(
                "weeks",
                "Repairs reported and completed, by week",
                Shape::Columns,
                "Week beginning",
            )
            .listing("Reported", &weeks, count(REPORTED))
            .drawn()
            .listing("Completed", &weeks, count(COMPLETED))
            .drawn()
            .listing("Within target, %", &weeks, |it| Some(share(it)? * 100.0)),
            Chart::new("kind", "Completed within target", Shape::Bars, "Priority")
                .listing("Reported", &kinds, count(REPORTED))
                .listing("Completed", &kinds, count(COMPLETED))
                .sharing("Within target, %", &kinds, share),
        ]
    }
}
