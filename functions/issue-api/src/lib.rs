//! The issues service's other routes, and its part of `/manage`.

mod draft;
mod manage;

use axum::Router;

pub fn router() -> Router {
    manage::api().mount(issue_create::draft::with_errors(
        issue_create::draft::routes().merge(draft::routes()),
    ))
}
