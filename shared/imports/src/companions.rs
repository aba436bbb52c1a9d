//! The national site's upload as three CSV files, which are joined on their ids.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use serde_json::{Value, json};
use validation::json;

use super::fields::{Cell, Field, optional};
use super::row::Row;
use super::source::Source;
use super::upload::{ADDRESS, NAME};
use super::upload_file::rows;

const OFFENDER: &[Field] = &[
    optional("dob", Cell::Plain, "date of birth|birth date"),
    optional("gender", Cell::Plain, "sex"),
    optional("offenderUri", Cell::Plain, "url|offender url|Offender Web site URL"),
    optional("imageUri", Cell::Plain, "photo url|image url|photo|thumbnail|Offender Photo URL"),
    optional("absconder", Cell::Plain, "isAbsconder|Is Absconder (True/False)"),
];

/// Returns the paths of the `*-names.csv` and `*-addresses.csv` that go with a `*-offenders.csv`.
pub(super) fn of(path: &Path) -> Option<[PathBuf; 2]> {
    let stem = path.file_name()?.to_str()?.strip_suffix("-offenders.csv")?;
    Some(["names", "addresses"].map(|part| path.with_file_name(format!("{stem}-{part}.csv"))))
}

pub(super) fn is_companion(path: &Path, files: &[PathBuf]) -> bool {
    let is_same = |other: PathBuf| other.canonicalize().ok() == path.canonicalize().ok();
    path.exists() && files.iter().filter_map(|file| of(file)).flatten().any(is_same)
}

/// Returns the row's id without a trailing `.0`. A program that treated ids as numbers may have
/// written 101 as 101.0 in just one of the files, which would break the join.
fn id_of(row: &Row) -> String {
    let id = row.record["id"].as_str().unwrap_or_default();
    id.strip_suffix(".0").filter(|digits| digits.parse::<u64>().is_ok()).unwrap_or(id).to_owned()
}

fn without_id(part: &Row) -> Value {
    let mut record = part.record.clone();
    json::merge(&mut record, &json!({"id": null}));
    record
}

type ById = BTreeMap<String, Vec<Row>>;

/// An upload's three files. A registry is small enough to join in memory.
pub(super) struct Companions {
    offenders: Vec<Row>,
    lists: [(&'static str, ById); 2],
}

impl Companions {
    pub(super) fn read(offenders: &Source, names: &Source, addresses: &Source) -> Result<Self> {
        let by_id = |rows: Vec<Row>| {
            rows.into_iter().fold(ById::new(), |mut by_id, row| {
                by_id.entry(id_of(&row)).or_default().push(row);
                by_id
            })
        };
        let all_names = rows(names, NAME)?;
        // Without surnames, each first name would be stored as a one-word name and match everyone
        // who shares it.
        ensure!(
            all_names.is_empty()
                || all_names.iter().any(|row| !json::is_absent(&row.record["lastName"])),
            "{}: it has no surnames: is their column missing?",
            names.path.display()
        );
        let lists = [("names", by_id(all_names)), ("addresses", by_id(rows(addresses, ADDRESS)?))];
        Ok(Self { offenders: rows(offenders, OFFENDER)?, lists })
    }

    /// Gives each offender the shape of the JSON upload.
    pub(super) fn join(&self, each: &mut dyn FnMut(Row) -> Result<()>) -> Result<()> {
        let mut seen = HashSet::new();
        for mut row in self.offenders.iter().cloned() {
            let id = id_of(&row);
            for (list, by_id) in &self.lists {
                let parts = by_id.get(&id).map_or(&[][..], Vec::as_slice);
                row.record[list] = parts.iter().map(without_id).collect();
                row.parts.extend(
                    parts
                        .iter()
                        .enumerate()
                        .map(|(index, part)| (format!("/{list}/{index}"), part.line.clone())),
                );
                parts
                    .iter()
                    .flat_map(|part| part.faults.iter())
                    .for_each(|fault| row.faults.push(fault.clone()));
            }
            seen.insert(id);
            each(row)?;
        }
        let strays = self
            .lists
            .iter()
            .flat_map(|(_, by_id)| by_id)
            .filter(|(id, _)| !seen.contains(*id))
            .flat_map(|(_, rows)| rows);
        strays.into_iter().try_for_each(|stray| {
            each(Row::unreadable(stray.line.clone(), "no offender has this id"))
        })
    }
}
