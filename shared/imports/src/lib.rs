//! The pipeline behind `civicline import`. It takes files as cities, landlords and registries
//! export them, works out which column holds which field, and stores each record through the same
//! rules as the API. A bad row is reported and doesn't stop the others.
//!
//! A file goes through four steps:
//!
//! 1. Parse. `source` detects the format and encoding, `table`, `json` or `xml` yields rows under
//!    the file's own column names, and `nested` flattens nested values into columns.
//! 2. Map. `matching` picks a column for each of a `kind`'s `fields`, from its `header`, a sample of
//!    its values (`column`) and the operator's `overrides`. The result is a `mapping`.
//! 3. Normalise. `values`, `status` and `mend` turn a row into a record with the API's field names
//!    and spellings.
//! 4. Store. `importer` applies the API's rules, `existing` compares the result with what is
//!    stored, and `tally` counts the outcomes for the summary.
//!
//! `reading` drives the first three steps and `run` drives the last. Every file is mapped before
//! anything is stored, so each is read more than once.
//!
//! Most kinds are streamed. A registry goes through `offenders` instead, which reads all its rows
//! and checks them against the stored data (`guards`) before it writes. Response `codes` are one
//! setting, so they, like `districts` and `questions`, are stored all together or not at all.
//!
//! `options` starts an import for the command, and `staff` for the staff API. Each has its `output`.
//!
//! This crate is internal to Civicline: its items may change in any release.

// An import awaits through many layers, and the compiler lays them all out at once.
#![recursion_limit = "256"]

mod address;
mod apostrophe;
mod codes;
mod column;
mod companions;
mod dates;
mod digits;
mod districts;
mod existing;
mod fields;
mod grid;
mod guards;
mod header;
mod importer;
mod json;
mod kind;
mod limits;
mod mapping;
mod matching;
mod mend;
mod names;
mod nested;
mod offenders;
mod options;
mod outcome;
mod output;
mod overrides;
mod questions;
mod reading;
mod row;
mod run;
mod source;
mod staff;
mod status;
mod table;
mod tally;
mod text;
mod upload;
mod upload_file;
mod values;
mod xml;

pub use apostrophe::needs_guard;
pub use importer::Importer;
pub use kind::Kind;
pub use options::Options;
pub use staff::resource;
