//! The locate service's other routes, and its part of `/manage`.

mod manage;

use axum::Router;

/// Includes the core functions' routes, because the gateway sends a trailing slash or a wrong
/// method here.
pub fn router() -> Router {
    let routes = single_response::routes().merge(batch_response::routes());
    manage::api().mount(web::with_errors(routes, single_response::error_form))
}
