//! Turns news into a notice for each recipient.

use jiff::Timestamp;
use store::{Error, Guard, Plan, Record, Store};

use crate::{Consent, Event, Mailbox, News, Notice, Recipient, Senders, Status, Thread, Weight};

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
        for to in recipients {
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

    /// Plans the changes to the subject's recipients, and returns them all as they will be.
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
            joining
                .extend(address.map(|address| Recipient::new(&self.subject, address, joiner, now)));
        }
        let mut all = Vec::new();
        for held in thread.recipients.iter().filter(|held| held.is_current(now)) {
            let again = joining.extract_if(.., |new| new.address == held.address).next();
            let consent = match (held.consent, again) {
                (Consent::Dropped, Some(new)) => new.consent,
                (Consent::Given | Consent::Unconfirmed, None) if self.replaces_audience => {
                    Consent::Dropped
                }
                (consent, _) => consent,
            };
            let mut recipient = held.record.clone();
            if std::mem::replace(&mut recipient.consent, consent) != consent {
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
