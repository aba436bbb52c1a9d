//! Sends a webhook, a callback or a forwarded issue. Each receiver has a lane of its own.

use courier::Courier;
use outbox::Delivery;
use store::{Error, Job, JobKind, Task};
use web::App;

use super::Kind;
use crate::shift::Work;

pub(super) const KIND: Kind = Kind {
    name: "delivery",
    lane: Delivery::receiver,
    run: |work, task| Box::pin(run(work, task)),
};

async fn run(work: &Work<'_>, task: &Task) -> Result<(), Error> {
    let App { store, allowed_hosts, clock, .. } = work.app;
    let courier = Courier { store, allowed_hosts, now: &|| clock.now(), patience: work.patience };
    courier
        .deliver(&Job { service: task.service, kind: JobKind::Delivery, id: task.id.clone() })
        .await
}
