//! Where each field of a file's records comes from.

use std::fmt::Write;
use std::path::Path;

use anyhow::{Result, ensure};
use serde_json::{Map, Value};
use validation::json;

use super::fields::{Cell, Field};
use super::kind::Kind;
use super::overrides::Overrides;
use super::row::Row;
use super::status;
use super::tally::some_of;
use super::values::{self, DateOrder};

/// Two coordinates this close (about ten metres) count as equal, because two columns for the same
/// position may be rounded differently.
const DEGREES_TOLERANCE: f64 = 1e-4;

/// A file should supply at least one field of each set. If it supplies none, the text completes the
/// warning "no column gives …".
const EXPECTED: [(Kind, &[&str], &str); 10] = [
    (
        Kind::Repairs,
        &["status", "completedAt", "workOrders"],
        "status or completedAt, so every repair is open",
    ),
    (
        Kind::Members,
        &["ticketEmail", "webhookUrl"],
        "ticketEmail or webhookUrl, so a member is sent no tickets",
    ),
    (Kind::ResponseCodes, &["safeToDig"], "safeToDig, so no code allows digging"),
    (Kind::ResponseCodes, &["final"], "final, so no code completes a ticket"),
    (
        Kind::Requests,
        &["status", "detailed_status"],
        "the status, so a request is open unless it has a closing date",
    ),
    (Kind::Requests, &["service_code", "service_name"], "the service"),
    (Kind::Requests, &["description", "summary"], "the text of a request"),
    (Kind::Requests, &["address", "address_id", "lat"], "the place"),
    (Kind::Properties, &["maintainable"], "maintainable, so the landlord repairs every new home"),
    (Kind::Suppliers, &["slots"], "the slots, so a new supplier has no appointments"),
];

pub(super) enum How {
    /// From the first of the columns that has a value.
    First,
    Joined,
    /// Joined as the parts of an address are.
    Address,
    Negated,
    Set(String),
    Ignored,
}

pub(super) struct Binding {
    pub(super) field: &'static Field,
    pub(super) columns: Vec<String>,
    pub(super) how: How,
}

pub(super) struct Mapping {
    kind: Kind,
    overrides: Overrides,
    pub(super) bindings: Vec<Binding>,
    /// Pairs of columns that match a field equally well. The first is used, and the second must
    /// agree with it.
    pub(super) ties: Vec<(&'static Field, [String; 2])>,
    pub(super) unused: Vec<String>,
}

impl Mapping {
    pub(super) fn new(kind: Kind, overrides: &Overrides) -> Self {
        let (bindings, ties, unused) = Default::default();
        Self { kind, overrides: overrides.clone(), bindings, ties, unused }
    }

    pub(super) fn has(&self, field: &str) -> bool {
        self.bindings.iter().any(|it| it.field.name == field && !matches!(it.how, How::Ignored))
    }

    /// Replaces a record's columns with fields. A blank value is kept so that it can be told from a
    /// missing column, except in a table of tickets or offenders. With `keeps_rest`, keys that map
    /// to no field are kept too.
    pub(super) fn apply(&self, record: &mut Value, keeps_rest: bool) {
        let Value::Object(columns) = record else { return };
        let values = self.bindings.iter().filter_map(|binding| {
            Some((binding.field.name.to_owned(), self.value(binding, columns)?))
        });
        let fields: Map<_, _> = values
            .filter(|(_, value)| !self.kind.is_document() || keeps_rest || !json::is_absent(value))
            .collect();
        let is_taken = |name: &String| {
            self.bindings.iter().any(|it| it.field.name == name || it.columns.contains(name))
        };
        columns.retain(|name, _| keeps_rest && !is_taken(name));
        columns.extend(fields);
    }

