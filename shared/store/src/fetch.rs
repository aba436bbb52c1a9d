//! Reading by key. Every read here is strongly consistent.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use aws_sdk_dynamodb::types::KeysAndAttributes;
use futures_util::{StreamExt, TryStreamExt, stream};

use crate::client::Call;
use crate::commit::{Backoff, CONCURRENCY};
use crate::record::{Item, decode, key_item, subject};
use crate::{Error, Key, Record, Store, Stored};

/// DynamoDB's limit for one `BatchGetItem`.
const BATCH: usize = 100;

/// Items that were read together, of any types.
#[derive(Debug, Default)]
pub struct Items(pub(crate) HashMap<Key, Item>);

impl Items {
    /// Returns the record, or `None` if it is absent or cannot be decoded. A decoding error is
    /// logged.
    pub fn readable<T: Record>(&self, key: &Key) -> Option<T> {
        Some(self.get(key).map_err(crate::page::log_unreadable).ok()??.record)
    }

    pub fn get<T: Record>(&self, key: &Key) -> Result<Option<Stored<T>>, Error> {
        self.0.get(key).map(decode).transpose()
    }
}

impl Store {
    pub async fn get<T: Record>(&self, key: &Key) -> Result<Option<Stored<T>>, Error> {
        self.item(key).await?.as_ref().map(decode).transpose()
    }

    pub(crate) fn item(&self, key: &Key) -> Call<'_, Option<Item>> {
        let request = self.client.get_item().table_name(self.name(key.table));
        let request = request.set_key(Some(key_item(key))).consistent_read(true);
        Box::pin(async { Ok(request.send().await?.item) })
    }

    /// Reads any number of keys, which must all be in one table. Duplicates are allowed.
    pub async fn fetch(&self, keys: impl IntoIterator<Item = Key>) -> Result<Items, Error> {
        self.fetch_set(HashSet::from_iter(keys)).await
    }

    fn fetch_set(&self, keys: HashSet<Key>) -> Call<'_, Items> {
        Box::pin(async move {
            let (known, keys): (Vec<_>, Vec<_>) =
                keys.into_iter().partition(|key| self.read_ahead.contains_key(key));
            let batches: Vec<_> = keys.chunks(BATCH).map(|batch| self.fetch_batch(batch)).collect();
            let found = stream::iter(batches).buffer_unordered(CONCURRENCY).try_concat().await?;
            let known = known.into_iter().filter_map(|key| {
                let item = self.read_ahead.get(&key)?.clone()?;
                Some((key, item))
            });
            Ok(Items(known.chain(found).collect()))
        })
    }

    /// Reads `keys` now, and returns a handle whose [`Self::fetch`] gives what was found without
    /// asking again. Use it for the first attempt at many plans: a later attempt needs fresh items.
    pub async fn read_ahead(&self, keys: Vec<Key>) -> Result<Self, Error> {
        let found = self.fetch(keys.clone()).await?;
        let mut store = self.clone();
        let outcomes = keys.into_iter().map(|key| (found.0.get(&key).cloned(), key));
        Arc::make_mut(&mut store.read_ahead).extend(outcomes.map(|(item, key)| (key, item)));
        Ok(store)
    }

    /// Reads the records at `keys` in the same order, skipping those that do not exist.
    pub async fn get_each<T: Record>(&self, keys: &[Key]) -> Result<Vec<Stored<T>>, Error> {
        let items = self.fetch(keys.to_vec()).await?;
        keys.iter().filter_map(|key| items.get(key).transpose()).collect()
    }

    async fn fetch_batch(&self, keys: &[Key]) -> Result<Vec<(Key, Item)>, Error> {
        let Some(table) = keys.first().map(|key| key.table) else { return Ok(Vec::new()) };
        let wanted =
            KeysAndAttributes::builder().set_keys(Some(keys.iter().map(key_item).collect()));
        let wanted = wanted.consistent_read(true).build().map_err(Error::failed)?;
        let mut pending = HashMap::from([(self.name(table), wanted)]);
        let (mut found, mut backoff) = (Vec::new(), Backoff::default());
        loop {
            let reply =
                self.client.batch_get_item().set_request_items(Some(pending)).send().await?;
            let items = reply.responses.into_iter().flat_map(HashMap::into_values).flatten();
            found.extend(items.map(|item| (subject(table, &item), item)));
            pending = reply.unprocessed_keys.unwrap_or_default();
            if pending.is_empty() {
                return Ok(found);
            }
            backoff.wait().await?;
        }
    }
}
