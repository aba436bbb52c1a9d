//! What becomes of one notice that is due.

use jiff::Timestamp;
use notices::{
    Author, Brief, Channel, Consent, Draft, Mailbox, Notice, Part, Recipient, Status, Weight,
};
use pages::Organisation;
use store::{Error, Plan, Record, Stored};

use crate::carrier::SendError;
use crate::email::Stationery;
use crate::{Email, Mailer, Message, limits, text};

pub(crate) enum Outcome {
    Settled,
    Waiting(Timestamp),
    /// The provider was given an all-clear, and did not say what it did with it.
    AllClearInDoubt,
}

impl Mailer<'_> {
    pub(crate) async fn send<A: Author>(&self, stored: &Stored<Notice>) -> Result<Outcome, Error> {
        let (mut notice, mut has_timed_out) = (stored.record.clone(), false);
        let weight = notice.event.weight;
        if let Some(message) = self.prepare::<A>(&mut notice).await? {
            // Noted first, so that a crash cannot leave somebody told and not owed a stop.
            if weight == Weight::AllClear {
                self.note_told_clear(&notice, true).await?;
            }
            let result = self.post.carrier.send(message, self.patience).await;
            (notice.attempts, notice.last_attempt_at) = (notice.attempts + 1, Some((self.now)()));
            has_timed_out = matches!(result, Err(SendError::TimedOut));
            match result {
                Ok(()) => notice.settle(Status::Sent, None),
                Err(error @ SendError::Refused(_)) => {
                    notice.settle(Status::Failed, Some(&error.to_string()))
                }
                Err(error) => notice.retry(&error.to_string(), (self.now)()),
            }
        }
        log(&notice);
        self.record(&notice).await?;
        if weight == Weight::Stop && notice.status != Status::Waiting {
            self.note_told_clear(&notice, false).await?;
        }
        Ok(match notice.due_at {
            _ if has_timed_out && weight == Weight::AllClear => Outcome::AllClearInDoubt,
            Some(due) => Outcome::Waiting(due),
            None => Outcome::Settled,
        })
    }

    /// The message to send now. If there is none, the notice is changed to say why.
    async fn prepare<A: Author>(&self, notice: &mut Notice) -> Result<Option<Message>, Error> {
        let (weight, now) = (notice.event.weight, (self.now)());
        let Some(to) = self.store.get::<Recipient>(&notice.recipient_key()).await? else {
            notice.settle(Status::Withdrawn, Some("the address is no longer held"));
            return Ok(None);
        };
        if let Some((status, reason)) = self.objection(&to, weight).await? {
            notice.settle(status, Some(reason));
            return Ok(None);
        }
        let voice = A::voice(self.store).await?;
        let is_ordinary_text = notice.channel == Channel::Text && !weight.is_urgent();
        if let Some(morning) = limits::morning(&voice.zone, now).filter(|_| is_ordinary_text) {
            notice.put_off(morning, "texts wait for daytime", now);
            return Ok(None);
        }
        let paper = Stationery {
            organisation: Organisation::current().name.as_deref().unwrap_or(&voice.name),
            language: to.language(),
            unsubscribe: format!("{}{}", self.post.root, to.link()),
        };
        let (store, root, language) = (self.store, &*self.post.root, paper.language);
        let draft = match weight {
            Weight::Invitation => Some(invitation(&paper)),
            _ => {
                A::draft(&Brief { store, event: &notice.event, to: &to, language, root, now })
                    .await?
            }
        };
        let Some(draft) = draft else {
            notice.settle(Status::Withdrawn, Some("it was out of date when its turn came"));
            return Ok(None);
        };
        let Some(message) = self.lay_out(notice, &to, &draft, &paper)? else {
            notice.settle(Status::Failed, Some("the deployment no longer has a sender for it"));
            return Ok(None);
        };
        // A retry has been counted already.
        let is_counted = notice.attempts == 0 && !weight.is_urgent();
        match if is_counted { self.post.caps.count(store, &to, weight, now).await? } else { None } {
            None => return Ok(Some(message)),
            Some(reason) if weight == Weight::Invitation => {
                notice.settle(Status::Blocked, Some(reason))
            }
            Some(reason) => notice.put_off(limits::tomorrow(now), reason, now),
        }
        Ok(None)
    }

    /// Why the recipient must not be sent a notice of this weight, if they must not.
    async fn objection(
        &self,
        to: &Recipient,
        weight: Weight,
    ) -> Result<Option<(Status, &'static str)>, Error> {
        if weight == Weight::Stop && to.was_told_clear {
            return Ok(None);
        }
        let mailbox = Mailbox::load(self.store, to.subject.service, &to.address).await?;
        Ok(match (mailbox.block, to.consent) {
            (Some(block), _) => Some((Status::Blocked, block.reason())),
            (None, Consent::Given) => None,
            (None, Consent::Unconfirmed) if weight == Weight::Invitation => None,
            (None, _) => Some((Status::Withdrawn, "the recipient no longer follows the record")),
        })
    }

    fn lay_out(
        &self,
        notice: &Notice,
        to: &Recipient,
        draft: &Draft,
        paper: &Stationery,
    ) -> Result<Option<Message>, Error> {
        let senders = &self.post.senders;
        match notice.channel {
            Channel::Email => {
                let email = senders
                    .email
                    .as_ref()
                    .map(|from| Email::new(notice, [from, &to.address], draft, paper));
                Ok(email
                    .transpose()
                    .map_err(|error| Error::Failed(error.to_string()))?
                    .map(Message::Email))
            }
            Channel::Text => Ok(senders.text.as_ref().map(|from| Message::Text {
                from: from.name.clone(),
                to: to.address.clone(),
                text: text::lay_out(draft, paper),
            })),
        }
    }

    /// Stores the outcome, unless the notice has been erased, or its bounce has come in first.
    async fn record(&self, notice: &Notice) -> Result<(), Error> {
        let plan = || async {
            let held = self.store.get::<Notice>(&notice.key()).await?;
            let held = held.filter(|held| held.status == Status::Waiting);
            Ok(held.map_or_else(Plan::new, |held| held.changed(|held| *held = notice.clone())))
        };
        self.store.commit(plan).await
    }

    async fn note_told_clear(&self, notice: &Notice, is_told: bool) -> Result<(), Error> {
        let plan = || async {
            let to = self.store.get::<Recipient>(&notice.recipient_key()).await?;
            let to = to.filter(|to| to.was_told_clear != is_told);
            Ok(to.map_or_else(Plan::new, |to| to.changed(|to| to.was_told_clear = is_told)))
        };
        self.store.commit(plan).await
    }
}

