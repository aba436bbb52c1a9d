//! Loads what a subject has.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use store::{Error, Hit, Range, Service, Store, Stored};

use crate::table::{self, NEWS, RECIPIENT};
use crate::{News, Notice, Recipient, Subject};

/// When a subject's notices must next be looked at. While a worker is sending them, it is also that
/// worker's lease, so that they go out one at a time and in order.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Round {
    pub subject: Subject,
    pub due_at: Timestamp,
    /// Whether it is a lease, which ends at `due_at`.
    pub is_leased: bool,
}

/// The work that waits for a subject.
#[derive(Default)]
pub struct Queue {
    /// Oldest first.
    pub news: Vec<Stored<News>>,
    pub round: Option<Stored<Round>>,
}

impl Queue {
    /// `subject` is a subject's id.
    pub async fn load(store: &Store, service: Service, subject: &str) -> Result<Self, Error> {
        let mut queue = Self::default();
        for hit in hits(store, table::queue(service, subject)).await? {
            match hit.position.starts_with(NEWS) {
                true => queue.news.push(hit.record()?),
                false => queue.round = Some(hit.record()?),
            }
        }
        Ok(queue)
    }

    /// The subject, if there is work for it now and no other worker is at it.
    pub fn due_subject(&self, now: Timestamp) -> Option<&Subject> {
        match &self.round {
            Some(round) if round.due_at <= now => Some(&round.subject),
            Some(round) if round.is_leased => None,
            _ => self.news.iter().find(|news| news.is_due(now)).map(|news| &news.subject),
        }
    }
}

/// A subject's recipients and their notices.
#[derive(Default)]
pub struct Thread {
    pub recipients: Vec<Stored<Recipient>>,
    /// Oldest first.
    pub notices: Vec<Stored<Notice>>,
}

impl Thread {
    pub async fn load(store: &Store, subject: &Subject) -> Result<Self, Error> {
        let mut thread = Self::default();
        for hit in hits(store, table::thread(subject.service, &subject.id())).await? {
            match hit.position.starts_with(RECIPIENT) {
                true => thread.recipients.push(hit.record()?),
                false => thread.notices.push(hit.record()?),
            }
        }
        Ok(thread)
    }

    pub fn recipient(&self, id: &str) -> Option<&Stored<Recipient>> {
        self.recipients.iter().find(|recipient| recipient.id() == id)
    }
}

async fn hits(store: &Store, range: Range) -> Result<Vec<Hit>, Error> {
    let (mut cursor, mut all) = (store.cursor(range), Vec::new());
    loop {
        match cursor.take(1000).await? {
            more if more.is_empty() => return Ok(all),
            more => all.extend(more),
        }
    }
}
