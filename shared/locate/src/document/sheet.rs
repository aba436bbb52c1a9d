//! A ticket as a person reads it, in an email or at the members' desk.

use jiff::Timestamp;
use messages::Language;
use serde_json::Value;
use validation::{Moment, Zone};

use super::contacts::Contact;
use super::member_copy::is_named_last_response;
use super::outline::Label;
use super::{MemberCopy, custom_fields, items, text};

/// The id of a section's title, the id of a field's label, and where the field is in a document.
pub(super) const FIELDS: [(&str, &str, &str); 19] = [
    ("ticket-marking", "ticket-instructions", "/markingInformation/markingInstructions"),
    ("ticket-marking", "ticket-remarks", "/markingInformation/remarks"),
    ("ticket-marking", "ticket-white-lined", "/markingInformation/isWhiteLined"),
    ("ticket-site", "ticket-address", "/workSite/fullAddress"),
    ("ticket-site", "notice-place", "/workSite/place"),
    ("ticket-site", "ticket-county", "/workSite/county"),
    ("ticket-site", "ticket-intersection", "/workSite/intersection"),
    ("ticket-site", "ticket-directions", "/markingInformation/drivingDirections"),
    ("ticket-work", "ticket-type", "/header/standardType"),
    ("ticket-work", "ticket-work-type", "/project/workType"),
    ("ticket-work", "ticket-duration", "/project/duration"),
    ("ticket-work", "ticket-done-for", "/project/workDoneFor"),
    ("ticket-work", "ticket-boring", "/project/isDirectionalBoring"),
    ("ticket-work", "ticket-explosives", "/project/isExplosives"),
    ("ticket-work", "ticket-road-work", "/project/isRoadWork"),
    ("dig-dates", "dig-due", "/timeline/responseDue"),
    ("dig-dates", "dig-legal", "/timeline/legalOn"),
    ("dig-dates", "ticket-work-on", "/timeline/workOn"),
    ("dig-dates", "dig-expires", "/timeline/expiresOn"),
];

#[non_exhaustive]
pub struct Section {
    pub title: String,
    /// Each label and its value.
    pub facts: Vec<(String, String)>,
}

/// The label and value of each custom field that has a value, except other members' responses.
pub(super) fn custom_facts(document: &Value) -> impl Iterator<Item = (String, String)> {
    let groups =
        items(&document["customFieldGroupList"]).filter(|group| MemberCopy::shows_group(group));
    let fields = groups.flat_map(custom_fields).filter(|(_, field)| !is_named_last_response(field));
    fields.filter_map(|(name, field)| {
        Some((text(&field["displayName"]).unwrap_or(name), text(&field["value"])?))
    })
}

impl MemberCopy {
    /// The sections that have anything in them.
    pub fn sections(&self, language: &Language, zone: &Zone, now: Timestamp) -> Vec<Section> {
        let (document, show) =
            (&self.document, |value: String| readable(value, language, zone, now));
        let mut sections = Vec::new();
        for fields in FIELDS.chunk_by(|one, next| one.0 == next.0) {
            let facts = fields.iter().filter_map(|(_, id, at)| {
                Some((language.text(id), show(text(document.pointer(at)?)?)))
            });
            sections.push((fields[0].0, facts.collect()));
        }
        let contacts = Contact::all(&document["excavator"]).into_iter().map(|it| {
            let parts = [
                it.name,
                it.phone,
                it.phone_extension.map(|number| format!("x{number}")),
                it.email,
            ];
            let label = it.contact_type.unwrap_or_else(|| language.text("open311-contact"));
            (label, parts.into_iter().flatten().collect::<Vec<_>>().join(", "))
        });
        let own = [("ticket-name", "name"), ("report-phone", "phoneNumber")].into_iter();
        let own = own.filter_map(|(id, name)| {
            Some((language.text(id), text(&document["excavator"][name])?))
        });
        sections.push(("ticket-excavator", own.chain(contacts).collect()));
        sections.push((
            "ticket-other",
            custom_facts(document).map(|(name, value)| (name, show(value))).collect(),
        ));
        let files = items(&document["attachmentList"]).map(|it| {
            let name = text(&it["name"]).or(text(&it["mimeType"])).unwrap_or_default();
            (name, text(&it["uri"]).unwrap_or_else(|| language.text("ticket-not-kept")))
        });
        sections.push(("ticket-attachments", files.collect::<Vec<_>>()));
        sections.retain(|(_, facts)| !facts.is_empty());
        sections
            .into_iter()
            .map(|(id, facts)| Section { title: language.text(id), facts })
            .collect()
    }

    /// What the latest document changed, each with what it was before.
    pub fn changes(
        &self,
        language: &Language,
        zone: &Zone,
        now: Timestamp,
    ) -> Vec<(String, String)> {
        let changes = self.ticket.outline.changes.iter().map(|change| {
            let label = match &change.label {
                Label::Message(id) => language.text(id),
                Label::Custom(name) => name.clone(),
            };
            let before = match change.before.clone() {
                None => language.text("ticket-is-changed"),
                Some(before) if before.is_empty() => language.text("ticket-is-new"),
                Some(before) => {
                    language.with("ticket-was", "before", readable(before, language, zone, now))
                }
            };
            (label, before)
        });
        changes.collect()
    }
}

fn readable(value: String, language: &Language, zone: &Zone, now: Timestamp) -> String {
    match (&*value, value.parse()) {
        ("true", _) => language.text("ticket-yes"),
        ("false", _) => language.text("ticket-no"),
        // A number can look like a date and time, but has no colon.
        (_, Ok(time @ (Moment::Instant(_) | Moment::Local(_)))) if value.contains(':') => {
            language.time(time.start(zone), zone, now)
        }
        _ => value,
    }
}
