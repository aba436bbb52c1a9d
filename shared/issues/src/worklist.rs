//! The lists that staff work from. They include issues that are not public.

use std::collections::BTreeMap;

use jiff::Timestamp;
use store::{Error, Page, Range, Rejection, Store, Stored};

use crate::{Case, Issue, Query, TeamCode, catch_up, table};

/// The most entries that are examined for one page, and the most that are read at once.
const MAX_EXAMINED: usize = 3000;
const BATCH_SIZE: usize = 400;
const MAX_CANDIDATES: usize = 8;

/// Conditions that must all hold.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Worklist {
    /// Its words, status and one service.
    pub query: Query,
    pub is_hidden: Option<bool>,
    pub is_held: Option<bool>,
    pub is_flagged: bool,
    /// The issue must be with one of these.
    pub teams: Option<Vec<TeamCode>>,
    /// This and the next two are lists of open work.
    pub taken_by: Option<String>,
    pub is_unassigned: bool,
    pub overdue_at: Option<Timestamp>,
}

impl Worklist {
    /// The index range that holds every match, and is probably the smallest that does.
    pub async fn range(&self, store: &Store) -> Result<Range, Rejection> {
        if self.is_unassigned || self.overdue_at.is_some() {
            catch_up::check_caught_up(store).await?;
        }
        let (query, teams) = (&self.query, self.teams.as_ref());
        let own = [
            self.overdue_at.map(table::overdue),
            (self.is_held == Some(true)).then(Issue::waiting),
            self.is_flagged.then(table::flagged),
            self.taken_by.as_deref().map(table::taken_by),
            self.is_unassigned.then(table::unassigned),
        ];
        if let Some(range) = own.into_iter().flatten().next() {
            return Ok(range);
        }
        let words = Query { terms: query.terms.clone(), ..Query::default() };
        let ranges = teams.map(|teams| table::of_teams(teams, query.status)).into_iter();
        let ranges = ranges.chain(table::candidates(&words)).take(MAX_CANDIDATES).collect();
        let all = || Issue::newest(query.status, query.services.first(), self.is_hidden);
        Ok(store.sparsest(ranges).await?.unwrap_or_else(all))
    }

    /// The first `limit` matches in what is left of [`Self::range`].
    pub async fn page(
        &self,
        store: &Store,
        range: Range,
        limit: usize,
    ) -> Result<Page<Case>, Error> {
        Case::page(store, range, limit, |case| self.has(case)).await
    }

    fn has(&self, case: &Case) -> bool {
        let is_unassigned = case.is_work() && case.team().is_none() && case.assignee().is_none();
        let is_with = |teams: &Vec<TeamCode>| case.team().is_some_and(|team| teams.contains(team));
        self.query.describes(case)
            && self.is_hidden.is_none_or(|is_hidden| case.is_public() != is_hidden)
            && self.is_held.is_none_or(|is_held| case.is_waiting() == is_held)
            && (!self.is_flagged || !case.flags().is_empty())
            && self.teams.as_ref().is_none_or(is_with)
            && self.taken_by.as_ref().is_none_or(|id| case.is_work() && case.is_taken_by(id))
            && (!self.is_unassigned || is_unassigned)
            && self.overdue_at.is_none_or(|now| case.is_overdue(now))
    }
}

impl Case {
    /// Like `Store::page`, for a test that needs the whole case. The cases are for display only.
    pub(crate) async fn page(
        store: &Store,
        range: Range,
        limit: usize,
        keep: impl Fn(&Self) -> bool,
    ) -> Result<Page<Self>, Error> {
        let (mut cursor, mut examined) = (store.cursor(range), 0);
        let mut page = Page { entries: Vec::new(), next: None };
        while examined < MAX_EXAMINED {
            // One more than is wanted shows whether there is a next page.
            let wanted = (limit + 1 + examined).min(BATCH_SIZE);
            let hits = cursor.take(wanted).await?;
            let ids: Vec<_> = hits.iter().map(|hit| table::id_at(&hit.position)).collect();
            let cases = Self::named(store, &ids).await?.into_iter().filter(&keep);
            let cases: BTreeMap<_, _> = cases.map(|case| (case.id.clone(), case)).collect();
            for (hit, id) in hits.iter().zip(&ids) {
                let case = cases.get(id).filter(|case| case.is_at(&hit.position));
                if case.is_some() && page.entries.len() == limit {
                    page.next = page.entries.last().map(|(position, _)| String::clone(position));
                    return Ok(page);
                }
                page.entries
                    .extend(case.map(|it| (hit.position.clone(), Stored::derived(it.clone()))));
            }
            page.next = hits.get(wanted - 1).map(|last| last.position.clone());
            if page.next.is_none() {
                break;
            }
            examined += wanted;
        }
        Ok(page)
    }
}
