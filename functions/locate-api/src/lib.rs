//! The locate service's other routes.

use axum::Router;

/// Includes the core functions' routes, because the gateway sends a trailing slash or a wrong
/// method here.
pub fn router() -> Router {
    web::with_errors(
        single_response::routes().merge(batch_response::routes()),
        single_response::error_form,
    )
}
