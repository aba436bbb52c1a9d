//! Sends the emails and texts about one subject. They share one lane, because SES takes only a few
//! each second.

use mailer::Mailer;
use store::{Error, Service, Task};
use web::App;

use super::Kind;
use crate::shift::Work;

pub(super) const KIND: Kind =
    Kind { name: notices::KIND, lane: |_| "", run: |work, task| Box::pin(run(work, task)) };

async fn run(work: &Work<'_>, task: &Task) -> Result<(), Error> {
    let (App { store, clock, .. }, post) = (work.app, work.post);
    let (last_start, patience) = (work.last_start, work.patience);
    let mailer = Mailer { store, post, now: &|| clock.now(), last_start, patience };
    match task.service {
        Service::Issues => mailer.run::<issues::Reporters>(task).await,
        Service::Locate => mailer.run::<locate::Excavators>(task).await,
        Service::Repairs => mailer.run::<repairs::Residents>(task).await,
        Service::Registry => Ok(()),
    }
}
