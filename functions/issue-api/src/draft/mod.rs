//! The resources of the Open311 draft, other than the PUT of an issue.

mod callback;
mod issue;
mod lists;
mod provider;

use axum::Router;
use axum::routing::{get, post};
use issue_create::suffixed;

pub(crate) fn routes() -> Router {
    Router::new()
        .merge(suffixed("/open311/versions", get(provider::versions)))
        .merge(suffixed("/open311/v1/info", get(provider::info)))
        .merge(suffixed("/open311/v1/tag", get(provider::tags)))
        .merge(suffixed("/open311/v1/issue", get(lists::recent)))
        .merge(suffixed("/open311/v1/search", get(lists::search)))
        .merge(suffixed("/open311/v1/find", get(lists::find)))
        .route("/open311/v1/issue/{id}", get(issue::show))
        // The draft's own example leaves out the version.
        .route("/open311/v1/callback/{*source}", post(callback::from_staff))
        .route("/open311/callback/{*source}", post(callback::from_staff))
        .route("/open311/peer/{secret}/v1/callback/{*source}", post(callback::from_peer))
        .route("/open311/peer/{secret}/callback/{*source}", post(callback::from_peer))
}
