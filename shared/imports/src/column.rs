//! Samples the values in a file's columns, to judge which fields they could fill.

use std::collections::{BTreeMap, HashMap};

use serde_json::Value;
use validation::{Postcode, json};

use super::fields::{Cell, Field};
use super::header::Words;
use super::limits::MAX_COLUMNS;
use super::values::{self, DateOrder};
use super::{nested, status};

/// This many distinct values are enough to tell what a column holds. Each is cut to `SAMPLE_LENGTH`
/// bytes, which is enough for an address.
const MAX_SAMPLES: usize = 100;
const SAMPLE_LENGTH: usize = 250;
const HONORIFICS: [&str; 6] = ["mr", "mrs", "ms", "miss", "mx", "dr"];

pub(super) struct Column {
    pub(super) name: String,
    pub(super) words: Words,
    /// The first distinct values seen, each with the number of rows that have it.
    samples: BTreeMap<String, usize>,
    /// How many rows have a value.
    pub(super) filled: usize,
}

/// A file's columns, in the order in which they first appear.
#[derive(Default)]
pub(super) struct Columns {
    pub(super) all: Vec<Column>,
    places: HashMap<String, usize>,
}

impl Columns {
    pub(super) fn add(&mut self, name: &str) -> &mut Column {
        let at = self.places.get(name).copied().unwrap_or_else(|| {
            self.places.insert(name.to_owned(), self.all.len());
            self.all.push(Column {
                name: name.to_owned(),
                words: Words::of(name),
                samples: BTreeMap::new(),
                filled: 0,
            });
            self.all.len() - 1
        });
        &mut self.all[at]
    }

    /// Samples a record's values. JSON can have a new key in every record, so after `MAX_COLUMNS` a
    /// new key is added only if `is_wanted` accepts it.
    pub(super) fn note(&mut self, record: &Value, is_wanted: impl Fn(&str) -> bool) {
        for (name, value) in record.as_object().into_iter().flatten() {
            if self.all.len() < MAX_COLUMNS || self.places.contains_key(name) || is_wanted(name) {
                self.add(name).note(value);
            }
        }
    }
}

impl Column {
    fn note(&mut self, value: &Value) {
        let text = values::text_of(value).unwrap_or_else(|| "{}".into());
        if json::is_absent(value) || values::is_missing(&text) {
            return;
        }
        self.filled += 1;
        let text = &text[..text.floor_char_boundary(SAMPLE_LENGTH)];
        if let Some(count) = self.samples.get_mut(text) {
            *count += 1;
        } else if self.samples.len() < MAX_SAMPLES {
            self.samples.insert(text.to_owned(), 1);
        }
    }

    /// The share of the sampled rows whose value passes a test.
    pub(super) fn share(&self, test: impl Fn(&str) -> bool) -> f64 {
        let passing = self.samples.iter().filter(|(text, _)| test(text)).map(|(_, count)| count);
        passing.sum::<usize>() as f64 / self.samples.values().sum::<usize>().max(1) as f64
    }

    pub(super) fn is_mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        self.share(test) >= 0.5
    }

    /// Whether its rows mostly differ, as ids do.
    pub(super) fn is_varied(&self) -> bool {
        self.samples.len() == MAX_SAMPLES || self.samples.len() * 3 > self.filled
    }
}

/// Whether a value is of the sort that a field holds.
pub(super) fn suits(field: &Field, text: &str) -> bool {
    let number = || text.replace(',', ".").replace('\u{2212}', "-").parse::<f64>().ok();
    match field.cell {
        Cell::Plain => {
            let is_word = text.contains(char::is_alphabetic) && values::flag(text).is_none();
            is_word && !nested::is_point(text) && !HONORIFICS.contains(&&*validation::fold(text))
        }
        Cell::Id | Cell::Padded(_) => text.len() <= 100 && text != "{}",
        // Whole numbers are grid coordinates rather than degrees. Zero passes, because files use it
        // for "no position".
        Cell::Degrees(limit) => number().is_some_and(|it| {
            it.abs() <= limit.into() && (it.fract() != 0.0 || it == 0.0 || text.contains('.'))
        }),
        Cell::Time | Cell::BirthDate => [DateOrder::Dmy, DateOrder::Mdy]
            .iter()
            .any(|order| values::time(text, Some(*order)).is_ok()),
        Cell::Status => status::read(text).is_some(),
        Cell::Flag => values::flag(text).is_some(),
        Cell::Minutes | Cell::Days => number().is_some(),
        Cell::Link => text.starts_with("http"),
        Cell::Postcode => Postcode::try_from(text.to_owned()).is_ok(),
        Cell::Nested => text.starts_with(['[', '{']),
    }
}
