//! A change of settings can take "clear" from a ticket that nothing else touches, as when a code
//! becomes unsafe. So after one, the sweeper looks again at every ticket that it is watching.

use futures_util::{StreamExt, TryStreamExt, stream};
use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use store::{Error, Key, Plan, Record, Store, Table, digest};
use tokio::time::Instant;

use crate::change::Change;
use crate::{Settings, Ticket, table};

const BATCH_SIZE: usize = 400;
const CONCURRENCY: usize = 16;
/// For this long after a change, a warm function may still judge by the old settings, and the index
/// may lack a ticket. The review is repeated until a pass has begun after it.
const SETTLING_TIME: SignedDuration = SignedDuration::from_mins(2);

/// How far the review of some settings has come. It is kept with the rate counters and not backed up,
/// so a restored store is reviewed afresh.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Progress {
    settings: String,
    first_seen_at: Timestamp,
    /// When the present pass began, and its position in the list.
    pass: Option<(Timestamp, String)>,
    is_done: bool,
}

fn key() -> Key {
    Key::new(Table::Rates, "sweeper", "review")
}

impl Record for Progress {
    fn key(&self) -> Key {
        key()
    }
}

/// Goes on with the review of the present settings, if it is not done, until `until`.
pub async fn review(store: &Store, now: Timestamp, until: Instant) -> Result<(), Error> {
    let settings = store.current_settings::<Settings>().await?.record;
    let hash = digest(&[serde_json::to_string(&settings).unwrap_or_default()], 22);
    let held =
        store.get::<Progress>(&key()).await?.map(|it| it.record).filter(|it| it.settings == hash);
    let mut progress =
        held.unwrap_or(Progress { settings: hash, first_seen_at: now, pass: None, is_done: false });
    if progress.is_done {
        return Ok(());
    }
    let (began_at, after) = progress.pass.take().unzip();
    let began_at = began_at.unwrap_or(now);
    let mut cursor = store.cursor(table::waking(Timestamp::MAX).after(after.as_deref()));
    while let Some(tickets) = cursor.readable::<Ticket>(BATCH_SIZE).await? {
        let stale = tickets.iter().filter(|(_, ticket)| ticket.needs_review(&settings, now));
        let commits: Vec<_> =
            stale.map(|(_, it)| store.commit(|| retell(store, it, &settings, now))).collect();
        stream::iter(commits).buffer_unordered(CONCURRENCY).try_collect::<()>().await?;
        if let Some((position, _)) = tickets.last().filter(|_| Instant::now() >= until) {
            progress.pass = Some((began_at, position.clone()));
            return store.put(&progress).await;
        }
    }
    progress.is_done = began_at >= progress.first_seen_at + SETTLING_TIME;
    store.put(&progress).await
}

async fn retell(
    store: &Store,
    ticket: &Ticket,
    settings: &Settings,
    now: Timestamp,
) -> Result<Plan, Error> {
    let stored =
        Ticket::load(store, &ticket.number).await?.filter(|it| it.needs_review(settings, now));
    Ok(stored.map_or_else(Plan::new, |it| Change::to(it).plan(settings, now).yielding(())))
}
