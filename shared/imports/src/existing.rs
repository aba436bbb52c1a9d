//! Compares rows with the records already stored under their ids.

use std::collections::HashMap;

use issues::{Address, Issue, RequestRecord, ServiceDefinition, ServiceType};
use locate::MemberProfile;
use repairs::{Account, Property, SorCode, Supplier};
use serde_json::Value;
use store::{Items, Key, Record};
use validation::json;

use super::fields::{Cell, Field};
use super::kind::Kind;
use super::outcome::{Effect, Outcome, exported};
use super::row::Row;

/// The stored records for a group of rows that share an id, in export form.
pub(super) struct Existing {
    kind: Kind,
    records: HashMap<Key, Value>,
    has_earlier_row: bool,
}

impl Kind {
    /// Returns the keys that a record with this id may be stored under, best first. Tickets and
    /// offenders have none here, because their services look up the stored record themselves.
    pub(super) fn keys(self, id: &str) -> Vec<Key> {
        let keys = match self {
            Self::Tickets
            | Self::Offenders
            | Self::ResponseCodes
            | Self::Repairs
            | Self::Districts
            | Self::Addresses
            | Self::Questions => return Vec::new(),
            Self::Members => id.parse().map(|id| vec![MemberProfile::key_of(&id)]),
            Self::Properties => id.parse().map(|id| Property::keys_of(&id)),
            Self::Services => id.parse().map(|id| vec![ServiceType::key_of(&id)]),
            Self::Requests => id.parse().map(|id| vec![Issue::key_of(&id)]),
            Self::SorCodes => id.parse().map(|id| vec![SorCode::key_of(&id)]),
            Self::Suppliers => id.parse().map(|id| vec![Supplier::key_of(&id)]),
            Self::Accounts => id.parse().map(|id| vec![Account::key_of(&id)]),
        };
        keys.unwrap_or_default()
    }
}

impl Existing {
    pub(super) fn among(items: &Items, kind: Kind, keys: impl Iterator<Item = Key>) -> Self {
        fn read<T: Record>(items: &Items, key: &Key) -> Option<Value> {
            items.readable::<T>(key).map(exported)
        }
        let records = keys.filter_map(|key| {
            let record = match kind {
                Kind::Tickets
                | Kind::Offenders
                | Kind::ResponseCodes
                | Kind::Repairs
                | Kind::Districts
                | Kind::Questions => None,
                Kind::Addresses => read::<Address>(items, &key),
                Kind::Members => read::<MemberProfile>(items, &key),
                Kind::Requests => {
                    items.readable::<Issue>(&key).map(RequestRecord::from).map(exported)
                }
                Kind::Services => read::<ServiceDefinition>(items, &key),
                Kind::Properties => read::<Property>(items, &key),
                Kind::SorCodes => read::<SorCode>(items, &key),
                Kind::Suppliers => read::<Supplier>(items, &key),
                Kind::Accounts => read::<Account>(items, &key),
            };
            Some((key, record?))
        });
        Self { kind, records: records.collect(), has_earlier_row: false }
    }

    pub(super) fn find(&self, keys: &[Key]) -> Option<&Value> {
        keys.iter().find_map(|key| self.records.get(key))
    }

    /// Works out whether a row adds, changes or matches the record `before`, and remembers the
    /// result for the next row with the same id.
    pub(super) fn settle(
        &mut self,
        (id, key): (&str, Option<Key>),
        row: &mut Row,
        before: Option<Value>,
        outcome: Outcome,
    ) -> Effect {
        let (is_unchanged, after) = match outcome {
            Outcome::Effect(effect) => return effect,
            Outcome::Record(record) => (before.as_ref() == Some(&record), record),
            // A dry run doesn't store earlier rows, so the plan can't see them and we compare here
            // too.
            Outcome::Request { record, is_unchanged } => {
                (is_unchanged || self.has_earlier_row && before.as_ref() == Some(&record), record)
            }
        };
        self.has_earlier_row = true;
        let is_marked =
            |service: &Value| service["keywords"].as_str().is_some_and(|it| it.contains("private"));
        if self.kind == Kind::Services && is_marked(&after) && !is_marked(&row.record) {
            row.note("a private service stays private until staff change it", id.to_owned());
        }
        before.iter().for_each(|before| note_losses(self.kind, row, before, &after));
        self.records.extend(key.map(|key| (key, after)));
        match before {
            None => Effect::Added,
            Some(_) if is_unchanged => Effect::Unchanged,
            Some(_) => Effect::Changed,
        }
    }
}

/// The fields that an import would reset, because the row has no column for them.
fn missing(kind: Kind, record: &Value) -> impl Iterator<Item = &'static Field> {
    kind.fields().iter().filter(move |field| {
        let has = |name| !json::is_absent(&record[name]);
        let follows_from_another = match field.name {
            "service_code" => has("service_name"),
            "service_name" => kind == Kind::Requests && has("service_code"),
            "status" => has("closed_datetime") || has("detailed_status"),
            _ => false,
        };
        record.get(field.name).is_none() && !field.is_kept && !follows_from_another
    })
}

/// Fills in the values that a row inherits from the stored record.
pub(super) fn complete(kind: Kind, row: &mut Row, stored: Option<&Value>, keeps_missing: bool) {
    let record = &mut row.record;
    let is_definition = kind == Kind::Services
        && record.get("attributes").is_some()
        && json::is_absent(&record["service_name"]);
    let Some(stored) = stored else {
        if is_definition {
            row.faults.add("/service_name", "is required, unless the service is stored: import the list of services before their definitions");
        }
        return;
    };
    for field in Vec::from_iter(missing(kind, record).filter(|_| keeps_missing || is_definition)) {
        record[field.name] = stored[field.name].clone();
        if field.name == "status" {
            record["closed_datetime"] = stored["closed_datetime"].clone();
        }
    }
    if is_definition {
        record["service_name"] = stored["service_name"].clone();
    }
    // Keep the UPRN as it is stored, because the home's repairs refer to it by that spelling.
    let reference = &stored["propertyReference"];
    if reference.as_str().is_some_and(super::digits::is_digits) {
        record["propertyReference"] = reference.clone();
    }
}

/// Notes each stored value that the row resets only because it lacks the column.
fn note_losses(kind: Kind, row: &mut Row, before: &Value, after: &Value) {
    let is_empty = |value: &Value| value.is_null() || value.as_array().is_some_and(Vec::is_empty);
    // Note blank flags too: a blank would silently make a leaseholder's home maintainable, just as
    // a missing column would.
    let blank_flags = kind.fields().iter().filter(|it| {
        it.cell == Cell::Flag && !it.is_kept && row.record.get(it.name).is_some_and(json::is_absent)
    });
    let blank_flags: Vec<_> = blank_flags.map(|field| (field, "a blank")).collect();
    let missing: Vec<_> = missing(kind, &row.record)
        .map(|field| (field, "a missing column, without --keep-missing,"))
        .collect();
    for (Field { name, cell, .. }, cause) in missing.into_iter().chain(blank_flags) {
        let is_reset = is_empty(&after[name]) || matches!(cell, Cell::Flag | Cell::Status);
        if is_reset && !is_empty(&before[name]) && before[name] != after[name] {
            let id = &before[kind.fields()[0].name];
            row.note(
                format!("{cause} resets the stored {name}"),
                format!("{id} had {:.60}", before[name].to_string()),
            );
        }
    }
}
