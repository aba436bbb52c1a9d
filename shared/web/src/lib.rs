//! What the HTTP functions share.
//!
//! A function is a [`Router`]. [`invoke`] turns a gateway event into a [`Call`], which handlers
//! take for everything about the request and its surroundings. A handler fails with a [`Problem`],
//! and [`Router::with_errors`] words that in the error form of the route's standard. On the way
//! out, `transfer` gives a reply a validator and compresses it.

mod accept;
mod access;
mod app;
mod audit;
mod call;
mod cookies;
mod cors;
mod errors;
mod escape;
mod idempotency;
mod invoke;
mod operation;
mod page;
mod paging;
mod params;
mod problem;
mod reply;
mod router;
pub mod schema;
mod transfer;
mod visitor;

pub use app::{App, Clock, deadline, init_logs};
pub use call::{Call, LARGE_BODY, Path, SMALL_BODY};
pub use errors::{ErrorForm, attempt};
pub use escape::{escape, segment, unescape};
pub use invoke::{Event, invoke, run};
pub use lambda_runtime::Error as RuntimeError;
pub use operation::{Body, Media, Operation};
pub use page::Frame;
pub use pages::{Link, Sources};
pub use paging::{PageToken, Paging};
pub use params::Params;
pub use problem::Problem;
pub use reply::{MAX_REPLY, Reply, weight};
pub use router::{Describe, Router};
pub use visitor::Visitor;
