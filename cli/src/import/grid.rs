//! Rows of cells, from delimited text or from a workbook.

use std::io::BufRead;
use std::ops::ControlFlow;
use std::path::Path;

use anyhow::Result;
use calamine::{DataRef, Reader, Xlsx, open_workbook};

/// Takes the number of a line and its cells, and says whether to go on.
pub(super) type Each<'a> = &'a mut dyn FnMut(u64, Vec<String>) -> Result<ControlFlow<()>>;

/// One way to see a file as rows. The right one is that in which a header is found.
#[derive(Debug, Clone)]
pub(super) enum View {
    Delimited(u8),
    Sheet(String),
}

impl View {
    pub(super) fn of_text() -> Vec<Self> {
        b",;\t|".map(Self::Delimited).into()
    }

    pub(super) fn of_workbook(path: &Path) -> Result<Vec<Self>> {
        Ok(open_workbook::<Xlsx<_>, _>(path)?.sheet_names().into_iter().map(Self::Sheet).collect())
    }
}

pub(super) fn delimited(mut text: impl BufRead, delimiter: u8, each: Each) -> Result<()> {
    let mut builder = csv::ReaderBuilder::new();
    // A last line feed, so that every record ends with one.
    let text = std::io::Read::chain(&mut text, &b"\n"[..]);
    let mut reader =
        builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text);
    let mut record = csv::StringRecord::new();
    while reader.read_record(&mut record)? {
        // Counted back from its end: a record's own position is before the blank lines above it.
        let line = reader
            .position()
            .line()
            .saturating_sub(1 + record.as_slice().matches('\n').count() as u64);
        if each(line.max(1), record.iter().map(|cell| cell.trim().to_owned()).collect())?.is_break()
        {
            break;
        }
    }
    Ok(())
}

pub(super) fn sheet(path: &Path, name: &str, each: Each) -> Result<()> {
    let mut workbook: Xlsx<_> = open_workbook(path)?;
    let mut reader = workbook.worksheet_cells_reader(name)?;
    let (mut line, mut cells) = (0, Vec::new());
    while let Some(cell) = reader.next_cell()? {
        let (row, column) = cell.get_position();
        if u64::from(row) + 1 != line && each(line, std::mem::take(&mut cells))?.is_break() {
            return Ok(());
        }
        line = u64::from(row) + 1;
        cells.resize(column as usize, String::new());
        cells.push(as_text(cell.get_value()));
    }
    each(line, cells).map(drop)
}

fn as_text(cell: &DataRef) -> String {
    match cell {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::SharedString(text) => text.trim().to_owned(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.trim().to_owned()
        }
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, _) = time.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}")
        }
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
    }
}
