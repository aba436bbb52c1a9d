//! The table keys and index entries of the issues service. Lists of issues sort by
//! `{created}#{id}`, so a page position from one list is valid in the others.

mod places;
mod work;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use jiff::Timestamp;
use store::{Index, Job, JobKind, Key, Listing, Pointer, Range, Record, Service, Table};
use store::{instant, path, shard, shards};
use validation::{Bounds, Circle};

use crate::forward::Grant;
use crate::index::Unindexed;
use crate::terms::{Term, plain};
use crate::{
    Issue, IssueId, Query, ServiceCode, ServiceDefinition, ServiceType, Status, Step, Update,
};

pub(crate) use places::{all_of_districts, point_of};
pub(crate) use work::{flagged, id_at, of_teams, overdue, taken_by, unassigned};

const TABLE: Table = Table::Of(Service::Issues);
const HIDDEN: &str = "Hidden";

/// Grid resolutions in cells per degree. The cells are about 400 m, 3 km, 28 km and 220 km across.
const GRIDS: [f64; 4] = [256.0, 32.0, 4.0, 0.5];
/// A bounding box is searched on the finest grid that covers it in at most this many cells. If none
/// does, no grid is used.
const MAX_CELLS: usize = 25;

fn partition(id: &IssueId) -> String {
    path(&["issue", &id.canonical()])
}

fn statuses(status: Option<Status>) -> Vec<&'static str> {
    status.map_or(vec![Status::Open.name(), Status::Closed.name()], |one| vec![one.name()])
}

fn within(range: Range, period: Option<&RangeInclusive<Timestamp>>) -> Range {
    let range = period.iter().fold(range, |range, period| {
        range.from(&instant(*period.start())).to(&instant(*period.end()))
    });
    range.reversed()
}

impl Issue {
    pub fn key_of(id: &IssueId) -> Key {
        Key::new(TABLE, partition(id), "issue")
    }

    /// The list for staff, newest first. It can include hidden issues, which `status` does not
    /// filter.
    pub fn newest(
        status: Option<Status>,
        code: Option<&ServiceCode>,
        is_hidden: Option<bool>,
    ) -> Range {
        let shown = statuses(status).into_iter().filter(|_| is_hidden != Some(true));
        let lists = shown.chain(Some(HIDDEN).filter(|_| is_hidden != Some(false)));
        let range = match code {
            Some(code) => {
                Range::listed(TABLE, Index::Third, lists.map(|list| service(code, list)).collect())
            }
            None => Range::listed(
                TABLE,
                Index::First,
                lists.flat_map(|list| shards(&path(&["issues", list]))).collect(),
            ),
        };
        range.reversed()
    }

    fn position(&self) -> String {
        path(&[&instant(self.created_at), &self.id.canonical()])
    }

    /// Its entries under each word, tag and grid cell.
    pub(crate) fn entries(&self) -> impl Iterator<Item = Pointer> {
        let report = &self.report;
        let mut lists: BTreeSet<_> =
            report.terms().iter().flat_map(Term::keys).map(|key| word(&key)).collect();
        lists.extend(report.all_tags().map(|name| tag(&plain(name))));
        for (grid, at) in GRIDS.into_iter().filter_map(|grid| Some((grid, report.position?))) {
            lists.insert(cell(grid, line(grid, *at.latitude), line(grid, *at.longitude)));
        }
        lists
            .into_iter()
            .map(|list| Pointer { at: Key::new(TABLE, list, self.position()), to: self.key() })
    }
}

impl Record for Issue {
    fn key(&self) -> Key {
        Self::key_of(&self.id)
    }

    /// A hidden issue leaves the public lists, so that their pages can be counted by keys alone.
    fn listings(&self) -> Vec<Listing> {
        let (id, list) =
            (self.id.canonical(), if self.is_hidden { HIDDEN } else { self.status.name() });
        let changed = Index::Second.at(
            shard(&path(&["changed", list]), &id),
            format!("{}#{}", instant(self.updated_at), self.position()),
        );
        let listings = [
            Index::First.at(shard(&path(&["issues", list]), &id), self.position()),
            Index::Third.at(service(&self.report.service(), list), self.position()),
        ];
        listings.into_iter().chain((!self.is_hidden).then_some(changed)).collect()
    }
}

fn word(key: &str) -> String {
    path(&["word", key])
}

fn tag(name: &str) -> String {
    path(&["tag", &format!("{name:.100}")])
}

fn service(code: &ServiceCode, status: &str) -> String {
    path(&["requests", &code.canonical(), status])
}

pub(crate) fn line(grid: f64, degrees: f64) -> i32 {
    (degrees * grid).floor() as i32
}

fn cell(grid: f64, row: i32, column: i32) -> String {
    format!("cell#{grid}#{row}#{column}")
}

/// The row and column of each cell of a grid that a box reaches, unless there are too many.
fn cells_of(bounds: &Bounds, grid: f64) -> Option<BTreeSet<[i32; 2]>> {
    let lines = |span: &RangeInclusive<f64>| line(grid, *span.start())..=line(grid, *span.end());
    let row = |row| bounds.longitudes.iter().flat_map(lines).map(move |column| [row, column]);
    let cells: Vec<_> = lines(&bounds.latitudes).flat_map(row).take(MAX_CELLS + 1).collect();
    (cells.len() <= MAX_CELLS).then(|| cells.into_iter().collect())
}

