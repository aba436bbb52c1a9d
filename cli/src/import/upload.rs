//! The national site's two upload formats: JSON with `names` and `addresses`, and three CSV files
//! that are joined on their first column.

use std::collections::{BTreeMap, HashSet};
use std::ops::ControlFlow::Continue;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use serde_json::{Value, json};
use validation::{Typing, fold};

use super::fields::{Names, Respeller};
use super::kind::{Cell, Field, optional};
use super::row::{Line, Row};
use super::source::Source;

const OFFENDER_COLUMNS: [&str; 6] = ["id", "dob", "gender", "offenderUri", "imageUri", "absconder"];
/// The comment is free text that may hold what must not be published, so it has no field.
const NAME_COLUMNS: [&str; 8] =
    ["id", "prefix", "firstName", "middleName", "lastName", "suffix", "", "isPrimary"];
const ADDRESS_COLUMNS: [&str; 10] = [
    "id",
    "name",
    "type",
    "streetAddress",
    "city",
    "state",
    "county",
    "zipCode",
    "latitude",
    "longitude",
];

const NAME: &[Field] = &[
    optional("firstName", Cell::Plain, "first"),
    optional("middleName", Cell::Plain, "middle"),
    optional("lastName", Cell::Plain, "last"),
];
const ADDRESS: &[Field] = &[
    optional("streetAddress", Cell::Plain, "street"),
    optional("zipCode", Cell::Padded(5), "zip"),
    optional("latitude", Cell::Degrees, ""),
    optional("longitude", Cell::Degrees, ""),
];

/// The `*-names.csv` and `*-addresses.csv` of a `*-offenders.csv`.
pub(super) fn companions(path: &Path) -> Option<[PathBuf; 2]> {
    let stem = path.file_name()?.to_str()?.strip_suffix("-offenders.csv")?;
    Some(["names", "addresses"].map(|part| path.with_file_name(format!("{stem}-{part}.csv"))))
}

pub(super) fn is_companion(path: &Path, files: &[PathBuf]) -> bool {
    files.iter().filter_map(|file| companions(file)).flatten().any(|companion| companion == path)
}

/// Reads one of the files, whose columns go by their order whether or not they have headers.
fn rows(source: &Source, fields: &[&str]) -> Result<Vec<Row>> {
    let mut best: Vec<(u64, Vec<String>)> = Vec::new();
    let filled = |rows: &[(u64, Vec<String>)]| {
        rows.iter().map(|(_, cells)| cells.len().min(fields.len()) - 1).sum::<usize>()
    };
    for view in source.views()? {
        let mut rows = Vec::new();
        source.grid(&view, &mut |number, cells| {
            rows.extend(cells.iter().any(|cell| !cell.is_empty()).then_some((number, cells)));
            Ok(Continue(()))
        })?;
        if best.is_empty() || filled(&rows) > filled(&best) {
            best = rows;
        }
    }
    let is_header = |cells: &[String]| {
        matches!(
            &*fold(&cells[0]),
            "id" | "offenderid" | "offender" | "offenderidentifier" | "identifier"
        )
    };
    let start =
        best.iter().take(30).position(|(_, cells)| is_header(cells)).map_or(0, |header| header + 1);
    let columns: Arc<[_]> = fields
        .iter()
        .zip(1..)
        .map(|(field, number)| (field.to_string(), number, field.to_string()))
        .collect();
    let rows = best.into_iter().skip(start).map(|(number, cells)| {
        let line = Line { columns: columns.clone(), ..source.line(number) };
        let has_more = cells.iter().skip(fields.len()).any(|cell| !cell.is_empty());
        let record =
            fields.iter().copied().zip(cells).filter(|(field, _)| !field.is_empty()).collect();
        let mut row = Row::new(line, record);
        if has_more {
            row.faults
                .add("", format_args!("has more than {} cells on {}", fields.len(), row.line));
        }
        row
    });
    Ok(rows.collect())
}

type ById = BTreeMap<String, Vec<Row>>;

