//! A quicker way for an import into an embedded engine, which waits for the disk after each item of a batch.

use std::sync::Arc;

use futures_util::future::BoxFuture;

use crate::plan::{Action, Write};
use crate::record::Item;
use crate::{Error, Guard, Key, Store};

/// Writes straight to the engine that is behind a [`Store`].
pub trait Loader: Send + Sync {
    /// Makes all the changes durable, or none of them. Gives `false` if a guard fails.
    fn load(&self, changes: Vec<ItemChange>) -> BoxFuture<'_, Result<bool, Error>>;
}

/// A put or a delete of one item.
#[derive(Debug)]
#[non_exhaustive]
pub struct ItemChange {
    pub table_name: String,
    pub partition: String,
    pub sort: String,
    /// `None` deletes it.
    pub item: Option<Item>,
    pub guard: Guard,
}

impl Store {
    /// A handle whose bulk plans and entries are written by `loader`.
    pub fn loading_by(mut self, loader: impl Loader + 'static) -> Self {
        self.loader = Some(Arc::new(loader));
        self
    }

    pub fn has_loader(&self) -> bool {
        self.loader.is_some()
    }

    /// The loader, if there is one and it can do these writes. It leaves no record in the table's
    /// stream, which a job needs if it is to start at once.
    pub(crate) fn loader_for<'a>(
        &self,
        mut writes: impl Iterator<Item = &'a Write>,
    ) -> Option<&dyn Loader> {
        let is_plain = |write: &Write| {
            !matches!(write.action, Action::Check) && !write.key.partition.starts_with("job#")
        };
        self.loader.as_deref().filter(|_| writes.all(is_plain))
    }

    pub(crate) fn change(&self, Write { key, action, guard }: Write) -> ItemChange {
        let item = if let Action::Put(item) = action { Some(item) } else { None };
        let Key { table, partition, sort } = key;
        ItemChange { table_name: self.name(table), partition, sort, item, guard }
    }
}
