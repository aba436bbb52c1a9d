//! Finds what a service holds about a person, and erases personal details.
//!
//! Both a data request and retention are a [`Search`]: a walk through a service's own lists, a page
//! at a time, which keeps its place. There is no index of contacts. So it covers every record,
//! however long ago it was stored, and it also finds a contact that is only mentioned in text.
//!
//! A service says how to judge and erase its records by implementing [`Records`]. A search that only
//! looks makes the same plans as one that erases, and throws them away, so a preview cannot differ
//! from what follows it.
//!
//! `contact` recognises an email address or phone number, `walk` runs a search, and `receipts`
//! clears the saved replies that quote a record. `recipients` extends every service's search to its
//! emails and texts.
//!
//! This crate is internal to Civicline: its items may change in any release.

mod contact;
mod receipts;
mod recipients;
mod records;
mod search;
mod walk;

pub use contact::{Contact, is_same_phone};
pub use receipts::clear_receipts;
pub use records::{Finding, Goal, PAGE_SIZE, Records};
pub use search::{Purpose, Search};
pub use walk::{advance, advance_due};
