//! A ticket as a member gets it: in version 1.0's spelling, with its history, and without what other
//! members have said in private. The parts and fields that are passed on are listed, so one that the
//! service does not know cannot carry a comment.

use jiff::Timestamp;
use serde_json::{Map, Value, json};
use store::{Error, Store};
use validation::{Stamp, fold};

use super::contacts::Contact;
use super::{fields, items, site, text};
use crate::codes::{REMARK, is_answer};
use crate::rule::revision::CHANGED;
use crate::{Entry, FullEntry, Push, Settings, Ticket, TicketNumber};

const PARTS: [&str; 11] = [
    "header",
    "workSite",
    "geometry",
    "markingInformation",
    "timeline",
    "project",
    "excavator",
    "customFieldGroupList",
    "memberList",
    "responseHistory",
    "attachmentList",
];
const MEMBER: [&str; 4] = ["memberId", "memberName", "facilityTypeList", "phoneNumbers"];
const ANSWER: [&str; 3] = ["responseDate", "responseCode", "responseDescription"];

#[non_exhaustive]
pub struct MemberCopy {
    pub ticket: Ticket,
    pub document: Value,
    /// The entries about the reader's own members, oldest first.
    pub history: Vec<FullEntry>,
}

impl MemberCopy {
    /// `is_own` says whether the reader acts for a member, or for `*`, which is all of them.
    /// `file_url` gives the URL of an attached file from its name.
    pub async fn load(
        store: &Store,
        number: &TicketNumber,
        is_own: impl Fn(&str) -> bool,
        file_url: impl Fn(&str) -> String,
    ) -> Result<Option<Self>, Error> {
        let Some((stored, document)) = Ticket::load_with_document(store, number).await? else {
            return Ok(None);
        };
        let (mut ticket, settings) = (stored.record, store.settings::<Settings>().await?);
        ticket.complete_from_history(store, &settings).await?;
        let mut history = Vec::from_iter(
            store.all::<FullEntry>(Entry::of(number)).await?.into_iter().map(|it| it.record),
        );
        let entries: Vec<_> = history.iter().map(|full| full.entry.clone()).collect();
        let mut document = only(&ticket.export(document, &entries, &settings), &PARTS);
        history.retain(|entry| entry.parties.iter().any(|party| is_own(&party.member)));
        respell(&mut document, &ticket);
        let rows = items(&document["responseHistory"]).map(|row| {
            let code = text(&row["memberId"]).unwrap_or_default();
            let answer = |answer: &Value| {
                let mut answer = if is_own(&code) && answer.is_object() {
                    answer.clone()
                } else {
                    only(answer, &ANSWER)
                };
                let meaning =
                    text(&answer["responseCode"]).and_then(|code| settings.code(&code)?.meaning());
                fill(&mut answer, "responseDescription", meaning);
                let is_it = |it: &&FullEntry| {
                    answer["responseDate"] == json!(it.at)
                        && it.parties.iter().any(|it| it.member.is(&code))
                };
                if let Some(entry) = history.iter().find(is_it).filter(|_| is_own(&code)) {
                    add_extras(&mut answer, entry, &file_url);
                }
                // The format requires one, so where it is private or unknown the member stands for it.
                fill(&mut answer, "respondent", Some(&code));
                answer
            };
            let mut copy = only(row, &MEMBER);
            fill(
                &mut copy,
                "memberName",
                ticket.member(&code).and_then(|member| member.full_name()),
            );
            copy["responseList"] = items(&row["responseList"]).map(answer).collect();
            copy
        });
        document["responseHistory"] = rows.collect();
        if !is_own("*") {
            withhold(&mut document);
        }
        Ok(Some(Self { ticket, document, history }))
    }

    /// Whether members see a group of custom fields. One that the centre did not make is a member's own.
    pub(super) fn shows_group(group: &Value) -> bool {
        let mut makers = fields(group).filter(|(name, _)| fold(name).contains("created"));
        let is_centres =
            |(_, flag): (&str, &Value)| text(flag).is_none_or(|it| it.eq_ignore_ascii_case("true"));
        makers.all(is_centres) && !is_named_last_response(group)
    }

    /// If the reader was asked to mark again and has not answered since, any reason that was given.
    pub fn why_reopened(&self) -> Option<Option<&str>> {
        let last = self.history.iter().rfind(|entry| is_answer(&entry.action))?;
        // A revision's own reason names fields as the format spells them. `changes` says it better.
        let is_for_people =
            |why: &&str| !why.starts_with(CHANGED) || self.ticket.outline.changes.is_empty();
        last.action.is(REMARK).then_some(last.comment.as_deref().filter(is_for_people))
    }

    /// The work site as GeoJSON.
    pub fn shape(&self) -> Option<String> {
        site::shape(&self.document).map(|shape| shape.to_string())
    }