fn cells(bounds: &Bounds) -> Option<Vec<String>> {
    GRIDS.into_iter().find_map(|grid| {
        Some(
            cells_of(bounds, grid)?
                .into_iter()
                .map(|[row, column]| cell(grid, row, column))
                .collect(),
        )
    })
}

/// The issues of some services that are on the public lists, and have the query's status and period.
pub(crate) fn of_services<'a>(
    codes: impl IntoIterator<Item = &'a ServiceCode>,
    query: &Query,
) -> Range {
    let lists = |code| statuses(query.status).into_iter().map(move |status| service(code, status));
    let lists: BTreeSet<_> = codes.into_iter().flat_map(lists).collect();
    within(Range::listed(TABLE, Index::Third, lists.into_iter().collect()), query.created.as_ref())
}

/// Index ranges to choose from for a search. Each holds every match, and is probably smaller than
/// the list of all issues.
pub(crate) fn candidates(query: &Query) -> impl Iterator<Item = Range> {
    let services = (!query.services.is_empty()).then(|| of_services(&query.services, query));
    let places = query.bounds.clone().into_iter().chain(query.circle.as_ref().map(Circle::bounds));
    let words = query.terms.iter().flat_map(Term::narrowest_keys).map(|key| word(&key));
    let lists = query.tags.iter().map(|name| tag(name)).chain(words).map(|list| vec![list]);
    let entries = places
        .filter_map(|bounds| cells(&bounds))
        .chain(lists)
        .map(|lists| Range::of(TABLE, lists));
    // On a map of a whole city, the open issues are few among those of its cells.
    let is_open_in_box = query.status == Some(Status::Open) && query.bounds.is_some();
    let lists = services.or_else(|| is_open_in_box.then(|| by_creation(query)));
    lists.into_iter().chain(entries.map(|range| within(range, query.created.as_ref())))
}

fn by_status(index: Index, list: &str, query: &Query) -> Range {
    let partitions =
        statuses(query.status).into_iter().flat_map(|status| shards(&path(&[list, status])));
    Range::listed(TABLE, index, partitions.collect())
}

pub(crate) fn by_creation(query: &Query) -> Range {
    within(by_status(Index::First, "issues", query), query.created.as_ref())
}

pub(crate) fn by_update(query: &Query) -> Option<Range> {
    query
        .updated
        .as_ref()
        .map(|period| within(by_status(Index::Second, "changed", query), Some(period)))
}

/// The `{created}#{id}` of a position in [`by_update`].
pub(crate) fn creation_part(position: &str) -> &str {
    position.split_once('#').map_or(position, |(_, rest)| rest)
}

impl Update {
    /// The updates of some issues, by their ids.
    pub fn of(issues: &[IssueId]) -> Range {
        Range::of(TABLE, BTreeSet::from_iter(issues.iter().map(partition)).into_iter().collect())
            .prefix("update#")
    }

    pub fn key_of(issue: &IssueId, id: &IssueId) -> Key {
        Key::new(TABLE, partition(issue), path(&["update", &id.canonical()]))
    }
}

impl Record for Update {
    fn key(&self) -> Key {
        Self::key_of(&self.issue, &self.id)
    }

    fn listings(&self) -> Vec<Listing> {
        let (issue, id) = (self.issue.canonical(), self.id.canonical());
        vec![Index::Second.at(shard("updates", &issue), path(&[&instant(self.at), &issue, &id]))]
    }
}

impl Record for Step {
    fn key(&self) -> Key {
        self.update.key()
    }

    fn listings(&self) -> Vec<Listing> {
        self.update.listings()
    }
}

pub(crate) fn updates(period: Option<&RangeInclusive<Timestamp>>) -> Range {
    within(Range::listed(TABLE, Index::Second, shards("updates")), period)
}

impl ServiceType {
    pub fn key_of(code: &ServiceCode) -> Key {
        Key::new(TABLE, "services", code.canonical())
    }

    pub fn all() -> Range {
        Range::of(TABLE, vec!["services".to_owned()])
    }
}

impl Record for ServiceType {
    fn key(&self) -> Key {
        Self::key_of(&self.service_code)
    }
}

impl Record for ServiceDefinition {
    fn key(&self) -> Key {
        ServiceType::key_of(&self.service_code)
    }
}

impl Unindexed {
    fn job(&self) -> Job {
        Job { service: Service::Issues, kind: JobKind::Index, id: self.issue.canonical() }
    }
}

impl Record for Unindexed {
    fn key(&self) -> Key {
        self.job().key()
    }

    fn listings(&self) -> Vec<Listing> {
        vec![self.job().due(self.since)]
    }
}

impl Grant {
    pub(crate) fn key_of(digest: &str) -> Key {
        Key::new(TABLE, path(&["grant", digest]), "grant")
    }
}

impl Record for Grant {
    fn key(&self) -> Key {
        Self::key_of(&self.digest)
    }
}
