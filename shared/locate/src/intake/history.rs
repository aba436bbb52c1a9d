//! The responses that a centre's own system recorded before it sent a ticket.

use jiff::Timestamp;
use store::digest;

use crate::history::{Entry, Party};
use crate::ticket::{Facility, State};
use crate::{OpenTicket, Settings, Ticket};

impl Ticket {
    /// Applies a document's history, oldest first, and returns its entries. Their ids come from
    /// their content, so an entry that every revision repeats is stored once.
    pub(super) fn import_history(
        &mut self,
        document: &OpenTicket,
        settings: &Settings,
        now: Timestamp,
    ) -> Vec<Entry> {
        let mut entries = Vec::new();
        for answers in &document.response_history {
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
                let at = answer.response_date.start(&settings.time_zone);
                let entry = Entry::new(
                    &self.number,
                    digest(&content, 12),
                    action.clone(),
                    vec![party.clone()],
                    store::IMPORT,
                    at,
                );
                let is_late = self.particulars.response_due.is_some_and(|due| due < at);
                entries.push(Entry { comment: note.map(str::to_owned), is_late, ..entry });
            }
        }
        entries.sort_by_key(|entry| entry.at);
        let reopened_at = self.reopened_at;
        for entry in entries
            .iter()
            .filter(|entry| reopened_at.is_none_or(|time| time < entry.at && entry.at <= now))
        {
            for party in &entry.parties {
                self.facilities_of(party)
                    .for_each(|facility| facility.catch_up(entry, settings, now));
            }
        }
        entries
    }
}

impl Facility {
    fn catch_up(&mut self, entry: &Entry, settings: &Settings, now: Timestamp) {
        match &mut self.state {
            // A date in the future must not outrank what a member has really said.
            Some(state) if !state.is_imported && (entry.at <= state.at || entry.at > now) => return,
            Some(state) if entry.at < state.at => return,
            Some(state) if state.action == entry.action => state.at = entry.at,
            state => {
                *state =
                    Some(State { is_imported: true, ..State::new(entry.action.clone(), entry.at) })
            }
        }
        if settings.code(&entry.action).is_none_or(|code| !code.system_only) {
            self.note_answer(entry.at, settings.is_final(&entry.action));
        }
    }
}
