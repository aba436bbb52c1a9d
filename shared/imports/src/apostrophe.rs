//! An export puts an apostrophe before some cells to keep them as text, and an import removes it.

use clap::ValueEnum;

use super::digits::{is_digits, padded};
use super::fields::Cell;
use super::kind::Kind;

/// A spreadsheet treats a cell that starts with one of these as a formula.
const FORMULA: [char; 6] = ['=', '+', '-', '@', '\t', '\r'];

/// Whether `text` needs an apostrophe, because a spreadsheet or an import would otherwise change
/// it.
pub fn needs_guard(header: &str, text: &str) -> bool {
    let mut fields = Kind::value_variants().iter().flat_map(|kind| kind.fields());
    let would_get_zeros = fields.any(|field| {
        field.name == header
            && matches!(field.cell, Cell::Padded(width) if padded(text, width).is_some())
    });
    text.starts_with(FORMULA) || is_guarded(text) || would_get_zeros
}

/// Whether a cell begins with an apostrophe that is only there to keep the rest as text.
pub(super) fn is_guarded(cell: &str) -> bool {
    let rest = cell.trim_start_matches('\'');
    cell.starts_with('\'') && (rest.starts_with(FORMULA) || is_digits(rest))
}
