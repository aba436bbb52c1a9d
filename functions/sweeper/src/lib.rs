//! Runs every minute, and does the background work that is due.
//!
//! The sweeps run concurrently: each service's jobs go through a [`Shift`], `tickets` marks late
//! 811 responses, `searches` runs data requests, and older records and the weekly tallies are brought up to date.
//! [`LastSweep`] records how the run ended.

mod last_sweep;
mod registries;
mod searches;
mod tickets;

use std::time::Duration;

use futures_util::future::{join_all, join5};
use jobs::Shift;
use lambda_runtime::{Error, LambdaEvent};
use mailer::Post;
use serde::Serialize;
use serde::de::IgnoredAny;
use store::Service;
use web::App;

pub use last_sweep::LastSweep;

/// How long a receiver has to answer. This is the shortest timeout that Standard Webhooks
/// recommends.
const DELIVERY_TIMEOUT: Duration = Duration::from_secs(15);
/// We leave this long before the deadline to record the results of the last attempts.
const SHUTDOWN_MARGIN: Duration = Duration::from_secs(5);

#[derive(Serialize)]
pub struct Swept {
    /// How many jobs and tickets were due.
    due: usize,
}

/// Runs one sweep. It fails if any of the work failed, so that the function's error metric shows
/// it.
pub async fn handle(app: &App, event: LambdaEvent<IgnoredAny>) -> Result<Swept, Error> {
    handle_with(app, &Post::from_env(), event).await
}

/// Like [`handle`], but sends notices by `post`, whatever the environment says.
pub async fn handle_with(
    app: &App,
    post: &Post,
    event: LambdaEvent<IgnoredAny>,
) -> Result<Swept, Error> {
    let outcome = sweep_all(app, post, event).await;
    let noted =
        app.store.put(&LastSweep { at: app.clock.now(), has_succeeded: outcome.is_ok() }).await;
    outcome.and_then(|swept| Ok(noted.map(|()| swept)?))
}

async fn sweep_all(app: &App, post: &Post, event: LambdaEvent<IgnoredAny>) -> Result<Swept, Error> {
    let deadline = web::deadline(&event.context);
    let shift = Shift {
        app,
        deadline,
        last_start: deadline - DELIVERY_TIMEOUT - SHUTDOWN_MARGIN,
        patience: DELIVERY_TIMEOUT,
    };
    let jobs = join_all(app.services.iter().map(|service| sweep(&shift, post, *service)));
    let tickets = async {
        if app.services.contains(&Service::Locate) { tickets::sweep(&shift).await } else { Ok(0) }
    };
    let registries = async {
        if app.services.contains(&Service::Registry) {
            registries::sweep(&shift).await
        } else {
            Ok(())
        }
    };
    let searches =
        join_all(app.services.iter().map(|service| Box::pin(searches::sweep(&shift, *service))));
    let (store, now, until) = (&app.store, app.clock.now(), shift.last_start);
    let older = join_all(app.services.iter().map(async |service| match service {
        Service::Locate => {
            Box::pin(locate::list_holds(store, now, until)).await?;
            Box::pin(tallies::count::<locate::Deadlines>(store, now, until)).await
        }
        Service::Issues => {
            Box::pin(issues::catch_up(store, now, until)).await?;
            Box::pin(tallies::count::<issues::Figures>(store, now, until)).await
        }
        Service::Repairs => {
            Box::pin(repairs::catch_up(store, now, until)).await?;
            Box::pin(tallies::count::<repairs::Figures>(store, now, until)).await
        }
        Service::Registry => Ok(()),
    }));
    let (jobs, tickets, registries, older, searches) =
        join5(jobs, Box::pin(tickets), Box::pin(registries), older, searches).await;
    registries?;
    older.into_iter().chain(searches).collect::<Result<(), _>>()?;
    Ok(Swept { due: jobs.into_iter().chain([tickets]).sum::<Result<_, _>>()? })
}

async fn sweep(shift: &Shift<'_>, post: &Post, service: Service) -> Result<usize, Error> {
    let jobs = shift.app.store.due_tasks(service, shift.app.clock.now()).await?;
    let due = jobs.len();
    match shift.run_with(post, jobs).await.len() {
        0 => Ok(due),
        failed => Err(format!("{failed} of {due} jobs of {service} failed").into()),
    }
}
