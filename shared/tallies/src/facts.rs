use std::collections::BTreeMap;

use jiff::civil::Date;
use jiff::{Span, Timestamp};
use serde::{Deserialize, Serialize};
use validation::Zone;

/// Some numbers, of which each service decides the meanings. Those that are missing are zero.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Counts(Vec<i64>);

impl Counts {
    pub fn get(&self, place: usize) -> i64 {
        self.0.get(place).copied().unwrap_or(0)
    }

    pub fn add(&mut self, other: &Self) {
        self.add_times(other, 1);
    }

    /// One number divided by another, unless that is zero.
    pub fn ratio(&self, part: usize, whole: usize) -> Option<f64> {
        (self.get(whole) > 0).then(|| self.get(part) as f64 / self.get(whole) as f64)
    }

    fn add_times(&mut self, other: &Self, times: i64) {
        let places = 0..self.0.len().max(other.0.len());
        self.0 = places.map(|place| self.get(place) + times * other.get(place)).collect();
        while self.0.pop_if(|last| *last == 0).is_some() {}
    }
}

/// The counts of each row of a tally, such as a team or a member.
pub(crate) type Rows = BTreeMap<String, Counts>;

/// What a record counts for: rows by the id of their tally, which is a week and a dimension.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Facts(pub(crate) BTreeMap<String, Rows>);

impl Facts {
    /// Adds to one row of a dimension, in the week of a time.
    pub fn add(
        &mut self,
        (at, zone): (Timestamp, &Zone),
        dimension: &str,
        row: &str,
        counts: &[i64],
    ) {
        let rows = Rows::from([(row.to_owned(), Counts(counts.to_vec()))]);
        self.add_times(&Self([(tally_id(monday(at, zone), dimension), rows)].into()), 1);
    }

    /// What comes to zero is removed, so a difference names only the tallies that change.
    pub(crate) fn add_times(&mut self, other: &Self, times: i64) {
        for (id, rows) in &other.0 {
            add_rows(self.0.entry(id.clone()).or_default(), rows, times);
        }
        self.0.retain(|_, rows| !rows.is_empty());
    }
}

pub(crate) fn add_rows(rows: &mut Rows, more: &Rows, times: i64) {
    for (row, counts) in more {
        rows.entry(row.clone()).or_default().add_times(counts, times);
    }
    rows.retain(|_, counts| !counts.0.is_empty());
}

pub(crate) fn tally_id(monday: Date, dimension: &str) -> String {
    format!("{monday}#{dimension}")
}

pub(crate) fn monday(at: Timestamp, zone: &Zone) -> Date {
    let day = zone.date_of(at);
    day.saturating_sub(Span::new().days(day.weekday().to_monday_zero_offset()))
}
