//! Bounds on the parts of a file. They are far above real files, and keep a wrong one from
//! filling the memory.

use anyhow::{Result, ensure};

const MEGABYTE: usize = 1 << 20;
/// The limit for a row, a line of JSON Lines or a record in a list. For comparison, Lambda accepts
/// a ticket of at most 6 MB.
pub(super) const MAX_RECORD: usize = 16 * MEGABYTE;
const MAX_CELL: usize = 4 * MEGABYTE;
/// A spreadsheet has 16,384 columns, and may save all of them.
pub(super) const MAX_COLUMNS: usize = 20_000;
/// The limit for one JSON or XML record. Limiting bytes isn't enough, because a two-byte value
/// takes about a hundred bytes once parsed.
const MAX_VALUES: usize = 500_000;

pub(super) fn record(line: u64, bytes: usize, values: usize) -> Result<()> {
    ensure!(
        bytes <= MAX_RECORD,
        "line {line}: it is over the limit of {} MB for a line or a record",
        MAX_RECORD / MEGABYTE
    );
    ensure!(
        values <= MAX_VALUES,
        "line {line}: it is over the limit of {MAX_VALUES} values for a record"
    );
    Ok(())
}

pub(super) fn cell(line: u64, column: usize, bytes: usize) -> Result<()> {
    ensure!(column <= MAX_COLUMNS, "line {line}: it is over the limit of {MAX_COLUMNS} columns");
    ensure!(
        bytes <= MAX_CELL,
        "line {line}, column {column}: it is over the limit of {} MB for a cell",
        MAX_CELL / MEGABYTE
    );
    Ok(())
}
