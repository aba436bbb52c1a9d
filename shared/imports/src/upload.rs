//! Converts offenders from the national site's upload format, which has `names` and `addresses`.

use serde_json::{Value, json};
use validation::{Typing, fold, json};

use super::fields::{Cell, Field, optional};
use super::names::Names;
use super::row::Row;
use super::values::Respeller;

const LISTS: &[Field] =
    &[optional("names", Cell::Nested, ""), optional("addresses", Cell::Nested, "address")];
/// `NAME` and `ADDRESS` list their fields in the order of the CSV files' columns.
pub(super) const NAME: &[Field] = &[
    optional("prefix", Cell::Plain, ""),
    optional("firstName", Cell::Plain, "first|given name"),
    optional("middleName", Cell::Plain, "middle|middle initial"),
    optional("lastName", Cell::Plain, "last|surname|family name"),
    optional("suffix", Cell::Plain, ""),
    optional("comment", Cell::Plain, ""),
    optional("isPrimary", Cell::Plain, "primary|Is Primary (True/False)"),
];
pub(super) const ADDRESS: &[Field] = &[
    optional("name", Cell::Plain, "Location Name"),
    optional("type", Cell::Plain, "Location Type|Location Type (R, E, or S)"),
    optional("streetAddress", Cell::Plain, "street"),
    optional("city", Cell::Plain, ""),
    optional("state", Cell::Plain, "state code"),
    optional("county", Cell::Plain, "county name"),
    optional("zipCode", Cell::Padded(5), "zip|postal code"),
    optional("latitude", Cell::Degrees(90), "lat|Latitude (Decimal Format)"),
    optional("longitude", Cell::Degrees(180), "long|lon|lng|Longitude (Decimal Format)"),
];

/// Converts an uploaded record to the shape of the API's replies. A record already in that shape
/// keeps it.
pub(super) fn reshape(row: &mut Row, respeller: &mut Respeller, is_table: bool) {
    Names::new(LISTS).rename(&mut row.record);
    let Some(record) = row.record.as_object_mut() else { return };
    let mut take = |list: &str| -> Vec<Value> {
        let mut value = record.shift_remove(list).unwrap_or_default();
        items(&mut value).iter_mut().map(Value::take).filter(|item| !item.is_null()).collect()
    };
    let (names, addresses) = (take("names"), take("addresses"));
    let mut moved = |from: String, to: String| {
        row.parts.iter_mut().filter(|(at, _)| *at == from).for_each(|(at, _)| at.clone_from(&to))
    };
    // A record may mix both shapes, so add to any aliases and locations that it already has.
    let mut aliases = if names.is_empty() { Vec::new() } else { take("aliases") };
    let mut locations = if addresses.is_empty() { Vec::new() } else { take("locations") };

    let names: Vec<_> = names.into_iter().map(normalise_name).collect();
    let primary =
        json::is_absent(record.get("name").unwrap_or_default()).then(|| primary_among(&names));
    for (index, mut name) in names.into_iter().enumerate() {
        let is_primary = primary == Some(index);
        let at =
            if is_primary { "/name".to_owned() } else { format!("/aliases/{}", aliases.len()) };
        if primary_flag(&name).is_none() {
            row.faults.add(format!("{at}/isPrimary"), "must be yes or no");
        }
        if is_primary && has(&name, "middleName") && !has(&name, "lastName") {
            row.faults.add(
                format!("{at}/lastName"),
                "is missing beside a middle name: is it in the wrong place?",
            );
        }
        moved(format!("/names/{index}"), at);
        // Drop the comment, because free text may hold something that must not be published.
        json::merge(&mut name, &json!({"comment": null, "isPrimary": null}));
        if is_primary { drop(record.insert("name".to_owned(), name)) } else { aliases.push(name) }
    }
    for (index, address) in addresses.into_iter().enumerate() {
        moved(format!("/addresses/{index}"), format!("/locations/{}", locations.len()));
        locations.push(normalise_address(address));
    }
    let lists = [("aliases", aliases), ("locations", locations)].into_iter();
    record.extend(
        lists
            .filter(|(_, list)| !list.is_empty())
            .map(|(name, list)| (name.to_owned(), list.into())),
    );

    for (_, names) in record.iter_mut().filter(|(field, _)| matches!(&***field, "name" | "aliases"))
    {
        items(names).iter_mut().for_each(|name| Names::new(NAME).rename(name));
    }
    for location in record.get_mut("locations").into_iter().flat_map(items) {
        Names::new(ADDRESS).rename(location);
        respeller.respell(ADDRESS, location, is_table, &mut row.faults);
    }
    if let Some(gender) = record.get_mut("gender") {
        respell_word(
            gender,
            &[("male", "M"), ("female", "F"), ("unknown", "U"), ("other", "U"), ("x", "U")],
        );
    }
}

fn items(one_or_list: &mut Value) -> &mut [Value] {
    match one_or_list {
        Value::Array(items) => items,
        one => std::slice::from_mut(one),
    }
}

fn has(name: &Value, part: &str) -> bool {
    !json::is_absent(&name[part])
}

/// Returns the index of the primary name, preferring one that is flagged. On a tie a full name
/// beats a one-word name, which as the primary name would match everyone who shares that word.
fn primary_among(names: &[Value]) -> usize {
    let drawbacks = |name: &Value| {
        (primary_flag(name) != Some(true), !(has(name, "firstName") && has(name, "lastName")))
    };
    (0..names.len()).min_by_key(|at| drawbacks(&names[*at])).unwrap_or(0)
}

/// Reads `isPrimary`. An absent flag is false, and one that is neither yes nor no gives `None`.
fn primary_flag(name: &Value) -> Option<bool> {
    let flag = &name["isPrimary"];
    if json::is_absent(flag) { Some(false) } else { validation::read(flag, Typing::Loose).value }
}

fn normalise_name(mut name: Value) -> Value {
    Names::new(NAME).rename(&mut name);
    name
}

fn normalise_address(mut address: Value) -> Value {
    Names::new(ADDRESS).rename(&mut address);
    if address.is_object() {
        // A named location without a type may be an employer, so it must not be published as a
        // home.
        if json::is_absent(&address["type"]) {
            address["type"] = json!(if json::is_absent(&address["name"]) { "R" } else { "E" });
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
