//! The keys of staff's work lists. An issue's own item has no index to spare, so its handling is what
//! they list. Every position ends with the issue's id.

use jiff::Timestamp;
use store::{Index, Key, Listing, Pointer, Range, Record, instant, path, shard, shards};
use validation::Code;

use super::{TABLE, partition, statuses};
use crate::case::SavedHandling;
use crate::{Case, Issue, IssueId, SavedReply, Status, TeamCode};

const WAITING: &str = "waiting";
const FLAGGED: &str = "flagged";
const UNASSIGNED: &str = "unassigned";
const EXPECTED: &str = "expected";
const REPLIES: &str = "replies";

impl Issue {
    /// The issues that have a report, picture or comment waiting for staff to publish it.
    pub fn waiting() -> Range {
        Range::of(TABLE, vec![WAITING.to_owned()]).reversed()
    }

    pub(crate) fn waiting_entry(&self) -> Pointer {
        Pointer { at: Key::new(TABLE, WAITING, self.position()), to: self.key() }
    }

    pub(crate) fn flagged_entry(&self) -> Pointer {
        Pointer { at: Key::new(TABLE, FLAGGED, self.position()), to: self.key() }
    }
}

impl SavedHandling {
    pub(crate) fn key_of(id: &IssueId) -> Key {
        Key::new(TABLE, partition(id), "handling")
    }
}

impl Record for SavedHandling {
    fn key(&self) -> Key {
        Self::key_of(&self.issue)
    }

    fn listings(&self) -> Vec<Listing> {
        let (handling, id) = (&self.handling, self.issue.canonical());
        let Some(standing) = &handling.standing else { return Vec::new() };
        let at = |time| path(&[&instant(time), &id]);
        let is_work = standing.status == Status::Open && !handling.is_hidden;
        let list = match &handling.team {
            Some(team) => Some(of_team(team, standing.status.name())),
            None => (is_work && handling.assignee.is_none()).then(|| UNASSIGNED.to_owned()),
        };
        let assignee = handling.assignee.as_ref().filter(|_| is_work);
        let expected_at = standing.expected_at.filter(|_| is_work);
        let listings = [
            list.map(|list| Index::First.at(shard(&list, &id), at(standing.created_at))),
            assignee.map(|it| Index::Second.at(path(&["taken", &it.id]), at(standing.created_at))),
            expected_at.map(|time| Index::Third.at(shard(EXPECTED, &id), at(time))),
        ];
        listings.into_iter().flatten().collect()
    }
}

fn of_team(team: &TeamCode, status: &str) -> String {
    path(&["team", &team.canonical(), status])
}

pub(crate) fn of_teams(teams: &[TeamCode], status: Option<Status>) -> Range {
    let teams = std::collections::BTreeSet::from_iter(teams);
    let lists =
        teams.into_iter().flat_map(|team| statuses(status).into_iter().map(|it| of_team(team, it)));
    Range::listed(TABLE, Index::First, lists.flat_map(|list| shards(&list)).collect()).reversed()
}

pub(crate) fn unassigned() -> Range {
    Range::listed(TABLE, Index::First, shards(UNASSIGNED)).reversed()
}

pub(crate) fn taken_by(id: &str) -> Range {
    Range::listed(TABLE, Index::Second, vec![path(&["taken", id])]).reversed()
}

pub(crate) fn flagged() -> Range {
    Range::of(TABLE, vec![FLAGGED.to_owned()]).reversed()
}

/// The longest overdue first.
pub(crate) fn overdue(now: Timestamp) -> Range {
    Range::listed(TABLE, Index::Third, shards(EXPECTED)).to(&instant(now))
}

/// The id with which a position ends.
pub(crate) fn id_at(position: &str) -> IssueId {
    Code::known(
        position.rsplit('#').next().unwrap_or(position).replace("%23", "#").replace("%25", "%"),
    )
}

impl Case {
    /// False for an entry that is out of date, as one is once an import has changed the issue's times.
    pub(crate) fn is_at(&self, position: &str) -> bool {
        let mut times = [self.created_at].into_iter().chain(self.expected_at);
        times.any(|time| position.starts_with(&instant(time)))
    }
}

impl SavedReply {
    pub fn key_of(code: &Code<64>) -> Key {
        Key::new(TABLE, REPLIES, code.canonical())
    }

    pub fn all() -> Range {
        Range::of(TABLE, vec![REPLIES.to_owned()])
    }
}

impl Record for SavedReply {
    fn key(&self) -> Key {
        Self::key_of(&self.code)
    }
}
