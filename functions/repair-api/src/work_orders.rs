//! `GET /v1/work_orders/{reference}`

use std::sync::Arc;

use axum::http::StatusCode;
use repairs::{Reference, Status, WorkOrder};
use schemars::JsonSchema;
use serde::Serialize;
use store::{ApiKey, Role, Service, Stored};
use validation::Stamp;
use web::{Call, Operation, Path, Problem, Reply};

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Order<'a> {
    work_order_reference: &'a str,
    repair_request_reference: &'a str,
    property_reference: &'a str,
    sor_code: &'a str,
    supplier_reference: &'a str,
    status: Status,
    target_date: Stamp,
}

pub(crate) async fn load(
    call: &Call,
    key: &ApiKey,
    reference: &Reference,
) -> Result<Stored<WorkOrder>, Problem> {
    let order = call.store().get::<WorkOrder>(&WorkOrder::key_of(reference)).await?;
    match order.ok_or(Problem::NotFound("work order: use a workOrderReference of the repair"))? {
        order if key.covers(&order.supplier) => Ok(order),
        _ => Err(Problem::Forbidden("this work order is another supplier's".to_owned())),
    }
}

pub(crate) async fn key(call: &Call) -> Result<Arc<ApiKey>, Problem> {
    call.key(Service::Repairs, Role::Client).await
}

pub(crate) async fn show(call: Call, Path(reference): Path<Reference>) -> Result<Reply, Problem> {
    let order = load(&call, &*key(&call).await?, &reference).await?;
    let shown = Order {
        work_order_reference: &order.reference,
        repair_request_reference: &order.repair,
        property_reference: &order.property,
        sor_code: &order.sor_code,
        supplier_reference: &order.supplier,
        status: order.status,
        target_date: Stamp(order.target),
    };
    Ok(Reply::json(StatusCode::OK, &shown))
}

pub(crate) fn describe(operation: Operation) -> Operation {
    operation.does("Fetch a work order").gives::<Order>(200, "The work order.")
}
