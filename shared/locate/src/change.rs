//! Every write to a ticket goes through [`Change`], which also updates the ticket's history,
//! deadline and outstanding lists, and tells the webhook, the members and the excavator.

use std::collections::BTreeMap;

use jiff::Timestamp;
use serde_json::Value;
use store::{Guard, Plan, Stored};

use crate::codes::{Action, CANCEL, Codes, HELD, REMARK};
use crate::facility::State;
use crate::ticket::Hold;
use crate::webhook::Event;
use crate::{Entry, Extras, FullEntry, MemberCode, Party, Settings, Ticket};

/// Who is changing a ticket, when, and under which settings.
pub(crate) struct ChangeContext<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) by: &'a str,
    pub(crate) now: Timestamp,
}

/// A ticket that is being changed, with the history that the change adds.
#[derive(Clone)]
pub(crate) struct Change {
    pub(crate) earlier: Option<Stored<Ticket>>,
    pub(crate) ticket: Ticket,
    /// The ticket's latest document. It is loaded only when an incoming document causes the change,
    /// and is null otherwise.
    pub(crate) document: Value,
    pub(crate) is_document_new: bool,
    pub(crate) history: Vec<Entry>,
    /// What responses among `history` have added, by their entries' ids.
    pub(crate) extras: BTreeMap<String, Extras>,
    /// Entries from a document's history. They may be written ahead of the transaction, because
    /// there can be more than it holds.
    pub(crate) imported: Vec<Entry>,
    /// The webhook event, for cases where comparing the old and new ticket would not reveal it.
    pub(crate) event: Option<Event>,
    /// The change only imports old answers, so it sends no "complete" event.
    pub(crate) is_quiet: bool,
    /// The ticket must be stored even if the change adds no history entry.
    pub(crate) is_touched: bool,
}

impl Change {
    pub(crate) fn creating(ticket: Ticket) -> Self {
        Self {
            earlier: None,
            ticket,
            document: Value::Null,
            is_document_new: false,
            history: Vec::new(),
            extras: BTreeMap::new(),
            imported: Vec::new(),
            event: None,
            is_quiet: false,
            is_touched: false,
        }
    }

    pub(crate) fn to(stored: Stored<Ticket>) -> Self {
        Self { earlier: Some(stored.clone()), ..Self::creating(stored.record) }
    }

    /// Whether there is anything to store.
    pub(crate) fn has_changes(&self) -> bool {
        self.is_touched
            || self.is_document_new
            || !(self.history.is_empty() && self.imported.is_empty())
    }

    /// Asks the chosen members to answer afresh.
    pub(crate) fn reopen(
        &mut self,
        choose: impl Fn(&MemberCode) -> bool,
        why: Option<String>,
        at: &ChangeContext,
    ) {
        let ticket = &mut self.ticket;
        if ticket.is_cancelled {
            return;
        }
        ticket.revision += 1;
        (ticket.reopened_at, ticket.reopened_in) =
            (Some(at.now), ticket.particulars.version.clone());
        let state = State::imposed(REMARK, at.now);
        let former = ticket.former.iter_mut().flat_map(|member| &mut member.facilities);
        former.for_each(|facility| facility.reopen(state.clone()));
        ticket.members.iter_mut().filter(|it| choose(&it.code)).for_each(|it| it.agreed_due = None);
        let parties = ticket.choose(|member, facility| {
            choose(member).then(|| facility.reopen(state.clone())).is_some()
        });
        (self.event, self.is_touched) = (Some(Event::Reopened), true);
        self.record(REMARK, parties, why, at);
    }

    pub(crate) fn cancel(&mut self, why: Option<String>, at: &ChangeContext) {
        if !std::mem::replace(&mut self.ticket.is_cancelled, true) {
            let parties = self.ticket.choose(|_, facility| {
                facility.impose(State::imposed(CANCEL, at.now));
                true
            });
            self.is_touched = true;
            self.record(CANCEL, parties, why, at);
        }
    }

    pub(crate) fn hold(&mut self, hold: Hold, why: &str, at: &ChangeContext) {
        // Record every damage report, but other holds only once, so that a sender who keeps
        // retrying a faulty revision does not flood the history.
        if !self.ticket.is_cancelled && (self.ticket.holds.insert(hold) || hold == Hold::Damage) {
            self.note(HELD, why.chars().take(1000).collect(), at);
        }
    }

    /// Adds an entry about the ticket as a whole, which every member may read.
    pub(crate) fn note(&mut self, code: &str, why: String, at: &ChangeContext) {
        let members = self.ticket.members.iter().map(|member| member.code.clone());
        let parties = members.map(|member| Party { member, facilities: Vec::new() }).collect();
        let entry = self.ticket.entry(Action::known(code), parties, at.by, at.now);
        self.history.push(Entry { comment: Some(why), ..entry });
    }

    /// Adds an entry about some facilities, if there are any.
    pub(crate) fn record(
        &mut self,
        code: &str,
        parties: Vec<Party>,
        comment: Option<String>,
        at: &ChangeContext,
    ) {
        if !parties.is_empty() {
            let entry = self.ticket.entry(Action::known(code), parties, at.by, at.now);
            self.history.push(Entry { comment, ..entry });
        }
    }

    pub(crate) fn plan(mut self, settings: &Settings, now: Timestamp) -> Plan<Ticket> {
        let (mut plan, codes) = (Plan::new(), Codes::for_ticket(&self.ticket, settings));
        let facilities = self.ticket.members.iter_mut().flat_map(|member| &mut member.facilities);
        facilities.for_each(|facility| facility.refresh(&codes));
        self.watch_deadline(now);
        self.ticket.relist(self.earlier.as_deref(), settings, now, &mut plan);
        self.ticket.list_hold(self.earlier.as_deref(), settings, &mut plan);
        self.announce(settings, now, &mut plan);
        if self.is_document_new {
            // A document that is sent again must not bring back what was erased, unless the ticket is
            // in use again.
            self.ticket.is_erased &= self.ticket.can_be_erased(settings, now);
            if self.ticket.is_erased {
                self.ticket.erase_excavator(&mut self.document);
            }
            self.ticket.keep(&self.document, &mut plan);
        }
        self.tell_members(now, &mut plan);
        self.tell_excavator(settings, now, &mut plan);
        plan.put(&self.ticket, Guard::of(self.earlier.as_ref()));
        for entry in self.history {
            let extras = self.extras.remove(&entry.id).unwrap_or_default();
            plan.put(&FullEntry { entry, extras }, Guard::None);
        }
        self.imported.iter().for_each(|entry| plan.prepare(entry));
        plan.yielding(self.ticket)
    }

    /// Schedules the sweeper for a new deadline, unless it has already passed or the ticket is
    /// cancelled.
    fn watch_deadline(&mut self, now: Timestamp) {
        let (ticket, earlier) = (&self.ticket, self.earlier.as_deref());
        let has_moved = earlier.is_none_or(|earlier| earlier.deadlines() != ticket.deadlines());
        // One that has just passed is still the sweeper's to handle, if it still stands.
        let unhandled = ticket.deadline.filter(|due| ticket.deadlines().contains(due));
        if ticket.is_cancelled {
            self.ticket.deadline = None;
        } else if has_moved {
            self.ticket.deadline = unhandled.into_iter().chain(ticket.deadline_after(now)).min();
        }
    }
}
