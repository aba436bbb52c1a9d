//! Turns news into a notice for each recipient.

use jiff::{SignedDuration, Timestamp};
use store::{Error, Guard, Plan, Record, Store};

use crate::{Consent, Event, Mailbox, News, Notice, Recipient, Senders, Status, Thread, Weight};

/// Anybody can type a follower's address again, so their welcome is not repeated within this time.
const WELCOME_INTERVAL: SignedDuration = SignedDuration::from_hours(24);

impl News {
    /// Plans to replace the stored news with its notices. The caller must hold the subject's lease.
    ///
    /// A notice's key comes from its news and recipient, and none is sent before its news has gone.
    /// So notices that do not fit the transaction can safely be written twice.
    pub async fn fan_out(
        &self,
        store: &Store,
        senders: &Senders,
        now: Timestamp,
    ) -> Result<Plan, Error> {
        let mut plan = Plan::new();
        // An erasure may have deleted it.
        let Some(stored) = store.get::<Self>(&self.key()).await? else { return Ok(plan) };
        plan.delete(self.key(), stored.unchanged());
        let thread = Thread::load(store, &self.subject).await?;
        let recipients = self.admit(store, &thread, senders, now, &mut plan).await?;
        let Some(event) = &self.event else { return Ok(plan) };
        let is_stop = self.is(Weight::Stop);
        let has_had_it = |to: &Recipient| {
            let mut same = thread.notices.iter().filter(|it| it.event.name == event.name);
            same.any(|it| it.recipient == to.id() && now < it.created_at + WELCOME_INTERVAL)
        };
        for to in recipients.into_iter().filter(|to| self.welcome.is_none() || !has_had_it(to)) {
            let is_listening = matches!(to.consent, Consent::Given | Consent::Unconfirmed);
            if is_listening || is_stop && to.was_told_clear {
                plan.prepare(&Notice::new(self.id.clone(), event.clone(), &to, now));
            }
        }
        for mut notice in thread.notices.into_iter().map(|notice| notice.record) {
            if is_stop
                && notice.event.weight == Weight::AllClear
                && notice.status == Status::Waiting
            {
                notice.settle(Status::Withdrawn, Some("a stop came before it was sent"));
                plan.prepare(&notice);
            }
        }
        Ok(plan)
    }

    /// Plans the changes to the subject's recipients, and returns those whom the news is for.
    async fn admit(
        &self,
        store: &Store,
        thread: &Thread,
        senders: &Senders,
        now: Timestamp,
        plan: &mut Plan,
    ) -> Result<Vec<Recipient>, Error> {
        let mut joining: Vec<Recipient> = Vec::new();
        for joiner in &self.joiners {
            let address = senders.address(&joiner.contact);
            let address = address.filter(|new| joining.iter().all(|other| other.address != *new));
            let Some(address) = address else { continue };
            let mut new = Recipient::new(&self.subject, address, joiner, now);
            new.interest = self.welcome.map(|welcome| welcome.interest);
            if self.welcome.is_some_and(|welcome| welcome.is_confirmed) {
                new.consent = Consent::Given;
            }
            joining.push(new);
        }
        let mut all = Vec::new();
        for held in thread.recipients.iter().filter(|held| held.is_current(now)) {
            let again = joining.extract_if(.., |new| new.address == held.address).next();
            let mut recipient = held.record.clone();
            match (held.consent, again) {
                (_, None) if self.welcome.is_some() => continue,
                // Somebody who has left must confirm again.
                (Consent::Dropped | Consent::Withdrawn, Some(mut new))
                    if self.welcome.is_some_and(|welcome| !welcome.is_confirmed) =>
                {
                    new.interest = held.interest.and(new.interest);
                    joining.push(new);
                    continue;
                }
                (Consent::Dropped, Some(new)) => recipient.consent = new.consent,
                // A stranger cannot speak for an address that is confirmed.
                (Consent::Given, Some(new)) if new.consent == Consent::Unconfirmed => {}
                (Consent::Given | Consent::Unconfirmed, Some(new)) if self.welcome.is_some() => {
                    recipient.consent = new.consent;
                    recipient.interest = held.interest.and(held.interest.max(new.interest));
                }
                (Consent::Given | Consent::Unconfirmed, None) if self.replaces_audience => {
                    recipient.consent = Consent::Dropped
                }
                _ => {}
            }
            if (recipient.consent, recipient.interest) != (held.consent, held.interest) {
                plan.put(&recipient, held.unchanged());
            }
            all.push(recipient);
        }
        for new in joining {
            if new.consent == Consent::Unconfirmed && !self.invite(store, &new, now, plan).await? {
                continue;
            }
            plan.put(&new, Guard::of(thread.recipient(&new.id())));
            all.push(new);
        }
        Ok(all)
    }

    /// Plans to ask a stranger to confirm. Returns false if their address takes no messages.
    async fn invite(
        &self,
        store: &Store,
        to: &Recipient,
        now: Timestamp,
        plan: &mut Plan,
    ) -> Result<bool, Error> {
        let mut mailbox = Mailbox::load(store, self.subject.service, &to.address).await?;
        if mailbox.block.is_some() {
            return Ok(false);
        }
        if mailbox.record.invite(&self.subject, now) {
            let event = Event {
                name: "invitation".into(),
                detail: String::new(),
                weight: Weight::Invitation,
            };
            // The suffix keeps its key apart from that of the news's own notice.
            plan.put(&Notice::new(format!("{}0", self.id), event, to, now), Guard::None);
        }
        plan.put(&mailbox.record, mailbox.unchanged());
        Ok(true)
    }
}
