use std::num::NonZeroU16;

use schemars::JsonSchema;
use serde::Deserialize;
use store::{Page, Range, Record, Store, Stored};
use web::{PageToken, Problem};

const DEFAULT_SIZE: u16 = 25;
const MAX_SIZE: u16 = 200;

/// Which page of a collection is wanted.
#[derive(Deserialize, JsonSchema)]
pub struct Window {
    /// Items on a page: 25 unless given, and at most 200.
    #[serde(rename = "_num")]
    #[schemars(range(max = MAX_SIZE))]
    size: Option<NonZeroU16>,
    #[serde(rename = "_after")]
    #[schemars(skip)]
    after: Option<PageToken>,
    #[serde(rename = "_before")]
    #[schemars(skip)]
    before: Option<PageToken>,
}

impl Window {
    pub(crate) const PARAMETERS: [&str; 3] = ["_num", "_after", "_before"];

    pub(crate) fn largest() -> Self {
        Self { size: NonZeroU16::new(MAX_SIZE), after: None, before: None }
    }

    fn size(&self) -> usize {
        self.size.map_or(DEFAULT_SIZE, |size| size.get().min(MAX_SIZE)).into()
    }

    /// Reads the requested page of `range`, keeping the records that `keep` accepts.
    pub async fn read<T: Record>(
        &self,
        store: &Store,
        range: Range,
        keep: impl Fn(&T) -> bool,
    ) -> Result<Page<T>, Problem> {
        self.read_placed(store, range, |record, _| keep(record)).await
    }

    /// Like [`Self::read`], but `keep` is also given the record's position in the range.
    pub async fn read_placed<T: Record>(
        &self,
        store: &Store,
        range: Range,
        keep: impl Fn(&T, &str) -> bool,
    ) -> Result<Page<T>, Problem> {
        let (range, size) = self.place(range);
        Ok(store.page(range, size, keep).await?)
    }

    /// What is left of `range` from where the page starts, and the page's size.
    pub fn place(&self, range: Range) -> (Range, usize) {
        let range = match &self.before {
            Some(before) => range.reversed().after(Some(before.position())),
            None => range.after(self.after.as_ref().map(PageToken::position)),
        };
        (range, self.size())
    }

    /// This page of records that are already in memory, in the order of their ids.
    pub fn slice<T>(&self, records: Vec<Stored<T>>, id: fn(&T) -> String) -> Page<T> {
        let mut entries: Vec<_> = records.into_iter().map(|record| (id(&record), record)).collect();
        entries.sort_by(|a, b| a.0.cmp(&b.0));
        if let Some(before) = &self.before {
            entries.retain(|(id, _)| id.as_str() < before.position());
            entries.reverse();
        } else if let Some(after) = &self.after {
            entries.retain(|(id, _)| id.as_str() > after.position());
        }
        let has_more = entries.len() > self.size();
        entries.truncate(self.size());
        Page { next: entries.last().filter(|_| has_more).map(|(id, _)| id.clone()), entries }
    }

    /// Puts a page in the collection's order, and returns the positions that bound the pages
    /// before and after it.
    pub(crate) fn neighbours<T>(&self, page: &mut Page<T>) -> (Option<String>, Option<String>) {
        let start = self.before.as_ref().or(self.after.as_ref());
        let back = start.map(|start| {
            page.entries.first().map_or(start.position(), |(first, _)| first).to_owned()
        });
        if self.before.is_some() {
            page.entries.reverse();
            (page.next.take(), back)
        } else {
            (back, page.next.take())
        }
    }
}
