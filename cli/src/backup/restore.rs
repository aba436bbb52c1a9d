//! Fills an empty store from a backup. The store may be live, so the services' keys are paused
//! meanwhile, and the order of the writes protects the routes that need no key.

use std::sync::Arc;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use base64::prelude::{BASE64_STANDARD, Engine};
use futures_util::future::try_join_all;
use object_store::path::Path;
use object_store::{ObjectStore, ObjectStoreExt};
use photos::Attachment;
use store::{ApiKey, Backfill, Service};

use super::contents::{ByTable, Contents, Stage, stage};
use super::file::Entry;
use super::unfinished::{Progress, Unfinished};
use super::{Origin, PHOTOS_AT_ONCE, keys};
use crate::tables::{Item, KEYS};
use crate::target::Deployment;

/// Progress is saved after each batch of this many items.
const BATCH_SIZE: usize = 400;

pub(crate) struct Restore<'a> {
    pub(crate) origin: Origin,
    pub(crate) to: &'a Deployment,
    /// The one service to restore, with its keys.
    pub(crate) service: Option<Service>,
    pub(crate) bucket: Option<&'a str>,
    /// Whether the copy must not call the original's webhooks and peers.
    pub(crate) is_drill: bool,
}

/// The sweeper makes these again from the records.
fn is_rebuilt(item: &Item) -> bool {
    tallies::is_derived_key(item.text("pk")) || item.text("pk") == Backfill::PARTITION
}

