use jiff::Timestamp;
use repairs::{Contact, Note, Priority, RepairFile, Slot, Stage, Status};
use serde::Serialize;

pub(super) const COLUMNS: [&str; 12] = [
    "repairRequestReference",
    "propertyReference",
    "problemDescription",
    "priority",
    "contact",
    "raisedAt",
    "cancelledAt",
    "notes",
    "workOrders",
    "reportedAt",
    "targetDate",
    "completedAt",
];

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Row<'a> {
    repair_request_reference: &'a str,
    property_reference: &'a str,
    problem_description: &'a str,
    priority: Priority,
    contact: Option<&'a Contact>,
    raised_at: Timestamp,
    cancelled_at: Option<Timestamp>,
    notes: &'a [Note],
    work_orders: Vec<Order<'a>>,
    reported_at: Timestamp,
    target_date: Timestamp,
    /// Only for one that staff completed with no open order.
    completed_at: Option<Timestamp>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Order<'a> {
    work_order_reference: &'a str,
    sor_code: &'a str,
    supplier_reference: &'a str,
    status: Status,
    target_date: Timestamp,
    closed_at: Option<Timestamp>,
    appointment: Option<Slot>,
    notes: &'a [Note],
    raised_at: Timestamp,
}

pub(super) fn row(RepairFile { repair, progress, orders, .. }: &RepairFile) -> Row<'_> {
    let work_orders = orders.iter().map(|order| Order {
        work_order_reference: &order.reference,
        sor_code: &order.sor_code,
        supplier_reference: &order.supplier,
        status: order.status,
        target_date: order.target,
        closed_at: order.closed_at,
        appointment: order.appointment,
        notes: &order.notes,
        raised_at: order.raised_at,
    });
    Row {
        repair_request_reference: &repair.reference,
        property_reference: &repair.property,
        problem_description: &repair.problem,
        priority: repair.priority,
        contact: repair.contact.as_ref(),
        raised_at: repair.raised_at,
        cancelled_at: repair.cancelled_at,
        notes: &repair.notes,
        work_orders: work_orders.collect(),
        reported_at: progress.reported_at,
        target_date: progress.own_target,
        completed_at: progress.settled_at.filter(|_| progress.stage == Stage::Completed),
    }
}
