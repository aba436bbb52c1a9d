//! The one way in which a ticket is written, with all that follows from its new state.

use jiff::Timestamp;
use outbox::Delivery;
use serde::Serialize;
use store::{Guard, Plan, Service, Stored};
use validation::Stamp;

use crate::{Entry, MemberCode, Settings, Ticket, TicketNumber};

/// What the webhook is told.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Event {
    Overdue,
    Complete,
    Reopened,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct EventData<'a> {
    ticket: &'a TicketNumber,
    response_due: Option<Stamp>,
    /// The members that still owe a final answer.
    outstanding: Vec<&'a MemberCode>,
}

/// A ticket that is being changed, with the history that the change adds.
pub(crate) struct Change {
    earlier: Option<Stored<Ticket>>,
    pub(crate) ticket: Ticket,
    pub(crate) history: Vec<Entry>,
    /// History from a document, which can be more than a transaction holds.
    pub(crate) imported: Vec<Entry>,
    /// What happened, where the ticket's states alone do not show it.
    pub(crate) event: Option<Event>,
    /// The change only catches up with the past, so nobody is told of it.
    pub(crate) is_quiet: bool,
}

impl Change {
    pub(crate) fn creating(ticket: Ticket) -> Self {
        Self {
            earlier: None,
            ticket,
            history: Vec::new(),
            imported: Vec::new(),
            event: None,
            is_quiet: true,
        }
    }

    pub(crate) fn to(stored: Stored<Ticket>) -> Self {
        Self { earlier: Some(stored.clone()), is_quiet: false, ..Self::creating(stored.record) }
    }

    pub(crate) fn plan(mut self, settings: &Settings, now: Timestamp) -> Plan<Ticket> {
        let mut plan = Plan::new();
        self.watch_deadline(now);
        self.ticket.relist(self.earlier.as_deref(), settings, now, &mut plan);
        let was_complete = self.ticket.is_complete;
        self.ticket.is_complete = self.ticket.has_every_answer(settings);
        let event = match (was_complete, self.ticket.is_complete) {
            _ if self.is_quiet || self.ticket.is_cancelled || settings.webhook.is_none() => None,
            (false, true) => Some(Event::Complete),
            (true, false) => self.event.or(Some(Event::Reopened)),
            _ => self.event,
        };
        event
            .into_iter()
            .for_each(|event| plan.put(&self.ticket.announce(event, settings, now), Guard::None));
        if self.ticket.is_cancelled && self.ticket.events > 0 {
            plan.delete(Delivery::webhook_key(Service::Locate, &self.ticket.number), Guard::None);
        }
        plan.put(&self.ticket, Guard::of(self.earlier.as_ref()));
        self.history.iter().for_each(|entry| plan.put(entry, Guard::None));
        self.imported.iter().for_each(|entry| plan.prepare(entry));
        plan.yielding(self.ticket)
    }

    /// A deadline is watched if it was still to come when it was set.
    fn watch_deadline(&mut self, now: Timestamp) {
        let due = self.ticket.particulars.response_due;
        if self.ticket.is_cancelled {
            self.ticket.deadline = None;
        } else if due != self.earlier.as_ref().and_then(|earlier| earlier.particulars.response_due)
        {
            self.ticket.deadline = due.filter(|due| *due > now);
        }
    }
}

impl Ticket {
    fn announce(&mut self, event: Event, settings: &Settings, now: Timestamp) -> Delivery {
        self.events += 1;
        let name = match event {
            Event::Overdue => "ticket.overdue",
            Event::Complete => "ticket.complete",
            Event::Reopened => "ticket.reopened",
        };
        let outstanding =
            self.members.iter().filter(|member| member.owes(settings)).map(|member| &member.code);
        let response_due = self.particulars.response_due.map(Stamp);
        let data =
            EventData { ticket: &self.number, response_due, outstanding: outstanding.collect() };
        Delivery::webhook(Service::Locate, name, &self.number, self.events, data, now)
    }
}
