//! Finds a table's header, and turns the rows under it into records.

use std::ops::ControlFlow::{Break, Continue};

use anyhow::{Result, ensure};
use serde_json::Map;
use validation::fold;

use super::fields::Field;
use super::grid::View;
use super::header::{Rank, Words};
use super::kind::Kind;
use super::overrides::Overrides;
use super::row::{Line, Row};
use super::source::Source;
use super::tally::some_of;

/// How many rows are searched for the header. Titles and notes above it take only a few lines.
pub(super) const HEADER_SEARCH_ROWS: usize = 30;

pub(super) struct Table {
    view: View,
    header: Vec<String>,
    header_line: u64,
    /// Whether a cell that has slipped, or a word above its header, could turn "unsafe" into "safe".
    is_exacting: bool,
}

impl Table {
    /// Finds the header: the row that names the most fields, across all delimiters or sheets.
    pub(super) fn find(source: &Source, kind: Kind, overrides: &Overrides) -> Result<Self> {
        let is_exacting = kind == Kind::ResponseCodes;
        let mut best = (
            None,
            Self { view: View::Delimited(b','), header: Vec::new(), header_line: 0, is_exacting },
        );
        for view in source.views()? {
            let mut seen = 0;
            source.grid(&view, &mut |header_line, cells| {
                let header = cells.unwrap_or_default();
                let score = header
                    .iter()
                    .any(|cell| !cell.is_empty())
                    .then(|| score(&header, kind, overrides));
                if score > best.0 {
                    best = (score, Self { view: view.clone(), header, header_line, is_exacting });
                }
                seen += 1;
                Ok(if seen < HEADER_SEARCH_ROWS { Continue(()) } else { Break(()) })
            })?;
        }
        if let View::Sheet(name) = &best.1.view
            && let others @ [_, ..] = &*View::other_sheets(&source.path, name)?
        {
            source.output.note(format_args!(
                "{}: the sheet {name} is read, and these are not: {}",
                source.path.display(),
                some_of(others)
            ));
        }
        Ok(best.1)
    }

    pub(super) fn headers(&self) -> impl Iterator<Item = &String> {
        self.header.iter().filter(|name| !name.is_empty())
    }

    pub(super) fn number_of(&self, header: &str) -> Option<usize> {
        self.header.iter().position(|own| own == header).map(|index| index + 1)
    }

    /// Fails if a column in use shares its header with another, because no flag could choose
    /// between them.
    pub(super) fn check_duplicate_headers<'a>(
        &self,
        used: impl Iterator<Item = &'a String>,
    ) -> Result<()> {
        for (number, header) in used.filter_map(|header| Some((self.number_of(header)?, header))) {
            let same_name = self.header.iter().filter(|other| fold(other) == fold(header)).count();
            ensure!(
                same_name == 1,
                "column {number} ({header}) has the same header as another: rename one"
            );
        }
        Ok(())
    }

    pub(super) fn read(
        &self,
        source: &Source,
        each: &mut dyn FnMut(Row) -> Result<()>,
    ) -> Result<()> {
        source.grid(&self.view, &mut |number, cells| {
            match cells {
                Ok(cells) if self.is_exacting && number < self.header_line => ensure!(
                    cells.iter().skip(1).all(String::is_empty),
                    "line {number} is above the header, and could change its meaning: remove it"
                ),
                _ if number <= self.header_line => {}
                Ok(cells) if cells == self.header || cells.iter().all(String::is_empty) => {}
                Ok(cells) => each(self.row(source.line(number), cells))?,
                Err(why) => each(Row::unreadable(source.line(number), why))?,
            }
            Ok(Continue(()))
        })
    }

    fn row(&self, line: Line, cells: Vec<String>) -> Row {
        if cells.iter().skip(self.header.len()).any(|cell| !cell.is_empty()) {
            return Row::unreadable(
                line,
                "it has more cells than the header: is a delimiter or a quote out of place?",
            );
        }
        if self.is_exacting
            && matches!(self.view, View::Delimited(_))
            && cells.len() < self.header.len()
        {
            return Row::unreadable(line, "it has fewer cells than the header: is one missing?");
        }
        let (mut record, mut cells) = (Map::new(), cells.into_iter());
        for (number, header) in (1..).zip(&self.header) {
            match cells.next().unwrap_or_default() {
                cell if !header.is_empty() => record.insert(header.clone(), cell.into()),
                cell if !cell.is_empty() => {
                    record.insert(format!("column {number} (no header)"), cell.into())
                }
                _ => None,
            };
        }
        Row::new(line, record.into())
    }
}

/// Scores a row as a possible header. The first number counts the fields it names by a listed
/// header, and is zero unless those include every required field. The second counts the fields it
/// names in any way.
fn score(row: &[String], kind: Kind, overrides: &Overrides) -> (usize, usize) {
    let cells: Vec<_> =
        row.iter().filter(|cell| !cell.is_empty()).map(|cell| (cell, Words::of(cell))).collect();
    let rank = |field: &Field| {
        let is_chosen =
            |cell: &str| overrides.headers(field).any(|header| fold(header) == fold(cell));
        let ranks = cells.iter().filter_map(|(cell, words)| {
            is_chosen(cell).then_some(Rank::Listed(0)).or_else(|| field.rank(cell, words))
        });
        ranks.min().filter(|rank| !matches!(rank, Rank::Loose(_)))
    };
    let ranks: Vec<_> = kind.fields().iter().map(|field| (field, rank(field))).collect();
    let is_listed = |rank: &Option<Rank>| matches!(rank, Some(Rank::Listed(_)));
    let is_enough = ranks.iter().all(|(field, rank)| is_listed(rank) || !field.is_required());
    let listed = ranks.iter().filter(|(_, rank)| is_enough && is_listed(rank)).count();
    // Cap the count at the number of cells, because one cell, such as a title, may match several
    // fields.
    (listed, ranks.iter().filter(|(_, rank)| rank.is_some()).count().min(cells.len()))
}
