//! The tallies of the latest weeks.

use std::collections::BTreeMap;

use jiff::civil::Date;
use jiff::{Span, Timestamp};
use store::{Error, Store};
use validation::Zone;

use crate::facts::{Rows, monday, tally_id};
use crate::recount::purpose;
use crate::table::Tally;
use crate::{Counted, Counts};

pub struct Period {
    /// Oldest first. The last is that of the present week.
    mondays: Vec<Date>,
    tallies: BTreeMap<String, Rows>,
    /// False while older records are still being counted.
    pub is_complete: bool,
}

impl Period {
    pub const USUAL_WEEKS: u8 = 12;
    pub const MAX_WEEKS: u8 = 53;

    pub async fn read<C: Counted>(
        store: &Store,
        weeks: u8,
        now: Timestamp,
        zone: &Zone,
    ) -> Result<Self, Error> {
        let last = monday(now, zone);
        let ago = (0..weeks.clamp(1, Self::MAX_WEEKS)).rev();
        let mondays: Vec<_> =
            ago.map(|weeks| last.saturating_sub(Span::new().weeks(weeks))).collect();
        // This is read first, so that tallies from before the end of a walk are never called complete.
        let is_complete = purpose::<C>(store).await?.is_served(store, C::SERVICE).await?
            || store.cursor(C::all()).take(1).await?.is_empty();
        let range = Tally::all(C::SERVICE).from(&mondays[0].to_string()).to(&last.to_string());
        let tallies = store.all::<Tally>(range).await?.into_iter();
        Ok(Self {
            mondays,
            tallies: tallies.map(|it| (it.record.id, it.record.rows)).collect(),
            is_complete,
        })
    }

    fn rows(&self, monday: Date, dimension: &str) -> impl Iterator<Item = (&String, &Counts)> {
        self.tallies.get(&tally_id(monday, dimension)).into_iter().flatten()
    }

    /// Each week's Monday, with the sum of the rows that `keep` accepts.
    pub fn by_week(&self, dimension: &str, keep: impl Fn(&str) -> bool) -> Vec<(String, Counts)> {
        let sum = |monday: &Date| {
            let mut sum = Counts::default();
            self.rows(*monday, dimension)
                .filter(|(row, _)| keep(row))
                .for_each(|(_, it)| sum.add(it));
            (monday.to_string(), sum)
        };
        self.mondays.iter().map(sum).collect()
    }

    /// The sum of all weeks under each name that `name` gives a row. A row without one is left out.
    pub fn by_row(
        &self,
        dimension: &str,
        name: impl Fn(&str) -> Option<String>,
    ) -> Vec<(String, Counts)> {
        let mut sums = BTreeMap::<_, Counts>::new();
        for (row, counts) in self.mondays.iter().flat_map(|monday| self.rows(*monday, dimension)) {
            name(row).into_iter().for_each(|name| sums.entry(name).or_default().add(counts));
        }
        sums.into_iter().collect()
    }
}
