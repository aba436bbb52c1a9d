//! Ending work.

use jiff::Timestamp;
use store::{Error, Plan, Store, Stored};

use crate::{Repair, Status, WorkOrder};

/// Plans to complete or cancel an open work order.
pub fn close(mut order: Stored<WorkOrder>, status: Status, now: Timestamp) -> Plan<WorkOrder> {
    (order.record.status, order.record.closed_at) = (status, Some(now));
    let mut plan = Plan::new();
    plan.put(&*order, order.unchanged());
    plan.yielding(order.record)
}

/// What became of a cancelled repair's work orders.
#[derive(Debug, Default)]
pub struct Cancellation {
    pub cancelled: Vec<WorkOrder>,
    /// Work that was done cannot be undone.
    pub completed: Vec<WorkOrder>,
}

/// Plans to cancel a repair and its open work orders, together.
pub async fn cancel(
    store: &Store,
    mut repair: Stored<Repair>,
    now: Timestamp,
) -> Result<Plan<Cancellation>, Error> {
    let mut plan = Plan::<Cancellation>::default();
    for order in repair.work_orders(store).await? {
        match order.status {
            Status::Open => {
                let cancelled = plan.include(close(order, Status::Cancelled, now));
                plan.outcome.cancelled.push(cancelled);
            }
            Status::Completed => plan.outcome.completed.push(order.record),
            Status::Cancelled => {}
        }
    }
    repair.record.cancelled_at = Some(now);
    plan.put(&*repair, repair.unchanged());
    Ok(plan)
}
