//! Raw access to a store's DynamoDB tables, for the commands that copy or inspect whole tables.

use std::collections::{BTreeMap, HashMap};

use anyhow::{Context, Result, bail};
use aws_sdk_dynamodb::Client;
use aws_sdk_dynamodb::config::Builder;
use aws_sdk_dynamodb::config::retry::RetryConfig;
use aws_sdk_dynamodb::config::timeout::TimeoutConfig;
use aws_sdk_dynamodb::types::{AttributeValue, PutRequest, TableDescription, WriteRequest};
use futures_util::{Stream, StreamExt, TryStreamExt, stream};
use serde::{Deserialize, Serialize};
use std::time::Duration;

/// The suffix of the API key table, whose full name is `<stack>-keys`.
pub(crate) const KEYS: &str = "keys";
/// DynamoDB's limit for one `BatchWriteItem`.
const BATCH: usize = 25;
const CONCURRENCY: usize = 8;
/// DynamoDB throttles a new table until it has scaled it up. With pauses that grow to ten seconds,
/// this many attempts last about four minutes.
const MAX_ATTEMPTS: u32 = 30;

/// An attribute in DynamoDB's own JSON. The store has no other types.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Attribute {
    S(String),
    N(String),
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Item(BTreeMap<String, Attribute>);

impl Item {
    /// An attribute as text, which is empty if the item lacks it.
    pub(crate) fn text(&self, name: &str) -> &str {
        self.0.get(name).map_or("", |(Attribute::S(text) | Attribute::N(text))| text)
    }

    pub(crate) fn blank_settings() -> Self {
        let texts = [("pk", "settings"), ("sk", "settings"), ("revision", "blank"), ("data", "{}")];
        let texts = texts.map(|(name, text)| (name.to_owned(), Attribute::S(text.to_owned())));
        Self(
            texts
                .into_iter()
                .chain([("format".to_owned(), Attribute::N(store::FORMAT.to_string()))])
                .collect(),
        )
    }

    pub(crate) fn is_audit(&self) -> bool {
        self.text("pk").starts_with(trail::Entry::KEY_PREFIX)
    }

    pub(crate) fn set_text(&mut self, name: &str, text: String) {
        self.0.insert(name.to_owned(), Attribute::S(text));
    }

    fn read(item: HashMap<String, AttributeValue>) -> Result<Self> {
        let attribute = |(name, value)| match value {
            AttributeValue::S(text) => Ok((name, Attribute::S(text))),
            AttributeValue::N(number) => Ok((name, Attribute::N(number))),
            _ => bail!("an item has the attribute {name}, of a type that Civicline does not store"),
        };
        item.into_iter().map(attribute).collect::<Result<_>>().map(Self)
    }

    fn put(&self) -> Result<WriteRequest> {
        let item = self.0.clone().into_iter().map(|(name, value)| match value {
            Attribute::S(text) => (name, AttributeValue::S(text)),
            Attribute::N(number) => (name, AttributeValue::N(number)),
        });
        Ok(WriteRequest::builder()
            .put_request(PutRequest::builder().set_item(Some(item.collect())).build()?)
            .build())
    }
}

pub(crate) struct Tables {
    pub(crate) client: Client,
    prefix: String,
}

impl Tables {
    pub(crate) fn new(config: Builder, prefix: &str) -> Self {
        let config = config
            .retry_config(
                RetryConfig::standard()
                    .with_max_attempts(5)
                    .with_initial_backoff(Duration::from_millis(200)),
            )
            .timeout_config(
                TimeoutConfig::builder().operation_attempt_timeout(Duration::from_secs(60)).build(),
            );
        Self { client: Client::from_conf(config.build()), prefix: prefix.to_owned() }
    }

    /// Returns a table's full name, given a suffix such as `issues`.
    pub(crate) fn name(&self, suffix: &str) -> String {
        format!("{}-{suffix}", self.prefix)
    }

    /// `None` if there is no such table.
    pub(crate) async fn describe(&self, name: &str) -> Result<Option<TableDescription>> {
        match self.client.describe_table().table_name(name).send().await {
            Err(error)
                if error
                    .as_service_error()
                    .is_some_and(|it| it.is_resource_not_found_exception()) =>
            {
                Ok(None)
            }
            reply => Ok(reply.with_context(|| format!("cannot look at the table {name}"))?.table),
        }
    }

    /// An audit trail does not count, since making a key starts one.
    pub(crate) async fn is_empty(&self, name: &str) -> Result<bool> {
        self.scan(name).try_all(async |item| item.is_audit()).await
    }

    /// Streams every item. Each read is consistent, but the scan as a whole is not a snapshot.
    pub(crate) fn scan(&self, name: &str) -> impl Stream<Item = Result<Item>> + use<> {
        let (scan, name) =
            (self.client.scan().table_name(name).consistent_read(true), name.to_owned());
        let items = stream::unfold(scan.into_paginator().items().send(), async |mut items| {
            Some((items.next().await?, items))
        });
        items.map(move |item| {
            Item::read(item.with_context(|| format!("cannot read the table {name}"))?)
        })
    }

    pub(crate) async fn put(&self, name: &str, items: &[Item]) -> Result<()> {
        let batches = items.chunks(BATCH).map(|batch| self.put_batch(name, batch));
        let written = stream::iter(batches).buffer_unordered(CONCURRENCY).try_collect().await;
        written.with_context(|| format!("cannot write to the table {name}"))
    }

    async fn put_batch(&self, name: &str, items: &[Item]) -> Result<()> {
        let mut pending =
            HashMap::from([(name.to_owned(), items.iter().map(Item::put).collect::<Result<_>>()?)]);
        for attempt in 0..MAX_ATTEMPTS {
            let reply = self
                .client
                .batch_write_item()
                .set_request_items(Some(pending.clone()))
                .send()
                .await;
            match reply.map_err(store::Error::from) {
                Ok(reply) => pending = reply.unprocessed_items.unwrap_or_default(),
                Err(store::Error::Busy) => {}
                Err(error) => return Err(error.into()),
            }
            if pending.is_empty() {
                return Ok(());
            }
            tokio::time::sleep(
                Duration::from_millis(50 << attempt.min(8)).min(Duration::from_secs(10)),
            )
            .await;
        }
        Err(store::Error::Busy.into())
    }
}
