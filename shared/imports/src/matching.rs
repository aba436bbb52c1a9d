//! Chooses the column of each field, by the column's header and then by its values.

use anyhow::{Result, bail, ensure};
use issues::Status;
use validation::fold;

use super::column::{Column, suits};
use super::fields::{Cell, Field, Need};
use super::header::Rank;
use super::kind::Kind;
use super::mapping::{Binding, How, Mapping};
use super::overrides::Overrides;
use super::{address, nested, status, values};

/// How well a column's values suit a field. The best sorts first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Good,
    /// The values don't suit the field, but the header is unambiguous. The column is used, and its
    /// bad values are reported row by row.
    Poor,
    Empty,
}

struct Matching<'a> {
    kind: Kind,
    overrides: &'a Overrides,
    /// True for JSON and XML, where empty values are omitted and keys can differ between records.
    is_sparse: bool,
    columns: &'a [Column],
    free: Vec<&'a Column>,
    mapping: Mapping,
}

pub(super) fn choose(
    kind: Kind,
    columns: &[Column],
    is_sparse: bool,
    overrides: &Overrides,
) -> Result<Mapping> {
    // If a file of requests has a forename or surname column, a plain address or title column
    // describes that person rather than the request.
    let has_person = kind == Kind::Requests
        && columns.iter().any(|it| it.words.fits("surname|forename").is_some());
    let is_personal = |it: &Column| {
        has_person
            && (it.words.fits("title|address|zip code?").is_some()
                || it.words.line_number().is_some())
    };
    let (personal, free): (Vec<_>, _) =
        columns.iter().filter(|it| !overrides.claims(&it.name)).partition(|it| is_personal(it));
    let mut matching = Matching {
        kind,
        overrides,
        is_sparse,
        columns,
        free,
        mapping: Mapping::new(kind, overrides),
    };
    let mut open = Vec::new();
    for field in kind.fields() {
        if !matching.apply_overrides(field)? {
            open.push(field);
        }
    }
    // Match listed headers first, so that another field's pattern can't take their columns. The
    // status may use its patterns in this first pass too, or `status_notes` could take its column.
    open.retain(|field| !matching.take_best(field, field.cell != Cell::Status));
    open.retain(|field| !matching.take_best(field, false));
    for field in open {
        match field.name {
            "status" => matching.take_status_by_values(field)?,
            "hidden" => matching.take_opposite(field),
            _ => {}
        }
    }
    matching.complete_address();
    matching.free.extend(personal);
    matching.finish()
}

impl<'a> Matching<'a> {
    /// Applies `--column`, `--set` or `--ignore` to a field, and returns whether any of them was
    /// given.
    fn apply_overrides(&mut self, field: &'static Field) -> Result<bool> {
        let mut chosen = Vec::new();
        for header in self.overrides.headers(field) {
            let named =
                |is_same: &dyn Fn(&str) -> bool| self.columns.iter().find(|it| is_same(&it.name));
            let Some(column) =
                named(&|name| name == header).or_else(|| named(&|name| fold(name) == fold(header)))
            else {
                let holder = if self.is_sparse { "record" } else { "header" };
                bail!(
                    "no {holder} has the --column for {}, {header}, among {}",
                    field.name,
                    names(self.columns)
                );
            };
            chosen.push(column);
        }
        let how = match self.overrides.value(field) {
            Some(value) => How::Set(value.clone()),
            None if self.overrides.ignores(field) => How::Ignored,
            None if chosen.is_empty() => return Ok(false),
            None => How::Joined,
        };
        self.bind(field, &chosen, how);
        Ok(true)
    }

    fn bind(&mut self, field: &'static Field, columns: &[&Column], how: How) {
        let columns: Vec<_> = columns.iter().map(|column| column.name.clone()).collect();
        self.free.retain(|column| !columns.contains(&column.name));
        self.mapping.bindings.push(Binding { field, columns, how });
    }

    /// The free columns that could be a field's, best first.
    fn candidates(&self, field: &Field) -> Vec<(Fit, Rank, &'a Column)> {
        let mut all: Vec<_> = self
            .free
            .iter()
            .filter_map(|column| {
                let rank = field.rank(&column.name, &column.words)?;
                Some((self.fit(field, column, rank)?, rank, *column))
            })
            .collect();
        // Between two equally good date columns, prefer the one with a time of day.
        all.sort_by_key(|(fit, rank, column)| {
            (*fit, *rank, !column.is_mostly(|text| text.contains(':')))
        });
        all
    }

