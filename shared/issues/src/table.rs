//! The service's keys.

use store::{
    Error, Index, Key, Listing, Record, Service, Store, Stored, Table, instant, path, shard,
};

use crate::{Issue, IssueId};

const TABLE: Table = Table::Of(Service::Issues);

fn issue_key(id: &IssueId) -> Key {
    Key::new(TABLE, path(&["issue", &id.canonical()]), "issue")
}

impl Issue {
    pub async fn load(store: &Store, id: &IssueId) -> Result<Option<Stored<Self>>, Error> {
        store.get(&issue_key(id)).await
    }
}

impl Record for Issue {
    fn key(&self) -> Key {
        issue_key(&self.id)
    }

    fn listings(&self) -> Vec<Listing> {
        let id = self.id.canonical();
        let by_status = shard(&path(&["issues", self.status.name()]), &id);
        vec![
            Index::First.at(by_status, path(&[&instant(self.created_at), &id])),
            Index::Second.at(shard("changed", &id), path(&[&instant(self.updated_at), &id])),
        ]
    }
}
