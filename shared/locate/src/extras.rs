//! What a response can say beyond the standard's own fields.

use std::collections::{BTreeSet, HashSet};

use derive_more::Deref;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use store::{Error, Store, digest};
use validation::{Moment, Rule, Text};

use crate::facility::State;
use crate::{Entry, Member, Refusal, Settings, Ticket};

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", default)]
#[non_exhaustive]
pub struct Extras {
    /// Who answered. The excavator is not shown this.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub respondent: Option<Text<255>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub excavator_note: Option<Text<1000>>,
    /// It is always an instant once it is stored.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub agreed_due: Option<Moment>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<Attached>,
}

/// A photo or PDF that is kept here.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Attached {
    /// What its sender called it.
    pub title: Option<Text<200>>,
    /// Its name in the album.
    pub name: String,
}

impl Attached {
    /// The most in one response.
    pub const MAX: usize = 10;

    pub fn new(title: Option<&str>, name: &str) -> Self {
        Self { title: title.and_then(Text::cut), name: name.to_owned() }
    }

    pub fn media_type(&self) -> &'static str {
        if self.name.ends_with(".pdf") { "application/pdf" } else { "image/jpeg" }
    }
}

/// A history entry with its extras. [`Entry`] reads a subset of the fields of the same item.
#[derive(Debug, Clone, Deref, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FullEntry {
    #[deref]
    #[serde(flatten)]
    pub entry: Entry,
    #[serde(flatten)]
    pub extras: Extras,
}

/// What a facility's state keeps of its extras. A later response with the same action replaces only
/// the parts that it has, so adding a photo does not take a warning away.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Shown {
    note: Option<Part>,
    files: Option<Part>,
    agreed: Option<Moment>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Part {
    digest: String,
    /// The history entry that holds it.
    entry: String,
}

impl Shown {
    pub(crate) fn of(extras: &Extras, length: usize) -> Self {
        let part = |texts: Vec<&str>| {
            (!texts.is_empty())
                .then(|| Part { digest: digest(&texts, length), entry: String::new() })
        };
        Self {
            note: part(Vec::from_iter(extras.excavator_note.as_deref())),
            files: part(extras.files.iter().map(|file| &*file.name).collect()),
            agreed: extras.agreed_due,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub(crate) fn place_in(&mut self, entry: &str) {
        self.note
            .iter_mut()
            .chain(&mut self.files)
            .for_each(|part| entry.clone_into(&mut part.entry));
    }

    pub(crate) fn includes(&self, new: &Self) -> bool {
        let has = |own: &Option<Part>, new: &Option<Part>| {
            new.iter().all(|new| own.iter().any(|own| own.digest == new.digest))
        };
        has(&self.note, &new.note)
            && has(&self.files, &new.files)
            && (new.agreed.is_none() || new.agreed == self.agreed)
    }

    pub(crate) fn or(self, earlier: Self) -> Self {
        Self {
            note: self.note.or(earlier.note),
            files: self.files.or(earlier.files),
            agreed: self.agreed.or(earlier.agreed),
        }
    }
}

impl Ticket {
    fn shown(&self) -> impl Iterator<Item = &Shown> {
        self.facilities().filter_map(|(_, facility)| Some(&facility.voices.here.as_ref()?.shown))
    }

    /// The ids of the entries that hold the present notes for the excavator.
    pub(crate) fn noted_in(&self) -> BTreeSet<&str> {
        self.shown().filter_map(|shown| Some(&*shown.note.as_ref()?.entry)).collect()
    }
}

impl FullEntry {
    /// The entries that hold the references, notes and files of a ticket's present states.
    pub async fn current(store: &Store, ticket: &Ticket) -> Result<Vec<Self>, Error> {
        let parts = ticket.shown().flat_map(|shown| shown.note.iter().chain(&shown.files));
        let keys = parts.map(|part| Entry::key_of(&ticket.number, &part.entry));
        // One response can be for several facilities.
        let mut seen = HashSet::new();
        let keys =
            keys.chain(Entry::keys_with_references(ticket)).filter(|key| seen.insert(key.clone()));
        let keys: Vec<_> = keys.collect();
        Ok(store.get_each(&keys).await?.into_iter().map(|stored| stored.record).collect())
    }
}

impl State {
    /// Finds the entries with this state's references, its note and its files, among those that
    /// [`FullEntry::current`] returns.
    pub fn entries_among<'a>(&self, entries: &'a [FullEntry]) -> [Option<&'a FullEntry>; 3] {
        let [note, files] =
            [&self.shown.note, &self.shown.files].map(|part| Some(&part.as_ref()?.entry));
        [self.references_in.as_ref(), note, files]
            .map(|id| entries.iter().find(|entry| id == Some(&entry.id)))
    }
}

impl Extras {
    /// Checks an agreed date and makes it an instant. Returns a note if it is discarded.
    pub(crate) fn settle_date(
        &mut self,
        ticket: &Ticket,
        member: &Member,
        settings: &Settings,
        now: Timestamp,
    ) -> Result<Option<String>, Refusal> {
        let Some(agreed) = self.agreed_due.take().map(|time| time.end(&settings.time_zone)) else {
            return Ok(None);
        };
        let it = &ticket.particulars;
        if it.response_due.is_none_or(|due| agreed <= due)
            || agreed <= now
            || ticket.lapses_at(settings).is_none_or(|end| agreed > end)
        {
            let rule = Rule::Form("in the future, after responseDue and before the ticket expires");
            return Err(Refusal::OverLimit("agreedDue", rule));
        }
        // Otherwise a member could undo its own lateness.
        if ticket.due_from(member).is_some_and(|due| due < now) {
            return Ok(Some(
                "Response accepted, but the deadline had passed, so agreedDue has been discarded"
                    .to_owned(),
            ));
        }
        self.agreed_due = Some(Moment::Instant(agreed));
        Ok(None)
    }
}
