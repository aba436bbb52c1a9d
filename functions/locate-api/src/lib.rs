//! What excavators and members read, and the locate service's part of `/manage`.

mod codes;
mod history;
mod manage;
mod outstanding;
mod status;

use axum::Router;
use axum::routing::get;
use single_response::original::document;
use web::{Call, Problem, Reply};

/// Includes the core functions' routes, because the gateway sends a trailing slash or a wrong
/// method here.
pub fn router() -> Router {
    let original = single_response::original::routes().merge(batch_response::original::routes());
    let revised = single_response::revised::routes().merge(batch_response::revised::routes());
    let tickets = Router::new()
        .route("/{number}/status", get(status::show))
        .route("/{number}/responses", get(history::list));
    let members = Router::new().route("/{code}/outstanding", get(outstanding::list));
    let router =
        single_response::serve(original.route("/response-codes", get(codes::list)), revised)
            .nest("/tickets", web::with_errors(tickets, status::error_form))
            .nest("/members", web::with_errors(members, error_form));
    manage::api().mount(router)
}

/// The standard does not cover reading, so these routes have its document but the usual statuses.
fn error_form(_: &Call, problem: &Problem) -> Reply {
    document(problem.status(), problem.faults().messages())
}
