//! Finds, erases and redacts excavators' details. A ticket that is live or on hold is never changed,
//! because a utility may have to reach the excavator, and damage may be investigated.

use jiff::Timestamp;
use privacy::{Contact, Finding, Goal, PAGE_SIZE, Records};
use serde_json::Value;
use store::{Error, Page, Plan, Range, Rejection, Service, Store, Stored};
use validation::Text;
use words::Redactor;

use crate::{Entry, Extras, FullEntry, Settings, Ticket, TicketNumber};

const EXCAVATOR: &str = "excavator";
/// The parts of a document that are the centre's or its members', and have no excavator's words.
const OTHERS_PARTS: [&str; 3] = ["header", "timeline", "memberList"];
const IN_USE: &str = "the ticket is live or on hold";

/// The service's tickets, as a data request or retention sees them.
#[non_exhaustive]
pub struct Excavators;

impl Records for Excavators {
    const SERVICE: Service = Service::Locate;
    const COLLECTION: &str = "tickets";

    fn lists(_: &Goal) -> Vec<Range> {
        vec![Ticket::newest()]
    }

    async fn candidates(
        store: &Store,
        _: usize,
        range: Range,
        goal: &Goal,
    ) -> Result<Page<String>, Error> {
        let settings = store.settings().await?;
        let may_match = |ticket: &Ticket, _: &str| match goal {
            // An email address is only in the document, so every ticket's must be read.
            Goal::Contact(_) => true,
            Goal::ClosedBefore(time) => ticket.is_past_keeping(&settings, *time),
        };
        Ok(store.page(range, PAGE_SIZE, may_match).await?.map(|ticket| ticket.number.to_string()))
    }

    async fn erasure(
        store: &Store,
        id: &str,
        goal: &Goal,
        now: Timestamp,
    ) -> Result<Option<Plan<Finding>>, Error> {
        let Ok(number) = id.parse() else { return Ok(None) };
        let Some(mut file) = TicketFile::load(store, &number).await? else { return Ok(None) };
        let settings = store.settings().await?;
        let (is_theirs, sought) = match goal {
            Goal::Contact(contact) => (file.names(contact), Some(contact)),
            Goal::ClosedBefore(time) => (file.ticket.is_past_keeping(&settings, *time), None),
        };
        if is_theirs {
            file.ticket.record.erase_excavator(&mut file.document);
        }
        let texts = file.texts();
        let mentions: Vec<_> = texts
            .iter()
            .flat_map(|text| sought.into_iter().flat_map(|it| it.mentions(text)))
            .collect();
        let fields = Vec::from_iter(is_theirs.then(|| EXCAVATOR.to_owned()));
        let Some(finding) = Finding::new(id, fields, !mentions.is_empty()) else { return Ok(None) };
        let redactor = Redactor::new(&mentions);
        Ok(Some(match file.ticket.can_be_erased(&settings, now) {
            true => file.redact(&redactor).yielding(finding),
            false => Plan::nothing(Finding { kept_because: Some(IN_USE.to_owned()), ..finding }),
        }))
    }
}

impl Ticket {
    pub fn can_be_erased(&self, settings: &Settings, now: Timestamp) -> bool {
        (self.is_cancelled || self.has_lapsed(settings, now)) && self.holds.is_empty()
    }

    /// Whether it has details, and closed before `time`. A cancelled ticket counts from the last entry
    /// of its history.
    fn is_past_keeping(&self, settings: &Settings, time: Timestamp) -> bool {
        let was_cancelled =
            self.is_cancelled && self.last_entry_at.unwrap_or(self.created_on) < time;
        !self.is_erased && (was_cancelled || self.has_lapsed(settings, time))
    }

    /// Takes the excavator out of the ticket and its `document`, and whom the work is done for, which
    /// is often a householder.
    pub(crate) fn erase_excavator(&mut self, document: &mut Value) {
        remove(document, EXCAVATOR);
        document.get_mut("project").into_iter().for_each(|project| remove(project, "workDoneFor"));
        self.particulars.phones.clear();
        self.excavator.contacts.clear();
        self.outline.changes.clear();
        self.is_erased = true;
    }
}

/// A ticket with all else that can hold somebody's words.
#[non_exhaustive]
pub struct TicketFile {
    ticket: Stored<Ticket>,
    document: Value,
    /// The entries of its history that have a comment or extras.
    comments: Vec<FullEntry>,
}

