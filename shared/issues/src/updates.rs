//! The public history of all issues together.

use jiff::Timestamp;
use store::{Rejection, Store};

use crate::query::period;
use crate::search::{MAX_EXAMINED, STRIDE, too_deep};
use crate::{Issue, IssueId, Update, table};

/// The `size` updates after the first `skip`, newest first, of some issues or of all.
pub async fn public_updates(
    store: &Store,
    issues: &[IssueId],
    (start, end): (Option<Timestamp>, Option<Timestamp>),
    skip: usize,
    size: usize,
) -> Result<Vec<Update>, Rejection> {
    let (period, wanted) = (period(start, end), skip.saturating_add(size));
    // An issue's own updates are in no useful order, so all of them are read.
    let (range, enough) = if issues.is_empty() {
        (table::updates(period.as_ref()), wanted)
    } else {
        (Update::of(issues), usize::MAX)
    };
    let (mut cursor, mut found, mut examined) = (store.cursor(range), Vec::new(), 0);
    while found.len() < enough {
        let Some(updates) = cursor.readable::<Update>((enough - found.len()).min(STRIDE)).await?
        else {
            break;
        };
        examined += updates.len();
        if examined > MAX_EXAMINED {
            return Err(too_deep());
        }
        let owners = store
            .fetch(
                updates.iter().map(|(_, update)| Issue::key_of(&update.issue)).collect::<Vec<_>>(),
            )
            .await?;
        let is_public = |update: &Update| matches!(owners.get::<Issue>(&Issue::key_of(&update.issue)), Ok(Some(issue)) if !issue.is_hidden);
        let updates = updates.into_iter().map(|(_, stored)| stored.record).filter(is_public);
        found.extend(
            updates
                .filter(|update| period.as_ref().is_none_or(|period| period.contains(&update.at))),
        );
    }
    found.sort_by_key(|update| std::cmp::Reverse(update.at));
    Ok(found.into_iter().skip(skip).take(size).collect())
}
