//! The repairs service's other routes, and its part of `/manage`.

mod manage;
mod repairs;

use axum::Router;
use axum::routing::get;

/// Includes `repair-create`'s route, because the gateway sends a trailing slash here.
pub fn router() -> Router {
    let routes = repair_create::routes().route("/v1/repairs/{reference}", get(repairs::show));
    manage::api().mount(web::with_errors(routes, repair_create::error_form))
}
