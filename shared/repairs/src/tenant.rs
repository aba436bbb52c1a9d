//! The tenant's private link, and when they are written to.

use jiff::{SignedDuration, Timestamp};
use notices::{Channel, Joiner, News, Origin, Subject, Weight};
use store::{Plan, Service, digest, random_token};

use crate::{Contact, RepairFile, Slot, Status};

pub(crate) const RAISED: &str = "repair.raised";
pub(crate) const CLOSED: &str = "repair.closed";
pub(crate) const CHANGED: &str = "visit.changed";
pub(crate) const MISSED: &str = "visit.missed";
pub(crate) const REMINDER: &str = "visit.reminder";

/// How long the link works after the repair has closed.
const LINK_LIFETIME: SignedDuration = SignedDuration::from_hours(90 * 24);
/// A reminder goes out at this hour on the day before the visit.
const REMINDER_HOUR: i8 = 16;

impl Contact {
    pub fn address(&self, channel: Channel) -> Option<&str> {
        match channel {
            Channel::Email => self.email_address.as_deref(),
            Channel::Text => Some(&self.telephone_number),
        }
    }
}

impl RepairFile {
    pub fn subject(&self) -> Subject {
        Subject::new(Service::Repairs, "repairs", &self.repair.reference)
    }

    /// Makes somebody the repair's contact. Whoever it was before loses their link and their notices.
    /// `notify` says how they are to be told, in which language, and who gave the address.
    pub fn set_contact(
        &mut self,
        contact: Option<Contact>,
        notify: Option<(Channel, &str, Origin)>,
    ) {
        let joiner =
            contact.as_ref().zip(notify).and_then(|(contact, (channel, language, origin))| {
                let contact = contact.address(channel)?.to_owned();
                Some(Joiner { contact, language: language.to_owned(), origin })
            });
        self.pending.joiner = Some(joiner);
        self.progress.secret = contact.as_ref().map(|_| random_token());
        self.repair.contact = contact;
    }

    /// The segments of the link's path, while it works.
    pub fn link(&self, now: Timestamp) -> Option<[&str; 4]> {
        let has_lapsed = self.progress.closed_at.is_some_and(|time| time + LINK_LIFETIME < now);
        let secret = self
            .progress
            .secret
            .as_deref()
            .filter(|_| self.repair.contact.is_some() && !has_lapsed)?;
        self.settings.tenant_site.then_some(["repairs", "visit", &self.repair.reference, secret])
    }

    /// Compares hashes, so that the time it takes says nothing of the secret.
    pub fn is_opened_by(&self, secret: &str, now: Timestamp) -> bool {
        self.link(now).is_some_and(|[.., own]| digest(&[own], 43) == digest(&[secret], 43))
    }

    /// The visits that are booked and not over.
    pub fn visits(&self, now: Timestamp) -> impl Iterator<Item = Slot> {
        let open = self.orders.iter().filter(|order| order.status == Status::Open);
        open.filter_map(|order| order.appointment).filter(move |slot| slot.end > now)
    }

    pub(crate) fn tell_tenant(&mut self, now: Timestamp, plan: &mut Plan) {
        let news = |event| News::of(self.subject(), now).saying(event, "", Weight::Ordinary);
        let held = |order| self.held_order(order).and_then(|held| held.appointment);
        let moved: Vec<_> =
            self.orders.iter().filter(|order| held(order) != order.appointment).collect();
        let last_missed =
            |progress: &crate::Progress| progress.missed_visits.last().map(|it| it.at);
        let mut booked: Vec<_> = moved.iter().filter_map(|order| order.appointment).collect();
        let has_recipient = match self.pending.joiner.clone() {
            Some(Some(joiner)) => {
                news(RAISED).for_only([joiner]).add_to(plan);
                // Reminders that are already waiting go to whoever is the recipient by then.
                if !self.progress.has_recipient {
                    booked = self.visits(now).collect();
                }
                true
            }
            Some(None) if self.progress.has_recipient => {
                News::of(self.subject(), now).for_only([]).add_to(plan);
                false
            }
            _ if !self.progress.has_recipient => false,
            _ => {
                let was_open = self.held.progress.as_ref().is_some_and(crate::Progress::is_open);
                if was_open && !self.progress.is_open() {
                    news(CLOSED).add_to(plan);
                } else if self.held.progress.as_ref().and_then(last_missed)
                    != last_missed(&self.progress)
                {
                    news(MISSED).add_to(plan);
                } else if moved.iter().any(|it| {
                    held(it).is_none_or(|slot| slot.end > now) || it.appointment.is_some()
                }) {
                    news(CHANGED).add_to(plan);
                }
                true
            }
        };
        booked.sort();
        booked.dedup();
        for slot in booked.into_iter().filter(|_| has_recipient) {
            let zone = &self.settings.time_zone;
            let eve = zone
                .date_of(slot.begin)
                .yesterday()
                .map(|day| zone.instant(day.at(REMINDER_HOUR, 0, 0, 0)));
            if let Some(time) = eve.ok().filter(|time| *time > now) {
                let reminder = News::of(self.subject(), now).from(time);
                reminder.saying(REMINDER, &slot.begin.to_string(), Weight::Ordinary).add_to(plan);
            }
        }
        self.progress.has_recipient = has_recipient;
    }
}
