//! Writes a new issue's search entries.

use store::{Error, Job, JobKind, Task};

use super::Kind;
use crate::shift::Work;

pub(super) const KIND: Kind =
    Kind { name: "index", lane: |_| "", run: |work, task| Box::pin(run(work, task)) };

async fn run(work: &Work<'_>, task: &Task) -> Result<(), Error> {
    issues::index(
        &work.app.store,
        &Job { service: task.service, kind: JobKind::Index, id: task.id.clone() },
    )
    .await
}
