//! Gives a progress item to each repair that was stored without one.

use futures_util::{StreamExt, TryStreamExt, stream};
use jiff::Timestamp;
use store::{Backfill, Error, Plan, Purpose, Rejection, Service, Store, Stored};
use tokio::time::Instant;

use crate::{Progress, Reference, Repair, RepairFile};

const CONCURRENCY: usize = 16;
/// A store with no more repairs than this is checked directly, so a new one need not wait for a sweep.
const MAX_CHECKED: usize = 400;

/// Goes on with the work until `until`. It does nothing once that is done.
pub async fn catch_up(store: &Store, now: Timestamp, until: Instant) -> Result<(), Error> {
    let visit = |repairs: Vec<Stored<Repair>>| async move {
        let unlisted = unlisted(store, &repairs).await?;
        let commits: Vec<_> =
            unlisted.iter().map(|it| store.commit(|| list(store, it, now))).collect();
        stream::iter(commits).buffer_unordered(CONCURRENCY).try_collect().await
    };
    Backfill::run(
        store,
        (Service::Repairs, Purpose::default(), Repair::newest()),
        (now, until),
        visit,
    )
    .await
}

async fn unlisted(store: &Store, repairs: &[Stored<Repair>]) -> Result<Vec<Reference>, Error> {
    let keys: Vec<_> = repairs.iter().map(|repair| Progress::key_of(&repair.reference)).collect();
    let items = store.fetch(keys.clone()).await?;
    let lacking =
        repairs.iter().zip(&keys).filter(|(_, key)| items.readable::<Progress>(key).is_none());
    Ok(lacking.map(|(repair, _)| repair.reference.clone()).collect())
}

async fn list(store: &Store, reference: &Reference, now: Timestamp) -> Result<Plan, Error> {
    // Orders are missing only in the middle of a restore, after which the walk starts again.
    let file = RepairFile::load(store, reference)
        .await?
        .filter(|it| it.orders.len() == it.repair.orders.len());
    Ok(file.map_or_else(Plan::new, |file| file.plan_records(now).yielding(())))
}

/// Fails while the lists of progress would leave some repairs out.
pub async fn check_caught_up(store: &Store) -> Result<(), Rejection> {
    if Backfill::has_passed(store, Service::Repairs).await? {
        return Ok(());
    }
    let page = store.page::<Repair>(Repair::newest(), MAX_CHECKED, |_, _| true).await?;
    let repairs: Vec<_> = page.entries.into_iter().map(|(_, repair)| repair).collect();
    if page.next.is_none() && unlisted(store, &repairs).await?.is_empty() {
        return Ok(());
    }
    Err(Rejection::Conflict(
        "earlier repairs are still being added to this list: try again in a minute".to_owned(),
    ))
}
