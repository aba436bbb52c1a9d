//! Deletes the records of a jurisdiction that is no longer hosted.

use store::{Error, Task};

use super::Kind;
use crate::shift::Work;

pub(super) const KIND: Kind =
    Kind { name: "purge", lane: |_| "", run: |work, task| Box::pin(run(work, task)) };

async fn run(work: &Work<'_>, task: &Task) -> Result<(), Error> {
    let jurisdiction = task
        .id
        .parse()
        .map_err(|rule| Error::Unreadable { kind: "purge", reason: format!("its id {rule}") })?;
    registry::purge(&work.app.store, &jurisdiction, work.last_start).await
}
