//! Brings the tallies up to date with the records.

use std::collections::BTreeSet;

use jiff::Timestamp;
use store::{Backfill, Error, Guard, Key, Plan, Purpose, Range, Record, Service, Store, Stored};
use tokio::time::Instant;

use crate::Facts;
use crate::facts::add_rows;
use crate::table::{Mark, Share, Tally};

/// A record takes two of a transaction's 100 items, which leaves some for the tallies.
const BATCH_SIZE: usize = 40;
const WALK: &str = "#tallies";
const MAX_ITEMS: usize = 100;
/// A tally can have 50 KB or so, and a transaction 4 MB.
const MAX_TALLIES: usize = 48;

/// A service's records, as they are counted.
pub trait Counted {
    const SERVICE: Service;
    type Record: Record;

    /// Every record, for counting those that have no mark: after an upgrade, a restore or a new basis.
    fn all() -> Range;

    /// The same id that its marks have.
    fn id(record: &Self::Record) -> String;

    /// All that the facts depend on besides the records, such as the time zone.
    fn basis(store: &Store) -> impl Future<Output = Result<String, Error>> + Send;

    /// The facts of each record as it is now. One that is missing has none.
    fn facts(
        store: &Store,
        ids: &[String],
    ) -> impl Future<Output = Result<Vec<Facts>, Error>> + Send;
}

/// Adds to a plan that a record is to be counted again. Call it at most once for a record in a plan.
pub fn mark<T>(plan: &mut Plan<T>, service: Service, record: String) {
    plan.put(&Mark { service, record }, Guard::None);
}

/// Deleting this item makes the sweeper count every record again.
pub fn walk_key(service: Service) -> Key {
    Purpose::new(WALK, "").key(service)
}

pub(crate) async fn purpose<C: Counted>(store: &Store) -> Result<Purpose, Error> {
    Ok(Purpose::new(WALK, &C::basis(store).await?))
}

/// Counts the marked records, and then goes on with any walk through all of them, until `until`.
pub async fn count<C: Counted>(store: &Store, now: Timestamp, until: Instant) -> Result<(), Error> {
    let marked = || async {
        let marks = store.cursor(Mark::all(C::SERVICE)).records::<Mark>(BATCH_SIZE).await?;
        let marks = marks.unwrap_or_default();
        let ids: Vec<_> = marks.iter().map(|mark| mark.record.record.clone()).collect();
        let mut plan = recount::<C>(store, &ids).await?;
        // A record that has changed since it was read has a new mark, so this fails and starts again.
        for mark in marks.iter().take(plan.outcome) {
            plan.delete(mark.key(), mark.unchanged());
        }
        Ok::<_, Error>(plan)
    };
    while Instant::now() < until && store.commit(marked).await? > 0 {}

    let visit = |records: Vec<Stored<C::Record>>| async move {
        let ids = Vec::from_iter(BTreeSet::from_iter(records.iter().map(|it| C::id(it))));
        let mut left = &*ids;
        while !left.is_empty() {
            let batch = &left[..left.len().min(BATCH_SIZE)];
            left = &left[store.commit(|| recount::<C>(store, batch)).await?..];
        }
        Ok(())
    };
    Backfill::run(store, (C::SERVICE, purpose::<C>(store).await?, C::all()), (now, until), visit)
        .await
}

/// Plans to count as many of the first of `ids` as fit one transaction, and yields how many that is.
async fn recount<C: Counted>(store: &Store, ids: &[String]) -> Result<Plan<usize>, Error> {
    if ids.is_empty() {
        return Ok(Plan::nothing(0));
    }
    // The shares are read first. So if another sweep counts newer facts meanwhile, a guard fails.
    let service = C::SERVICE;
    let shares =
        store.fetch(Vec::from_iter(ids.iter().map(|id| Share::key_of(service, id)))).await?;
    let (mut plan, mut change) = (Plan::nothing(0), Facts::default());
    for (id, facts) in ids.iter().zip(C::facts(store, ids).await?) {
        let share = shares.get::<Share>(&Share::key_of(service, id))?;
        let before = share.as_ref().map(|it| it.facts.clone()).unwrap_or_default();
        let mut with_it = change.clone();
        with_it.add_times(&facts, 1);
        with_it.add_times(&before, -1);
        let is_full = with_it.0.len() > MAX_TALLIES.min(MAX_ITEMS - 2 * (plan.outcome + 1));
        if is_full && plan.outcome > 0 {
            break;
        }
        if facts != before {
            plan.put(&Share { service, record: id.clone(), facts }, Guard::of(share.as_ref()));
        }
        (change, plan.outcome) = (with_it, plan.outcome + 1);
    }
    let tallies =
        store.fetch(Vec::from_iter(change.0.keys().map(|id| Tally::key_of(service, id)))).await?;
    for (id, more) in change.0 {
        let held = tallies.get::<Tally>(&Tally::key_of(service, &id))?;
        let mut rows = held.as_ref().map(|it| it.rows.clone()).unwrap_or_default();
        add_rows(&mut rows, &more, 1);
        plan.put(&Tally { service, id, rows }, Guard::of(held.as_ref()));
    }
    Ok(plan)
}