    fn fit(&self, field: &Field, column: &Column, rank: Rank) -> Option<Fit> {
        let share = column
            .share(|text| suits(field, self.overrides.translation(field, text).unwrap_or(text)));
        let (is_listed, is_empty) = (matches!(rank, Rank::Listed(_)), column.filled == 0);
        let is_text = matches!(field.cell, Cell::Plain | Cell::Link);
        let has_form = matches!(
            field.cell,
            Cell::Time
                | Cell::BirthDate
                | Cell::Status
                | Cell::Degrees(_)
                | Cell::Postcode
                | Cell::Nested
        );
        // Only these two fields allow an unknown word in the header. For the others it can change
        // the meaning, as in "Anticipated Completion Date".
        let takes_unknown_word = field.cell == Cell::Status
            || field.name == "requested_datetime" && rank == Rank::Loose(0);
        let is_id = field.name == self.kind.fields()[0].name && self.kind != Kind::Addresses;
        match rank {
            Rank::Listed(1..) if column.is_mostly(nested::is_point) => None,
            Rank::Listed(1..)
                if field.cell == Cell::Time
                    && column.is_mostly(|it| values::flag(it).is_some()) =>
            {
                None
            }
            // Los Angeles puts department initials under Owner. Values with spaces may be people's
            // names.
            Rank::Listed(1..)
                if fold(&column.name) == "owner" && column.is_mostly(|it| it.contains(' ')) =>
            {
                None
            }
            Rank::Loose(_) if !takes_unknown_word => None,
            _ if is_empty && is_listed && field.need == Need::Optional => Some(Fit::Good),
            _ if is_empty => (!matches!(rank, Rank::Loose(_))).then_some(Fit::Empty),
            Rank::Listed(_) if share > 0.0 || !has_form => Some(Fit::Good),
            Rank::Listed(_) => Some(Fit::Poor),
            _ if is_id && (!column.is_varied() || column.is_mostly(is_price_or_words)) => None,
            _ if share >= 0.5 => Some(Fit::Good),
            Rank::Worded(at)
                if field.need == Need::Vital
                    && !is_text
                    && (at == 0 || field.cell == Cell::Days) =>
            {
                Some(Fit::Poor)
            }
            _ => None,
        }
    }

    fn take_best(&mut self, field: &'static Field, only_if_listed: bool) -> bool {
        let candidates = self.candidates(field);
        let Some(((fit, rank, best), others)) = candidates.split_first() else { return false };
        if only_if_listed && !matches!(rank, Rank::Listed(_)) {
            return false;
        }
        let is_position = matches!(field.cell, Cell::Degrees(_));
        let is_decisive = is_position
            || field.cell == Cell::Status
            || field.name == "requested_datetime"
            || field.name == self.kind.fields()[0].name;
        let mut columns = vec![*best];
        for (other_fit, other_rank, other) in others {
            let is_spelling = self.is_sparse && matches!(other_rank, Rank::Listed(_));
            if !is_spelling && is_decisive && (other_fit, other_rank) == (fit, rank) {
                self.mapping.ties.push((field, [best.name.clone(), other.name.clone()]));
            }
            // FixMyStreet has separate dates for fixed and closed, so either may give the closing
            // date.
            let may_stand_in =
                is_position || field.name == "closed_datetime" && self.mapping.has("status");
            if is_spelling
                || may_stand_in && *other_fit == Fit::Good && !matches!(other_rank, Rank::Loose(_))
            {
                columns.push(other);
            }
        }
        match self.time_of_day(field, best) {
            Some(time) => self.bind(field, &[best, time], How::Joined),
            None => self.bind(field, &columns, How::First),
        }
        true
    }

