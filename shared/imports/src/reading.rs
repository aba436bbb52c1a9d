//! Decides how to read each file, and then reads it.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use encoding_rs::{Encoding, WINDOWS_1252};
use indicatif::ProgressBar;
use validation::fold;

use super::column::Columns;
use super::companions::{self, Companions};
use super::dates::{DateOrder, Evidence};
use super::fields::{Cell, Need};
use super::header::Words;
use super::kind::Kind;
use super::mapping::{Binding, Mapping};
use super::output::Output;
use super::overrides::Overrides;
use super::row::Row;
use super::source::{Format, Source};
use super::table::Table;
use super::tally::some_of;
use super::values::Respeller;
use super::{json, matching, mend, nested, upload, xml};

/// How many unused keys are collected. This is enough to reveal a mistake, and bounds a file that
/// has a new key in every record.
const MAX_UNUSED: usize = 50;

/// The files to import, and the operator's options for reading them.
#[derive(Clone)]
pub(crate) struct Reading {
    pub(crate) kind: Kind,
    pub(crate) files: Vec<PathBuf>,
    pub(crate) overrides: Overrides,
    pub(crate) date_order: Option<DateOrder>,
    pub(crate) encoding: Option<&'static Encoding>,
    pub(crate) restores_zeros: bool,
    pub(crate) output: Output,
}

/// A file, or the three of an upload, ready to be read.
pub(super) struct Input {
    reading: Reading,
    source: Source,
    layout: Layout,
    mapping: Mapping,
}

enum Layout {
    Json,
    Xml,
    Table(Table),
    Upload(Box<Companions>),
}

type Each<'a> = &'a mut dyn FnMut(Row) -> Result<()>;

impl Reading {
    /// Decides how to read every file up front, so that an unreadable one stops the import before
    /// anything is stored.
    pub(super) fn survey(&self) -> Result<Vec<Input>> {
        self.overrides.check(self.kind)?;
        let is_upload = self.kind == Kind::Offenders;
        let mut inputs = Vec::new();
        for path in self
            .files
            .iter()
            .filter(|path| !(is_upload && companions::is_companion(path, &self.files)))
        {
            let source = self.open(path)?;
            let companions = companions::of(path).filter(|_| is_upload).map(|[names, addresses]| {
                ensure!(self.overrides.is_empty(), "--column, --map, --set and --ignore are not for an upload's three files: mend the files");
                Companions::read(&source, &self.open(&names)?, &self.open(&addresses)?)
            });
            let companions = companions.transpose()?;
            inputs
                .push(self.input(source, companions).with_context(|| path.display().to_string())?);
        }
        Ok(inputs)
    }

    /// Reads every row of every file into memory.
    pub(super) fn all_rows(&self) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for input in self.survey()? {
            input.read(&ProgressBar::hidden(), &mut |row| {
                rows.push(row);
                Ok(())
            })?;
        }
        Ok(rows)
    }

    pub(super) fn count_rows(&self) -> Result<usize> {
        let mut count = 0;
        for input in self.survey()? {
            input.raw_rows(&mut |_| {
                count += 1;
                Ok(())
            })?;
        }
        Ok(count)
    }

    fn open(&self, path: &Path) -> Result<Source> {
        let source = Source::open(path, self.kind, self.encoding, &self.output)
            .with_context(|| path.display().to_string())?;
        if self.encoding.is_none()
            && source.encoding == WINDOWS_1252
            && !source.is_encoding_declared
        {
            self.output.note(format_args!(
                "{} is not UTF-8, so it is read as Windows-1252. If it is something else, use --encoding.",
                path.display()
            ));
        }
        Ok(source)
    }

    fn input(&self, source: Source, companions: Option<Companions>) -> Result<Input> {
        let layout = match (companions, source.format) {
            (Some(companions), _) => Layout::Upload(Box::new(companions)),
            (None, Format::Json) => Layout::Json,
            (None, Format::Xml) => Layout::Xml,
            (None, _) => Layout::Table(Table::find(&source, self.kind, &self.overrides)?),
        };
        let mapping = Mapping::new(self.kind, &self.overrides);
        let mut input = Input { reading: self.clone(), source, layout, mapping };
        if !matches!(input.layout, Layout::Upload(_)) {
            input.mapping = input.choose_mapping()?;
        }
        input.reading.date_order = input.check()?;
        if !matches!(input.layout, Layout::Upload(_)) {
            self.output.note(input.mapping.describe(&input.source.path).trim_end());
        }
        Ok(input)
    }

    /// Whether `header` names a field whose cell type passes `is_sort`, either as a listed header
    /// or through `--column`.
    fn names(&self, header: &str, is_sort: impl Fn(Cell) -> bool) -> bool {
        let header = fold(header);
        self.kind.fields().iter().filter(|field| is_sort(field.cell)).any(|field| {
            field
                .headers()
                .chain(self.overrides.headers(field).map(String::as_str))
                .any(|own| fold(own) == header)
        })
    }
}

