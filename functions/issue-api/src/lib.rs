//! The issues service's other routes.

mod draft;

use axum::Router;

pub fn router() -> Router {
    issue_create::draft::with_errors(issue_create::draft::routes().merge(draft::routes()))
}
