//! The service's keys, and the one way in which a ticket is written.

use store::{
    Error, Guard, Index, Key, Listing, Plan, Range, Record, Service, Store, Stored, Table,
};
use store::{instant, path, shard, shards};

use crate::history::Entry;
use crate::{Ticket, TicketNumber};

const TABLE: Table = Table::Of(Service::Locate);

fn partition(number: &TicketNumber) -> String {
    path(&["ticket", &number.canonical()])
}

impl Ticket {
    pub async fn load(store: &Store, number: &TicketNumber) -> Result<Option<Stored<Self>>, Error> {
        store.get(&Self::key_of(number)).await
    }

    pub fn key_of(number: &TicketNumber) -> Key {
        Key::new(TABLE, partition(number), "ticket")
    }

    pub fn newest() -> Range {
        Range::listed(TABLE, Index::First, shards("tickets")).reversed()
    }
}

impl Record for Ticket {
    fn key(&self) -> Key {
        Self::key_of(&self.number)
    }

    fn listings(&self) -> Vec<Listing> {
        let number = self.number.canonical();
        vec![
            Index::First.at(shard("tickets", &number), path(&[&instant(self.created_on), &number])),
        ]
    }
}

impl Entry {
    /// A ticket's history, oldest first.
    pub fn of(number: &TicketNumber) -> Range {
        Range::of(TABLE, vec![partition(number)]).prefix("history#")
    }
}

impl Record for Entry {
    fn key(&self) -> Key {
        Key::new(TABLE, partition(&self.ticket), path(&["history", &self.id]))
    }
}

/// A ticket that is being changed, with the history that the change adds.
pub(crate) struct Change {
    guard: Guard,
    pub(crate) ticket: Ticket,
    pub(crate) history: Vec<Entry>,
    /// History from a document, which can be more than a transaction holds.
    pub(crate) imported: Vec<Entry>,
}

impl Change {
    pub(crate) fn creating(ticket: Ticket) -> Self {
        Self { guard: Guard::Absent, ticket, history: Vec::new(), imported: Vec::new() }
    }

    pub(crate) fn to(stored: Stored<Ticket>) -> Self {
        Self { guard: stored.unchanged(), ..Self::creating(stored.record) }
    }

    pub(crate) fn plan(self) -> Plan {
        let mut plan = Plan::new();
        plan.put(&self.ticket, self.guard);
        self.history.iter().for_each(|entry| plan.put(entry, Guard::None));
        self.imported.iter().for_each(|entry| plan.prepare(entry));
        plan
    }
}
