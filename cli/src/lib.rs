//! The `civicline` command, with which an operator tries out, fills and maintains Civicline. It
//! works on a local store in a folder, or on a stack deployed in AWS.
//!
//! - `commands` defines [`Cli`] and has one module for each subcommand. Start reading there.
//! - `target` opens the store that `--data` or `--stack` names. `stack` makes the AWS calls for a
//!   deployed stack, and `tables` gives raw access to the DynamoDB tables.
//! - `local` runs the whole product in one process for `serve` and `replay`, and provides the
//!   embedded DynamoDB behind a local store. `demo` fills it with invented data.
//! - `import` and `export` move records in and out as files.
//! - `backup` copies a whole store to a file, and restores it.
//! - `doctor` checks a deployment and says what to fix.
//! - `output` prints results to standard output.
//!
//! The crate is also a library so that the tests can start a [`Local`] stack.

mod audit;
mod backup;
mod commands;
mod demo;
mod doctor;
mod export;
mod local;
mod output;
mod stack;
mod tables;
mod target;

pub use commands::Cli;
// These are exported only for the tests, and may change in any release.
#[doc(hidden)]
pub use local::{Engine, Local};
