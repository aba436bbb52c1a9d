//! The kinds of job. A job may run twice, late or after a newer one, so every kind reads its record
//! again when it runs.

mod announce;
mod delivery;
mod hazard;
mod index;
mod notices;
mod purge;
mod push;

use futures_util::future::BoxFuture;
use store::{Error, Task};

use crate::shift::Work;

const KINDS: &[Kind] = &[
    announce::KIND,
    delivery::KIND,
    hazard::KIND,
    index::KIND,
    notices::KIND,
    purge::KIND,
    push::KIND,
];

pub(crate) struct Kind {
    /// The kind's name in a job's key.
    name: &'static str,
    /// Maps a job's id to its lane, which is the queue that it waits in. A slow job delays only
    /// jobs of the same kind and lane.
    pub(crate) lane: fn(&str) -> &str,
    pub(crate) run: for<'a> fn(&'a Work<'a>, &'a Task) -> BoxFuture<'a, Result<(), Error>>,
}

impl Kind {
    pub(crate) fn of(task: &Task) -> Option<&'static Self> {
        KINDS.iter().find(|kind| kind.name == task.kind)
    }
}
