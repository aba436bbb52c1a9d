//! An Open Ticket document, in any version from 0.3 to 1.0.

mod contacts;
mod export;
mod history;
mod kept;
mod member_copy;
mod outline;
mod parts;
mod sheet;
mod site;
mod spelling;

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{Deserialize, Deserializer};
use serde_json::Value;
use store::digest;
use validation::{Fault, Faults, Moment, Rule, Text, Zone, fold, json};

use crate::rule::kind::{ALARMS, Kind, Words};
use crate::ticket::{MemberCode, Particulars};
use crate::{Settings, Ticket, TicketNumber};
pub use export::export;
pub(crate) use export::{Marks, summary};
pub(crate) use history::Reported;
pub(crate) use kept::{DocumentRef, Piece};
pub use member_copy::MemberCopy;
pub(crate) use outline::Outline;
pub(crate) use parts::Listed;
use parts::Parts;
pub use sheet::Section;
pub use site::Site;

/// The most other tickets that a document may name. They are all written in one transaction with
/// the document's own ticket.
const MAX_NAMED: usize = 8;
/// Limits memory use: comparing two documents holds several copies of each.
const MAX_BYTES: usize = 4 << 20;

/// A ticket in the Open Ticket format.
#[derive(Debug)]
pub struct OpenTicket {
    /// The whole document, with version 1.0's field names and without inline attachments.
    json: Value,
    /// The parsed fields that the service uses. Invalid ones are left out.
    parts: Parts,
    pub(crate) faults: Faults,
    /// Identifies the document, so that a repeat of it can be recognised.
    pub(crate) digest: String,
    /// Digests of `workSite` and `geometry`, for comparison with a format 1 ticket, which stores
    /// only these digests.
    site: [Option<String>; 2],
    zone: Option<Zone>,
}

impl OpenTicket {
    /// Reads a document that has no fault, or is a cancellation.
    pub fn read(document: &Value) -> Result<Self, Faults> {
        let ticket = Self::read_leniently(document)?;
        let is_cancellation = ticket.words().kinds(&Settings::default()).contains(&Kind::Cancel);
        if is_cancellation || ticket.faults.is_empty() { Ok(ticket) } else { Err(ticket.faults) }
    }

    /// Reads any document that has a ticket number. [`receive`](crate::receive) refuses it for its
    /// other faults, and [`note_refusal`](crate::note_refusal) then knows which ticket is in doubt.
    pub fn read_leniently(document: &Value) -> Result<Self, Faults> {
        let mut json = spelling::normalize(document.clone());
        let (parts, mut faults) = Parts::read(&json)?;
        faults.require("/timeline/createdOn", parts.timeline.created_on);
        history::check(&parts, &mut faults);
        json.as_object_mut().map(|parts| parts.shift_remove(export::MARKS));
        let geometry = content_digest(&document["geometry"])
            .or_else(|| content_digest(&document["geography"]));
        Ok(Self {
            digest: content_digest(document).unwrap_or_default(),
            site: [content_digest(&document["workSite"]), geometry],
            zone: parts.civicline.as_ref().and_then(|marks| marks.time_zone.clone()),
            json,
            parts,
            faults,
        })
    }

    /// Reads times that have no offset in this zone instead of the centre's, unless the document
    /// already has a zone.
    pub fn in_zone(self, zone: Option<Zone>) -> Self {
        Self { zone: self.zone.or(zone), ..self }
    }

    /// Whether it has a time without an offset, and nothing says which zone that is in.
    pub fn needs_zone(&self) -> bool {
        self.zone.is_none() && self.has_local_time()
    }

    fn has_local_time(&self) -> bool {
        let timeline = &self.parts.timeline;
        let due = self.response_due().ok().flatten();
        let own = [timeline.created_on, due, timeline.legal_on, timeline.expires_on];
        let answers = self.parts.response_history.iter().flatten().flat_map(|it| it.answers());
        let mut times = own.into_iter().chain(answers.map(|it| it.response_date)).flatten();
        times.any(|time| !matches!(time, Moment::Instant(_)))
    }

    pub fn number(&self) -> &TicketNumber {
        &self.parts.header.ticket_number
    }

    fn zone<'a>(&'a self, settings: &'a Settings) -> &'a Zone {
        self.zone.as_ref().unwrap_or(&settings.time_zone)
    }

    pub(crate) fn version(&self) -> Option<&str> {
        self.parts.header.ticket_version.as_deref()
    }