impl Restore<'_> {
    /// Returns how many items and photos it has stored.
    pub(crate) async fn run(&self) -> Result<(u64, u64)> {
        let (store, contents) = (&self.to.store, self.check_origin().await?);
        let photos =
            if contents.photos > 0 { Some(self.to.photos(self.bucket).await?) } else { None };
        let mut mark = self.begin(&contents).await?;
        let write = async {
            if let Progress::Copying(done) = mark.progress {
                // Only a file can resume midway. A table may have changed, so it is copied from the
                // start.
                let done = if matches!(self.origin, Origin::File(_)) { done } else { 0 };
                self.put(&contents.first).await?;
                self.copy_middle(&mut mark, done, &contents.identity, photos).await?;
                self.rebuild_search_entries(&contents).await?;
                // The sweeper may have walked the records while only some of them were here.
                for service in &mark.services {
                    Backfill::forget(store, *service).await?;
                }
                self.put(&contents.last).await?;
                mark.advance(store, Progress::Copied).await?;
            }
            self.put(&contents.rights).await?;
            for service in &mark.services {
                crate::audit::entry(*service, "restore", "")
                    .with_note(mark.origin.clone())
                    .store(store)
                    .await?;
            }
            for key in &contents.keys {
                keys::merge(store, key).await?;
            }
            anyhow::Ok(mark.end(store).await?)
        };
        write
            .await
            .context("the restore stopped: run the same command again, and it will go on")?;
        Ok((contents.items + contents.keys.len() as u64, contents.photos))
    }

    fn wants(&self, entry: &Entry) -> bool {
        match (entry, self.service) {
            (Entry::Item { table, item }, _) if self.would_write_to_somebody(table, item) => false,
            (Entry::Item { item, .. }, _) if is_rebuilt(item) => false,
            (_, None) => true,
            (Entry::Item { table, .. }, Some(service)) => table == service.name() || table == KEYS,
            (Entry::Photo { name, .. }, Some(service)) => {
                let owners = [
                    (Attachment::PREFIX, Service::Locate),
                    (repairs::Progress::PHOTO_PREFIX, Service::Repairs),
                ];
                let owner = owners.into_iter().find(|(prefix, _)| name.starts_with(prefix));
                service == owner.map_or(Service::Issues, |(_, owner)| owner)
            }
        }
    }

    /// The original has probably sent what was waiting when it was copied. Only 811's notices are
    /// worth sending twice, since one may say to stop digging. A drill must reach nobody, then or later.
    fn would_write_to_somebody(&self, table: &str, item: &Item) -> bool {
        let is_unsent = notices::is_unsent_key(item.text("pk"), item.text("pk2"));
        match self.is_drill {
            true => {
                let pk = item.text("pk");
                is_unsent || notices::is_thread_key(pk) || pk.starts_with("members#")
            }
            false => is_unsent && table != Service::Locate.name(),
        }
    }

    /// Reads all of the origin, and writes nothing.
    async fn check_origin(&self) -> Result<Contents> {
        let (mut pass, mut contents) =
            (self.origin.pass(&self.to.tables, "checking").await?, Contents::default());
        while let Some(entry) = pass.next().await? {
            match entry {
                entry if !self.wants(&entry) => {}
                Entry::Item { table, item } => contents.add(table, item)?,
                Entry::Photo { .. } => contents.photos += 1,
            }
        }
        contents.keys.retain(|key| self.service.is_none_or(|service| service == key.service));
        if self.to.stack.is_some() && contents.keys.iter().any(ApiKey::is_demo) {
            contents.keys.retain(|key| !key.is_demo());
            eprintln!(
                "Note: the demo keys are left out. Any demo records are restored like the others."
            );
        }
        if self.is_drill {
            contents.leave_out_recipients()?;
        }
        contents.identity = pass.identity();
        ensure!(
            !contents.services.is_empty() || !contents.keys.is_empty(),
            "there is nothing to restore in {}",
            self.describe(&contents)
        );
        Ok(contents)
    }

    /// Returns a description that uniquely identifies this restore, so that a rerun can recognise
    /// it.
    fn describe(&self, contents: &Contents) -> String {
        let service = self.service.map(|service| format!(", for {service}")).unwrap_or_default();
        format!("{}{service}{}", contents.identity, if self.is_drill { ", as a drill" } else { "" })
    }

    /// Resumes from this restore's `Unfinished` record, or checks that the store is empty and
    /// writes one.
    async fn begin(&self, contents: &Contents) -> Result<Unfinished> {
        let store = &self.to.store;
        let origin = self.describe(contents);
        let mut mark = match Unfinished::find(store).await? {
            Some(mark) if mark.origin == origin => mark,
            Some(mark) => bail!(
                "the store has a part of {}: finish that restore, or use a new store",
                mark.origin
            ),
            None => {
                self.check_empty(&contents.services).await?;
                let services = contents.services.clone();
                let mark = Unfinished { origin, services, progress: Progress::Pausing };
                store.put(&mark).await?;
                mark
            }
        };
        if mark.progress == Progress::Pausing {
            if keys::set_paused(store, &mark.services, true).await? {
                self.wait_for_caches().await?;
            }
            // Check again, because a client may have written something before its key was paused.
            if let Err(refusal) = self.check_empty(&mark.services).await {
                mark.end(store).await?;
                return Err(refusal);
            }
            mark.advance(store, Progress::Copying(0)).await?;
        }
        Ok(mark)
    }

    /// Waits for the pause to take effect: a warm function caches a key for `CacheSeconds`.
    async fn wait_for_caches(&self) -> Result<()> {
        let stack = self.to.describe().await?;
        if let Some(seconds) = stack.and_then(|it| it.parameter("CacheSeconds")?.parse().ok()) {
            eprintln!("Waiting {seconds} seconds, until no function still takes the paused keys.");
            tokio::time::sleep(Duration::from_secs(seconds)).await;
        }
        Ok(())
    }

    async fn check_empty(&self, written: &[Service]) -> Result<()> {
        let tables = &self.to.tables;
        let is_whole = matches!(self.origin, Origin::File(_)) && self.service.is_none();
        for service in Service::ALL {
            let is_written = written.contains(&service);
            if self.to.lacks_table(service).await {
                ensure!(
                    !is_written,
                    "the stack has no table for {service}: upgrade the stack first"
                );
            } else if is_whole || is_written {
                ensure!(
                    tables.is_empty(&tables.name(service.name())).await?,
                    "the store already has data or settings of {service}, and a restore needs an empty one. --service restores one service alone"
                );
            }
        }
        Ok(())
    }

    async fn put(&self, items: &ByTable) -> Result<()> {
        for (table, items) in items {
            self.to.tables.put(&self.to.tables.name(table), items).await?;
        }
        Ok(())
    }

    /// Copies the photos and the middle stage's items, skipping the first `done` entries.
    async fn copy_middle(
        &self,
        mark: &mut Unfinished,
        done: u64,
        identity: &str,
        album: Option<Arc<dyn ObjectStore>>,
    ) -> Result<()> {
        let mut pass = self.origin.pass(&self.to.tables, "restoring").await?;
        let (mut items, mut photos, mut count) = (ByTable::new(), Vec::new(), 0);
        loop {
            let entry = pass.next().await?;
            let is_end = entry.is_none();
            count += 1;
            match entry.filter(|entry| count > done && self.wants(entry)) {
                Some(Entry::Item { table, item })
                    if table != KEYS && stage(&table, &item) == Stage::Middle =>
                {
                    items.entry(table).or_default().push(item)
                }
                Some(Entry::Photo { name, base64 }) => {
                    photos.push((Path::parse(name)?, BASE64_STANDARD.decode(base64)?))
                }
                _ => {}
            }
            if is_end
                || photos.len() == PHOTOS_AT_ONCE
                || items.values().map(Vec::len).sum::<usize>() == BATCH_SIZE
            {
                self.put(&std::mem::take(&mut items)).await?;
                if let Some(album) = &album {
                    try_join_all(
                        photos
                            .drain(..)
                            .map(async |(name, bytes)| album.put(&name, bytes.into()).await),
                    )
                    .await?;
                }
                mark.advance(&self.to.store, Progress::Copying(count)).await?;
            }
            if is_end {
                ensure!(pass.identity() == identity, "the backup changed while it was read");
                return Ok(());
            }
        }
    }

    /// Rebuilds the registries' search entries. A copy of a live store can have a record without
    /// its entries, and a search would then wrongly clear that person. A point-in-time restore has
    /// the same risk, because it can hold part of a transaction.
    async fn rebuild_search_entries(&self, contents: &Contents) -> Result<()> {
        let items = contents.last.get(Service::Registry.name()).into_iter().flatten();
        for item in items.filter(|item| item.text("pk") == "settings") {
            let settings: registry::Settings = serde_json::from_str(item.text("data"))?;
            for jurisdiction in settings.jurisdictions.keys() {
                registry::rewrite_entries(&self.to.store, jurisdiction).await?;
            }
        }
        Ok(())
    }
}
