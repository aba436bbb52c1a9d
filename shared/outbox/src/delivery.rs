use jiff::{SignedDuration, Timestamp};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Key, Service, digest, random_token};
use validation::{Stamp, WebUrl};

const RETRY_WINDOW: SignedDuration = SignedDuration::from_hours(24);
const FIRST_RETRY_DELAY: SignedDuration = SignedDuration::from_secs(10);
const MAX_RETRY_DELAY: SignedDuration = SignedDuration::from_hours(1);
/// A delivery's id starts with this many characters of a hash of its receiver.
const RECEIVER_PREFIX_LENGTH: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Pending,
    Delivered,
    Failed,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Message {
    /// An empty POST.
    Callback { url: WebUrl },
    /// JSON for the service's webhook. The URL and secret are read from the settings at each
    /// attempt, so correcting the settings also fixes the deliveries that are waiting.
    Webhook { body: String },
    /// A form that copies an issue to one of the service's peers. The peer's URL and key are also
    /// read from the settings at each attempt.
    Forward { peer: String, form: String },
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Delivery {
    pub service: Service,
    pub id: String,
    /// Stays the same across attempts, so that a receiver can drop duplicates.
    pub message_id: String,
    pub event: String,
    /// The id of the ticket, issue or repair.
    pub subject: String,
    pub message: Message,
    pub status: Status,
    pub created_at: Timestamp,
    pub attempts: u32,
    pub last_attempt_at: Option<Timestamp>,
    pub last_error: Option<String>,
    pub due_at: Timestamp,
    give_up_at: Timestamp,
    /// The team whose webhook it is for, in place of the service's.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    team: Option<String>,
}

#[derive(Serialize)]
struct Envelope<'a, T> {
    #[serde(rename = "type")]
    event: &'a str,
    timestamp: Stamp,
    sequence: u32,
    data: T,
}

impl Delivery {
    pub fn callback(
        service: Service,
        event: &str,
        subject: &str,
        url: WebUrl,
        now: Timestamp,
    ) -> Self {
        let parsed = url::Url::parse(&url).ok();
        let (origin, path) =
            parsed.map(|url| (url.origin().ascii_serialization(), url.path().to_owned())).unzip();
        let id = id(&origin.unwrap_or_default(), &[&path.unwrap_or_default(), subject]);
        Self::new(service, id, event, subject, Message::Callback { url }, now)
    }

    /// The key of the latest webhook about a subject.
    pub fn webhook_key(service: Service, subject: &str) -> Key {
        Self::key_of(service, &id(service.name(), &[subject]))
    }

    /// The key of the latest webhook about a subject on one `topic`.
    pub fn topic_key(service: Service, subject: &str, topic: &str) -> Key {
        Self::key_of(service, &id(service.name(), &[subject, topic]))
    }

    /// Gives a webhook a topic, so that it replaces only webhooks with the same subject and topic.
    pub fn on_topic(self, topic: &str) -> Self {
        Self { id: id(self.service.name(), &[&self.subject, topic]), ..self }
    }

    /// Addresses a webhook to a team. It replaces only that team's webhook about the same subject.
    pub fn for_team(self, team: &str) -> Self {
        let id = id(&format!("team {}", team.to_uppercase()), &[&self.subject]);
        Self { id, team: Some(team.to_owned()), ..self }
    }

    pub fn team(&self) -> Option<&str> {
        self.team.as_deref()
    }

    /// The key of the delivery that forwards a subject to a peer.
    pub fn forward_key(service: Service, subject: &str, peer: &str) -> Key {
        Self::key_of(service, &forward_id(subject, peer))
    }

    pub fn forward(
        service: Service,
        subject: &str,
        peer: &str,
        form: String,
        now: Timestamp,
    ) -> Self {
        let message = Message::Forward { peer: peer.to_owned(), form };
        Self::new(service, forward_id(subject, peer), "issue.forward", subject, message, now)
    }

    /// Creates a webhook delivery. `sequence` must increase with each event about the same subject.
    pub fn webhook(
        service: Service,
        event: &str,
        subject: &str,
        sequence: u32,
        data: impl Serialize,
        now: Timestamp,
    ) -> Self {
        let body =
            serde_json::to_string(&Envelope { event, timestamp: Stamp(now), sequence, data });
        let message = Message::Webhook { body: body.unwrap_or_default() };
        Self::new(service, id(service.name(), &[subject]), event, subject, message, now)
    }

    fn new(
        service: Service,
        id: String,
        event: &str,
        subject: &str,
        message: Message,
        now: Timestamp,
    ) -> Self {
        Self {
            service,
            id,
            message_id: format!("msg_{}", random_token()),
            event: event.to_owned(),
            subject: subject.to_owned(),
            message,
            status: Status::Pending,
            created_at: now,
            attempts: 0,
            last_attempt_at: None,
            last_error: None,
            due_at: now,
            give_up_at: now + RETRY_WINDOW,
            team: None,
        }
    }

    /// The prefix of a delivery's id that identifies its receiver. It lets callers group deliveries
    /// by receiver without reading them.
    pub fn receiver(id: &str) -> &str {
        id.get(..RECEIVER_PREFIX_LENGTH).unwrap_or(id)
    }

    /// Records an attempt. Each failure doubles the delay before the next one, up to an hour. A
    /// failure at the end of the retry window marks the delivery as failed.
    pub fn attempted(&mut self, error: Option<String>, now: Timestamp) {
        self.status = match error {
            None => Status::Delivered,
            Some(_) if now >= self.give_up_at => Status::Failed,
            Some(_) => Status::Pending,
        };
        let delay = (FIRST_RETRY_DELAY * (1 << self.attempts.min(10))).min(MAX_RETRY_DELAY);
        self.due_at = (now + delay).min(self.give_up_at);
        self.attempts += 1;
        (self.last_attempt_at, self.last_error) = (Some(now), error);
    }

    /// Queues the delivery again with a fresh retry window.
    pub fn resend(&mut self, now: Timestamp) {
        (self.status, self.attempts) = (Status::Pending, 0);
        (self.due_at, self.give_up_at) = (now, now + RETRY_WINDOW);
    }
}

fn id(receiver: &str, topic: &[&str]) -> String {
    digest(&[receiver], RECEIVER_PREFIX_LENGTH) + &digest(topic, 16)
}

fn forward_id(subject: &str, peer: &str) -> String {
    id(&format!("peer {peer}"), &[subject])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pauses_double_up_to_an_hour_and_end_after_a_day() {
        let start = Timestamp::UNIX_EPOCH;
        let mut delivery = Delivery::webhook(Service::Locate, "event", "subject", 1, (), start);
        let mut attempts = Vec::new();
        while delivery.status == Status::Pending {
            attempts.push(delivery.due_at.as_second());
            delivery.attempted(Some("down".to_owned()), delivery.due_at);
        }
        assert_eq!(attempts[..4], [0, 10, 30, 70]);
        assert!(attempts.array_windows().all(|[earlier, later]| later - earlier <= 3600));
        assert_eq!((attempts.last(), delivery.status), (Some(&86_400), Status::Failed));
    }
}
