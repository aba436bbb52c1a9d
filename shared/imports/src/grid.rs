//! Rows of cells, from delimited text or from a workbook.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::ops::ControlFlow;
use std::path::Path;

use anyhow::Result;
use calamine::{DataRef, Reader, SheetVisible, Xlsx, open_workbook};

use super::limits::{self, MAX_RECORD};

/// A row's cells, or the reason that the row can't be split into cells.
pub(super) type Cells = Result<Vec<String>, &'static str>;

/// A callback that takes a line number and that line's cells, and returns whether to continue.
pub(super) type Each<'a> = &'a mut dyn FnMut(u64, Cells) -> Result<ControlFlow<()>>;

/// One way to split a file into rows: a delimiter or a sheet. The caller tries each to find the one
/// that has the header.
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
        let workbook: Xlsx<_> = open_workbook(path)?;
        let visible =
            workbook.sheets_metadata().iter().filter(|it| it.visible == SheetVisible::Visible);
        Ok(visible.map(|sheet| Self::Sheet(sheet.name.clone())).collect())
    }

    /// The names of a workbook's other sheets, hidden ones too.
    pub(super) fn other_sheets(path: &Path, name: &str) -> Result<Vec<String>> {
        let workbook: Xlsx<_> = open_workbook(path)?;
        Ok(workbook.sheet_names().into_iter().filter(|other| other != name).collect())
    }
}

/// Keeps the raw bytes so that we can check each row, because the CSV parser silently accepts a
/// broken one.
struct Recording<R> {
    text: R,
    kept: VecDeque<u8>,
}

impl<R: Read> Read for Recording<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // Fake the end of the file once a row is too long. The parser then ends the row, and
        // `limits::record` refuses it.
        let read = if self.kept.len() > MAX_RECORD { 0 } else { self.text.read(buffer)? };
        self.kept.extend(&buffer[..read]);
        Ok(read)
    }
}

pub(super) fn delimited(text: impl Read, delimiter: u8, each: Each) -> Result<()> {
    let mut builder = csv::ReaderBuilder::new();
    let text = Recording { text, kept: VecDeque::new() };
    let mut reader =
        builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(text);
    let (mut record, mut start, mut width) = (csv::ByteRecord::new(), csv::Position::new(), 0);
    while reader.read_byte_record(&mut record)? {
        let length = usize::try_from(reader.position().byte() - start.byte())?;
        let longest = record.iter().map(<[u8]>::len).zip(1..).max().unwrap_or_default();
        limits::record(start.line(), length, 0)?;
        limits::cell(start.line(), record.len(), 0)?;
        limits::cell(start.line(), longest.1, longest.0)?;
        let texts: Vec<_> = record.iter().map(String::from_utf8_lossy).collect();
        let raw = String::from_utf8(reader.get_mut().kept.drain(..length).collect())?;
        let is_runaway = |cell: &str| {
            cell.contains('\n') && !raw.contains(&format!("\"{}\"", cell.replace('"', "\"\"")))
        };
        let cells = if texts.iter().any(|cell| is_runaway(cell)) {
            Err("a quote is not closed, so it takes in the lines below")
        } else if record.len() < width && !raw.ends_with('\n') && !raw.trim().is_empty() {
            Err("the file ends in the middle of this row")
        } else {
            Ok(texts.iter().map(|cell| cell.trim().to_owned()).collect())
        };
        let blank_lines = raw.bytes().take_while(|byte| *byte == b'\n').count() as u64;
        if each(start.line() + blank_lines, cells)?.is_break() {
            break;
        }
        (start, width) = (reader.position().clone(), record.len());
    }
    Ok(())
}

pub(super) fn sheet(path: &Path, name: &str, each: Each) -> Result<()> {
    let mut workbook: Xlsx<_> = open_workbook(path)?;
    let mut reader = workbook.worksheet_cells_reader(name)?;
    let (mut line, mut cells) = (0, Vec::new());
    while let Some(cell) = reader.next_cell()? {
        let (row, column) = cell.get_position();
        if u64::from(row) + 1 != line && each(line, Ok(std::mem::take(&mut cells)))?.is_break() {
            return Ok(());
        }
        line = u64::from(row) + 1;
        let text = as_text(cell.get_value());
        limits::cell(line, column as usize + 1, text.len())?;
        cells.resize(column as usize, String::new());
        cells.push(text);
    }
    each(line, Ok(cells)).map(drop)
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
