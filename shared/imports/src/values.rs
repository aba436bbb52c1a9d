//! Gives values the spellings that the API takes.

use std::borrow::Cow;
use std::collections::BTreeMap;

use jiff::Timestamp;
use jiff::civil::DateTime;
use serde_json::Value;
use validation::{Faults, Postcode, Rule, Typing, dates, json};

use super::apostrophe::is_guarded;
pub(super) use super::dates::DateOrder;
use super::digits::{is_digits, padded};
use super::fields::{Cell, Field};

const SPREADSHEET_ERRORS: [&str; 5] = ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!"];
/// What R, pandas and databases write for a missing number or date.
const MISSING: [&str; 7] = ["na", "n/a", "nan", "nat", "null", "none", "-"];

/// Normalises values, and counts the codes whose leading zeros it restored.
pub(super) struct Respeller {
    pub(super) date_order: Option<DateOrder>,
    pub(super) restores_zeros: bool,
    /// A field whose digits have no fixed width in this file.
    pub(super) unpadded: Option<&'static str>,
    /// Whether to accept the spellings found in exports, as well as those of the standard.
    pub(super) is_lenient: bool,
    pub(super) restored: BTreeMap<&'static str, u64>,
}

impl Respeller {
    /// Normalises a record's fields in place. `is_table` means that the values came from cells, so
    /// even numbers and lists arrive as text.
    pub(super) fn respell(
        &mut self,
        fields: &'static [Field],
        record: &mut Value,
        is_table: bool,
        faults: &mut Faults,
    ) {
        for field in fields {
            let Some(value) = record.get_mut(field.name).filter(|value| !json::is_absent(value))
            else {
                continue;
            };
            if let Some(text) = value.as_str().filter(|text| is_table && is_guarded(text)) {
                *value = text[1..].into();
                continue;
            }
            let is_joined = value.is_array() && field.cell == Cell::Plain && self.is_lenient;
            let Some(text) =
                text_of(value).filter(|_| is_joined || !value.is_array()).map(Cow::into_owned)
            else {
                continue;
            };
            match self.respell_one(field, &text, is_table || value.is_number()) {
                Ok(None) if is_joined => *value = text.into(),
                Ok(None) => {}
                Ok(Some(respelt)) => *value = respelt,
                Err(rule) => {
                    faults.add(format!("/{}", field.name), format_args!("{rule}, not {text:.60}"))
                }
            }
        }
    }

    fn respell_one(
        &mut self,
        field: &Field,
        text: &str,
        was_number: bool,
    ) -> Result<Option<Value>, Rule> {
        // A program that took a code for a number may have written 2113 as 2113.0, or as 2,113.
        let whole = text
            .strip_suffix(".0")
            .filter(|digits| was_number && is_digits(digits))
            .map(str::to_owned);
        let whole = whole.or_else(|| {
            without_thousands(text, field.cell).filter(|_| self.is_lenient && was_number)
        });
        let has_form = matches!(
            field.cell,
            Cell::Degrees(_) | Cell::Time | Cell::Minutes | Cell::Link | Cell::Padded(5)
        );
        Ok(match field.cell {
            _ if field.is_required() && SPREADSHEET_ERRORS.contains(&text) => {
                return Err(Rule::Form("a value that its formula could work out"));
            }
            Cell::Padded(8) if is_missing(text) => return Err(Rule::Form("a reference")),
            _ if has_form && self.is_lenient && is_missing(text) => Some(Value::Null),
            Cell::Id | Cell::Padded(_)
                if text.contains(['.', ',']) && text.to_uppercase().contains("E+") =>
            {
                return Err(Rule::Form(
                    "written in full, which a spreadsheet does only in a column of text",
                ));
            }
            Cell::Padded(width)
                if was_number && self.restores_zeros && self.unpadded != Some(field.name) =>
            {
                let restored = padded(whole.as_deref().unwrap_or(text), width);
                restored.iter().for_each(|_| *self.restored.entry(field.name).or_default() += 1);
                restored.or(whole).map(Value::from)
            }
            Cell::Id | Cell::Padded(_) | Cell::Days => whole.map(Value::from),
            Cell::Degrees(_) => Some(text.replace(',', ".").replace('\u{2212}', "-").into()),
            Cell::Minutes => minutes(whole.as_deref().unwrap_or(text)),
            Cell::Time => Some(time(text, self.date_order)?.into()),
            Cell::BirthDate => {
                Some(dates::birth_date(text, self.date_order.map(Into::into))?.into())
            }
            Cell::Nested if text.starts_with(['[', '{']) => {
                Some(json::parse(text.as_bytes()).map_err(|_| Rule::Form("JSON"))?)
            }
            _ => None,
        })
    }
}