/// It is the same for every stranger, and has nothing that a caller typed.
fn invitation(paper: &Stationery) -> Draft {
    let say = |id| paper.language.with(id, "organisation", paper.organisation);
    Draft {
        title: say("notice-invitation-title"),
        parts: ["notice-invitation", "notice-invitation-ignore"]
            .map(|id| Part::Paragraph(say(id)))
            .into(),
        link: Some((say("notice-invitation-link"), paper.unsubscribe.clone())),
        text: say("notice-invitation-text"),
        ..Draft::default()
    }
}

/// The id has a hash of the address, so it stays out of the log.
fn log(notice: &Notice) {
    let (service, event, reason) =
        (notice.subject.service.name(), &notice.event.name, &notice.reason);
    let subject = &notice.subject.path;
    let is_undelivered = matches!(notice.status, Status::Waiting | Status::Failed);
    // Alarms in the deployment template match any error, and the warning's exact words.
    if is_undelivered && notice.event.weight.is_urgent() {
        tracing::error!(service, subject, event, reason, "an urgent notice was not sent");
    } else if notice.status == Status::Failed {
        tracing::warn!(service, subject, event, reason, "gave up a notice");
    } else {
        tracing::info!(service, subject, event, reason, status = ?notice.status, "a notice");
    }
}
