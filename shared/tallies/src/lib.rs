//! Weekly counts that stay equal to a count of the records.
//!
//! A write that may change what a record counts for leaves a [`mark`] in its transaction. The sweeper
//! then works out the record's [`Facts`], and adds to the tallies the difference from those that it
//! counted last. It stores the tallies and the new facts together, so counting twice changes nothing.
//! Only the sweeper writes a tally, so no request waits for one.
//!
//! `recount` does that, `table` has the keys, `period` reads some weeks, and `chart` presents them.
//!
//! This crate is internal to Civicline: its items may change in any release.

mod chart;
mod facts;
mod period;
mod recount;
mod table;

pub use chart::{Chart, Figure, Shape};
pub use facts::{Counts, Facts};
pub use period::Period;
pub use recount::{Counted, count, mark, walk_key};
pub use table::is_derived_key;
