//! Many responses, each accepted or rejected by itself: `POST /response/batch` for the original
//! standard, and `POST /2025/response/batch` for its revision.

pub mod original;
pub mod revised;
mod run;

use axum::Router;
use serde::Serialize;

pub fn router() -> Router {
    single_response::serve(original::routes(), revised::routes())
}

#[derive(Serialize)]
struct Confirmations<T> {
    responses: Vec<T>,
}
