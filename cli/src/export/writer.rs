use std::io::Write;

use anyhow::Result;
use clap::ValueEnum;
use serde::Serialize;
use serde_json::Value;

use imports::needs_guard;

#[derive(Debug, Clone, Copy, ValueEnum)]
pub(crate) enum Format {
    /// JSON Lines: one record a line
    #[value(alias = "json")]
    Jsonl,
    /// A table, in which lists and objects are JSON
    Csv,
}

pub(super) enum Writer<W: Write> {
    Lines(W),
    Table(Box<csv::Writer<W>>, Vec<&'static str>),
}

impl<W: Write> Writer<W> {
    pub(super) fn new(output: W, format: Format, columns: Vec<&'static str>) -> Result<Self> {
        let Format::Csv = format else { return Ok(Self::Lines(output)) };
        let mut table = csv::Writer::from_writer(output);
        table.write_record(&columns)?;
        Ok(Self::Table(Box::new(table), columns))
    }

    pub(super) fn write(&mut self, record: &impl Serialize) -> Result<()> {
        let mut record = serde_json::to_value(record)?;
        record
            .as_object_mut()
            .into_iter()
            .for_each(|fields| fields.retain(|_, value| !value.is_null()));
        match self {
            Self::Lines(output) => writeln!(output, "{record}")?,
            Self::Table(table, columns) => {
                let written =
                    table.write_record(columns.iter().map(|column| cell(column, &record[column])));
                written.map_err(|error| match error.into_kind() {
                    csv::ErrorKind::Io(error) => error,
                    other => std::io::Error::other(format!("{other:?}")),
                })?;
            }
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Result<()> {
        Ok(match self {
            Self::Lines(mut output) => output.flush(),
            Self::Table(mut table, _) => table.flush(),
        }?)
    }
}

/// An apostrophe keeps text from being run as a formula, or a short code from being padded.
fn cell(column: &str, value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => {
            let needs_guard = needs_guard(column, text);
            format!(
                "{}{}",
                if needs_guard { "'" } else { "" },
                text.replace("\r\n", "\n").replace('\r', "\n")
            )
        }
        other => other.to_string(),
    }
}
