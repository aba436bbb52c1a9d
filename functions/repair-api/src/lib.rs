//! The rest of the Hackney API, and the repairs service's part of `/manage`.

mod accounts;
mod appointments;
mod list;
mod manage;
mod properties;
mod repairs;
mod work_orders;

use axum::Router;
use axum::extract::Request;
use axum::middleware::{Next, from_fn};
use axum::response::Response;
use axum::routing::get;
use store::{Role, Service};
use web::{Call, Problem};

/// Includes `repair-create`'s route, because the gateway sends a trailing slash here.
pub fn router() -> Router {
    let booked = get(appointments::show).post(appointments::book).delete(appointments::cancel);
    let routes = Router::new()
        .route("/v1/properties", get(properties::list))
        .route("/v1/properties/{reference}", get(properties::show))
        .route("/v1/repairs", get(repairs::history))
        .route("/v1/repairs/{reference}", get(repairs::show))
        .route("/v1/work_orders/{reference}", get(work_orders::show))
        .route("/v1/work_orders/{reference}/available_appointments", get(appointments::available))
        .route("/v1/work_orders/{reference}/appointments", booked)
        .route("/v1/CRMAccounts", get(accounts::list))
        .route_layer(from_fn(admit));
    manage::api()
        .mount(web::with_errors(repair_create::routes().merge(routes), repair_create::error_form))
}

/// Every route needs a client key.
async fn admit(call: Call, request: Request, next: Next) -> Result<Response, Problem> {
    call.key(Service::Repairs, Role::Client).await?;
    Ok(next.run(request).await)
}
