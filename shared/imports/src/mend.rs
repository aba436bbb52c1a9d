//! Fixes common mistakes in cities' and landlords' lists, so that a small error loses one value
//! rather than the whole row.

use serde_json::Value;
use validation::{Fault, fold, json};

use super::fields::Need;
use super::kind::Kind;
use super::row::Row;
use super::{status, values};

/// Repairs a row in place, and returns the keys that aren't fields of its kind.
pub(super) fn mend(kind: Kind, row: &mut Row) -> Vec<String> {
    match kind {
        _ if !row.record.is_object() => {}
        Kind::Requests => {
            tidy_request(&mut row.record);
            read_status(row);
        }
        Kind::Properties | Kind::Accounts => find_postcode(&mut row.record),
        Kind::Repairs | Kind::Questions => spell_repair_words(&mut row.record),
        Kind::Addresses => join_street(&mut row.record),
        Kind::Districts if json::is_absent(&row.record["code"]) => {
            row.record["code"] = row.record["name"].clone()
        }
        Kind::ResponseCodes => list_types(&mut row.record),
        _ => {}
    }
    let reading = kind.read(&row.record);
    // Put the row's own faults first: when both checks reject a value, respelling gives the more
    // helpful message.
    let faults: Vec<_> = row.faults.iter().cloned().chain(reading.faults).collect();
    for fault in faults {
        drop_if_optional(kind, row, &fault);
    }
    if kind == Kind::Requests
        && json::is_absent(&row.record["lat"]) != json::is_absent(&row.record["long"])
    {
        row.note("half a position was left out", String::new());
        remove(row, "lat");
        remove(row, "long");
    }
    reading.unknown
}

fn drop_if_optional(kind: Kind, row: &mut Row, fault: &Fault) {
    let name = fault.pointer.split('/').nth(1).unwrap_or_default();
    let is_optional =
        kind.fields().iter().any(|field| field.name == name && field.need == Need::Optional);
    // A row without a status gets one from its closing date, so that date can't be dropped.
    let is_status = name == "closed_datetime" && json::is_absent(&row.record["status"]);
    let is_forgiving = !kind.is_document() && kind != Kind::Services;
    if is_forgiving && is_optional && !is_status && row.record.get(name).is_some() {
        row.note(format!("a bad {name} was left out"), fault.message.clone());
        remove(row, name);
    }
}

fn remove(row: &mut Row, field: &str) {
    row.record.as_object_mut().map(|fields| fields.shift_remove(field));
    let is_other = |fault: &&Fault| fault.pointer.split('/').nth(1) != Some(field);
    row.faults = row.faults.iter().filter(is_other).cloned().collect();
}

fn read_status(row: &mut Row) {
    let Some(text) = row.record.get("status").and_then(values::text_of).map(String::from) else {
        return;
    };
    match status::read(&text) {
        // FixMyStreet's exports include reports that its site doesn't show, so keep those hidden.
        None if ["hidden", "unconfirmed", "partial"].contains(&&*text.to_lowercase()) => {
            (row.record["status"], row.record["hidden"]) = ("closed".into(), true.into());
            row.note(
                format!("a request that is {} is closed and hidden", text.to_lowercase()),
                String::new(),
            );
        }
        Some(stage) => row.record["status"] = stage.word().into(),
        None if !text.is_empty() => {
            row.faults.add("/status", "is not known");
            row.unknown_status = Some(text);
        }
        None if json::is_absent(&row.record["closed_datetime"]) => {
            row.note("a blank status was read as open", String::new())
        }
        None => {}
    }
}

fn tidy_request(request: &mut Value) {
    let is_zero =
        |value: &Value| values::text_of(value).is_some_and(|text| text.parse() == Ok(0.0));
    if is_zero(&request["lat"]) && is_zero(&request["long"]) {
        (request["lat"], request["long"]) = (Value::Null, Value::Null);
    }
    // Databases use a placeholder such as 1900-01-01 or 9999-12-31 to mean "no date".
    for field in ["updated_datetime", "closed_datetime", "expected_datetime"] {
        let year = request[field].as_str().and_then(|time| time.get(..4)?.parse::<u16>().ok());
        if year.is_some_and(|year| !(1971..2999).contains(&year)) {
            request[field] = Value::Null;
        }
    }
    if is_zero(&request["zipcode"]) {
        request["zipcode"] = Value::Null;
    }
    if let Some(Value::Array(links)) = request.get_mut("media_url") {
        let mut links = std::mem::take(links).into_iter();
        (request["media_url"], request["more_media_urls"]) = (links.next().into(), links.collect());
    }
}

/// Prefers the number and street, because a column called address may have only a part of it, or the town too.
fn join_street(record: &mut Value) {
    let parts = ["number", "direction", "street", "street_type", "post_direction"].map(|name| {
        let part = record.as_object_mut()?.shift_remove(name)?;
        values::text_of(&part)
            .filter(|it| !it.is_empty() && !values::is_missing(it))
            .map(String::from)
    });
    if matches!(&parts, [number, _, Some(_), ..] if number.is_some() || json::is_absent(&record["address"]))
    {
        record["address"] = Vec::from_iter(parts.into_iter().flatten()).join(" ").into();
    }
}

fn find_postcode(record: &mut Value) {
    let parts = record["address"].as_str().and_then(values::split_postcode);
    if let Some((address, postcode)) = parts.filter(|_| json::is_absent(&record["postcode"])) {
        let parts = (address.into(), postcode.into());
        (record["address"], record["postcode"]) = parts;
    }
}

/// Splits a cell such as `Design, Emergency` into a list.
fn list_types(record: &mut Value) {
    if let Some(text) = record["ticketTypes"].as_str() {
        record["ticketTypes"] =
            text.split([',', ';']).map(str::trim).filter(|it| !it.is_empty()).collect();
    }
}

/// Any other word is left to be refused, since a guess could close open work or slow an emergency.
fn spell_repair_words(record: &mut Value) {
    const WORDS: [(&str, &str, &str); 8] = [
        ("priority", "I", "immediate"),
        ("priority", "E", "emergency"),
        ("priority", "U", "urgent"),
        ("priority", "N", "normal routine"),
        ("priority", "V", "void"),
        ("status", "open", "new raised logged outstanding inprogress issued appointed booked"),
        ("status", "completed", "complete done finished"),
        ("status", "cancelled", "canceled"),
    ];
    for (field, value, words) in WORDS {
        if record[field].as_str().is_some_and(|text| words.split(' ').any(|it| it == fold(text))) {
            record[field] = value.into();
        }
    }
}
