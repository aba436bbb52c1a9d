//! `GET /v1/repairs/{reference}` and `GET /v1/repairs?propertyReference=`

use axum::http::StatusCode;
use repair_create::RepairRequest;
use repairs::{Reference, Repair};
use serde::Deserialize;
use web::{Call, Path, Problem, Reply};

pub(crate) async fn show(call: Call, Path(reference): Path<Reference>) -> Result<Reply, Problem> {
    let repair = call.store().get::<Repair>(&Repair::key_of(&reference)).await?;
    let repair = repair.ok_or(Problem::NotFound("repair"))?;
    Ok(Reply::json(StatusCode::OK, &RepairRequest::from(&*repair)))
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Search {
    property_reference: Reference,
}

pub(crate) async fn history(call: Call) -> Result<Reply, Problem> {
    let (search, window) = crate::list::parameters::<Search>(&call)?;
    let (count, repairs) =
        Repair::history(call.store(), &search.property_reference, window.offset(), window.limit())
            .await?;
    Ok(window.reply(count, repairs.iter().map(RepairRequest::from).collect()))
}
