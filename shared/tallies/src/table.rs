//! The items of tallies. They are in the table of the service that they count.

use serde::{Deserialize, Serialize};
use store::{Key, Range, Record, Service, Table, path, shard, shards};

use crate::Facts;
use crate::facts::Rows;

const TALLIES: &str = "weekly";
const COUNTED: &str = "counted";
const MARKS: &str = "recount";

/// One week of one dimension.
#[derive(Serialize, Deserialize)]
pub(crate) struct Tally {
    pub(crate) service: Service,
    pub(crate) id: String,
    pub(crate) rows: Rows,
}

/// What the tallies hold for one record.
#[derive(Serialize, Deserialize)]
pub(crate) struct Share {
    pub(crate) service: Service,
    pub(crate) record: String,
    pub(crate) facts: Facts,
}

/// A record that is to be counted again.
#[derive(Serialize, Deserialize)]
pub(crate) struct Mark {
    pub(crate) service: Service,
    pub(crate) record: String,
}

impl Tally {
    pub(crate) fn key_of(service: Service, id: &str) -> Key {
        Key::new(Table::Of(service), TALLIES, id)
    }

    pub(crate) fn all(service: Service) -> Range {
        Range::of(Table::Of(service), vec![TALLIES.to_owned()])
    }
}

impl Record for Tally {
    fn key(&self) -> Key {
        Self::key_of(self.service, &self.id)
    }
}

impl Share {
    pub(crate) fn key_of(service: Service, record: &str) -> Key {
        Key::new(Table::Of(service), path(&[COUNTED, record]), COUNTED)
    }
}

impl Record for Share {
    fn key(&self) -> Key {
        Self::key_of(self.service, &self.record)
    }
}

impl Mark {
    pub(crate) fn all(service: Service) -> Range {
        Range::of(Table::Of(service), shards(MARKS))
    }
}

impl Record for Mark {
    fn key(&self) -> Key {
        Key::new(Table::Of(self.service), shard(MARKS, &self.record), &self.record)
    }
}

/// Whether an item with this `pk` is a tally or a record's share. A backup is no snapshot, so the two
/// may disagree in it. A restore leaves both out, and the sweeper counts afresh.
pub fn is_derived_key(pk: &str) -> bool {
    pk == TALLIES || pk.split_once('#').is_some_and(|(kind, _)| kind == COUNTED)
}
