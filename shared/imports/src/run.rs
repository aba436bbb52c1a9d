//! Streams rows from the reader to the store, a few hundred at a time.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Context, Result};
use futures_util::{StreamExt, TryStreamExt, stream};
use indicatif::{ProgressBar, ProgressStyle};
use jiff::Timestamp;
use store::{Items, Plan, Rejection, Store};
use tokio::sync::mpsc;
use validation::{Fault, Faults};

use super::existing::{self, Existing};
use super::importer::Importer;
use super::kind::Kind;
use super::outcome::{Effect, Outcome};
use super::reading::Reading;
use super::row::Row;
use super::tally::Tally;

/// Bounds the rows in memory: this many are being written while as many again wait.
const CHUNK: usize = 400;
const CONCURRENCY: usize = 16;
/// These retries come on top of the SDK's own, because DynamoDB throttles a new table until it has
/// scaled it up.
const RETRY_DELAYS_MS: [u64; 5] = [250, 1000, 4000, 15_000, 30_000];

fn progress_bar(length: u64) -> Result<ProgressBar> {
    let style = ProgressStyle::with_template("{wide_bar} {percent}% {msg} ({eta} left)")?;
    Ok(ProgressBar::new(length).with_style(style))
}

impl Importer {
    pub(crate) async fn run(&self, reading: Reading, is_dry_run: bool) -> Result<Tally> {
        let inputs = reading.survey()?;
        let sizes = reading.files.iter().map(|file| file.metadata().map_or(0, |about| about.len()));
        let progress = progress_bar(sizes.sum())?;
        let ((sender, mut receiver), bar) = (mpsc::channel(CHUNK), progress.clone());
        let reader = tokio::task::spawn_blocking(move || {
            inputs
                .into_iter()
                .try_for_each(|input| input.read(&bar, &mut |row| Ok(sender.blocking_send(row)?)))
        });

        let (mut tally, mut rows) = (Tally::default(), Vec::new());
        while let Some(row) = receiver.recv().await {
            rows.push(row);
            if rows.len() == CHUNK {
                self.write_chunk(&mut std::mem::take(&mut rows), is_dry_run, &mut tally, &progress)
                    .await?;
            }
        }
        self.write_chunk(&mut rows, is_dry_run, &mut tally, &progress).await?;
        progress.finish_and_clear();
        reader.await?.map(|()| tally)
    }

    /// Writes rows that have all been read already.
    pub(super) async fn write_all(&self, mut rows: Vec<Row>) -> Result<Tally> {
        let (mut tally, progress) = (Tally::default(), progress_bar(rows.len() as u64)?);
        for chunk in rows.chunks_mut(CHUNK) {
            self.write_chunk(chunk, false, &mut tally, &progress).await?;
            progress.inc(chunk.len() as u64);
        }
        progress.finish_and_clear();
        Ok(tally)
    }

    async fn write_chunk(
        &self,
        rows: &mut [Row],
        is_dry_run: bool,
        tally: &mut Tally,
        progress: &ProgressBar,
    ) -> Result<()> {
        let advice =
            || format!("stopped after {} rows: it is safe to run the import again", tally.stored);
        let effects = self.write(rows, is_dry_run).await.with_context(advice)?;
        for (row, effect) in rows.iter_mut().zip(effects) {
            let Some(effect) = effect else {
                tally.refuse(row).iter().for_each(|fault| {
                    progress.suspend(|| self.output.note(format_args!("{fault}")))
                });
                continue;
            };
            let id = self.id(&row.record);
            if matches!(self.kind, Kind::SorCodes | Kind::Accounts) {
                tally.measure(&id, row);
            }
            // A ticket's revisions are meant to share its number, and a repair's orders its reference.
            if !matches!(self.kind, Kind::Tickets | Kind::Repairs)
                && tally.is_repeat(&self.subject(&row.record))
            {
                row.note("an id is repeated, and the later row stands", id);
            }
            if self.kind == Kind::Repairs {
                let names = ["workOrderReference", "sorCode", "raisedAt"];
                let work = names.map(|name| row.record[name].to_string()).concat();
                if tally.is_repeat(&(self.subject(&row.record) + &work)) {
                    row.note(
                        "two rows are the same work, which is closed if either says so",
                        self.id(&row.record),
                    );
                }
            }
            tally.store(row, effect);
            tally.without_zone += u64::from(self.assumes_zone(&row.record));
        }
        progress.set_message(format!("{} rows", tally.stored + tally.refused));
        Ok(())
    }