    pub(crate) fn words(&self) -> Words {
        self.parts.header.words()
    }

    pub(crate) fn members(&self) -> &[Listed] {
        &self.parts.member_list
    }

    /// Whether the header's `memberIds` names this member.
    pub(crate) fn is_for(&self, member: &MemberCode) -> bool {
        items(&self.json["header"]["memberIds"]).filter_map(text).any(|code| member.is(&code))
    }

    pub(crate) fn marks(&self) -> Option<&Marks> {
        self.parts.civicline.as_ref()
    }

    pub(crate) fn is_export(&self) -> bool {
        self.marks().is_some()
    }

    /// The other tickets that this document can affect. `held` is the stored document of its own
    /// ticket, whose custom fields are used if this document has none.
    pub(crate) fn affected_tickets(&self, held: &Value, settings: &Settings) -> Vec<TicketNumber> {
        let acts =
            |kind: &Kind| ALARMS.contains(kind) || matches!(kind, Kind::Correction | Kind::Update);
        let whole = if is_blank(&self.json["customFieldGroupList"]) { held } else { &self.json };
        if self.words().kinds(settings).iter().any(acts) {
            self.named(whole, settings)
        } else {
            Vec::new()
        }
    }

    fn named(&self, document: &Value, settings: &Settings) -> Vec<TicketNumber> {
        let mut numbers = Vec::new();
        for field in settings.naming_fields() {
            for number in custom(document, &field).filter_map(|text| text.parse().ok()) {
                if number != *self.number()
                    && !numbers.contains(&number)
                    && numbers.len() <= MAX_NAMED
                {
                    numbers.push(number);
                }
            }
        }
        numbers
    }

    fn response_due(&self) -> Result<Option<Moment>, Fault> {
        let response_by = || custom(&self.json, "responseBy").next().map(|text| text.parse());
        let due = self.parts.timeline.response_due.map(Ok).or_else(response_by).transpose();
        due.map_err(|rule: Rule| Fault::new("/customFieldGroupList/responseBy", rule))
    }

    /// Prepares the stored document `held` for comparison with this one. A format 1 ticket has only
    /// digests of its site and geometry. Where a digest matches, this document's part is copied in;
    /// otherwise the digest stands in, so that the two differ.
    pub(crate) fn comparable(&self, held: &Value, ticket: &Ticket) -> Value {
        let (mut held, Particulars { site, geometry, .. }) = (held.clone(), &ticket.particulars);
        for ((name, old), new) in
            [("workSite", site), ("geometry", geometry)].into_iter().zip(&self.site)
        {
            if let Some((old, new)) = old.as_ref().zip(new.as_ref()) {
                held[name] = if old == new { self.json[name].clone() } else { old.as_str().into() };
            }
        }
        held
    }

    /// This document, with the parts of `held` that it leaves out.
    pub(crate) fn merged_with(&self, held: &Value) -> Result<Value, Fault> {
        let mut whole = self.json.clone();
        for (name, part) in fields(held).filter(|(name, _)| is_blank(&self.json[name])) {
            whole[name] = part.clone();
        }
        let has_type = self.words().types().next().is_some();
        let is_kept = |name: &str| match name {
            "action" | "status" => false,
            "standardType" | "type" => !has_type,
            _ => true,
        };
        for part in ["header", "timeline"] {
            let Some(own) = whole[part].as_object_mut() else { continue };
            for (name, value) in fields(&held[part]).filter(|(name, _)| is_kept(name)) {
                if own.get(name).is_none_or(json::is_absent) {
                    own.insert(name.to_owned(), value.clone());
                }
            }
        }
        match whole.to_string().len() {
            ..=MAX_BYTES => Ok(whole),
            _ => Err(Fault::new(
                "",
                format_args!("must be at most {MAX_BYTES} bytes, less its attachments"),
            )),
        }
    }

