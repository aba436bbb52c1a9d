//! What an import has done, and what the operator should know of it.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Display;
use std::hash::{BuildHasher, RandomState};

use anyhow::{Result, ensure};

use super::digits::is_digits;
use super::outcome::Effect;
use super::output::Output;
use super::row::Row;

const MAX_EXAMPLES: usize = 3;
/// The most items that a message lists. This covers any real file's columns, and is enough to show
/// what is wrong with its statuses.
const MAX_LISTED: usize = 60;

/// How often something happened, and where it first did.
#[derive(Default)]
struct Count {
    rows: u64,
    examples: Vec<String>,
}

impl Count {
    fn add(&mut self, example: impl FnOnce() -> String) {
        self.rows += 1;
        self.examples.extend((self.examples.len() < MAX_EXAMPLES).then(example));
    }
}

#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) stored: u64,
    pub(crate) refused: u64,
    /// How many stored rows had a time without an offset when no `--time-zone` was given.
    pub(crate) without_zone: u64,
    pub(super) added: u64,
    pub(super) changed: u64,
    notes: BTreeMap<String, Count>,
    unknown_statuses: BTreeMap<String, Count>,
    /// Hashes of the ids, which take a fraction of the memory that the ids would.
    seen: HashSet<u64>,
    hasher: RandomState,
    /// The codes that are all digits, by their length.
    lengths: BTreeMap<usize, Count>,
}

impl Tally {
    /// Reports the faults of rows that have been checked, and are not going to be written.
    pub(super) fn of_unwritten(rows: &[Row], output: &Output) -> Self {
        let mut tally = Self::default();
        for row in rows {
            if row.faults.is_empty() {
                tally.stored += 1
            } else {
                tally.refuse(row).iter().for_each(|it| output.note(format_args!("{it}")))
            }
        }
        tally
    }

    pub(super) fn store(&mut self, row: &Row, effect: Effect) {
        self.stored += 1;
        self.added += u64::from(effect == Effect::Added);
        self.changed += u64::from(effect == Effect::Changed);
        for (kind, detail) in &row.notes {
            let separator = if detail.is_empty() { "" } else { ": " };
            self.notes
                .entry(kind.clone())
                .or_default()
                .add(|| format!("{}{separator}{detail}", row.line));
        }
    }

    /// Counts a refused row, and returns the faults to print now. An unknown status is held back,
    /// so that it is reported once for all its rows.
    pub(super) fn refuse(&mut self, row: &Row) -> Vec<String> {
        self.refused += 1;
        if let Some(status) = &row.unknown_status {
            let has_room = self.unknown_statuses.len() < MAX_LISTED
                || self.unknown_statuses.contains_key(status);
            let status = if has_room { format!("{status:.100}") } else { String::new() };
            self.unknown_statuses.entry(status).or_default().add(|| row.line.to_string());
        }
        let faults =
            row.faults.iter().filter(|it| row.unknown_status.is_none() || it.pointer != "/status");
        faults.map(|fault| row.locate(fault)).collect()
    }

    pub(super) fn is_repeat(&mut self, id: &str) -> bool {
        !self.seen.insert(self.hasher.hash_one(id))
    }

    pub(super) fn measure(&mut self, code: &str, row: &Row) {
        if is_digits(code) {
            self.lengths.entry(code.len()).or_default().add(|| format!("{}: {code}", row.line));
        }
    }

    /// Builds a note about numeric codes that are shorter than most, since they may have lost
    /// leading zeros.
    fn short_codes(&self) -> Option<(String, Count)> {
        let all: u64 = self.lengths.values().map(|count| count.rows).sum();
        let (usual, _) = self.lengths.iter().find(|(_, count)| count.rows * 2 > all)?;
        let short = || self.lengths.range(..usual).map(|(_, count)| count);
        let examples = short().flat_map(|it| it.examples.clone()).take(MAX_EXAMPLES).collect();
        let count = Count { rows: short().map(|it| it.rows).sum(), examples };
        Some((
            format!(
                "a code is shorter than the {usual} digits of most: has it lost leading zeros?"
            ),
            count,
        ))
        .filter(|(_, it)| it.rows > 0)
    }

    pub(crate) fn print(&self, output: &Output, is_unwritten: bool) -> Result<()> {
        let short = self.short_codes();
        for (kind, Count { rows, examples }) in
            self.notes.iter().chain(short.iter().map(|(kind, count)| (kind, count)))
        {
            output.note(format_args!("Note: {kind} (rows: {rows})\n  {}", examples.join("\n  ")));
        }
        for (status, Count { rows, examples }) in &self.unknown_statuses {
            let first = &examples[0];
            match status.as_str() {
                "" => output.note(format_args!(
                    "{first}: more statuses are not known (rows: {rows}). Is it the right column?"
                )),
                _ => output.note(format_args!(
                    "{first}: the status {status} is not known (rows: {rows}). Say what it is with --map \"status:{status}=open\" or --map \"status:{status}=closed\""
                )),
            }
        }
        let (would_be, Self { stored, refused, added, changed, .. }) =
            (if is_unwritten { "would be " } else { "" }, self);
        output.result(format_args!("{stored} {would_be}stored, {refused} refused"))?;
        output.result(format_args!(
            "{added} {would_be}added, {changed} {would_be}changed, {} unchanged",
            stored.saturating_sub(added + changed)
        ))
    }

    pub(crate) fn check(&self) -> Result<()> {
        ensure!(self.refused == 0, "some rows were refused: mend them and run the import again");
        Ok(())
    }
}

/// Joins items for a message, and cuts a long list short with "and N more".
pub(super) fn some_of(items: impl IntoIterator<Item = impl Display>) -> String {
    let mut items = items.into_iter();
    let shown: Vec<_> =
        items.by_ref().take(MAX_LISTED).map(|item| format!("{:.100}", item.to_string())).collect();
    match items.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}
