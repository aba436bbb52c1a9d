//! The registry service's other routes.

use axum::Router;

/// Includes `offender-search`'s route, because the gateway sends a trailing slash here.
pub fn router() -> Router {
    offender_search::router()
}