    /// The document as an API gives it or, with `push`, as it is transmitted. A group of the service's own
    /// says what the format has no field for.
    pub fn into_json(mut self, push: Option<&Push>, settings: &Settings, now: Timestamp) -> Value {
        let field = |name, label, kind, value: Value| json!({"fieldName": name, "displayName": label, "type": kind, "value": value, "max": null});
        let own = [
            field("revision", "Revision", "Integer", self.ticket.revision.into()),
            field("held", "On hold", "Boolean", self.ticket.is_held(settings).into()),
            field("replacedBy", "Replaced by", "String", json!(self.ticket.replaced_by)),
        ];
        let group = json!({"groupName": "civicline", "displayName": "Civicline", "isCenterCreated": true, "fieldList": own});
        self.document["customFieldGroupList"] =
            items(&self.document["customFieldGroupList"]).cloned().chain([group]).collect();
        let header = &mut self.document["header"];
        (header["sequence"], header["memberIds"]) =
            (json!(push.map(|it| it.sequence)), json!(push.map(|it| &it.member).as_slice()));
        if push.is_some() {
            let sent = json!({"dateTime": Stamp(now), "action": "send", "host": "Civicline"});
            header["trace"] = items(&header["trace"]).cloned().chain([sent]).collect();
        }
        self.document
    }
}

/// Whether any of the names of a group or a custom field says so.
pub(super) fn is_named_last_response(named: &Value) -> bool {
    let names = fields(named).filter(|(key, _)| fold(key).ends_with("name"));
    names.filter_map(|(_, name)| text(name)).any(|name| is_last_response(&name))
}

fn is_last_response(name: &str) -> bool {
    fold(name).contains("lastresponse")
}

/// An object with only these of `value`'s fields.
fn only(value: &Value, names: &[&str]) -> Value {
    let kept = fields(value).filter(|(name, _)| names.contains(name));
    Map::from_iter(kept.map(|(name, value)| (name.to_owned(), value.clone()))).into()
}

/// Gives an object's field a value, unless it has one.
fn fill(object: &mut Value, name: &str, value: Option<&str>) {
    if let Some(value) = value.filter(|_| text(&object[name]).is_none()) {
        object[name] = value.into();
    }
}

/// Most names were respelt as the document came in. These are the changes of shape. An export always has
/// its header, site and excavator as objects.
fn respell(document: &mut Value, ticket: &Ticket) {
    let header = &mut document["header"];
    let status = header.as_object_mut().and_then(|fields| fields.shift_remove("status"));
    header["formatVersion"] = "1.0".into();
    if ticket.is_cancelled {
        header["action"] = "Cancel".into();
    }
    fill(header, "action", status.as_ref().and_then(text).as_deref().or(Some("New")));
    fill(&mut document["workSite"], "fullAddress", ticket.particulars.address.as_deref());
    let mut contacts = Contact::all(&document["excavator"]);
    // An export of a document without a list has a bare entry for each of its numbers.
    let is_bare = |it: &Contact| it.name.is_none() && it.email.is_none();
    let digits = |phone: &str| phone.replace(|c: char| !c.is_ascii_digit(), "");
    let named = contacts.iter().filter(|it| !is_bare(it)).filter_map(|it| it.phone.clone());
    let elsewhere: Vec<_> =
        named.chain(text(&document["excavator"]["phoneNumber"])).map(|it| digits(&it)).collect();
    contacts
        .retain(|it| !is_bare(it) || it.phone.iter().any(|it| !elsewhere.contains(&digits(it))));
    if let Some(excavator) = document["excavator"].as_object_mut() {
        excavator.retain(|name, _| !name.starts_with("caller") && !name.starts_with("contact"));
        excavator.insert("contactList".to_owned(), json!(contacts));
    }
    // A file that came inside the document was not kept.
    let files =
        items(&document["attachmentList"]).map(|file| only(file, &["name", "mimeType", "uri"]));
    document["attachmentList"] = files.collect();
}

fn add_extras(answer: &mut Value, entry: &FullEntry, file_url: impl Fn(&str) -> String) {
    fill(answer, "respondent", entry.extras.respondent.as_deref().or(Some(&entry.by)));
    let links = entry.references.iter().map(|it| json!({"name": it.name, "uri": it.url}));
    let files = entry.extras.files.iter().map(
        |it| json!({"name": it.title, "mimeType": it.media_type(), "uri": file_url(&it.name)}),
    );
    answer["attachmentList"] =
        items(&answer["attachmentList"]).cloned().chain(links).chain(files).collect();
}

/// Takes out what may be another member's words, apart from the history.
fn withhold(document: &mut Value) {
    document["memberList"] =
        items(&document["memberList"]).map(|member| only(member, &MEMBER)).collect();
    let groups = items(&document["customFieldGroupList"])
        .filter(|group| group.is_object() && MemberCopy::shows_group(group));
    let groups = groups.cloned().map(|mut group| {
        let is_shown = |field: &&Value| !is_named_last_response(field);
        group["isCenterCreated"] = true.into();
        group["fieldList"] = items(&group["fieldList"]).filter(is_shown).cloned().collect();
        group
    });
    document["customFieldGroupList"] = groups.collect();
    for part in document
        .as_object_mut()
        .into_iter()
        .flat_map(Map::values_mut)
        .filter_map(Value::as_object_mut)
    {
        part.retain(|name, _| !is_last_response(name));
    }
}
