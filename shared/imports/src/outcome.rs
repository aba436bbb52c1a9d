//! What storing one row does.

use serde::Serialize;
use serde_json::Value;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Effect {
    Added,
    Changed,
    Unchanged,
}

/// What a plan says of the record that it stores.
pub enum Outcome {
    /// The record in export form.
    Record(Value),
    Request {
        record: Value,
        is_unchanged: bool,
    },
    Effect(Effect),
}

/// Serialises a record as an export would.
pub(super) fn exported(record: impl Serialize) -> Value {
    serde_json::to_value(record).unwrap_or_default()
}
