//! The resources of GeoReport v2, other than the POST of a request.

mod discovery;
mod extensions;
mod filters;
mod media;
mod requests;
mod services;
mod updates;

use axum::Router;
use axum::http::StatusCode;
use axum::routing::get;
use issue_create::georeport::{error_form, reply};
use issue_create::suffixed;
use serde::Serialize;
use validation::Fault;
use web::{Call, MAX_REPLY, Problem, Reply, weight};

/// There are no `tokens`, because ids are given at once.
pub(crate) fn routes() -> Router {
    Router::new()
        .merge(suffixed("/discovery", get(discovery::show)))
        .merge(suffixed("/services", get(services::list)))
        .route("/services/{code}", get(services::define))
        .merge(suffixed("/requests", get(requests::list)))
        .route("/requests/{id}", get(requests::show))
        .merge(suffixed("/servicerequestupdates", get(updates::list).post(updates::create)))
        .route("/media/{issue}/{name}", get(media::show))
}

/// Clients also look for discovery above the version.
pub(crate) fn discovery_at_root() -> Router {
    web::wording_errors(suffixed("/open311/discovery", get(discovery::show)), error_form)
}

/// A page of a list. Pages go by number, so one that is too large cannot just be cut short.
fn page(call: &Call, root: &str, items: &impl Serialize) -> Result<Reply, Problem> {
    let reply = reply(call, StatusCode::OK, root, items);
    if weight(&reply.body) > MAX_REPLY {
        return Err(Fault::new(
            "/page_size",
            "makes this page too large to send: ask for a smaller one",
        )
        .into());
    }
    Ok(reply)
}
