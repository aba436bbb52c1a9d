//! Serves the 811 routes that excavators and members read, and the locate service's part of
//! `/manage`.
//!
//! `status` tells an excavator whether it is clear to dig. `ticket`, `codes`, `history`, `outstanding`
//! and `audit` are the members' lookups, and `desk` is their web site. `files` serves what came with a
//! response, and `manage` is the staff API. The rules are in the `locate` crate.

mod audit;
mod codes;
mod desk;
mod files;
mod history;
mod manage;
mod outstanding;
mod status;
mod ticket;

use axum::Extension;
use photos::Album;
use positive_response::original::document;
use store::Service;
use web::{Call, Problem, Reply, Router};

/// With the album that the environment names.
pub fn router() -> Router {
    router_with(Album::from_env())
}

/// Includes the routes of `single-response` and `batch-response`, because the gateway sends their
/// requests here if the path has a trailing slash or the method is wrong. `album` keeps the files that
/// come with responses.
pub fn router_with(album: Album) -> Router {
    let original = single_response::original::routes().merge(batch_response::original::routes());
    let revised = single_response::revised::routes().merge(batch_response::revised::routes());
    let codes = Router::new().get("/response-codes", codes::list, codes::describe);
    let tickets = Router::new()
        .get("/", status::ask, status::describe_form)
        .get("/{number}", ticket::show, ticket::describe)
        .get("/{number}/status", status::show, status::describe)
        .get("/{number}/files/{name}", files::show, files::describe)
        .get("/{number}/responses", history::list, history::describe);
    let members = desk::routes()
        .get("/{code}/outstanding", outstanding::list, outstanding::describe)
        .get("/{code}/audit", audit::list, audit::describe);
    let router = single_response::serve(original.merge(codes), revised)
        .nest("/tickets", tickets.with_errors(status::ERRORS))
        .nest("/members", members.with_errors(desk::ERRORS))
        .layer(Extension(album));
    manage::api().mount(subscriptions::mount(Service::Locate, router))
}

fn wants_page(call: &Call) -> bool {
    call.preferred([("application/json", false), ("text/html", true)])
}

/// The standard does not cover reading, so these routes use its error document with ordinary HTTP
/// statuses.
fn failure(_: &Call, problem: &Problem) -> Reply {
    document(problem.status(), problem.faults().messages())
}
