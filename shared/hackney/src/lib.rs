//! The parts of the Hackney API that both repairs functions use: [`RepairRequest`] is a repair as
//! the API shows it, and [`ERRORS`] is its error format. The rules are in the `repairs` crate.
//!
//! This crate is internal to Civicline. Only what `repair-create` re-exports is stable across
//! releases.

mod access;
mod errors;
mod repair;

pub use access::require_landlord;
pub use errors::ERRORS;
pub use repair::RepairRequest;
