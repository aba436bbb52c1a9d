//! Reading ranges of keys, over several partitions as if they were one.

use std::collections::VecDeque;

use aws_sdk_dynamodb::types::AttributeValue::S;
use futures_util::future::try_join_all;

use crate::client::Call;
use crate::record::{Item, decode, subject, text};
use crate::{Error, Index, Key, Record, Store, Stored, Table};

/// Sorts after every character that a key can hold.
const LAST: char = char::MAX;
/// DynamoDB's limit for a sort key.
const MAX_SORT_KEY: usize = 1024;

/// The items of some partitions whose sort keys lie between two bounds.
#[derive(Debug, Clone)]
pub struct Range {
    pub(crate) table: Table,
    pub(crate) index: Option<Index>,
    pub(crate) partitions: Vec<String>,
    low: String,
    high: String,
    is_descending: bool,
    after: Option<String>,
}

impl Range {
    /// Partitions of the table itself, which are read consistently.
    pub fn of(table: Table, partitions: Vec<String>) -> Self {
        let (low, high) = ("\u{1}".to_owned(), LAST.to_string());
        Self { table, index: None, partitions, low, high, is_descending: false, after: None }
    }

    /// Partitions of an index, which may trail the table by a moment.
    pub fn listed(table: Table, index: Index, partitions: Vec<String>) -> Self {
        Self { index: Some(index), ..Self::of(table, partitions) }
    }

    /// Limits the range to keys from `low` onwards.
    pub fn from(self, low: &str) -> Self {
        Self { low: self.low.max(low.to_owned()), ..self }
    }

    /// Limits the range to keys up to `high`, including all keys that start with `high`.
    pub fn to(self, high: &str) -> Self {
        Self { high: self.high.min(format!("{high}{LAST}")), ..self }
    }

    pub fn prefix(self, prefix: &str) -> Self {
        self.from(prefix).to(prefix)
    }

    pub fn reversed(self) -> Self {
        Self { is_descending: !self.is_descending, ..self }
    }

    /// Resumes after a position that an earlier read gave.
    pub fn after(self, position: Option<&str>) -> Self {
        let after = position.map(|p| p[..p.floor_char_boundary(MAX_SORT_KEY)].to_owned());
        Self { after, ..self }
    }

    fn bounds(&self) -> (&String, &String) {
        match &self.after {
            Some(after) if self.is_descending => (&self.low, after.min(&self.high)),
            Some(after) => (after.max(&self.low), &self.high),
            None => (&self.low, &self.high),
        }
    }

    pub(crate) fn key_names(&self) -> [&'static str; 2] {
        self.index.map(Index::names).map_or(["pk", "sk"], |[_, partition, sort]| [partition, sort])
    }
}

/// One item of a range.
#[derive(Debug)]
pub struct Hit {
    /// The item's sort key in the range.
    pub position: String,
    /// The key of the record that this item holds, lists or points to.
    pub subject: Key,
    pub(crate) item: Item,
}

impl Hit {
    /// Decodes the item as a record. This works only for a range of records, not of index entries.
    pub fn record<T: Record>(&self) -> Result<Stored<T>, Error> {
        decode(&self.item)
    }
}

struct Partition {
    name: String,
    hits: VecDeque<Hit>,
    resume: Option<Item>,
    is_exhausted: bool,
}

/// Merges a range's partitions in key order, reading each a page at a time.
pub struct Cursor<'a> {
    pub(crate) store: &'a Store,
    pub(crate) range: Range,
    partitions: Vec<Partition>,
}

impl Store {
    /// Picks the range that seems to have the fewest hits, by sampling the start of each. If two
    /// samples are the same size, the one that reaches further wins. All the ranges must have the
    /// same sort order.
    pub async fn sparsest(&self, mut ranges: Vec<Range>) -> Result<Option<Range>, Error> {
        const SAMPLE: usize = 30;
        if ranges.len() < 2 {
            return Ok(ranges.pop());
        }
        let samples =
            ranges.iter().map(|range| async { self.cursor(range.clone()).take(SAMPLE).await });
        let mut samples: Vec<_> =
            try_join_all(samples.collect::<Vec<_>>()).await?.into_iter().zip(ranges).collect();
        samples.sort_by(|(a, range), (b, _)| {
            let reach = a.last().map(|hit| &hit.position).cmp(&b.last().map(|hit| &hit.position));
            a.len().cmp(&b.len()).then(if range.is_descending { reach } else { reach.reverse() })
        });
        Ok(samples.into_iter().next().map(|(_, range)| range))
    }

