//! Runs a search. The request that starts one runs it for a few seconds, and the sweeper does the
//! rest. Both may be at it together, so each write is conditional on the search's own item.

use futures_util::future::try_join_all;
use futures_util::{StreamExt, TryStreamExt, stream};
use jiff::Timestamp;
use store::{Error, Guard, Plan, Record, Store, Stored};
use tokio::time::Instant;
use trail::{Actor, Entry};

use crate::recipients::WithRecipients;
use crate::search::Place;
use crate::{Finding, Goal, Records, Search, clear_receipts};

const CONCURRENCY: usize = 16;

/// Gives a turn to each of a service's searches that has work to do.
pub async fn advance_due<R: Records>(
    store: &Store,
    now: Timestamp,
    until: Instant,
) -> Result<(), Error> {
    let due =
        store.page::<Search>(Search::due(R::SERVICE, now), 10, |it, _| it.is_current(now)).await?;
    try_join_all(due.entries.iter().map(|(_, search)| advance::<R>(store, &search.id, now, until)))
        .await?;
    Ok(())
}

/// Runs a search until it has finished, or `until` has passed.
pub async fn advance<R: Records>(
    store: &Store,
    id: &str,
    now: Timestamp,
    until: Instant,
) -> Result<(), Error> {
    while Instant::now() < until {
        let search = Search::find(store, R::SERVICE, id, now).await?;
        // The caller's clock may be a little behind that of whoever started the search.
        let has_work = |it: &Stored<Search>| {
            it.finished_at.is_none() || it.due_at().is_some_and(|due| due <= now)
        };
        let Some((goal, search)) =
            search.filter(has_work).and_then(|it| Some((it.goal()?, it.record)))
        else {
            break;
        };
        let step = Step { store, search: &search, goal: &goal, now };
        match search.finished_at {
            Some(_) => {
                step.update(|search| *search = search.erasing(&Actor::retention(), now)).await?
            }
            None => step.take::<WithRecipients<R>>(until).await?,
        }
    }
    Ok(())
}

/// One page of a search.
struct Step<'a> {
    store: &'a Store,
    search: &'a Search,
    goal: &'a Goal,
    now: Timestamp,
}

impl Step<'_> {
    async fn take<R: Records>(&self, until: Instant) -> Result<(), Error> {
        let Place { list, after } = &self.search.place;
        let Some(range) = R::lists(self.goal).into_iter().nth(*list) else {
            self.forget_repeats().await?;
            return self.update(|search| search.finish(self.now)).await;
        };
        let range = self.search.within_period(range).after(after.as_deref());
        let mut page = R::candidates(self.store, *list, range, self.goal).await?;
        let next = match page.next.take() {
            Some(after) => Place { list: *list, after: Some(after) },
            None => Place { list: list + 1, after: None },
        };
        let judged: Vec<_> = page.records().map(|id| self.judge::<R>(id)).collect();
        let findings: Vec<_> = stream::iter(judged).buffered(CONCURRENCY).try_collect().await?;
        let mut untouched = Vec::new();
        for finding in findings.into_iter().flatten() {
            match self.search.eraser.as_ref().filter(|_| finding.kept_because.is_none()) {
                // The page is read again at the next turn, when what is erased no longer matches.
                Some(_) if Instant::now() >= until => return Ok(()),
                Some(actor) => self.store.commit(|| self.erasure::<R>(&finding.id, actor)).await?,
                None => untouched.push(finding),
            }
        }
        self.update(|search| {
            untouched.iter().for_each(|finding| search.note(finding.clone()));
            search.place = next.clone();
        })
        .await
    }

    async fn judge<R: Records>(&self, id: String) -> Result<Option<Finding>, Error> {
        match R::erasure(self.store, &id, self.goal, self.now).await {
            // One damaged record must neither stop the search nor pass as clean.
            Err(Error::Unreadable { .. }) => {
                let kept_because = Some("it cannot be read".to_owned());
                Ok(Some(Finding { id, is_theirs: false, fields: Vec::new(), kept_because }))
            }
            plan => Ok(plan?.map(|plan| plan.outcome)),
        }
    }

    /// Plans to erase a record, with its audit entry and its line in the search's findings.
    async fn erasure<R: Records>(&self, id: &str, actor: &Actor) -> Result<Plan, Error> {
        let mut plan = Plan::new();
        let Some(search) = self.current().await? else { return Ok(plan) };
        let Some(erasure) = R::erasure(self.store, id, self.goal, self.now).await? else {
            return Ok(plan);
        };
        let finding = plan.include(erasure);
        if finding.kept_because.is_none() {
            plan.include(clear_receipts(self.store, R::SERVICE, id).await?);
            let record = format!("{}/{id}", R::COLLECTION);
            Entry::new(R::SERVICE, actor, "erase", &record, self.now)
                .with_fields(&finding.fields)
                .add_to(&mut plan);
        }
        plan.include(search.changed(|search| search.note(finding)));
        Ok(plan)
    }

    /// Another request for the same person holds their contact, so an erasure deletes it. One for
    /// another period is still needed.
    async fn forget_repeats(&self) -> Result<(), Error> {
        if self.search.eraser.is_none() || !self.search.is_whole_request() {
            return Ok(());
        }
        for other in self.store.all::<Search>(Search::requests(self.search.service)).await? {
            if other.repeats(self.search) {
                let delete = || async {
                    let mut plan = Plan::new();
                    plan.delete(other.key(), Guard::None);
                    Ok::<_, Error>(plan)
                };
                self.store.commit(delete).await?;
            }
        }
        Ok(())
    }

    async fn update(&self, change: impl Fn(&mut Search)) -> Result<(), Error> {
        let plan =
            || async { Ok(self.current().await?.map_or_else(Plan::new, |it| it.changed(&change))) };
        self.store.commit(plan).await
    }

    /// The search, unless it has been stopped, started again or taken past this step.
    async fn current(&self) -> Result<Option<Stored<Search>>, Error> {
        let progress = |it: &Search| (it.started_at, it.finished_at, it.place.clone());
        let search =
            Search::find(self.store, self.search.service, &self.search.id, self.now).await?;
        Ok(search.filter(|search| progress(search) == progress(self.search)))
    }
}
