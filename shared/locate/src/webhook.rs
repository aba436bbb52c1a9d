//! Decides which webhook events a change to a ticket sends.

use std::collections::BTreeSet;

use jiff::Timestamp;
use outbox::Delivery;
use serde::{Deserialize, Serialize};
use store::{Guard, Plan, Service};
use validation::Stamp;

use crate::change::Change;
use crate::{MemberCode, Settings, Ticket, TicketNumber};

/// Stop events are queued under their own topic, so that a stop and another event cannot replace
/// each other in the outbox.
const STOP: &str = "stop";

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Event {
    Overdue,
    Complete,
    Reopened,
    Stopped,
}

/// What the webhook has been told of a ticket.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct WebhookState {
    /// Once a ticket has been complete, somebody may be digging.
    was_ever_complete: bool,
    /// The latest event other than a stop.
    last: Option<Event>,
    /// A stop has been sent, and nothing has said that it is over.
    is_stopped: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct EventData<'a> {
    ticket: &'a TicketNumber,
    response_due: Option<Stamp>,
    /// The members that still owe a final answer.
    outstanding: Vec<&'a MemberCode>,
    revision: u32,
    /// Why the ticket is not clear. Only stop events have these.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    reasons: Vec<String>,
}

impl Change {
    pub(crate) fn announce(&mut self, settings: &Settings, now: Timestamp, plan: &mut Plan) {
        let ticket = &mut self.ticket;
        let was_complete = ticket.is_complete;
        let may_be_digging = ticket.told.was_ever_complete || was_complete;
        ticket.is_complete = ticket.has_every_answer(settings);
        ticket.told.was_ever_complete = may_be_digging || ticket.is_complete;
        let earlier = self.earlier.as_ref().filter(|earlier| !earlier.documents.is_empty());
        let Some(earlier) = earlier.filter(|_| settings.webhook.is_some()) else { return };

        let stops = ticket.stops(settings);
        let is_stopped = may_be_digging && !stops.is_subset(&earlier.stops(settings));
        let is_stop_over = ticket.told.is_stopped && ticket.is_complete && stops.is_empty();
        let event = match (was_complete, ticket.is_complete) {
            _ if ticket.is_cancelled => None,
            (_, true) if self.is_quiet && !is_stop_over => None,
            (_, true) if !was_complete || is_stop_over => Some(Event::Complete),
            (true, false) => self.event.or(Some(Event::Reopened)),
            _ => self.event,
        };
        // Withdraw a queued event that is out of date: "complete" must not arrive after a stop, nor
        // "overdue" after a cancellation.
        let is_outdated = match ticket.told.last {
            Some(Event::Reopened) => ticket.is_cancelled && !may_be_digging,
            _ => ticket.is_cancelled || is_stopped && was_complete,
        };
        if let Some(event) = event {
            plan.put(&ticket.delivery(event, settings, now), Guard::None);
            ticket.told.last = Some(event);
        } else if is_outdated && ticket.events > 0 {
            plan.delete(Delivery::webhook_key(Service::Locate, &ticket.number), Guard::None);
        }
        if is_stopped {
            plan.put(&ticket.delivery(Event::Stopped, settings, now).on_topic(STOP), Guard::None);
            ticket.told.is_stopped = true;
        } else if is_stop_over {
            plan.delete(Delivery::topic_key(Service::Locate, &ticket.number, STOP), Guard::None);
            ticket.told.is_stopped = false;
        }
    }
}

impl Ticket {
    /// Each objection, hold, replacement and cancellation.
    pub(crate) fn stops(&self, settings: &Settings) -> BTreeSet<String> {
        let mut stops = self.objections(settings);
        stops.extend(self.holds.iter().map(|hold| format!("{hold:?}")));
        stops.extend(self.replaced_by.as_ref().map(|_| "replaced".to_owned()));
        stops.extend(self.is_cancelled.then(|| "cancelled".to_owned()));
        stops
    }

    fn delivery(&mut self, event: Event, settings: &Settings, now: Timestamp) -> Delivery {
        /// Enough to show why, and few enough that a delivery stays small.
        const MAX_REASONS: usize = 20;
        self.events += 1;
        let (name, obstacles) = match event {
            Event::Overdue => ("ticket.overdue", Vec::new()),
            Event::Complete => ("ticket.complete", Vec::new()),
            Event::Reopened => ("ticket.reopened", Vec::new()),
            Event::Stopped => ("ticket.stopped", self.obstacles(settings, now)),
        };
        let owing = self.members.iter().filter(|it| !self.is_cancelled && it.owes(settings));
        let data = EventData {
            ticket: &self.number,
            response_due: self.particulars.response_due.map(Stamp),
            outstanding: owing.map(|member| &member.code).collect(),
            revision: self.revision,
            reasons: obstacles.into_iter().take(MAX_REASONS).map(|it| it.reason).collect(),
        };
        Delivery::webhook(Service::Locate, name, &self.number, self.events, data, now)
    }
}