    pub fn cursor(&self, range: Range) -> Cursor<'_> {
        let (low, high) = range.bounds();
        let is_exhausted = low > high;
        let open = |name: &String| Partition {
            name: name.clone(),
            hits: VecDeque::new(),
            resume: None,
            is_exhausted,
        };
        Cursor { store: self, partitions: range.partitions.iter().map(open).collect(), range }
    }
}

impl Cursor<'_> {
    /// The next `count` hits. Fewer means that the range has ended.
    pub async fn take(&mut self, count: usize) -> Result<Vec<Hit>, Error> {
        let mut hits = Vec::new();
        while hits.len() < count {
            // Ask each partition for a third more than its even share, so that one page from each
            // is usually enough.
            let share = (count - hits.len()) * 4 / (3 * self.partitions.len().max(1));
            self.refill(share.min(count) + 2).await?;
            let heads = self.partitions.iter_mut().filter(|p| !p.hits.is_empty());
            let order = |a: &&mut Partition, b: &&mut Partition| {
                a.hits[0].position.cmp(&b.hits[0].position)
            };
            let next =
                if self.range.is_descending { heads.max_by(order) } else { heads.min_by(order) };
            let Some(hit) = next.and_then(|partition| partition.hits.pop_front()) else { break };
            hits.push(hit);
        }
        Ok(hits)
    }

    /// Skips up to `count` hits, and returns how many it skipped.
    pub async fn skip(&mut self, count: usize) -> Result<usize, Error> {
        const BATCH_SIZE: usize = 5000;
        let mut skipped = 0;
        while let passed @ 1.. = self.take((count - skipped).min(BATCH_SIZE)).await?.len() {
            skipped += passed;
        }
        Ok(skipped)
    }

    /// Reads the whole range and sorts it by `order`, so that later reads return the hits in that
    /// order. Returns `false` if there are more than `most` hits; do not use the cursor after that.
    pub async fn reorder<K: Ord>(
        &mut self,
        most: usize,
        order: impl Fn(&str) -> K,
    ) -> Result<bool, Error> {
        let mut hits = self.take(most + 1).await?;
        let is_whole = hits.len() <= most;
        hits.sort_by_cached_key(|hit| order(&hit.position));
        self.partitions = vec![Partition {
            name: String::new(),
            hits: hits.into(),
            resume: None,
            is_exhausted: true,
        }];
        Ok(is_whole)
    }

    /// Whether the range has no more hits.
    pub(crate) async fn is_done(&mut self) -> Result<bool, Error> {
        if self.partitions.iter().all(|partition| partition.hits.is_empty()) {
            self.refill(1).await?;
        }
        Ok(self.partitions.iter().all(|partition| partition.hits.is_empty()))
    }

    fn refill(&mut self, limit: usize) -> Call<'_, ()> {
        let (store, range) = (self.store, &self.range);
        let empty = self.partitions.iter_mut().filter(|p| p.hits.is_empty() && !p.is_exhausted);
        let reads: Vec<_> = empty.map(|partition| partition.refill(store, range, limit)).collect();
        Box::pin(async { try_join_all(reads).await.map(drop) })
    }
}

impl Partition {
    async fn refill(&mut self, store: &Store, range: &Range, limit: usize) -> Result<(), Error> {
        let [partition, sort] = range.key_names();
        let (low, high) = range.bounds();
        // A page can be empty and still not be the last.
        while self.hits.is_empty() && !self.is_exhausted {
            let query = store.client.query().table_name(store.name(range.table));
            let page = query
                .set_index_name(range.index.map(|index| index.names()[0].to_owned()))
                .key_condition_expression(format!(
                    "{partition} = :p AND {sort} BETWEEN :low AND :high"
                ))
                .expression_attribute_values(":p", S(self.name.clone()))
                .expression_attribute_values(":low", S(low.clone()))
                .expression_attribute_values(":high", S(high.clone()))
                .consistent_read(range.index.is_none())
                .scan_index_forward(!range.is_descending)
                .limit(limit.try_into().unwrap_or(i32::MAX))
                .set_exclusive_start_key(self.resume.take())
                .send()
                .await?;
            let hits = page.items.into_iter().flatten().map(|item| Hit {
                position: text(&item, sort).unwrap_or_default().to_owned(),
                subject: subject(range.table, &item),
                item,
            });
            self.hits.extend(hits.filter(|hit| range.after.as_ref() != Some(&hit.position)));
            self.resume = page.last_evaluated_key.filter(|key| !key.is_empty());
            self.is_exhausted = self.resume.is_none();
        }
        Ok(())
    }
}
