//! `GET /v1/properties` and `GET /v1/properties/{reference}`

use axum::http::StatusCode;
use repairs::{Property, Reference};
use serde::Deserialize;
use validation::Postcode;
use web::{Call, Path, Problem, Reply};

#[derive(Deserialize)]
struct Search {
    postcode: Postcode,
}

pub(crate) async fn list(call: Call) -> Result<Reply, Problem> {
    let (Search { postcode }, window) = crate::list::parameters(&call)?;
    Ok(window.of(Property::in_postcode(call.store(), &postcode).await?))
}

pub(crate) async fn show(call: Call, Path(reference): Path<Reference>) -> Result<Reply, Problem> {
    let property = call.store().get::<Property>(&Property::key_of(&reference)).await?;
    Ok(Reply::json(StatusCode::OK, &*property.ok_or(Problem::NotFound("property"))?))
}
