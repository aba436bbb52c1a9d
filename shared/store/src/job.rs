//! Work that outlasts a request.
//!
//! A job is a record that is written in the transaction that calls for it. The table's stream
//! starts it at once. It also lists itself as due, so the sweeper finds it whatever the stream did.

use jiff::Timestamp;

use crate::{
    Error, Index, Key, Listing, Range, Service, Store, Table, instant, path, shard, shards,
};

const DUE: &str = "due";
/// The most jobs of one service that a sweep takes on. It reads only their keys.
const MAX_DUE: usize = 50_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum JobKind {
    Delivery,
    Index,
    Purge,
}

const KINDS: [(JobKind, &str); 3] =
    [(JobKind::Delivery, "delivery"), (JobKind::Index, "index"), (JobKind::Purge, "purge")];

/// Names a job. The record at its key says what is left to do.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Job {
    pub service: Service,
    pub kind: JobKind,
    pub id: String,
}

impl Job {
    /// The job at a partition key, if that is what it holds.
    pub fn at(service: Service, partition: &str) -> Option<Self> {
        let (name, id) = partition.strip_prefix("job#")?.split_once('#')?;
        let (kind, _) = KINDS.into_iter().find(|(_, own)| *own == name)?;
        Some(Self { service, kind, id: id.to_owned() })
    }

    /// The template's stream filter looks for the prefix `job#`.
    pub fn key(&self) -> Key {
        let name =
            KINDS.into_iter().find(|(kind, _)| *kind == self.kind).map_or("", |(_, name)| name);
        Key::new(Table::Of(self.service), format!("job#{name}#{}", self.id), "job")
    }

    pub fn due(&self, at: Timestamp) -> Listing {
        Index::First.at(shard(DUE, &self.id), path(&[&instant(at), &self.id]))
    }
}

impl Store {
    /// A service's jobs that are due, longest waiting first.
    pub async fn due_jobs(&self, service: Service, now: Timestamp) -> Result<Vec<Job>, Error> {
        let range = Range::listed(Table::Of(service), Index::First, shards(DUE)).to(&instant(now));
        let hits = self.cursor(range).take(MAX_DUE).await?;
        Ok(hits.iter().filter_map(|hit| Job::at(service, &hit.subject.partition)).collect())
    }
}
