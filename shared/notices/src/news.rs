//! What a service stores when there is something to tell.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use store::{Guard, Plan, Service, digest, random_digits};

/// The record that notices are about.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Subject {
    pub service: Service,
    /// Its path under `/manage/<service>/`, such as `issues/1001`.
    pub path: String,
    /// Whether these are the notices for staff, which have their own recipients.
    #[serde(default, rename = "isForStaff", skip_serializing_if = "std::ops::Not::not")]
    is_for_staff: bool,
}

impl Subject {
    pub(crate) const ID_LENGTH: usize = 12;

    pub fn new(service: Service, collection: &str, record: &str) -> Self {
        Self { service, path: format!("{collection}/{record}"), is_for_staff: false }
    }

    /// The same record with other recipients, so that nothing that the public types can affect them.
    pub fn for_staff(&self) -> Self {
        Self { is_for_staff: true, ..self.clone() }
    }

    /// Stands for the subject in keys and links. Records' ids ignore letter case, so this does too.
    pub fn id(&self) -> String {
        let suffix = if self.is_for_staff { " staff" } else { "" };
        digest(&[self.path.to_uppercase() + suffix], Self::ID_LENGTH)
    }

    pub fn collection(&self) -> &str {
        self.path.split_once('/').map_or("", |(collection, _)| collection)
    }

    /// The record's own id.
    pub fn record(&self) -> &str {
        self.path.split_once('/').map_or("", |(_, record)| record)
    }
}

/// How a notice is treated when it meets a cap, the night or another notice.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Weight {
    Ordinary,
    /// Asks a stranger to confirm. It is the only notice that goes to an unconfirmed address.
    Invitation,
    /// Waits for no cap, no quiet hour and no earlier notice.
    Urgent,
    /// Says that something dangerous is now safe. Whoever may have got it is owed the next `Stop`.
    AllClear,
    /// Urgent. It withdraws any waiting `AllClear`, and goes to everybody who may have got one, even
    /// if they have since unsubscribed or left the record.
    Stop,
}

impl Weight {
    pub fn is_urgent(self) -> bool {
        matches!(self, Self::Urgent | Self::Stop)
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Event {
    /// Such as `issue.updated`.
    pub name: String,
    /// What else the author needs, such as an update's id. It must be nobody's personal detail.
    pub detail: String,
    pub weight: Weight,
}

/// Who gave an address, which decides how far it is trusted.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Origin {
    /// A caller without a key. Its owner must confirm it.
    Typed,
    /// A caller with a key.
    Vouched,
    /// The operator, for an organisation such as a utility. The cap for each recipient is not for it.
    Listed,
}

/// Somebody who is to hear of a subject from now on.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Joiner {
    /// An email address or phone number, as it was typed.
    pub contact: String,
    /// A language tag.
    pub language: String,
    pub origin: Origin,
}

/// Why somebody who is not named in a record hears of it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Interest {
    Follows,
    IsAffected,
}

/// The terms on which followers join.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Welcome {
    pub interest: Interest,
    /// Whether they have confirmed their address already, for a subject that this one replaces.
    pub is_confirmed: bool,
}

/// One item that is written in the transaction that causes it. It is also the job that sends it.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct News {
    pub(crate) subject: Subject,
    /// Sorts by time.
    pub(crate) id: String,
    pub(crate) at: Timestamp,
    pub(crate) not_before: Option<Timestamp>,
    pub(crate) event: Option<Event>,
    pub(crate) joiners: Vec<Joiner>,
    /// Whether recipients who are not among the joiners are dropped.
    pub(crate) replaces_audience: bool,
    /// Set if the joiners are followers. The news is then for them alone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) welcome: Option<Welcome>,
}

impl News {
    /// News that says nothing yet. As it is, it makes the job look at the subject's waiting notices.
    /// A subject's news is handled in the order of `at`.
    pub fn of(subject: Subject, at: Timestamp) -> Self {
        let (not_before, event, joiners, replaces_audience, welcome) = Default::default();
        Self { subject, id: stamp(at), at, not_before, event, joiners, replaces_audience, welcome }
    }

    pub fn saying(self, name: &str, detail: &str, weight: Weight) -> Self {
        let event = Event { name: name.to_owned(), detail: detail.to_owned(), weight };
        Self { event: Some(event), ..self }
    }

    /// Adds recipients, who get this news too.
    pub fn adding(self, joiners: impl IntoIterator<Item = Joiner>) -> Self {
        Self { joiners: joiners.into_iter().collect(), ..self }
    }

    /// Makes these the subject's only recipients.
    pub fn for_only(self, joiners: impl IntoIterator<Item = Joiner>) -> Self {
        Self { replaces_audience: true, ..self.adding(joiners) }
    }

    /// Adds followers. Nobody else gets this news, and they get it at most once a day.
    pub fn welcoming(self, joiners: impl IntoIterator<Item = Joiner>, welcome: Welcome) -> Self {
        Self { welcome: Some(welcome), ..self.adding(joiners) }
    }

    /// Keeps it until a time, as for a reminder.
    pub fn from(self, time: Timestamp) -> Self {
        Self { id: stamp(time), not_before: Some(time), ..self }
    }

    pub fn add_to<T>(&self, plan: &mut Plan<T>) {
        plan.put(self, Guard::None);
    }

    pub fn is_due(&self, now: Timestamp) -> bool {
        self.not_before.is_none_or(|time| time <= now)
    }

    pub(crate) fn is(&self, weight: Weight) -> bool {
        self.event.as_ref().is_some_and(|event| event.weight == weight)
    }
}

/// An id that sorts by time.
pub(crate) fn stamp(at: Timestamp) -> String {
    format!("{:016}{}", at.as_microsecond(), random_digits(4))
}