impl Input {
    /// Emits the rows under the file's own column names.
    fn raw_rows(&self, each: Each) -> Result<()> {
        let (source, reading) = (&self.source, &self.reading);
        let mut flattened = |mut row: Row| {
            if !reading.kind.is_document() {
                nested::flatten(&mut row.record, &|key| {
                    reading.names(key, |cell| cell == Cell::Nested)
                });
            }
            each(row)
        };
        let mut record = |number, record: Result<_, String>| {
            let line = source.line(number);
            flattened(record.map_or_else(
                |why| Row::unreadable(line.clone(), why),
                |it| Row::new(line.clone(), it),
            ))
        };
        match &self.layout {
            Layout::Xml => xml::read(source.text()?, &mut record),
            Layout::Json => {
                let is_lines = source.path.extension().is_some_and(|own| {
                    own.eq_ignore_ascii_case("jsonl") || own.eq_ignore_ascii_case("ndjson")
                });
                let is_field = |key: &str| {
                    reading.names(key, |cell| {
                        matches!(cell, Cell::Id | Cell::Padded(_) | Cell::Nested)
                    })
                };
                json::read(
                    source.text()?,
                    is_lines,
                    &json::Keys { lists: reading.kind.list_keys(), is_field: &is_field },
                    &mut record,
                )
            }
            Layout::Table(table) => table.read(source, &mut flattened),
            Layout::Upload(companions) => companions.join(&mut flattened),
        }
    }

    /// Whether to keep keys that map to no field. Tickets and offenders need them, because their
    /// rules read more than the fields listed in `kind`.
    fn keeps_rest(&self) -> bool {
        self.reading.kind.is_document() && !matches!(self.layout, Layout::Table(_))
    }

    /// Reads the file once, to see what its columns hold.
    fn choose_mapping(&self) -> Result<Mapping> {
        let (Reading { kind, overrides, .. }, mut columns) = (&self.reading, Columns::default());
        let table = if let Layout::Table(table) = &self.layout { Some(table) } else { None };
        table.iter().flat_map(|it| it.headers()).for_each(|name| _ = columns.add(name));
        self.raw_rows(&mut |row| {
            columns.note(&row.record, |name| self.reading.names(name, |_| true));
            Ok(())
        })?;
        let mut mapping = matching::choose(*kind, &columns.all, table.is_none(), overrides)?;
        if let Some(table) = table {
            table.check_duplicate_headers(
                mapping.bindings.iter().flat_map(|binding| &binding.columns),
            )?;
        }
        if self.keeps_rest() {
            mapping.unused.clear();
        }
        Ok(mapping)
    }