    /// Writes rows and returns each one's effect. A refused row gives `None`, and its faults are
    /// left on the row. Rows with the same id are written in order, and the rest concurrently.
    async fn write(
        &self,
        rows: &mut [Row],
        is_dry_run: bool,
    ) -> Result<Vec<Option<Effect>>, store::Error> {
        let keys: Vec<_> = rows.iter().flat_map(|row| self.keys(row)).collect();
        let ahead = &with_retries(|| self.read_ahead(rows)).await?;
        let items = &with_retries(|| ahead.fetch(keys.clone())).await?;
        let mut effects = vec![None; rows.len()];
        let mut by_subject: BTreeMap<String, Vec<(usize, &mut Row)>> = BTreeMap::new();
        for (index, row) in rows.iter_mut().enumerate() {
            by_subject.entry(self.subject(&row.record)).or_default().push((index, row));
        }
        let groups = by_subject
            .into_values()
            .map(|group| self.write_in_order(group, ahead, items, is_dry_run));
        // A loader gathers the rows that are waiting into one write to the disk.
        let is_loaded = self.kind == Kind::Requests && self.store.has_loader();
        let concurrency = if is_loaded { CHUNK } else { CONCURRENCY };
        let written = stream::iter(groups).buffer_unordered(concurrency).try_concat().await?;
        let mut together = Plan::new();
        // Go backwards, because a plan keeps the first write to a key and the file's last row must
        // win.
        for (index, plan) in written.into_iter().rev() {
            effects[index] = Some(together.include(plan));
        }
        if !is_dry_run {
            with_retries(|| self.store.write_entries(&together)).await?;
        }
        Ok(effects)
    }

    /// Processes rows that share an id, and returns the writes still pending for each accepted row.
    async fn write_in_order(
        &self,
        rows: Vec<(usize, &mut Row)>,
        ahead: &Store,
        items: &Items,
        is_dry_run: bool,
    ) -> Result<Vec<(usize, Plan<Effect>)>, store::Error> {
        let keys = rows.iter().flat_map(|(_, row)| self.keys(row));
        let (mut existing, mut plans) = (Existing::among(items, self.kind, keys), Vec::new());
        // What was read ahead is out of date once a row has been tried.
        let mut ahead = Some(ahead);
        for (index, row) in rows {
            let before = existing.find(&self.keys(row)).cloned();
            existing::complete(self.kind, row, before.as_ref(), self.keeps_missing);
            let outcome = match row.faults.is_empty() {
                true => {
                    let is_planned_only = is_dry_run || self.only_overwrites();
                    with_retries(|| self.write_one(row, ahead.take(), is_planned_only)).await?
                }
                false => Err(row.faults.clone()),
            };
            match outcome {
                Ok(plan) => {
                    let plan = plan.map(|outcome| {
                        let key = self.keys(row).into_iter().next();
                        existing.settle((&self.id(&row.record), key), row, before, outcome)
                    });
                    // An import that was stopped may have stored an address without its street's entries.
                    let is_unchanged =
                        plan.outcome == Effect::Unchanged && self.kind != Kind::Addresses;
                    plans.push((
                        index,
                        if is_unchanged { Plan::nothing(Effect::Unchanged) } else { plan },
                    ));
                }
                Err(faults) => {
                    if !is_dry_run {
                        with_retries(|| self.note_refusal(&row.record, &faults)).await?;
                    }
                    row.faults = faults;
                }
            }
        }
        Ok(plans)
    }

    /// Commits a row, or only plans it if `is_planned_only`. Returns the writes still pending, or
    /// the row's faults.
    async fn write_one(
        &self,
        row: &Row,
        mut ahead: Option<&Store>,
        is_planned_only: bool,
    ) -> Result<Result<Plan<Outcome>, Faults>, store::Error> {
        let mut plan =
            || self.plan_from(ahead.take().unwrap_or(&self.store), &row.record, Timestamp::now());
        match if is_planned_only {
            plan().await
        } else {
            self.store.commit(plan).await.map(Plan::nothing)
        } {
            Ok(plan) => Ok(Ok(plan)),
            Err(Rejection::Invalid(faults)) => Ok(Err(faults)),
            Err(Rejection::Store(error)) if !matches!(error, store::Error::Unreadable { .. }) => {
                Err(error)
            }
            Err(other) => Ok(Err(Fault::worded("", other.to_string()).into())),
        }
    }
}

pub(super) async fn with_retries<T, F: Future<Output = Result<T, store::Error>>>(
    mut attempt: impl FnMut() -> F,
) -> Result<T, store::Error> {
    for pause in RETRY_DELAYS_MS {
        match attempt().await {
            Err(store::Error::Busy | store::Error::Timeout) => {
                tokio::time::sleep(Duration::from_millis(pause)).await
            }
            outcome => return outcome,
        }
    }
    attempt().await
}
