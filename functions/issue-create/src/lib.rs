//! Takes Open311 reports, and holds the wire formats that `issue-api` shares.

pub mod draft;
mod format;
mod xml;

use axum::Router;

pub use format::{Format, suffixed};

pub fn router() -> Router {
    draft::with_errors(draft::routes())
}
