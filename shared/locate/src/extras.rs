//! What a response can say beyond the standard's own fields.

use std::collections::HashSet;

use derive_more::Deref;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use store::{Error, Store, digest};
use validation::{Moment, Rule, Text, Zone};

use crate::facility::State;
use crate::{Entry, Member, Refusal, Ticket};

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

impl FullEntry {
    /// The entries that hold the references, notes and files of a ticket's present states.
    pub async fn current(store: &Store, ticket: &Ticket) -> Result<Vec<Self>, Error> {
        let found = store.get_each::<Self>(&Entry::keys_with_references(ticket)).await?;
        // One response can be for several facilities.
        let mut seen = HashSet::new();
        Ok(found.into_iter().map(|it| it.record).filter(|it| seen.insert(it.id.clone())).collect())
    }
}

impl State {
    /// Finds this state's entry among those that [`FullEntry::current`] returns.
    pub fn entry_among<'a>(&self, entries: &'a [FullEntry]) -> Option<&'a FullEntry> {
        entries.iter().find(|entry| self.references_in.as_ref() == Some(&entry.id))
    }
}

impl Extras {
    /// Stands for all that the excavator is shown of them. `None` if that is nothing.
    pub(crate) fn digest(&self, length: usize) -> Option<String> {
        let words =
            [self.excavator_note.as_deref().map(str::to_owned), self.agreed_due.map(String::from)];
        let parts: Vec<_> = words
            .into_iter()
            .flatten()
            .chain(self.files.iter().map(|it| it.name.clone()))
            .collect();
        (!parts.is_empty()).then(|| digest(&parts, length))
    }

    /// Checks an agreed date and makes it an instant. Returns a note if it is discarded.
    pub(crate) fn settle_date(
        &mut self,
        ticket: &Ticket,
        member: &Member,
        zone: &Zone,
        now: Timestamp,
    ) -> Result<Option<String>, Refusal> {
        let Some(agreed) = self.agreed_due.take().map(|time| time.end(zone)) else {
            return Ok(None);
        };
        let it = &ticket.particulars;
        if it.response_due.is_none_or(|due| agreed <= due)
            || agreed <= now
            || it.expires_on.is_some_and(|end| agreed > end)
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
