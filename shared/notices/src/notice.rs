//! One piece of news for one recipient, and what became of it.

use jiff::{SignedDuration, Timestamp};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Error, Plan, Record, Service, Store, Stored};

use crate::{Block, Channel, Event, Mailbox, News, Recipient, Subject, Weight};

/// Long enough to outlast a weekend's outage, and to wait for tomorrow's cap.
const RETRY_WINDOW: SignedDuration = SignedDuration::from_hours(72);
const FIRST_RETRY_DELAY: SignedDuration = SignedDuration::from_secs(10);
const MAX_RETRY_DELAY: SignedDuration = SignedDuration::from_hours(1);
const MAX_URGENT_RETRY_DELAY: SignedDuration = SignedDuration::from_mins(2);

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[schemars(inline)]
pub enum Status {
    Waiting,
    Sent,
    Withdrawn,
    Blocked,
    Failed,
    Bounced,
}

impl Status {
    pub(crate) const ALL: [Self; 6] =
        [Self::Waiting, Self::Sent, Self::Withdrawn, Self::Blocked, Self::Failed, Self::Bounced];
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Notice {
    pub subject: Subject,
    /// The id of the news that it came from, so notices sort in the order of their news.
    pub(crate) news: String,
    /// The recipient's id.
    pub recipient: String,
    pub channel: Channel,
    pub event: Event,
    pub status: Status,
    /// Why it is waiting or was not sent. It never quotes an address or a provider's message.
    pub reason: Option<String>,
    pub created_at: Timestamp,
    pub attempts: u32,
    pub last_attempt_at: Option<Timestamp>,
    /// `None` until something has put it off.
    pub due_at: Option<Timestamp>,
    give_up_at: Option<Timestamp>,
}

impl Notice {
    pub(crate) fn new(news: String, event: Event, to: &Recipient, now: Timestamp) -> Self {
        Self {
            subject: to.subject.clone(),
            news,
            recipient: to.id(),
            channel: to.address.channel(),
            event,
            status: Status::Waiting,
            reason: None,
            created_at: now,
            attempts: 0,
            last_attempt_at: None,
            due_at: None,
            give_up_at: None,
        }
    }

    pub fn id(&self) -> String {
        format!("{}{}{}", self.subject.id(), self.news, self.recipient)
    }

    pub async fn find(
        store: &Store,
        service: Service,
        id: &str,
    ) -> Result<Option<Stored<Self>>, Error> {
        match id.split_at_checked(Subject::ID_LENGTH).filter(|_| id.len() <= 64) {
            Some((subject, rest)) => store.get(&Self::key_of(service, subject, rest)).await,
            None => Ok(None),
        }
    }

    pub fn settle(&mut self, status: Status, reason: Option<&str>) {
        (self.status, self.reason, self.due_at) = (status, reason.map(str::to_owned), None);
    }

    /// Keeps it waiting, or fails it if it has waited too long since it was first put off.
    pub fn put_off(&mut self, until: Timestamp, reason: &str, now: Timestamp) {
        let give_up_at = *self.give_up_at.get_or_insert(now + RETRY_WINDOW);
        self.settle(if now < give_up_at { Status::Waiting } else { Status::Failed }, Some(reason));
        self.due_at = (now < give_up_at).then_some(until);
    }

    /// Puts it off after a failed attempt, for twice as long as after the one before.
    pub fn retry(&mut self, reason: &str, now: Timestamp) {
        let most =
            if self.event.weight.is_urgent() { MAX_URGENT_RETRY_DELAY } else { MAX_RETRY_DELAY };
        let delay = FIRST_RETRY_DELAY * (1 << self.attempts.saturating_sub(1).min(10));
        self.put_off(now + delay.min(most), reason, now);
    }

    /// Plans to queue a notice again, as staff ask. It lifts a bounce or an unsubscription from the
    /// whole address, but never a complaint.
    pub async fn resend(
        store: &Store,
        notice: Stored<Self>,
        now: Timestamp,
    ) -> Result<Plan, Error> {
        let mut plan = Plan::new();
        if let Some(recipient) = store.get::<Recipient>(&notice.recipient_key()).await? {
            let mailbox = Mailbox::load(store, notice.subject.service, &recipient.address).await?;
            if matches!(mailbox.block, Some(Block::Bounced | Block::Unsubscribed)) {
                plan.include(mailbox.changed(|mailbox| mailbox.block = None));
            }
            // They are owed a stop again, so that nothing keeps it from them.
            if notice.event.weight == Weight::Stop {
                plan.include(recipient.changed(|recipient| recipient.was_told_clear = true));
            }
        }
        News::of(notice.subject.clone(), now).add_to(&mut plan);
        plan.include(notice.changed(|notice| {
            notice.settle(Status::Waiting, None);
            (notice.attempts, notice.give_up_at) = (0, None);
        }));
        Ok(plan)
    }

    /// DynamoDB deletes an item up to some days after it has expired.
    pub fn is_current(&self, now: Timestamp) -> bool {
        self.expires().is_none_or(|end| now < end)
    }
}
