//! Gives `LATE` to the facilities that missed a ticket's deadline, and tells excavators of a verdict
//! that time or new settings have changed.

use std::time::Duration;

use futures_util::{StreamExt, stream};
use jobs::Shift;
use lambda_runtime::Error;
use tokio::time::Instant;

const CONCURRENCY: usize = 16;
/// A ticket waits for no receiver, so one can be begun much nearer the deadline than a job can.
const MARGIN: Duration = Duration::from_secs(5);

/// Returns how many tickets were due.
pub(crate) async fn sweep(shift: &Shift<'_>) -> Result<usize, Error> {
    let (store, clock) = (&shift.app.store, &shift.app.clock);
    let (settings, tickets) =
        (store.current_settings().await?, locate::waking(store, clock.now()).await?);
    let (due, settings) = (tickets.len(), &*settings);
    let in_time = stream::iter(tickets)
        .take_while(|_| std::future::ready(Instant::now() + MARGIN < shift.deadline));
    let outcomes = in_time.map(|ticket| async move {
        store.commit(|| locate::wake(store, &ticket, settings, clock.now())).await
    });
    // We collect every outcome first, so that one failing ticket does not stop the rest.
    let outcomes: Vec<_> = outcomes.buffer_unordered(CONCURRENCY).collect().await;
    Box::pin(locate::review(store, clock.now(), shift.last_start)).await?;
    outcomes.into_iter().collect::<Result<(), _>>()?;
    Ok(due)
}
