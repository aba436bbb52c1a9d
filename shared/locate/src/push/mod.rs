//! Sends each new or revised ticket to each of its members.
//!
//! A ticket can have more members than a transaction has places. So its change stores one job
//! (`announcement`), which then makes a numbered [`Push`] for each member. A push is a job too. It has
//! no copy of the ticket, and sends the ticket as it is at each attempt, so old news never lands last.

mod announcement;

use jiff::civil::Date;
use jiff::{SignedDuration, Timestamp};
use notices::{Joiner, News, Origin, Subject, Weight};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{
    Index, Key, Listing, Plan, Range, Record, Service, Table, Task, digest, instant, path, shard,
    shards,
};
use validation::Text;

use crate::{MemberCode, MemberProfile, Ticket, TicketNumber};
pub use announcement::{ANNOUNCE, dispatch};

/// The name of the kind of job.
pub const PUSH: &str = "push";
pub(crate) const PUSHED: &str = "ticket.pushed";
pub(crate) const AUDIT: &str = "member.audit";

const TABLE: Table = Table::Of(Service::Locate);
const LIFETIME: SignedDuration = SignedDuration::from_hours(90 * 24);
const RETRY_WINDOW: SignedDuration = SignedDuration::from_hours(24);
const FIRST_RETRY_DELAY: SignedDuration = SignedDuration::from_secs(10);
/// Short, because a member has only two or three days to answer.
const MAX_RETRY_DELAY: SignedDuration = SignedDuration::from_mins(15);
const MEMBER_PREFIX_LENGTH: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[schemars(inline)]
#[non_exhaustive]
pub enum PushStatus {
    Waiting,
    Delivered,
    Failed,
    Unaddressed,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Push {
    pub id: String,
    pub member: MemberCode,
    pub ticket: TicketNumber,
    /// The day in the centre's zone. `sequence` counts the member's pushes in it from 1.
    pub day: Date,
    pub sequence: u32,
    pub version: Option<Text<25>>,
    pub kind: Option<Text<50>>,
    pub is_emergency: bool,
    pub status: PushStatus,
    pub reason: Option<String>,
    pub created_at: Timestamp,
    pub attempts: u32,
    /// `None` once it has ended, or has been handed over as an email.
    pub due_at: Option<Timestamp>,
    give_up_at: Timestamp,
}

impl Push {
    fn id_of(ticket: &TicketNumber, announcement: u32, member: &MemberCode) -> String {
        digest(&[member.canonical()], MEMBER_PREFIX_LENGTH)
            + &digest(&[ticket.canonical(), announcement.to_string()], 16)
    }

    /// The part of an id that stands for its member.
    pub fn receiver(id: &str) -> &str {
        id.get(..MEMBER_PREFIX_LENGTH).unwrap_or(id)
    }

    pub fn key_of(id: &str) -> Key {
        Task::new(Service::Locate, PUSH, id).key()
    }

    /// The keys of the latest push of a ticket to each of its members.
    pub fn latest_keys(ticket: &Ticket) -> Vec<Key> {
        let id = |code| Self::id_of(&ticket.number, ticket.announcements, code);
        ticket.members.iter().map(|member| Self::key_of(&id(&member.code))).collect()
    }

    /// Newest first.
    pub fn all(statuses: &[PushStatus]) -> Range {
        let partitions = statuses.iter().flat_map(|status| shards(&format!("pushes#{status:?}")));
        Range::listed(TABLE, Index::Second, partitions.collect()).reversed()
    }

    /// A member's pushes in order, of one day or of all.
    pub fn to_member(member: &MemberCode, day: Option<Date>) -> Range {
        let range =
            Range::listed(TABLE, Index::Third, vec![path(&["pushes", &member.canonical()])]);
        day.iter().fold(range, |range, day| range.prefix(&day.to_string()))
    }

    pub fn subject(&self) -> Subject {
        Subject::new(Service::Locate, "pushes", &self.id)
    }

    /// A new push is due at once, whatever the worker's clock says.
    pub fn is_due(&self, now: Timestamp) -> bool {
        self.due_at.is_some_and(|due| self.attempts == 0 || due <= now)
    }

    pub fn settle(&mut self, status: PushStatus, reason: Option<String>) {
        (self.status, self.reason, self.due_at) = (status, reason, None);
    }

    /// Puts it off after a failed attempt, for at least as long as the receiver has asked.
    pub fn retry(&mut self, reason: String, asked: SignedDuration, now: Timestamp) {
        let delay = (FIRST_RETRY_DELAY * (1 << self.attempts.saturating_sub(1).min(10))).max(asked);
        let is_over = now >= self.give_up_at;
        self.settle(if is_over { PushStatus::Failed } else { PushStatus::Waiting }, Some(reason));
        self.due_at = (!is_over).then(|| now + delay.min(MAX_RETRY_DELAY));
    }

    pub fn resend(&mut self, now: Timestamp) {
        self.settle(PushStatus::Waiting, None);
        (self.attempts, self.due_at, self.give_up_at) = (0, Some(now), now + RETRY_WINDOW);
    }

    /// Plans an email in place of this job. The email's outcome will become the push's.
    pub fn hand_over(&mut self, to: &MemberProfile, now: Timestamp, plan: &mut Plan) {
        self.settle(PushStatus::Waiting, None);
        let weight = if self.is_emergency { Weight::Urgent } else { Weight::Ordinary };
        News::of(self.subject(), now).saying(PUSHED, "", weight).for_only(to.joiner()).add_to(plan);
    }

    pub fn log(&self) {
        let (ticket, member, reason) = (&*self.ticket, &*self.member, &self.reason);
        // Alarms in the deployment template match any error, and the warning's exact words.
        match self.status {
            _ if self.is_emergency && reason.is_some() => {
                tracing::error!(
                    ticket,
                    member,
                    reason,
                    "an emergency ticket has not reached a member"
                )
            }
            PushStatus::Failed => tracing::warn!(ticket, member, reason, "gave up a delivery"),
            status => tracing::info!(ticket, member, reason, ?status, "a push"),
        }
    }
}

impl MemberProfile {
    /// Whom its tickets and its audit are emailed to.
    fn joiner(&self) -> Option<Joiner> {
        let contact = self.ticket_email.as_ref().or(self.email.as_ref())?.to_string();
        Some(Joiner {
            contact,
            language: self.language.as_deref().unwrap_or_default().to_owned(),
            origin: Origin::Listed,
        })
    }
}

impl Record for Push {
    fn key(&self) -> Key {
        Self::key_of(&self.id)
    }

    fn listings(&self) -> Vec<Listing> {
        let by_status = shard(&format!("pushes#{:?}", self.status), &self.id);
        let number = format!("{}#{:07}", self.day, self.sequence);
        let listed = [
            Index::Second.at(by_status, path(&[&instant(self.created_at), &self.id])),
            Index::Third.at(path(&["pushes", &self.member.canonical()]), number),
        ];
        let due = self.due_at.map(|due| Task::new(Service::Locate, PUSH, &self.id).due(due));
        due.into_iter().chain(listed).collect()
    }

    fn expires(&self) -> Option<Timestamp> {
        Some(self.created_at + LIFETIME)
    }
}
