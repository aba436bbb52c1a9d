use std::fmt;
use std::path::Path;
use std::sync::Arc;

use serde_json::Value;
use validation::{Fault, Faults};

/// A line of a file.
#[derive(Debug, Clone)]
pub(super) struct Line {
    pub(super) file: Arc<Path>,
    pub(super) number: u64,
    /// For a table: each field's name, with its column's number and header.
    pub(super) columns: Arc<[(String, usize, String)]>,
}

impl fmt::Display for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, line {}", self.file.display(), self.number)
    }
}

/// One record of a file, with what was found wrong while reading it.
#[derive(Debug, Clone)]
pub(super) struct Row {
    pub(super) line: Line,
    pub(super) record: Value,
    pub(super) faults: Faults,
    /// The parts of the record that came from other files, by pointer.
    pub(super) parts: Vec<(String, Line)>,
    /// Notes to show the operator if the row is stored, as (kind, detail) pairs.
    pub(super) notes: Vec<(String, String)>,
    pub(super) unknown_status: Option<String>,
    pub(super) has_uprn: bool,
}

impl Row {
    pub(super) fn new(line: Line, record: Value) -> Self {
        Self {
            line,
            record,
            faults: Faults::default(),
            parts: Vec::new(),
            notes: Vec::new(),
            unknown_status: None,
            has_uprn: false,
        }
    }

    pub(super) fn note(&mut self, kind: impl Into<String>, detail: String) {
        self.notes.push((kind.into(), detail));
    }

    pub(super) fn unreadable(line: Line, why: impl Into<String>) -> Self {
        Self { faults: Fault::worded("", why).into(), ..Self::new(line, Value::Null) }
    }

    /// Formats a fault with its file, line and column.
    pub(super) fn locate(&self, fault: &Fault) -> String {
        let inside = |(pointer, line): &'_ (String, Line)| {
            let rest = fault
                .pointer
                .strip_prefix(pointer)
                .filter(|rest| rest.is_empty() || rest.starts_with('/'))?;
            Some((rest, line.clone()))
        };
        let (pointer, line) =
            self.parts.iter().find_map(inside).unwrap_or((&fault.pointer, self.line.clone()));
        let column =
            line.columns.iter().find(|(field, ..)| pointer.split('/').nth(1) == Some(field));
        let column = column.map(|(_, number, header)| format!(", column {number} ({header})"));
        format!("{line}{}: {}", column.unwrap_or_default(), fault.message)
    }
}