/// An upload's names and addresses. A registry is small enough to join in memory.
pub(super) struct Companions([(&'static str, ById); 2]);

impl Companions {
    pub(super) fn read(names: &Source, addresses: &Source) -> Result<Self> {
        let by_id = |rows: Vec<Row>| {
            rows.into_iter().fold(ById::new(), |mut by_id, row| {
                by_id
                    .entry(row.record["id"].as_str().unwrap_or_default().to_owned())
                    .or_default()
                    .push(row);
                by_id
            })
        };
        Ok(Self([
            ("names", by_id(rows(names, &NAME_COLUMNS)?)),
            ("addresses", by_id(rows(addresses, &ADDRESS_COLUMNS)?)),
        ]))
    }

    /// Gives each offender the shape of the JSON upload.
    pub(super) fn join(
        &self,
        offenders: &Source,
        each: &mut dyn FnMut(Row) -> Result<()>,
    ) -> Result<()> {
        let mut seen = HashSet::new();
        for mut row in rows(offenders, &OFFENDER_COLUMNS)? {
            let id = row.record["id"].as_str().unwrap_or_default().to_owned();
            for (list, by_id) in &self.0 {
                let parts = by_id.get(&id).map_or(&[][..], Vec::as_slice);
                row.record[list] = parts.iter().map(|part| part.record.clone()).collect();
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
            .0
            .iter()
            .flat_map(|(_, by_id)| by_id)
            .filter(|(id, _)| !seen.contains(*id))
            .flat_map(|(_, rows)| rows);
        strays.into_iter().try_for_each(|stray| {
            each(Row::unreadable(stray.line.clone(), "no offender has this id"))
        })
    }
}

/// Turns an uploaded record into the shape that a reply shows. One that has that shape keeps it.
pub(super) fn reshape(row: &mut Row, respeller: &mut Respeller, is_table: bool) {
    let Some(record) = row.record.as_object_mut() else { return };
    let mut take = |list: &str| {
        record
            .shift_remove(list)
            .map(|items| items.as_array().cloned().unwrap_or_else(|| vec![items]))
    };
    let (names, addresses) = (take("names"), take("addresses"));
    let mut moved = |from: String, to: String| {
        row.parts.iter_mut().filter(|(at, _)| *at == from).for_each(|(at, _)| at.clone_from(&to))
    };

    if let Some(names) = names.filter(|names| !names.is_empty()) {
        let is_primary =
            |name: &Value| validation::read(&name["isPrimary"], Typing::Loose).value == Some(true);
        let (primary, mut aliases) = (names.iter().position(is_primary).unwrap_or(0), Vec::new());
        for (index, name) in names.into_iter().enumerate() {
            moved(
                format!("/names/{index}"),
                if index == primary {
                    "/name".to_owned()
                } else {
                    format!("/aliases/{}", aliases.len())
                },
            );
            if index == primary {
                drop(record.insert("name".to_owned(), named(name)))
            } else {
                aliases.push(named(name))
            }
        }
        record.insert("aliases".to_owned(), aliases.into());
    }
    if let Some(addresses) = addresses {
        (0..addresses.len())
            .for_each(|index| moved(format!("/addresses/{index}"), format!("/locations/{index}")));
        record.insert(
            "locations".to_owned(),
            addresses.into_iter().filter(|address| !address.is_null()).map(located).collect(),
        );
    }
    for location in record.get_mut("locations").and_then(Value::as_array_mut).into_iter().flatten()
    {
        respeller.respell(ADDRESS, location, is_table, &mut row.faults);
    }
    if let Some(gender) = record.get_mut("gender") {
        respell_word(
            gender,
            &[("male", "M"), ("female", "F"), ("unknown", "U"), ("other", "U"), ("x", "U")],
        );
    }
}

/// Somebody with only a surname has a single name.
fn named(mut name: Value) -> Value {
    Names::new(NAME, &[]).rename(&mut name);
    if name.is_object() && validation::json::is_absent(&name["firstName"]) {
        name["firstName"] = name["lastName"].take();
    }
    name
}

fn located(mut address: Value) -> Value {
    Names::new(ADDRESS, &[]).rename(&mut address);
    if address.is_object() {
        // A name of unknown kind may be an employer's, which must not be published as a home's.
        if validation::json::is_absent(&address["type"]) {
            address["type"] =
                json!(if validation::json::is_absent(&address["name"]) { "R" } else { "E" });
        }
        let words = [
            ("residence", "R"),
            ("residential", "R"),
            ("home", "R"),
            ("employment", "E"),
            ("employer", "E"),
            ("work", "E"),
            ("school", "S"),
        ];
        respell_word(&mut address["type"], &words);
    }
    address
}

fn respell_word(value: &mut Value, codes: &[(&str, &str)]) {
    if let Some((_, code)) =
        codes.iter().find(|(word, _)| value.as_str().is_some_and(|own| fold(own) == *word))
    {
        *value = json!(code);
    }
}
