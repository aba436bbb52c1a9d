//! The resources of the Open311 draft, other than the PUT of an issue.

mod callback;
mod issue;
mod lists;
mod provider;

use axum::http::Method;
use open311::suffixed;
use web::Router;

pub(crate) use lists::{bounding_box, read_filters};

pub(crate) fn routes() -> Router {
    Router::new()
        .get("/open311", lists::start, lists::describe_start)
        .merge(suffixed(Method::GET, "/open311/v1/issue", lists::recent, lists::describe_recent))
        .merge(suffixed(Method::GET, "/open311/v1/search", lists::search, lists::describe_search))
        .merge(suffixed(Method::GET, "/open311/v1/find", lists::find, lists::describe_find))
        .get("/open311/v1/issue/{id}", issue::show, issue::describe)
        .merge(suffixed(
            Method::GET,
            "/open311/versions",
            provider::versions,
            provider::describe_versions,
        ))
        .merge(suffixed(Method::GET, "/open311/v1/info", provider::info, provider::describe_info))
        .merge(suffixed(Method::GET, "/open311/v1/tag", provider::tags, provider::describe_tags))
        .merge(callback::routes("/v1"))
        // The draft's own example leaves out the version.
        .merge(callback::routes("").all(web::Operation::respelling))
}
