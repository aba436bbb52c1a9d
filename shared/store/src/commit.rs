//! Applies plans.
//!
//! Even a single write is sent as a transaction, unless the plan is a bulk one. A transaction has a
//! request token, so the SDK can safely retry it when the reply is lost. A plain conditional put
//! that had already been applied would fail its own condition on the retry.

use std::collections::{HashMap, HashSet};
use std::time::{Duration, Instant};

use aws_sdk_dynamodb::error::{BuildError, ProvideErrorMetadata};
use aws_sdk_dynamodb::operation::transact_write_items::TransactWriteItemsError as TransactError;
use aws_sdk_dynamodb::types::{
    AttributeValue, CancellationReason, ConditionCheck, Delete, DeleteRequest, Put, PutRequest,
    TransactWriteItem, WriteRequest,
};
use futures_util::{StreamExt, TryStreamExt, stream};

use crate::client::Call;
use crate::plan::{Action, Write, Writes};
use crate::record::{Item, key_item};
use crate::{Error, Guard, Key, Plan, Record, Store};

/// DynamoDB's limits for `TransactWriteItems` and `BatchWriteItem`.
const MAX_TRANSACTION_ITEMS: usize = 100;
const MAX_BATCH_ITEMS: usize = 25;
/// A transaction holds 4 MB. This leaves room for keys, names and conditions.
const MAX_TRANSACTION_BYTES: usize = 3_500_000;
/// Batches in flight for one read or write.
pub(crate) const CONCURRENCY: usize = 8;

/// Exponential backoff with jitter, so that dozens of writers competing for one item each get a
/// turn.
pub(crate) struct Backoff {
    failures: u32,
    attempt_began: Instant,
}

impl Default for Backoff {
    fn default() -> Self {
        Self { failures: 0, attempt_began: Instant::now() }
    }
}

impl Backoff {
    const MAX_FAILURES: u32 = 30;
    const MAX_DELAY: Duration = Duration::from_secs(3);

    /// Sleeps before the next attempt. The delay scales with how long the failed attempt took,
    /// because slow writers need to be spread further apart to avoid each other.
    pub(crate) async fn wait(&mut self) -> Result<(), Error> {
        self.failures += 1;
        if self.failures > Self::MAX_FAILURES {
            return Err(Error::Busy);
        }
        let attempt = self.attempt_began.elapsed().max(Duration::from_millis(5));
        let max_delay = attempt.saturating_mul(2 << self.failures).min(Self::MAX_DELAY);
        tokio::time::sleep(max_delay.mul_f64(fastrand::f64())).await;
        self.attempt_began = Instant::now();
        Ok(())
    }
}

impl Store {
    /// Calls `plan` and commits the writes it returns. If a guard fails, calls `plan` again so that
    /// it can decide from fresh data.
    pub async fn commit<T, E, F>(&self, mut plan: impl FnMut() -> F) -> Result<T, E>
    where
        F: Future<Output = Result<Plan<T>, E>>,
        E: From<Error>,
    {
        let mut backoff = Backoff::default();
        loop {
            let Plan { writes, outcome } = plan().await?;
            if self.apply_or_wait(writes, &mut backoff).await? {
                return Ok(outcome);
            }
        }
    }

    fn apply_or_wait<'a>(&'a self, writes: Writes, backoff: &'a mut Backoff) -> Call<'a, bool> {
        Box::pin(async {
            let is_applied = self.apply(writes).await?;
            if !is_applied {
                backoff.wait().await?;
            }
            Ok(is_applied)
        })
    }

    /// Stores a record, overwriting any item with the same key.
    pub async fn put(&self, record: &impl Record) -> Result<(), Error> {
        self.commit(|| async {
            let mut plan = Plan::new();
            plan.put(record, Guard::None);
            Ok(plan)
        })
        .await
    }

    /// Applies a plan's `prepare` and `point` writes, then its `tidy` deletes, without a
    /// transaction. It does not delete what it writes. It is safe to repeat. Fails if the plan has any transactional write.
    pub async fn write_entries(&self, plan: &Plan) -> Result<(), Error> {
        if plan.writes.failure.is_some() || !plan.writes.atomic.is_empty() {
            return Err(Error::Failed(
                "a plan has more than entries, and must be committed".to_owned(),
            ));
        }
        let all = || plan.writes.before.iter().chain(&plan.writes.after);
        if let Some(loader) = self.loader_for(all()) {
            let mut seen = HashSet::new();
            let writes = all().filter(|write| seen.insert(&write.key));
            let changes = writes.map(|write| self.change(write.clone())).collect();
            return loader.load(changes).await.map(drop);
        }
        let written: HashSet<_> = plan.writes.before.iter().map(|write| &write.key).collect();
        self.write_in_batches(&plan.writes.before).await?;
        self.write_in_batches(plan.writes.after.iter().filter(|it| !written.contains(&it.key)))
            .await
    }

