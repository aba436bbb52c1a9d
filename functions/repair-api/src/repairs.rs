//! `GET /v1/repairs/{reference}`

use axum::http::StatusCode;
use repair_create::RepairRequest;
use repairs::{Reference, Repair};
use store::{Role, Service};
use web::{Call, Path, Problem, Reply};

pub(crate) async fn show(call: Call, Path(reference): Path<Reference>) -> Result<Reply, Problem> {
    call.key(Service::Repairs, Role::Client).await?;
    let repair = call.store().get::<Repair>(&Repair::key_of(&reference)).await?;
    let repair = repair.ok_or(Problem::NotFound("repair"))?;
    Ok(Reply::json(StatusCode::OK, &RepairRequest::from(&*repair)))
}