    fn value(&self, binding: &Binding, columns: &Map<String, Value>) -> Option<Value> {
        let given = || binding.columns.iter().filter_map(|name| columns.get(name));
        let mut filled = given().filter(|value| !json::is_absent(value));
        let value = match &binding.how {
            How::Ignored => return None,
            How::Set(value) => return Some(value.as_str().into()),
            How::Joined if binding.columns.len() > 1 => {
                given().next()?;
                Vec::from_iter(filled.filter_map(values::text_of).filter(|it| it != "NULL"))
                    .join(if self.kind == Kind::Addresses { " " } else { ", " })
                    .into()
            }
            How::Address => {
                given().next()?;
                let parts = filled.filter_map(values::text_of).filter(|it| !values::is_missing(it));
                super::address::join(&Vec::from_iter(parts)).into()
            }
            _ => filled.next().or(given().next())?.clone(),
        };
        let text = values::text_of(&value);
        let translated =
            text.as_ref().and_then(|text| self.overrides.translation(binding.field, text));
        let is_negated = matches!(binding.how, How::Negated);
        let opposite = text
            .as_deref()
            .and_then(values::flag)
            .filter(|_| is_negated)
            .map(|flag| Value::from(!flag));
        Some(translated.map(Value::from).or(opposite).unwrap_or(value))
    }

    /// Fails if two columns that match a field equally well disagree in this row.
    pub(super) fn check_ties(&self, row: &Row) -> Result<()> {
        for (field, names) in &self.ties {
            let texts = names.each_ref().map(|name| {
                values::text_of(&row.record[name])
                    .filter(|it| !it.is_empty() && !values::is_missing(it))
            });
            let ([Some(one), Some(other)], [first, second], name) = (texts, names, field.name)
            else {
                continue;
            };
            let [one, other] =
                [&one, &other].map(|text| self.overrides.translation(field, text).unwrap_or(text));
            ensure!(
                agree(field.cell, one, other),
                "{first} and {second} could each be {name}, and on line {} they are {one:.60} and {other:.60}: choose with --column \"{name}={first}\"",
                row.line.number
            );
        }
        Ok(())
    }

    pub(super) fn describe(&self, path: &Path) -> String {
        let (path, mut lines) = (path.display(), Vec::new());
        let (same, others): (Vec<_>, Vec<_>) =
            self.bindings.iter().partition(|it| it.columns == [it.field.name]);
        for Binding { field, columns, how } in others {
            let source = match how {
                How::First => columns.join(", or else "),
                How::Joined | How::Address => columns.join(" + "),
                How::Negated => format!("the opposite of {}", columns.concat()),
                How::Set(value) => format!("{value} (--set)"),
                How::Ignored => "nothing (--ignore)".to_owned(),
            };
            lines.push(format!("\n  {} = {source}", field.name));
        }
        if !same.is_empty() {
            lines.push(format!(
                "\n  under their own names: {}",
                some_of(same.iter().map(|it| it.field.name))
            ));
        }
        let mut text = format!("{path} is read as:{}\n", lines.concat());
        if !self.unused.is_empty() {
            let _ = writeln!(text, "{path}: these columns are not used: {}", some_of(&self.unused));
        }
        let is_said = |name: &&str| self.bindings.iter().any(|it| it.field.name == *name);
        for (.., what) in EXPECTED
            .iter()
            .filter(|(kind, fields, _)| *kind == self.kind && !fields.iter().any(is_said))
        {
            let _ = writeln!(text, "{path}: no column gives {what}. --column can name one.");
        }
        text
    }
}

fn agree(cell: Cell, one: &str, other: &str) -> bool {
    let both = [one, other];
    match cell {
        _ if one.eq_ignore_ascii_case(other) => true,
        Cell::Status => {
            matches!(both.map(status::read), [Some(a), Some(b)] if a.status() == b.status())
        }
        Cell::Degrees(_) => {
            matches!(both.map(|it| it.replace(',', ".").parse::<f64>()), [Ok(a), Ok(b)] if (a - b).abs() < DEGREES_TOLERANCE)
        }
        Cell::Time => [DateOrder::Dmy, DateOrder::Mdy].iter().any(|order| {
            // Compare only the dates, because one column may have no time of day.
            let times = both.map(|it| values::time(it, Some(*order)));
            matches!(times, [Ok(a), Ok(b)] if a.get(..10) == b.get(..10))
        }),
        _ => false,
    }
}