    /// Copies the document's particulars to the ticket, which keeps any that the document leaves
    /// out.
    pub(crate) fn describe(&self, ticket: &mut Ticket, settings: &Settings) -> Result<(), Fault> {
        if self.named(&self.json, settings).len() > MAX_NAMED {
            let rule = format!("must name at most {MAX_NAMED} other tickets");
            return Err(Fault::new("/customFieldGroupList", rule));
        }
        let (Parts { header, timeline, work_site, excavator, .. }, zone) =
            (&self.parts, self.zone(settings));
        let legal_on = timeline.legal_on.map(|time| time.start(zone));
        let response_due = self.response_due()?.map(|time| time.end(zone));
        let phones = excavator.as_ref().map(|excavator| excavator.phones());
        let (sent, held) = (self.words(), ticket.particulars.clone());
        let words = sent.clone().following(&held.words);
        let is_first_of_a_kind =
            held.work == Words::default() && !sent.kinds_of_work(settings).is_empty();
        let kind = words.types().next().and_then(Text::cut);
        let stays_design =
            ticket.kinds_of_work(settings).contains(&Kind::Design) && !sent.says_dig(settings);
        if let Some(created_on) = timeline.created_on.filter(|_| ticket.documents.is_empty()) {
            ticket.created_on = created_on.start(zone);
        }
        ticket.particulars = Particulars {
            version: header.ticket_version.clone().or(held.version),
            kind,
            is_design: stays_design || sent.kinds(settings).contains(&Kind::Design),
            is_test: header.is_test.unwrap_or(held.is_test),
            address: work_site.as_ref().and_then(|site| site.address()).or(held.address),
            place: work_site.as_ref().and_then(|site| site.place.clone()).or(held.place),
            phones: phones.filter(|phones| !phones.is_empty()).unwrap_or(held.phones),
            response_due: response_due.or(legal_on).or(held.response_due),
            legal_on: legal_on.or(held.legal_on),
            expires_on: timeline.expires_on.map(|time| time.end(zone)).or(held.expires_on),
            heeded: &held.heeded & &words.alarms(settings),
            work: if sent.describes_work(settings) || is_first_of_a_kind {
                words.clone()
            } else {
                held.work
            },
            zone: self.has_local_time().then(|| zone.clone()).or(held.zone),
            words,
            site: held.site.filter(|_| self.site[0].is_none()),
            geometry: held.geometry.filter(|_| self.site[1].is_none()),
        };
        Ok(())
    }
}

impl<'de> Deserialize<'de> for OpenTicket {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::read(&Value::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}

impl JsonSchema for OpenTicket {
    fn schema_name() -> Cow<'static, str> {
        "OpenTicket".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        Parts::json_schema(generator)
    }
}

/// The fields of an object, or nothing if the value is not an object.
pub(crate) fn fields(value: &Value) -> impl Iterator<Item = (&str, &Value)> {
    value.as_object().into_iter().flatten().map(|(name, value)| (name.as_str(), value))
}

/// The non-blank items of a list. Any other value is treated as a list of one.
pub(crate) fn items(value: &Value) -> impl Iterator<Item = &Value> {
    let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
    items.iter().filter(|item| !json::is_absent(item))
}

/// A text, number or flag as trimmed text, unless it is blank.
pub(crate) fn text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.trim().to_owned()).filter(|text| !text.is_empty()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string()),
        _ => None,
    }
}

fn is_blank(part: &Value) -> bool {
    match part {
        Value::Array(items) => items.is_empty(),
        Value::Object(fields) => fields.is_empty(),
        _ => json::is_absent(part),
    }
}

/// The values of a document's custom fields with this name, in any group.
fn custom(document: &Value, name: &str) -> impl Iterator<Item = String> {
    let all = items(&document["customFieldGroupList"]).flat_map(custom_fields);
    let named = all.filter(move |(own, _)| fold(own) == fold(name));
    named.flat_map(|(_, field)| items(&field["value"])).filter_map(text)
}

/// The custom fields of a group, each with its name.
pub(crate) fn custom_fields(group: &Value) -> impl Iterator<Item = (String, &Value)> {
    items(&group["fieldList"]).map(|field| (text(&field["fieldName"]).unwrap_or_default(), field))
}

/// A digest of a value that ignores key order, surrounding spaces and empty fields. Stored tickets
/// hold these digests, so the algorithm must not change.
fn content_digest(value: &Value) -> Option<String> {
    let parts: Vec<String> = match value {
        value if json::is_absent(value) => Vec::new(),
        Value::Array(items) => items.iter().filter_map(content_digest).collect(),
        Value::Object(fields) => {
            let fields = fields
                .iter()
                .filter_map(|(name, value)| Some(format!("{name}={}", content_digest(value)?)));
            fields.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
        }
        Value::String(text) => vec![text.trim().to_owned()],
        other => vec![other.to_string()],
    };
    (!parts.is_empty()).then(|| digest(&parts, 22))
}
