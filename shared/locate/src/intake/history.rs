//! The responses that a centre's own system recorded before it sent a ticket.
//!
//! Another system's clock and spelling cannot be fully trusted, so every doubt is settled against
//! digging: a safe answer must be plainly the latest, and an unsafe one need only be possibly so.

use jiff::{SignedDuration, Timestamp};
use store::{IMPORT, digest};
use validation::Fault;

use crate::history::{Entry, Party};
use crate::ticket::{Facility, State};
use crate::{OpenTicket, Settings, Ticket};

/// How far ahead another system's clock may be.
const SKEW: SignedDuration = SignedDuration::from_mins(5);
/// Entries from the future that one ticket can remember.
const MAX_PREMATURE: usize = 2000;

impl OpenTicket {
    /// The ids of its entries come from their content, so one that every revision repeats is stored once.
    fn history(&self, ticket: &Ticket, settings: &Settings) -> Vec<Entry> {
        let mut entries = Vec::new();
        for answers in &self.response_history {
            let party = Party {
                member: answers.member_id.clone(),
                facilities: answers.facility_type_list.to_vec(),
            };
            for answer in &answers.response_list {
                let (action, note) = (&answer.response_code, answer.note.as_deref());
                let mut content = vec![
                    party.member.canonical(),
                    action.canonical(),
                    note.unwrap_or_default().into(),
                ];
                content.extend(party.facilities.iter().map(|name| name.canonical()));
                let at = answer.response_date.start(self.zone(settings));
                let entry = Entry::new(
                    &ticket.number,
                    digest(&content, 12),
                    action.clone(),
                    vec![party.clone()],
                    IMPORT,
                    at,
                );
                let is_late = ticket.particulars.response_due.is_some_and(|due| due < at);
                entries.push(Entry { comment: note.map(str::to_owned), is_late, ..entry });
            }
        }
        entries
    }
}

impl Ticket {
    /// Applies a document's history, oldest first, and returns its entries.
    pub(super) fn import_history(
        &mut self,
        document: &OpenTicket,
        settings: &Settings,
        now: Timestamp,
    ) -> Result<Vec<Entry>, Fault> {
        let mut entries = document.history(self, settings);
        entries.sort_by_key(|entry| entry.at);
        for entry in &entries {
            let (is_safe, mark) = (settings.is_safe(&entry.action), digest(&[&entry.id], 8));
            // One that is dated ahead counts as of now, and only this once: when a later revision
            // repeats it, it would outrank whatever was really said in between.
            if self.premature.contains(&mark) {
                continue;
            }
            self.premature.extend((entry.at > now).then_some(mark));
            if !is_safe || entry.at <= now + SKEW {
                self.catch_up(entry, is_safe, entry.at.min(now), settings);
            }
        }
        if self.premature.len() > MAX_PREMATURE {
            return Err(Fault::new(
                "/responseHistory",
                "has too many entries that are dated in the future",
            ));
        }
        Ok(entries)
    }

    fn catch_up(&mut self, entry: &Entry, is_safe: bool, at: Timestamp, settings: &Settings) {
        for party in &entry.parties {
            // An objection that names none of its member's facilities may be about any of them.
            let is_about_all = !is_safe && self.facilities_of(party).next().is_none();
            let apply = |facility: &mut Facility| facility.catch_up(entry, is_safe, at, settings);
            if is_about_all {
                let member = self.members.iter_mut().filter(|member| member.code == party.member);
                member.flat_map(|member| &mut member.facilities).for_each(apply);
            } else {
                self.facilities_of(party).for_each(apply);
            }
        }
    }
}

impl Facility {
    fn catch_up(&mut self, entry: &Entry, is_safe: bool, at: Timestamp, settings: &Settings) {
        // Of two answers with one date, the unsafe one stands.
        let wins_tie = !is_safe && self.is_safe(settings);
        if self.heard_at.is_some_and(|latest| at < latest || at == latest && !wins_tie) {
            return;
        }
        // A centre echoes our own responses back, and the echo has none of their details.
        if self.state.as_ref().is_none_or(|state| state.action != entry.action) {
            self.state = Some(State::new(entry.action.clone(), at));
        }
        self.heard_at = Some(at);
        if settings.code(&entry.action).is_none_or(|code| !code.system_only) {
            self.note_answer(at, settings.is_final(&entry.action));
        }
    }
}
