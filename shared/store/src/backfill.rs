//! Brings records that an earlier release stored into a new list, by walking them in the background.

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use tokio::time::Instant;

use crate::{Error, Guard, Key, Plan, Range, Record, Service, Store, Stored, Table, digest};

const BATCH_SIZE: usize = 400;
/// During a deployment, the earlier release can still store a record. So the walk is repeated until
/// one has begun this long after the first.
const SETTLING_TIME: SignedDuration = SignedDuration::from_mins(10);

/// What a walk is for, where a service has several. One starts again when its basis changes.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Purpose {
    name: String,
    basis: String,
}

impl Purpose {
    /// `basis` is all that the walk's outcome depends on, besides the records.
    pub fn new(name: &str, basis: &str) -> Self {
        Self { name: name.to_owned(), basis: digest(&[basis], 22) }
    }

    fn is_lists(&self) -> bool {
        self.name.is_empty()
    }

    /// Deleting this item makes the walk start again.
    pub fn key(&self, service: Service) -> Key {
        Key::new(
            Table::Of(service),
            Backfill::PARTITION,
            Backfill::PARTITION.to_owned() + &self.name,
        )
    }

    /// Whether every record has been visited at least once, on this basis.
    pub async fn is_served(&self, store: &Store, service: Service) -> Result<bool, Error> {
        let walk = store.get::<Backfill>(&self.key(service)).await?;
        Ok(walk.is_some_and(|it| it.purpose == *self && it.has_passed))
    }
}

/// How far a service's walk has come. There is none while the service has no records, so that a new
/// store stays empty for a restore.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Backfill {
    service: Service,
    #[serde(default, skip_serializing_if = "Purpose::is_lists")]
    purpose: Purpose,
    first_began_at: Timestamp,
    /// When the present walk began, and its position in the list.
    walk: Option<(Timestamp, String)>,
    has_passed: bool,
    is_done: bool,
}

impl Backfill {
    pub const PARTITION: &str = "backfill";

    /// Whether every record has been visited at least once.
    pub async fn has_passed(store: &Store, service: Service) -> Result<bool, Error> {
        Purpose::default().is_served(store, service).await
    }

    /// Makes every walk start again, as for a store that has just been given older records.
    pub async fn forget(store: &Store, service: Service) -> Result<(), Error> {
        let plan = || async {
            let (range, mut plan) =
                (Range::of(Table::Of(service), vec![Self::PARTITION.to_owned()]), Plan::new());
            store
                .all::<Self>(range)
                .await?
                .iter()
                .for_each(|walk| plan.delete(walk.key(), Guard::None));
            Ok(plan)
        };
        store.commit(plan).await
    }

    /// Goes on through `range`, giving `visit` a batch at a time, until the walk ends or `until` comes.
    pub async fn run<T: Record, F: Future<Output = Result<(), Error>>>(
        store: &Store,
        (service, purpose, range): (Service, Purpose, Range),
        (now, until): (Timestamp, Instant),
        visit: impl Fn(Vec<Stored<T>>) -> F,
    ) -> Result<(), Error> {
        let held = store.get::<Self>(&purpose.key(service)).await?;
        let fresh = Self {
            service,
            purpose,
            first_began_at: now,
            walk: None,
            has_passed: false,
            is_done: false,
        };
        let mut state =
            held.as_deref().filter(|it| it.purpose == fresh.purpose).cloned().unwrap_or(fresh);
        let is_settled = |time| time >= state.first_began_at + SETTLING_TIME;
        if state.is_done || state.has_passed && !is_settled(now) {
            return Ok(());
        }
        let (began_at, after) = state.walk.take().unzip();
        let (began_at, mut is_empty) = (began_at.unwrap_or(now), held.is_none());
        let mut cursor = store.cursor(range.after(after.as_deref()));
        while let Some(batch) = cursor.readable::<T>(BATCH_SIZE).await? {
            let last = batch.last().map(|(position, _)| position.clone());
            visit(batch.into_iter().map(|(_, record)| record).collect()).await?;
            is_empty = false;
            if let Some(position) = last.filter(|_| Instant::now() >= until) {
                state.walk = Some((began_at, position));
                break;
            }
        }
        if state.walk.is_none() {
            (state.has_passed, state.is_done) = (true, is_settled(began_at));
        }
        let save = || async {
            let (latest, mut plan) = (store.get::<Self>(&state.key()).await?, Plan::new());
            if !is_empty && Guard::of(latest.as_ref()) == Guard::of(held.as_ref()) {
                plan.put(&state, Guard::of(held.as_ref()));
            }
            Ok(plan)
        };
        store.commit(save).await
    }
}

impl Record for Backfill {
    fn key(&self) -> Key {
        self.purpose.key(self.service)
    }
}
