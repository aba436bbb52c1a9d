//! The national site's upload as three CSV files, which are joined on their first column.

use std::collections::{BTreeMap, HashSet};
use std::ops::ControlFlow::Continue;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, ensure};
use validation::fold;

use super::grid::Cells;
use super::row::{Line, Row};
use super::source::Source;

/// A field, then the other headers of its column, separated by `|`.
type Column = &'static str;

const ID: Column = "id|offenderId|offender|offenderIdentifier|identifier";
const OFFENDER_COLUMNS: [Column; 6] = [
    ID,
    "dob|date of birth|birth date",
    "gender|sex",
    "offenderUri|url|offender url",
    "imageUri|photo url|image url|photo|thumbnail",
    "absconder|isAbsconder",
];
const NAME_COLUMNS: [Column; 8] = [
    ID,
    "prefix",
    "firstName|first",
    "middleName|middle",
    "lastName|last|surname",
    "suffix",
    // Free text may hold what must not be published, so it has no field.
    "|comment",
    "isPrimary|primary",
];
const ADDRESS_COLUMNS: [Column; 10] = [
    ID,
    "name",
    "type",
    "streetAddress|street",
    "city",
    "state",
    "county",
    "zipCode|zip",
    "latitude|lat",
    "longitude|long|lon|lng",
];

/// The `*-names.csv` and `*-addresses.csv` of a `*-offenders.csv`.
pub(super) fn of(path: &Path) -> Option<[PathBuf; 2]> {
    let stem = path.file_name()?.to_str()?.strip_suffix("-offenders.csv")?;
    Some(["names", "addresses"].map(|part| path.with_file_name(format!("{stem}-{part}.csv"))))
}

pub(super) fn is_companion(path: &Path, files: &[PathBuf]) -> bool {
    files.iter().filter_map(|file| of(file)).flatten().any(|companion| companion == path)
}

fn is_headed(column: Column, header: &str) -> bool {
    column.split('|').any(|name| !name.is_empty() && fold(name) == fold(header))
}

/// The usual order, unless the header shows another. Then it must name every column.
fn arranged(usual: &[Column], header: &[String]) -> Result<Vec<Column>> {
    let place = |name: &String| usual.iter().position(|column| is_headed(column, name));
    if header.iter().map(place).enumerate().all(|(index, own)| own.is_none_or(|own| own == index)) {
        return Ok(usual.to_vec());
    }
    let mut columns = Vec::new();
    for name in header.iter().take_while(|name| !name.is_empty()) {
        let column = place(name).map(|index| usual[index]).with_context(|| {
            format!("its columns are not in the usual order, and {name} is not a known header")
        })?;
        ensure!(!columns.contains(&column), "{name} means the same as another header");
        columns.push(column);
    }
    Ok(columns)
}

/// The filled rows, in the view that parts them best. A broken row fails the file, because it may
/// have taken in the names or addresses of other people.
fn filled_rows(source: &Source, width: usize) -> Result<Vec<(u64, Vec<String>)>> {
    let mut best: Vec<(u64, Cells)> = Vec::new();
    let partings = |rows: &[(u64, Cells)]| {
        rows.iter()
            .flat_map(|(_, cells)| cells)
            .map(|cells| cells.len().min(width) - 1)
            .sum::<usize>()
    };
    for view in source.views()? {
        let mut rows = Vec::new();
        source.grid(&view, &mut |number, cells| {
            let is_blank = cells.as_ref().is_ok_and(|cells| cells.iter().all(String::is_empty));
            rows.extend((!is_blank).then_some((number, cells)));
            Ok(Continue(()))
        })?;
        if best.is_empty() || partings(&rows) > partings(&best) {
            best = rows;
        }
    }
    let whole = |(number, cells): (u64, Cells)| {
        Ok((number, cells.map_err(|why| anyhow!("{}: {why}", source.line(number)))?))
    };
    best.into_iter().map(whole).collect()
}

fn rows(source: &Source, usual: &[Column]) -> Result<Vec<Row>> {
    let rows = filled_rows(source, usual.len())?;
    let header = rows.iter().take(30).position(|(_, cells)| is_headed(ID, &cells[0]));
    let order = arranged(usual, header.map_or(&[], |index| &rows[index].1))
        .with_context(|| source.path.display().to_string())?;
    let fields: Vec<_> = order.iter().filter_map(|column| column.split('|').next()).collect();
    let columns: Arc<[_]> = fields
        .iter()
        .zip(1..)
        .map(|(field, number)| (field.to_string(), number, field.to_string()))
        .collect();
    let rows = rows.into_iter().skip(header.map_or(0, |index| index + 1)).map(|(number, cells)| {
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
