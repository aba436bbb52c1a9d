//! Decides when the excavator is told that a ticket is clear, has stopped being clear, or is overdue.

use jiff::{SignedDuration, Timestamp};
use notices::{Joiner, News, Origin, Subject, Weight};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Plan, Service};

use crate::change::Change;
use crate::webhook::Event;
use crate::{Cause, Settings, Ticket};

pub(crate) const CLEAR: &str = "ticket.clear";
pub(crate) const STOPPED: &str = "ticket.stopped";
pub(crate) const NOTED: &str = "ticket.noted";
pub(crate) const OVERDUE: &str = "ticket.overdue";

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[schemars(inline)]
pub(crate) enum Audience {
    All,
    Email,
    Nobody,
}

/// How to reach the excavator, and what they have last been told.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub(crate) struct Excavator {
    /// Email addresses and phone numbers. A ticket has none until a document that gives them arrives.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) contacts: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) language: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    told: Option<Told>,
    #[serde(skip_serializing_if = "Option::is_none")]
    told_at: Option<Timestamp>,
    /// When time alone will change the verdict.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) wakes_at: Option<Timestamp>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Told {
    Clear,
    Stop,
}

impl Ticket {
    pub fn subject(&self) -> Subject {
        Subject::new(Service::Locate, "tickets", &self.number)
    }

    fn audience(&self, settings: &Settings) -> Vec<Joiner> {
        let is_told = |contact: &&String| match settings.excavator_notices {
            _ if self.particulars.is_test => false,
            Audience::All => true,
            Audience::Email => contact.contains('@'),
            Audience::Nobody => false,
        };
        let language = self.excavator.language.clone().unwrap_or_default();
        let joiner = |contact: &String| Joiner {
            contact: contact.clone(),
            language: language.clone(),
            origin: Origin::Vouched,
        };
        self.excavator.contacts.iter().filter(is_told).map(joiner).collect()
    }

    /// Whether what the excavator was told, or when to look again, is out of date.
    pub(crate) fn needs_review(&self, settings: &Settings, now: Timestamp) -> bool {
        let is_clear = self.obstacles(settings, now).is_empty();
        let has_changed = match self.excavator.told {
            Some(Told::Clear) => !is_clear,
            _ => is_clear && !self.audience(settings).is_empty(),
        };
        has_changed || self.excavator.wakes_at != self.next_turn(settings, now)
    }

    fn next_turn(&self, settings: &Settings, now: Timestamp) -> Option<Timestamp> {
        if self.excavator.told == Some(Told::Clear) {
            // Each ticket that was called clear must have a time, because `review` finds it by that.
            return Some(self.lapses_at(settings).unwrap_or(Timestamp::MAX));
        }
        let is_only_early =
            || self.obstacles(settings, now).iter().all(|it| it.cause == Cause::NotLegal);
        let legal_on = self.particulars.legal_on.filter(|legal| *legal > now);
        legal_on.filter(|_| !self.audience(settings).is_empty() && is_only_early())
    }

    fn tell(
        &mut self,
        event: &str,
        weight: Weight,
        settings: &Settings,
        now: Timestamp,
        plan: &mut Plan,
    ) {
        // News is handled in the order of its times, and the first request to start may commit last.
        let next = self.excavator.told_at.map(|last| last + SignedDuration::from_micros(1));
        let at = *self.excavator.told_at.insert(next.map_or(now, |next| next.max(now)));
        News::of(self.subject(), at)
            .saying(event, "", weight)
            .for_only(self.audience(settings))
            .add_to(plan);
    }
}

impl Change {
    pub(crate) fn tell_excavator(&mut self, settings: &Settings, now: Timestamp, plan: &mut Plan) {
        let (ticket, earlier) = (&mut self.ticket, self.earlier.as_deref());
        let told = ticket.excavator.told;
        if told != Some(Told::Clear) && ticket.audience(settings).is_empty() {
            ticket.excavator.wakes_at = None;
            return;
        }
        let is_clear = |ticket: &Ticket| ticket.obstacles(settings, now).is_empty();
        let earlier =
            earlier.filter(|it| !it.documents.is_empty() && !it.has_lapsed(settings, now));
        let is_set_back = |earlier: &Ticket| {
            ticket.revision > earlier.revision
                || !ticket.stops(settings).is_subset(&earlier.stops(settings))
        };
        let news = match (told, is_clear(ticket)) {
            // They may be digging, so a member's new note cannot wait for them to look.
            (Some(Told::Clear), true) => earlier
                .filter(|earlier| !ticket.noted_in().is_subset(&earlier.noted_in()))
                .map(|_| (Told::Clear, NOTED, Weight::Urgent)),
            (_, true) => Some((Told::Clear, CLEAR, Weight::AllClear)),
            (Some(Told::Clear), false) => Some((Told::Stop, STOPPED, Weight::Stop)),
            // They can have seen "clear" on the status page before we could tell them.
            (_, false) if earlier.is_some_and(is_clear) => {
                Some((Told::Stop, STOPPED, Weight::Stop))
            }
            // As far as we know they are not digging. But a restore can have lost an all-clear.
            (None, false) if earlier.is_some_and(is_set_back) => {
                Some((Told::Stop, STOPPED, Weight::Ordinary))
            }
            (_, false) => None,
        };
        if let Some((told, event, weight)) = news {
            ticket.excavator.told = Some(told);
            ticket.tell(event, weight, settings, now, plan);
        }
        if self.event == Some(Event::Overdue) {
            ticket.tell(OVERDUE, Weight::Ordinary, settings, now, plan);
        }
        ticket.excavator.wakes_at = ticket.next_turn(settings, now);
    }
}
