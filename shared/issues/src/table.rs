//! The service's keys.

use store::{Index, Key, Listing, Range, Record, Service, Table, instant, path, shard, shards};

use crate::{Issue, IssueId, Status, Update};

const TABLE: Table = Table::Of(Service::Issues);

fn partition(id: &IssueId) -> String {
    path(&["issue", &id.canonical()])
}

fn with_status(status: Status) -> String {
    path(&["issues", status.name()])
}

impl Issue {
    pub fn key_of(id: &IssueId) -> Key {
        Key::new(TABLE, partition(id), "issue")
    }

    pub fn newest(status: Option<Status>) -> Range {
        let statuses = status.map_or(vec![Status::Open, Status::Closed], |one| vec![one]);
        let partitions = statuses.into_iter().flat_map(|status| shards(&with_status(status)));
        Range::listed(TABLE, Index::First, partitions.collect()).reversed()
    }
}

impl Record for Issue {
    fn key(&self) -> Key {
        Self::key_of(&self.id)
    }

    fn listings(&self) -> Vec<Listing> {
        let id = self.id.canonical();
        vec![
            Index::First
                .at(shard(&with_status(self.status), &id), path(&[&instant(self.created_at), &id])),
            Index::Second.at(shard("changed", &id), path(&[&instant(self.updated_at), &id])),
        ]
    }
}

impl Record for Update {
    fn key(&self) -> Key {
        Key::new(TABLE, partition(&self.issue), path(&["update", &self.id.canonical()]))
    }

    fn listings(&self) -> Vec<Listing> {
        let (issue, id) = (self.issue.canonical(), self.id.canonical());
        vec![Index::Second.at(shard("updates", &issue), path(&[&instant(self.at), &issue, &id]))]
    }
}