/// Returns a value as the text of a cell. A list is joined with commas, and an object gives `None`.
pub(super) fn text_of(value: &Value) -> Option<Cow<'_, str>> {
    match value {
        Value::Null => Some("".into()),
        Value::String(text) => Some(text.trim().into()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string().into()),
        Value::Array(items) => {
            Some(items.iter().map(text_of).collect::<Option<Vec<_>>>()?.join(", ").into())
        }
        Value::Object(_) => None,
    }
}

pub(super) fn is_missing(text: &str) -> bool {
    MISSING.iter().any(|word| word.eq_ignore_ascii_case(text))
}

pub(super) fn flag(text: &str) -> Option<bool> {
    validation::read(&text.into(), Typing::Loose).value.filter(|_| !text.is_empty())
}

/// A date as people write it, or as a number: `20260304134700`, or seconds or milliseconds since 1970.
pub(super) fn time(text: &str, order: Option<DateOrder>) -> Result<String, Rule> {
    let number =
        text.strip_prefix("/Date(").and_then(|rest| rest.strip_suffix(")/")).unwrap_or(text);
    let digits = number
        .split_once('.')
        .filter(|(_, fraction)| is_digits(fraction))
        .map_or(number, |(whole, _)| whole);
    let compact = |form| {
        DateTime::strptime(form, digits)
            .ok()
            .filter(|it| (1900..2100).contains(&it.year()))
            .map(|it| it.to_string())
    };
    let epoch = |scale: i64| {
        Some(Timestamp::from_millisecond(digits.parse::<i64>().ok()? * scale).ok()?.to_string())
    };
    let numeric = match digits.len() {
        _ if !is_digits(digits) => None,
        // 2026030409 is a date plus an hour, which we don't support. Don't misread it as epoch
        // seconds in 2034.
        9 | 10 if DateTime::strptime("%Y%m%d%H", digits).is_err() || !digits.starts_with("20") => {
            epoch(1000)
        }
        12 => compact("%Y%m%d%H%M").or_else(|| epoch(1)),
        13 => epoch(1),
        14 => compact("%Y%m%d%H%M%S"),
        _ => None,
    };
    numeric.map_or_else(|| dates::time(text, order.map(Into::into)), Ok)
}

/// Rounds up to whole minutes. Zero becomes null, because schedules of rates use it for "unknown".
fn minutes(text: &str) -> Option<Value> {
    let minutes =
        text.replace(',', ".").parse::<f64>().ok().filter(|it| it.is_finite() && *it >= 0.0)?;
    Some(if minutes == 0.0 { Value::Null } else { (minutes.ceil() as u64).into() })
}

fn without_thousands(text: &str, cell: Cell) -> Option<String> {
    // Dots count as separators only in fixed-width codes, because other codes can contain real
    // dots.
    let has_dots = matches!(cell, Cell::Padded(_)) && text.matches('.').count() > 1;
    let is_separator = |c| [',', '\u{a0}', '\u{202f}'].contains(&c) || c == '.' && has_dots;
    let groups: Vec<_> = text.strip_suffix(".00").unwrap_or(text).split(is_separator).collect();
    let (first, rest) = groups.split_first()?;
    let is_grouped = !rest.is_empty()
        && first.len() <= 3
        && !first.starts_with('0')
        && rest.iter().all(|it| it.len() == 3);
    Some(groups.concat()).filter(|digits| is_grouped && !first.is_empty() && is_digits(digits))
}

/// Splits a trailing postcode off an address, and returns both parts.
pub(super) fn split_postcode(address: &str) -> Option<(&str, &str)> {
    const GAPS: [char; 4] = [' ', ',', '.', '\n'];
    let address = address.trim_end_matches(GAPS);
    let starts = address.rmatch_indices(GAPS).map(|(at, _)| at + 1).chain([0]);
    let start = starts.take(3).find(|at| Postcode::try_from(address[*at..].to_owned()).is_ok())?;
    Some((address[..start].trim_end_matches(GAPS), address[start..].trim()))
}