    /// Returns the file's date order. Reads the file again if it has to infer that order, or to
    /// check that tied columns agree.
    fn check(&mut self) -> Result<Option<DateOrder>> {
        let (kind, date_order) = (self.reading.kind, self.reading.date_order);
        let dated =
            kind.fields().iter().filter(|field| matches!(field.cell, Cell::Time | Cell::BirthDate));
        let dated = Vec::from_iter(dated.filter(|_| date_order.is_none()));
        // An optional date that only matched a pattern isn't worth failing the import for, so it is
        // dropped if its order is unclear.
        let is_extra = |it: &Binding| {
            let gives_status = it.field.name == "closed_datetime" && !self.mapping.has("status");
            let is_optional =
                it.field.cell == Cell::Time && it.field.need == Need::Optional && !gives_status;
            is_optional && !it.columns.iter().any(|name| self.reading.names(name, |_| true))
        };
        let extra: Vec<_> = self
            .mapping
            .bindings
            .iter()
            .filter(|it| is_extra(it))
            .map(|it| it.field.name)
            .collect();
        let [mut needed, mut all] = [(); 2].map(|()| Evidence::default());
        if !dated.is_empty() || !self.mapping.ties.is_empty() {
            self.raw_rows(&mut |mut row| {
                self.mapping.check_ties(&row)?;
                self.mapping.apply(&mut row.record, self.keeps_rest());
                for (name, date) in
                    dated.iter().filter_map(|it| Some((it.name, row.record[it.name].as_str()?)))
                {
                    let place = || format!("line {}", row.line.number);
                    all.note(date, place);
                    if !extra.contains(&name) {
                        needed.note(date, place);
                    }
                }
                Ok(())
            })?;
        }
        match all.order() {
            Ok(order) => Ok(date_order.or(order)),
            Err(doubt) => {
                let order = needed.order()?;
                self.reading.output.note(format_args!(
                    "Note: {} is left out, because {doubt}",
                    extra.join(" and ")
                ));
                self.mapping.bindings.retain(|it| !extra.contains(&it.field.name));
                Ok(order)
            }
        }
    }

    /// For a table: each field's name, with its column's number and header.
    fn places(&self) -> Option<Arc<[(String, usize, String)]>> {
        let Layout::Table(table) = &self.layout else { return None };
        let places = self.mapping.bindings.iter().filter_map(|binding| {
            let header = binding.columns.first()?;
            Some((binding.field.name.to_owned(), table.number_of(header)?, header.clone()))
        });
        Some(places.collect())
    }

    pub(super) fn read(mut self, progress: &ProgressBar, each: Each) -> Result<()> {
        self.source.progress = progress.clone();
        let Reading { kind, date_order, restores_zeros, .. } = self.reading;
        // A UPRN has any number of digits up to twelve, so it must not be padded.
        let is_uprn = |header: &String| Words::of(header).fits("uprn property? id?").is_some();
        let by_uprn = self.mapping.bindings.iter().find(|it| {
            matches!(kind, Kind::Properties | Kind::Repairs) && it.columns.iter().any(is_uprn)
        });
        let mut respeller = Respeller {
            date_order,
            restores_zeros,
            unpadded: by_uprn.map(|binding| binding.field.name),
            is_lenient: !kind.is_document(),
            restored: Default::default(),
        };
        let (is_table, path) = (!matches!(self.layout, Layout::Json), self.source.path.display());
        let (mut unused, places) = (BTreeSet::new(), self.places());
        let rows = self.raw_rows(&mut |mut row| {
            row.line.columns = places.clone().unwrap_or(row.line.columns);
            row.has_uprn = by_uprn.is_some();
            self.mapping.apply(&mut row.record, self.keeps_rest());
            respeller.respell(kind.fields(), &mut row.record, is_table, &mut row.faults);
            if kind == Kind::Offenders {
                upload::reshape(&mut row, &mut respeller, is_table);
            }
            let unknown = mend::mend(kind, &mut row);
            unused.extend(
                unknown.iter().take(MAX_UNUSED.saturating_sub(unused.len())).map(|it| dotted(it)),
            );
            each(row)
        });
        if !unused.is_empty() {
            progress.suspend(|| {
                self.reading
                    .output
                    .note(format_args!("{path}: these fields are not used: {}", some_of(unused)))
            });
        }
        for (field, count) in respeller.restored {
            progress.suspend(|| self.reading.output.note(format_args!("{path}: restored the leading zeros of {field} (rows: {count}). --no-restore-zeros stops this.")));
        }
        rows.with_context(|| path.to_string())
    }
}

/// Turns a pointer such as `/locations/1/floor` into `locations.floor`.
fn dotted(pointer: &str) -> String {
    Vec::from_iter(pointer.split('/').skip(1).filter(|key| key.parse::<usize>().is_err())).join(".")
}
