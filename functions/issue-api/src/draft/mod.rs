//! The resources of the Open311 draft that are read.

mod issue;

use axum::Router;
use axum::routing::get;

pub(crate) fn routes() -> Router {
    Router::new().route("/open311/v1/issue/{id}", get(issue::show))
}
