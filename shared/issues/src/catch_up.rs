//! Adds the open issues that format 1 stored to the work lists.

use futures_util::{StreamExt, TryStreamExt, stream};
use jiff::Timestamp;
use store::{Backfill, Error, Plan, Purpose, Range, Rejection, Service, Store, Stored};
use tokio::time::Instant;

use crate::{Case, Issue, IssueId, Status};

const CONCURRENCY: usize = 16;
/// A store with no more open issues than this is checked directly, so a new one need not wait for a sweep.
const MAX_CHECKED: usize = 400;

/// Goes on with the work until `until`. It does nothing once that is done.
pub async fn catch_up(store: &Store, now: Timestamp, until: Instant) -> Result<(), Error> {
    let visit = |issues: Vec<Stored<Issue>>| async move {
        let unlisted = unlisted(store, issues.into_iter().map(|it| it.record).collect()).await?;
        let commits: Vec<_> = unlisted.iter().map(|id| store.commit(|| list(store, id))).collect();
        stream::iter(commits).buffer_unordered(CONCURRENCY).try_collect().await
    };
    Backfill::run(store, (Service::Issues, Purpose::default(), open_issues()), (now, until), visit)
        .await
}

fn open_issues() -> Range {
    Issue::newest(Some(Status::Open), None, None)
}

async fn unlisted(store: &Store, issues: Vec<Issue>) -> Result<Vec<IssueId>, Error> {
    let cases = Case::of(store, issues).await?.into_iter();
    Ok(cases.filter(|case| !case.is_listed()).map(|case| case.issue.id).collect())
}

async fn list(store: &Store, id: &str) -> Result<Plan, Error> {
    Ok(Case::find(store, id).await?.map_or_else(Plan::new, |mut case| case.relist()))
}

/// Fails while the work lists would leave some issues out.
pub(crate) async fn check_caught_up(store: &Store) -> Result<(), Rejection> {
    if Backfill::has_passed(store, Service::Issues).await? {
        return Ok(());
    }
    let page = store.page::<Issue>(open_issues(), MAX_CHECKED, |_, _| true).await?;
    if page.next.is_none() && unlisted(store, page.records().collect()).await?.is_empty() {
        return Ok(());
    }
    let why = "earlier reports are still being added to this list: try again in a minute";
    Err(Rejection::Conflict(why.to_owned()))
}
