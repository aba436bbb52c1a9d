//! One of an upload's three CSV files, which may have no header. A name in the wrong field would
//! match the wrong people, so a file whose columns are in doubt is refused.

use std::ops::ControlFlow::Continue;
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail, ensure};
use serde_json::Value;

use super::fields::{Cell, Field, optional};
use super::grid::Cells;
use super::names::Names;
use super::row::{Line, Row};
use super::source::Source;
use super::table::HEADER_SEARCH_ROWS;
use super::tally::some_of;

const ID: &[Field] =
    &[optional("id", Cell::Id, "offenderId|offender|offenderIdentifier|identifier")];
/// Stands in for the field name of a column that maps to no field.
const UNUSED: &str = "";

/// The rows of a file whose usual columns are an id and then `fields`.
pub(super) fn rows(source: &Source, fields: &'static [Field]) -> Result<Vec<Row>> {
    let usual: Vec<_> = ID.iter().chain(fields).map(|field| field.name).collect();
    let (rows, names) = (filled_rows(source, usual.len())?, Names::new(ID.iter().chain(fields)));
    let is_header = |cells: &[String]| {
        let (found, filled) = (names.find(cells), cells.iter().filter(|cell| !cell.is_empty()));
        found.iter().any(|(field, at)| field.name == "id" && *at == 0)
            || found.len() > 1.max(filled.count() / 2)
    };
    let start = rows.iter().take(HEADER_SEARCH_ROWS).position(|(_, cells)| is_header(cells));
    let header = start.map(|at| rows[at].1.clone()).unwrap_or_default();
    let width = rows.iter().map(|(_, cells)| cells.len()).max().unwrap_or(usual.len());
    // Files may omit the prefix column, which is mostly empty. Without a header, that would shift
    // every name into the wrong field.
    ensure!(
        start.is_some() || width >= usual.len() || !usual.contains(&"prefix"),
        "{}: it has {width} columns and no header: add one, or give it the columns {}",
        source.path.display(),
        usual.join(", ")
    );
    let fields = column_fields(source, usual, &names, &header)
        .with_context(|| source.path.display().to_string())?;
    let used = fields.iter().map(|field| if *field == UNUSED { "(not used)" } else { field });
    source.output.note(format_args!("{} is read as: {}", source.path.display(), some_of(used)));
    let columns: Arc<[_]> = fields
        .iter()
        .zip(1..)
        .map(|(field, number)| (field.to_string(), number, field.to_string()))
        .collect();
    let whole = rows.iter().skip(start.unwrap_or(0)).map(|(_, cells)| cells.len()).max();
    let whole = whole.unwrap_or(0).min(fields.len());
    let rows = rows.into_iter().skip(start.map_or(0, |at| at + 1));
    let rows = rows.filter(|(_, cells)| *cells != header).map(|(number, cells)| {
        let line = Line { columns: columns.clone(), ..source.line(number) };
        let has_more = cells.iter().skip(fields.len()).any(|cell| !cell.is_empty());
        let is_short = cells.len() < whole;
        let record = fields.iter().copied().zip(cells).filter(|(field, _)| *field != UNUSED);
        let mut row = Row::new(line, record.collect());
        // A short row of names is always refused. Other files may omit trailing empty cells, so
        // their rows are refused only if they look shifted.
        if is_short && (fields.contains(&"lastName") || is_shifted(&row.record)) {
            let fault = format!(
                "has fewer than {whole} cells on {}, so some may be in the wrong column",
                row.line
            );
            row.faults.add("", fault);
        } else if is_shifted(&row.record) {
            row.faults.add(
                "",
                format!("has a cell missing on {}, so the rest are in the wrong columns", row.line),
            );
        }
        if has_more {
            row.faults
                .add("", format_args!("has more than {} cells on {}", fields.len(), row.line));
        }
        row
    });
    Ok(rows.collect())
}

/// Whether values sit one column left of where they belong. This happens when a row lacks a cell
/// and a spreadsheet pads it at the end.
fn is_shifted(record: &Value) -> bool {
    let text = |field: &str| record[field].as_str().unwrap_or_default().to_lowercase();
    let county = text("county");
    let is_zip = county.len() >= 5 && county.bytes().all(|it| it.is_ascii_digit() || it == b'-');
    // A numeric county may be a FIPS code, so it only counts as shifted if there is no zip code.
    let has_zip = text("zipCode").replace('-', "").parse::<u32>().is_ok_and(|zip| zip > 90);
    let is_flag = ["true", "false", "yes", "no", "y", "n", "1", "0"].contains(&&*text("comment"));
    is_zip && !has_zip || is_flag && text("isPrimary").is_empty()
}

/// Returns the field for each column: the usual order, unless the header shows another.
fn column_fields(
    source: &Source,
    mut usual: Vec<&'static str>,
    names: &Names,
    header: &[String],
) -> Result<Vec<&'static str>> {
    let (found, path) = (names.find(header), source.path.display());
    let field_at = |index| found.iter().find(|(_, at)| *at == index).map(|(field, _)| field.name);
    let named = || header.iter().enumerate().filter(|(_, name)| !name.is_empty());
    let is_in_order = found.iter().all(|(field, at)| usual.get(*at) == Some(&field.name));
    let is_full = is_in_order && named().count() == usual.len();
    let is_found = |name: &&str| found.iter().any(|(field, _)| field.name == *name);
    let has_all = usual.iter().all(|name| is_found(name) || *name == "comment");
    for (at, name) in named().filter(|(at, _)| field_at(*at).is_none()) {
        match usual.get(at) {
            _ if has_all => {
                source.output.note(format_args!("{path}: the column {name} is not used"))
            }
            // A location's name is published free text, so never guess that an unknown column holds
            // it.
            Some(field) if is_full && *field != "name" => {
                source.output.note(format_args!(
                    "{path}: {name} is not a known header, so it is read as {field}"
                ));
            }
            _ => bail!("{name} is not a known header: use those of {}", usual.join(", ")),
        }
    }
    if is_in_order {
        usual.resize(usual.len().max(named().count()), UNUSED);
        return Ok(usual);
    }
    let headed = header.iter().take_while(|name| !name.is_empty());
    Ok((0..headed.count()).map(|at| field_at(at).unwrap_or(UNUSED)).collect())
}

/// Returns the non-blank rows, using the delimiter or sheet that splits them best. A broken row
/// fails the whole file, because it may have swallowed other people's names or addresses.
fn filled_rows(source: &Source, width: usize) -> Result<Vec<(u64, Vec<String>)>> {
    let mut best: Vec<(u64, Cells)> = Vec::new();
    let split_count = |rows: &[(u64, Cells)]| {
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
        if best.is_empty() || split_count(&rows) > split_count(&best) {
            best = rows;
        }
    }
    let whole = |(number, cells): (u64, Cells)| {
        Ok((number, cells.map_err(|why| anyhow!("{}: {why}", source.line(number)))?))
    };
    best.into_iter().map(whole).collect()
}