    /// Finds the time-of-day column that goes with a column of bare dates.
    fn time_of_day(&self, field: &Field, days: &Column) -> Option<&'a Column> {
        let has_days_only = field.cell == Cell::Time
            && days.filled > 0
            && days.share(|text| text.contains(':')) == 0.0;
        let is_clock = |text: &str| {
            text.contains(':') && values::time(&format!("2026-01-01 {text}"), None).is_ok()
        };
        let mut times = self
            .free
            .iter()
            .copied()
            .filter(|_| has_days_only && !days.is_mostly(|text| text.parse::<f64>().is_ok()));
        times.find(|it| {
            matches!(it.words.rank(field.patterns), Some(Rank::Worded(_))) && it.is_mostly(is_clock)
        })
    }

    /// Joins an address that is spread over several columns, since any one of them would be wrong.
    fn complete_address(&mut self) {
        let Some(field) = self.kind.fields().iter().find(|field| field.name == "address") else {
            return;
        };
        let at = self.mapping.bindings.iter().position(|it| it.field.name == field.name);
        let main = match at.map(|at| &self.mapping.bindings[at]) {
            Some(Binding { how: How::First, columns, .. }) => {
                self.columns.iter().find(|it| columns.first() == Some(&it.name))
            }
            Some(_) => return,
            None => None,
        };
        if let Some(parts) = address::parts(main, &self.free) {
            self.mapping.bindings.retain(|it| it.field.name != field.name);
            self.free.extend(main);
            self.bind(field, &parts, How::Address);
        }
    }

    /// Looks for a status column when no header matched. Without a status every request would be
    /// open, so a likely column is used if it is certain, and otherwise named in an error.
    fn take_status_by_values(&mut self, field: &'static Field) -> Result<()> {
        let read =
            |text: &str| status::read(self.overrides.translation(field, text).unwrap_or(text));
        let is_telling = |text: &str| {
            read(text).is_some_and(|it| it.status() == Status::Closed) || fold(text) == "open"
        };
        let holds_statuses = |column: &Column| {
            column.share(is_telling) > 0.0 && column.share(|text| read(text).is_some()) >= 0.25
        };
        let says_yes_or_no = |column: &Column| {
            matches!(column.words.rank("closed|created"), Some(Rank::Worded(_)))
                && column.is_mostly(|text| values::flag(text).is_some())
        };
        let has_status_header = |column: &Column| {
            column.filled > 0
                && !self.mapping.has("closed_datetime")
                && matches!(column.words.rank("status code?|request state"), Some(Rank::Worded(_)))
        };
        let suspects: Vec<_> = self
            .free
            .iter()
            .copied()
            .filter(|it| holds_statuses(it) || says_yes_or_no(it) || has_status_header(it))
            .collect();
        match *suspects {
            [] => {}
            [only]
                if only.share(|text| read(text).is_some()) == 1.0
                    && only.words.rank("state|status").is_some() =>
            {
                self.bind(field, &[only], How::First)
            }
            [first, ..] => bail!(
                "no header names the status, but it may be in {}: use --column \"status={}\", with --map for any word that is not known, or --ignore status",
                names(suspects.iter().copied()),
                first.name
            ),
        }
        Ok(())
    }

    /// Fills `hidden` by negating a Public column, if there is one.
    fn take_opposite(&mut self, field: &'static Field) {
        let is_opposite = |it: &&Column| {
            it.words.rank("public") == Some(Rank::Worded(0))
                && it.is_mostly(|text| values::flag(text).is_some())
        };
        if let Some(column) = self.free.iter().copied().find(is_opposite) {
            self.bind(field, &[column], How::Negated);
        }
    }

    fn finish(mut self) -> Result<Mapping> {
        let address = self
            .mapping
            .bindings
            .iter()
            .filter(|it| it.field.name == "address")
            .flat_map(|it| &it.columns);
        let mut address =
            address.filter_map(|name| self.columns.iter().find(|column| column.name == *name));
        let has_postcodes =
            address.any(|column| column.share(|text| values::split_postcode(text).is_some()) > 0.0);
        let is_missing = |field: &&Field| match field.name {
            "postcode" if has_postcodes => false,
            "address" if self.mapping.has("street") => false,
            "code" if self.kind == Kind::Districts && self.mapping.has("name") => false,
            // A service definition needs no name, because it is merged into a stored service.
            "service_name" if self.mapping.has("attributes") => false,
            name => field.need == Need::Required && !self.mapping.has(name),
        };
        let missing: Vec<_> = self.kind.fields().iter().filter(is_missing).collect();
        // For JSON documents, and JSON without any keys, missing fields are reported per record
        // instead.
        let is_checked_later =
            self.is_sparse && (self.kind.is_document() || self.columns.is_empty());
        ensure!(
            missing.is_empty() || is_checked_later,
            "{}",
            self.kind.advice(&missing, &names(self.columns))
        );
        let order = |binding: &Binding| {
            self.kind.fields().iter().position(|it| it.name == binding.field.name)
        };
        self.mapping.bindings.sort_by_key(order);
        // The import derives these columns from points, so don't report them as unused.
        let is_derived = |name: &str| name.ends_with(".latitude") || name.ends_with(".longitude");
        self.mapping.unused =
            self.free.iter().map(|it| it.name.clone()).filter(|name| !is_derived(name)).collect();
        if self.kind == Kind::ResponseCodes {
            self.check_nothing_is_doubtful()?;
        }
        Ok(self.mapping)
    }

    /// A column that is not understood could be the one that says a code is unsafe.
    fn check_nothing_is_doubtful(&self) -> Result<()> {
        const HARMLESS: [&str; 8] =
            ["id", "name", "title", "notes", "order", "sortorder", "colour", "color"];
        let is_doubtful =
            |column: &&&Column| column.filled > 0 && !HARMLESS.contains(&&*fold(&column.name));
        if let Some(column) = self.free.iter().find(is_doubtful) {
            bail!(
                "the column {} is not understood, and could change what is safe: remove it, or name it with --column",
                column.name
            );
        }
        for binding in self
            .mapping
            .bindings
            .iter()
            .filter(|it| it.field.cell == Cell::Flag && matches!(it.how, How::First))
        {
            let is_plain =
                |name: &String| name.chars().all(|c| c.is_alphanumeric() || " _-?".contains(c));
            ensure!(
                matches!(&*binding.columns, [only] if is_plain(only)),
                "{} is in doubt: name its one column with --column",
                binding.field.name
            );
        }
        Ok(())
    }
}

fn is_price_or_words(text: &str) -> bool {
    text.split(' ').count() > 3
        || text.parse::<f64>().is_ok()
            && text.rsplit_once('.').is_some_and(|(_, pence)| pence.len() <= 2 && pence != "0")
}

fn names<'a>(columns: impl IntoIterator<Item = &'a Column>) -> String {
    super::tally::some_of(columns.into_iter().map(|column| &column.name))
}
