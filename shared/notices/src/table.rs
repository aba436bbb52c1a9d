//! Keys and listings. Everything is stored in the table of the subject's service.
//!
//! A subject has two partitions. Its job's holds the news that is still to be handled, and the other
//! its recipients and their notices.

use jiff::{SignedDuration, Timestamp};
use store::{
    Index, Key, Listing, Range, Record, Service, Table, Task, instant, path, shard, shards,
};

use crate::{Consent, Mailbox, News, Notice, Origin, Recipient, Round, Status, Subject};

/// The name of the kind of job.
pub const KIND: &str = "notices";
/// How long a notice is kept, and an invitation can be answered.
pub(crate) const LIFETIME: SignedDuration = SignedDuration::from_hours(30 * 24);
pub(crate) const NEWS: &str = "news#";
pub(crate) const RECIPIENT: &str = "recipient#";
const RECIPIENTS: &str = "recipients";

fn task(subject: &Subject) -> Task {
    Task::new(subject.service, KIND, &subject.id())
}

fn job_partition(subject: &str) -> String {
    format!("job#{KIND}#{subject}")
}

fn partition(subject: &str) -> String {
    format!("notices#{subject}")
}

fn list(status: Status) -> String {
    format!("notices#{status:?}")
}

pub(crate) fn queue(service: Service, subject: &str) -> Range {
    Range::of(Table::Of(service), vec![job_partition(subject)])
}

pub(crate) fn thread(service: Service, subject: &str) -> Range {
    Range::of(Table::Of(service), vec![partition(subject)])
}

/// Whether an item with this `pk` and `pk2` is news or a notice that has yet to be sent.
pub fn is_unsent_key(pk: &str, pk2: &str) -> bool {
    pk.starts_with(&job_partition("")) || pk2.starts_with(&list(Status::Waiting))
}

/// Whether an item with this `pk` is a recipient or a notice.
pub fn is_thread_key(pk: &str) -> bool {
    pk.starts_with(&partition(""))
}

impl Record for News {
    fn key(&self) -> Key {
        let Subject { service, .. } = self.subject;
        Key::new(
            Table::Of(service),
            job_partition(&self.subject.id()),
            format!("{NEWS}{}", self.id),
        )
    }

    fn listings(&self) -> Vec<Listing> {
        vec![task(&self.subject).due(self.not_before.unwrap_or(self.at))]
    }
}

impl Record for Round {
    fn key(&self) -> Key {
        task(&self.subject).key()
    }

    fn listings(&self) -> Vec<Listing> {
        vec![task(&self.subject).due(self.due_at)]
    }
}

impl Recipient {
    pub(crate) fn key_of(service: Service, subject: &str, id: &str) -> Key {
        Key::new(Table::Of(service), partition(subject), format!("{RECIPIENT}{id}"))
    }

    /// A service's recipients, newest first.
    pub fn all(service: Service) -> Range {
        Range::listed(Table::Of(service), Index::First, shards(RECIPIENTS)).reversed()
    }
}

impl Record for Recipient {
    fn key(&self) -> Key {
        Self::key_of(self.subject.service, &self.subject.id(), &self.id())
    }

    /// An organisation's address is in the operator's own list, and is no personal detail.
    fn listings(&self) -> Vec<Listing> {
        let id = self.subject.id() + &self.id();
        let listing = Index::First.at(shard(RECIPIENTS, &id), path(&[&instant(self.since), &id]));
        Vec::from_iter((self.origin != Origin::Listed).then_some(listing))
    }

    fn expires(&self) -> Option<Timestamp> {
        let is_passing = self.consent == Consent::Unconfirmed || self.origin == Origin::Listed;
        is_passing.then(|| self.since + LIFETIME)
    }
}

impl Notice {
    pub(crate) fn key_of(service: Service, subject: &str, rest_of_id: &str) -> Key {
        Key::new(Table::Of(service), partition(subject), format!("notice#{rest_of_id}"))
    }

    pub fn recipient_key(&self) -> Key {
        Recipient::key_of(self.subject.service, &self.subject.id(), &self.recipient)
    }

    /// A service's notices, newest first.
    pub fn all(service: Service, status: Option<Status>) -> Range {
        let statuses = Status::ALL.into_iter().filter(|it| status.is_none_or(|one| one == *it));
        let partitions = statuses.flat_map(|status| shards(&list(status)));
        Range::listed(Table::Of(service), Index::Second, partitions.collect()).reversed()
    }

    /// A subject's notices, with those for staff, newest first.
    pub fn about(subject: &Subject) -> Range {
        let partitions = [subject.id(), subject.for_staff().id()].map(|id| partition(&id));
        Range::of(Table::Of(subject.service), partitions.into()).prefix("notice#").reversed()
    }
}

impl Record for Notice {
    fn key(&self) -> Key {
        Self::key_of(
            self.subject.service,
            &self.subject.id(),
            &(self.news.clone() + &self.recipient),
        )
    }

    fn listings(&self) -> Vec<Listing> {
        let id = self.id();
        vec![Index::Second.at(shard(&list(self.status), &id), path(&[&self.news, &id]))]
    }

    fn expires(&self) -> Option<Timestamp> {
        Some(self.created_at + LIFETIME)
    }
}

impl Record for Mailbox {
    fn key(&self) -> Key {
        Key::new(Table::Of(self.service), format!("mailbox#{}", self.id), "mailbox")
    }

    /// One with neither a block nor an invitation has nothing to remember, so it may go at once.
    fn expires(&self) -> Option<Timestamp> {
        let end = self.invited_at.map_or_else(Timestamp::now, |at| at + LIFETIME);
        self.block.is_none().then_some(end)
    }
}
