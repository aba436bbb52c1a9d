//! Brings records that an earlier release stored into a new list, by walking them in the background.

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use tokio::time::Instant;

use crate::{Error, Guard, Key, Plan, Range, Record, Service, Store, Stored, Table};

const BATCH_SIZE: usize = 400;
/// During a deployment, the earlier release can still store a record. So the walk is repeated until
/// one has begun this long after the first.
const SETTLING_TIME: SignedDuration = SignedDuration::from_mins(10);

/// How far a service's walk has come. There is none while the service has no records, so that a new
/// store stays empty for a restore.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Backfill {
    service: Service,
    first_began_at: Timestamp,
    /// When the present walk began, and its position in the list.
    walk: Option<(Timestamp, String)>,
    has_passed: bool,
    is_done: bool,
}

impl Backfill {
    pub const PARTITION: &str = "backfill";

    fn key_of(service: Service) -> Key {
        Key::new(Table::Of(service), Self::PARTITION, Self::PARTITION)
    }

    /// Whether every record has been visited at least once.
    pub async fn has_passed(store: &Store, service: Service) -> Result<bool, Error> {
        Ok(store.get::<Self>(&Self::key_of(service)).await?.is_some_and(|it| it.has_passed))
    }

    /// Makes the walk start again, for a store that has just been given older records.
    pub async fn forget(store: &Store, service: Service) -> Result<(), Error> {
        let plan = || async {
            let mut plan = Plan::new();
            plan.delete(Self::key_of(service), Guard::None);
            Ok(plan)
        };
        store.commit(plan).await
    }

    /// Goes on through `range`, giving `visit` a batch at a time, until the walk ends or `until` comes.
    pub async fn run<T: Record, F: Future<Output = Result<(), Error>>>(
        store: &Store,
        (service, range): (Service, Range),
        (now, until): (Timestamp, Instant),
        visit: impl Fn(Vec<Stored<T>>) -> F,
    ) -> Result<(), Error> {
        let held = store.get::<Self>(&Self::key_of(service)).await?;
        let fresh =
            Self { service, first_began_at: now, walk: None, has_passed: false, is_done: false };
        let mut state = held.as_deref().cloned().unwrap_or(fresh);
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
        Self::key_of(self.service)
    }
}