    /// Applies the writes once. Returns `false` if a failed guard, a conflict or throttling stopped
    /// them, in which case the caller should plan again.
    async fn apply(&self, writes: Writes) -> Result<bool, Error> {
        let Writes { mut before, mut atomic, mut after, is_bulk, failure } = writes;
        failure.map_or(Ok(()), Err)?;
        // DynamoDB refuses a request that names an item twice.
        let mut seen = HashSet::new();
        before.retain(|write| seen.insert(write.key.clone()));
        after.retain(|write| seen.insert(write.key.clone()));
        let all = || before.iter().chain(&atomic).chain(&after);
        if let Some(loader) = self.loader_for(all()).filter(|_| is_bulk) {
            let writes = before.into_iter().chain(atomic).chain(after);
            return loader.load(writes.map(|write| self.change(write)).collect()).await;
        }
        let fits_in_transaction = all().count() <= MAX_TRANSACTION_ITEMS
            && all().map(Write::bytes).sum::<usize>() <= MAX_TRANSACTION_BYTES;
        if !is_bulk && !atomic.is_empty() && fits_in_transaction {
            atomic.extend(before.drain(..).chain(after.drain(..)));
        }
        self.write_in_batches(&before).await?;
        let is_committed = match &*atomic {
            [] => true,
            [Write { key, action: Action::Put(item), guard }] if is_bulk => {
                self.conditional_put(key, item, guard).await?
            }
            _ => self.transact(atomic).await?,
        };
        if is_committed {
            self.write_in_batches(&after).await?;
        }
        Ok(is_committed)
    }

    async fn conditional_put(&self, key: &Key, item: &Item, guard: &Guard) -> Result<bool, Error> {
        let (condition, values) = condition(guard);
        let put =
            self.client.put_item().table_name(self.name(key.table)).set_item(Some(item.clone()));
        match put
            .set_condition_expression(condition)
            .set_expression_attribute_values(values)
            .send()
            .await
        {
            Err(error)
                if matches!(
                    error.code(),
                    Some("ConditionalCheckFailedException" | "TransactionConflictException")
                ) =>
            {
                Ok(false)
            }
            outcome => Ok(outcome.map(|_| true)?),
        }
    }

    async fn transact(&self, writes: Vec<Write>) -> Result<bool, Error> {
        let items: Result<_, _> = writes.into_iter().map(|write| self.action(write)).collect();
        let request = self.client.transact_write_items();
        let Err(error) =
            request.set_transact_items(Some(items.map_err(Error::failed)?)).send().await
        else {
            return Ok(true);
        };
        match error.as_service_error() {
            Some(TransactError::TransactionCanceledException(cancelled))
                if cancelled.cancellation_reasons().iter().all(is_retryable) =>
            {
                Ok(false)
            }
            _ => Err(error.into()),
        }
    }

    fn action(&self, Write { key, action, guard }: Write) -> Result<TransactWriteItem, BuildError> {
        let (condition, values) = condition(&guard);
        // The three builders have the same methods, but no trait in common.
        macro_rules! guarded {
            ($builder:expr) => {
                $builder
                    .table_name(self.name(key.table))
                    .set_condition_expression(condition)
                    .set_expression_attribute_values(values)
                    .build()?
            };
        }
        let (item, key_item) = (TransactWriteItem::builder(), Some(key_item(&key)));
        let item = match action {
            Action::Put(record) => item.put(guarded!(Put::builder().set_item(Some(record)))),
            Action::Delete => item.delete(guarded!(Delete::builder().set_key(key_item))),
            Action::Check => {
                item.condition_check(guarded!(ConditionCheck::builder().set_key(key_item)))
            }
        };
        Ok(item.build())
    }

    /// Writes in batches, without a transaction or guards. If a key appears twice, the first write
    /// wins.
    async fn write_in_batches(
        &self,
        writes: impl IntoIterator<Item = &Write>,
    ) -> Result<(), Error> {
        let mut seen = HashSet::new();
        let writes: Vec<_> = writes.into_iter().filter(|write| seen.insert(&write.key)).collect();
        let batches: Vec<_> =
            writes.chunks(MAX_BATCH_ITEMS).map(|batch| self.write_batch(batch)).collect();
        stream::iter(batches).buffer_unordered(CONCURRENCY).try_collect().await
    }

    fn write_batch<'a>(&'a self, writes: &'a [&'a Write]) -> Call<'a, ()> {
        Box::pin(async move {
            let mut pending: HashMap<String, Vec<WriteRequest>> = HashMap::new();
            for write in writes {
                let request = batch_request(write).map_err(Error::failed)?;
                pending.entry(self.name(write.key.table)).or_default().push(request);
            }
            let mut backoff = Backoff::default();
            loop {
                let reply =
                    self.client.batch_write_item().set_request_items(Some(pending)).send().await?;
                pending = reply.unprocessed_items.unwrap_or_default();
                if pending.is_empty() {
                    return Ok(());
                }
                backoff.wait().await?;
            }
        })
    }
}

fn condition(guard: &Guard) -> (Option<String>, Option<Item>) {
    match guard {
        Guard::None => (None, None),
        Guard::Absent => (Some("attribute_not_exists(pk)".to_owned()), None),
        Guard::Revision(read) => (
            Some("revision = :read".to_owned()),
            Some([(":read".to_owned(), AttributeValue::S(read.clone()))].into()),
        ),
    }
}

fn batch_request(Write { key, action, .. }: &Write) -> Result<WriteRequest, BuildError> {
    let request = WriteRequest::builder();
    let request = match action {
        Action::Put(item) => {
            request.put_request(PutRequest::builder().set_item(Some(item.clone())).build()?)
        }
        _ => request.delete_request(DeleteRequest::builder().set_key(Some(key_item(key))).build()?),
    };
    Ok(request.build())
}

fn is_retryable(reason: &CancellationReason) -> bool {
    matches!(
        reason.code().unwrap_or("None"),
        "None"
            | "ConditionalCheckFailed"
            | "TransactionConflict"
            | "ThrottlingError"
            | "ProvisionedThroughputExceeded"
    )
}
