//! `POST /v1/repairs`, and the parts of the Hackney API's wire format that `repair-api` shares.

mod errors;
mod wire;

use axum::Router;
use axum::http::{StatusCode, header};
use axum::routing::post;
use repairs::NewRepair;
use store::{Role, Service};
use validation::{Reading, Typing};
use web::{Call, Problem, Reply, SMALL_BODY};

pub use errors::error_form;
pub use wire::RepairRequest;

pub fn router() -> Router {
    web::with_errors(routes(), error_form)
}

pub fn routes() -> Router {
    Router::new().route("/v1/repairs", post(create))
}

async fn create(call: Call) -> Result<Reply, Problem> {
    call.key(Service::Repairs, Role::Client).await?;
    let Reading { value, faults, .. } =
        validation::read::<NewRepair>(&call.json(SMALL_BODY)?, Typing::Strict);
    let new = value.ok_or_else(|| faults.clone())?;
    call.commit_once(Service::Repairs, || async {
        let plan = repairs::raise(call.store(), &new, faults.clone(), call.now).await?;
        Ok(plan.map(|repair| {
            Reply::json(StatusCode::CREATED, &RepairRequest::from(&repair))
                .header(header::LOCATION, call.url(&format!("/v1/repairs/{}", repair.reference)))
        }))
    })
    .await
}