impl TicketFile {
    pub async fn load(store: &Store, number: &TicketNumber) -> Result<Option<Self>, Error> {
        let Some((ticket, document)) = Ticket::load_with_document(store, number).await? else {
            return Ok(None);
        };
        let history = store.all::<FullEntry>(Entry::of(number)).await?.into_iter();
        let comments = history
            .map(|entry| entry.record)
            .filter(|it| it.comment.is_some() || it.extras != Extras::default());
        Ok(Some(Self { ticket, document, comments: comments.collect() }))
    }

    fn names(&mut self, contact: &Contact) -> bool {
        let details = self.document.get_mut(EXCAVATOR).map(strings).unwrap_or_default();
        self.ticket.particulars.phones.iter().any(|phone| contact.is(phone))
            || details.iter().any(|field| contact.is(field))
    }

    fn texts(&mut self) -> Vec<String> {
        let comments = self.comments.iter_mut().flat_map(|it| &mut it.entry.comment);
        let texts =
            free_text(&mut self.document).into_iter().chain(comments).map(|text| text.clone());
        let mut texts: Vec<_> = texts.collect();
        texts.extend(
            self.comments
                .iter()
                .filter_map(|it| Some(it.extras.excavator_note.as_ref()?.to_string())),
        );
        texts
    }

    /// What a person may have typed, as against codes and single words.
    pub fn sentences(&mut self) -> Vec<String> {
        self.texts().into_iter().filter(|text| text.contains([' ', '@'])).collect()
    }

    /// The document, less the other people in it: other contacts, whom the work is for, and members' staff.
    pub fn document_for(mut self, contact: Option<&Contact>) -> Value {
        ["memberList", "responseHistory"].iter().for_each(|part| remove(&mut self.document, part));
        self.document
            .get_mut("project")
            .into_iter()
            .for_each(|project| remove(project, "workDoneFor"));
        if let Some(Value::Array(people)) = self.document.pointer_mut("/excavator/contactList") {
            people.retain_mut(|person| {
                strings(person).iter().any(|field| contact.is_some_and(|it| it.is(field)))
            });
        }
        self.document
    }

    fn redact(mut self, redactor: &Redactor) -> Plan {
        let (guard, mut ticket, mut plan) =
            (self.ticket.unchanged(), self.ticket.record, Plan::new());
        for text in free_text(&mut self.document).into_iter().chain(&mut ticket.particulars.address)
        {
            *text = redactor.redacted(text);
        }
        redactor.redact(&mut ticket.particulars.place);
        ticket.outline.changes.clear();
        for held in self.comments {
            let mut new = held.clone();
            new.entry.comment = held.comment.as_deref().map(|comment| redactor.redacted(comment));
            redactor.redact(&mut new.extras.excavator_note);
            redactor.redact(&mut new.extras.respondent);
            if (&new.comment, &new.extras) != (&held.comment, &held.extras) {
                plan.prepare(&new);
            }
        }
        // A ticket of format 1 has no document, and what stands in for one must not be kept as if it were.
        if ticket.kept.is_some() {
            ticket.keep(&self.document, &mut plan);
        }
        plan.put(&ticket, guard);
        plan
    }
}

/// Plans to remove each phrase from the document and comments of a ticket that
/// [can be erased](Ticket::can_be_erased).
pub async fn redact(
    store: &Store,
    number: &TicketNumber,
    phrases: &[Text<4000>],
    settings: &Settings,
    now: Timestamp,
) -> Result<Plan, Rejection> {
    let file = TicketFile::load(store, number)
        .await?
        .filter(|file| file.ticket.can_be_erased(settings, now));
    let redactor = Redactor::new(phrases);
    let plan = file.ok_or_else(|| Rejection::Conflict(IN_USE.to_owned()))?.redact(&redactor);
    redactor.check_found("the ticket")?;
    Ok(plan)
}

fn remove(object: &mut Value, name: &str) {
    if let Value::Object(fields) = object {
        fields.shift_remove(name);
    }
}

fn free_text(document: &mut Value) -> Vec<&mut String> {
    let parts = document.as_object_mut().into_iter().flatten();
    parts
        .filter(|(name, _)| !OTHERS_PARTS.contains(&name.as_str()))
        .flat_map(|(_, part)| strings(part))
        .collect()
}

/// Every string in a value, except those of a geometry.
fn strings(value: &mut Value) -> Vec<&mut String> {
    let is_geometry = |name: &str| {
        ["wkt", "geojson", "geometry"].iter().any(|it| name.to_lowercase().contains(it))
    };
    match value {
        Value::String(text) => vec![text],
        Value::Array(items) => items.iter_mut().flat_map(strings).collect(),
        Value::Object(fields) => fields
            .iter_mut()
            .filter(|(name, _)| !is_geometry(name))
            .flat_map(|(_, it)| strings(it))
            .collect(),
        _ => Vec::new(),
    }
}
