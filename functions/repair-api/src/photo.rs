//! `GET /repairs/photos/{reference}`: a tenant's photo, for staff and for the repair's suppliers.

use axum::Extension;
use axum::http::{StatusCode, header};
use axum::response::Response;
use photos::Album;
use repairs::{Reference, RepairFile, Status};
use store::{Role, Service};
use web::{Call, Operation, Path, Problem, Reply, segment};

const UNKNOWN: Problem = Problem::NotFound("photo");

pub(crate) fn url(call: &Call, file: &RepairFile) -> Option<String> {
    let path = format!("/repairs/photos/{}", segment(&file.repair.reference));
    file.progress.photo.as_ref().map(|_| call.url(&path))
}

pub(crate) async fn show(
    call: Call,
    Extension(album): Extension<Album>,
    Path(reference): Path<Reference>,
) -> Result<Response, Problem> {
    let key = match call.optional_key(Service::Repairs, Role::Staff, None).await? {
        Some(key) => Some(key),
        None => hypermedia::signed_in_keys(&call, Service::Repairs).await?[0].take(),
    };
    let key = key.ok_or(Problem::Unauthorized)?;
    let file = RepairFile::load(call.store(), &reference).await?.ok_or(UNKNOWN)?;
    let mut open = file.orders.iter().filter(|order| order.status == Status::Open);
    if !key.covers("*") && !open.any(|order| key.covers(&order.supplier)) {
        return Err(Problem::Forbidden(
            "none of the repair's open work orders is yours".to_owned(),
        ));
    }
    let bytes = album.get(&file.progress.photo.ok_or(UNKNOWN)?).await;
    let bytes =
        bytes.map_err(|error| if error.is_missing() { UNKNOWN } else { Problem::failed(error) })?;
    call.audit_reading(format!("repairs/{reference}")).await?;
    Ok(Reply::empty(StatusCode::OK)
        .header(header::CACHE_CONTROL, "no-store")
        .with_bytes("image/jpeg", bytes))
}

pub(crate) fn describe(operation: Operation) -> Operation {
    operation
        .does("Fetch a tenant's photo of a repair")
        .key(Role::Staff)
        .answers(200, "The photo.")
        .as_a("image/jpeg")
}
