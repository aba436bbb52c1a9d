//! What the HTTP functions share.
//!
//! A function is an axum router. [`invoke`] turns a gateway event into a [`Call`], which handlers
//! take for everything about the request and its surroundings. A handler fails with a [`Problem`],
//! and [`with_errors`] words that in the error form of the route's standard.

mod accept;
mod access;
mod app;
mod call;
mod cors;
mod errors;
mod idempotency;
mod invoke;
mod paging;
mod params;
mod problem;
mod reply;

pub use app::{App, Clock, deadline, init_logs};
pub use call::{Call, LARGE_BODY, Path, SMALL_BODY, escape};
pub use errors::{attempt, unrouted, with_errors, wording_errors};
pub use invoke::{Event, invoke, run};
pub use lambda_runtime::Error as RuntimeError;
pub use paging::{PageToken, Paging};
pub use params::Params;
pub use problem::Problem;
pub use reply::{MAX_REPLY, Reply, STYLE, weight};
