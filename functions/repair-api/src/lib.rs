//! Serves the Hackney API routes that `repair-create` does not, the tenants' pages, and the repairs
//! service's part of `/manage`.
//!
//! `properties`, `repairs`, `work_orders`, `appointments` and `accounts` each hold one resource's
//! routes, and `list` pages their results. `resident_site` has the same as Hackney's own site expects
//! them. `tenant` is our site, and `manage` is the staff API. `photo` and `summary` serve both of those.
//! The rules are in the `repairs` crate.

mod accounts;
mod appointments;
mod list;
mod manage;
mod photo;
mod properties;
mod repairs;
mod resident_site;
mod summary;
mod tenant;
mod work_orders;

use axum::Extension;
use axum::extract::Request;
use axum::http::Method;
use axum::middleware::{Next, from_fn};
use axum::response::Response;
use photos::Album;
use store::{Role, Service};
use web::{Call, Problem, Router};

/// With the album that the environment names.
pub fn router() -> Router {
    router_with(Album::from_env())
}

/// Includes `repair-create`'s route, because the gateway sends a path with a trailing slash here.
/// `album` keeps tenants' photos.
pub fn router_with(album: Album) -> Router {
    const BOOKED: &str = "/v1/work_orders/{reference}/appointments";
    let landlords = Router::new()
        .get("/v1/properties", properties::list, properties::describe_list)
        .get("/v1/properties/{reference}", properties::show, properties::describe)
        .get("/v1/repairs", repairs::history, repairs::describe_history)
        .get("/v1/repairs/{reference}", repairs::show, repairs::describe)
        .get("/v1/CRMAccounts", accounts::list, accounts::describe)
        .nest("/repairs/v1", resident_site::routes())
        .layer(from_fn(require_landlord));
    // Each of these checks the key against its order's supplier.
    let orders = Router::new()
        .get("/v1/work_orders/{reference}", work_orders::show, work_orders::describe)
        .get(
            "/v1/work_orders/{reference}/available_appointments",
            appointments::available,
            appointments::describe_available,
        )
        .get(BOOKED, appointments::show, appointments::describe)
        .post(BOOKED, appointments::book, appointments::describe_booking)
        .on(Method::DELETE, BOOKED, appointments::cancel, appointments::describe_cancelling);
    let api = landlords.merge(orders).all(|operation| operation.key(Role::Client));
    let router = repair_create::routes()
        .merge(api)
        .get("/repairs/photos/{reference}", photo::show, photo::describe)
        .with_errors(hackney::ERRORS)
        .nest(tenant::ROOT, tenant::routes())
        .layer(Extension(album));
    manage::api().mount(subscriptions::mount(Service::Repairs, router))
}

async fn require_landlord(call: Call, request: Request, next: Next) -> Result<Response, Problem> {
    hackney::require_landlord(&call).await?;
    Ok(next.run(request).await)
}
