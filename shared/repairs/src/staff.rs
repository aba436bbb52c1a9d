//! What a landlord's staff do to repairs and work orders.

use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Error, Plan, Record, Rejection, Store, Stored};
use validation::{Fault, Text};

use crate::booking::move_bookings;
use crate::{NewOrder, Repair, RepairFile, Settings, SorCode, Status, WorkOrder};

/// Cancelling a repair writes each order and its slot, and all of those must fit in a transaction
/// of 100 items.
pub(crate) const MAX_ORDERS: usize = 45;
/// This many notes of the maximum length still fit in one DynamoDB item with the rest of a repair.
pub(crate) const MAX_NOTES: usize = 50;

/// Plans to complete an order. Its slot is released if the appointment has not started yet.
pub async fn complete(
    store: &Store,
    order: Stored<WorkOrder>,
    now: Timestamp,
) -> Result<Plan, Error> {
    let mut file = RepairFile::around(store, &order).await?;
    file.close(|it| it.reference == order.reference, Status::Completed, now);
    Ok(file.plan(store, now).await?.yielding(()))
}

/// Plans to cancel open orders and free their slots.
pub async fn cancel_orders(
    store: &Store,
    mut orders: Vec<Stored<WorkOrder>>,
    now: Timestamp,
) -> Result<Plan, Error> {
    orders.sort_by_key(|order| order.repair.canonical());
    let mut files = Vec::new();
    for own in orders.chunk_by(|a, b| a.repair == b.repair) {
        let mut file = RepairFile::around(store, &own[0]).await?;
        own.iter().for_each(|order| file.take_as_read(order));
        file.close(
            |it| own.iter().any(|order| order.reference == it.reference),
            Status::Cancelled,
            now,
        );
        files.push(file);
    }
    // Orders of different repairs can share a slot, which a transaction can include only once.
    let mut plan = move_bookings(store, &files).await?;
    for file in files {
        plan.include(file.plan_records(now));
    }
    Ok(plan)
}

/// Plans to cancel a repair and its open orders together. The outcome is all of its orders as they
/// were before the change.
pub async fn cancel(
    store: &Store,
    repair: Stored<Repair>,
    now: Timestamp,
) -> Result<Plan<Vec<Stored<WorkOrder>>>, Error> {
    let mut file = RepairFile::of(store, repair).await?;
    file.cancel(now);
    Ok(file.plan(store, now).await?.map(|file| file.held.orders))
}

impl Repair {
    pub fn can_take_order(&self) -> bool {
        self.cancelled_at.is_none() && self.orders.len() < MAX_ORDERS
    }
}

/// Plans to add a work order to a repair. Its target date is counted from `now`.
pub async fn add_order(
    store: &Store,
    repair: Stored<Repair>,
    new: NewOrder,
    settings: &Settings,
    now: Timestamp,
) -> Result<Plan<WorkOrder>, Rejection> {
    let job = store.get::<SorCode>(&SorCode::key_of(&new.sor_code)).await?;
    let job = job.ok_or_else(|| Fault::new("/sorCode", "is not a known code"))?;
    let mut file = RepairFile::of(store, repair).await?;
    file.settings = settings.clone().into();
    if !file.progress.is_open()
        && settings.hazard_kinds.iter().any(|it| it.sor_codes.contains(&job.sor_code))
    {
        file.revive_hazard(store, now).await?;
    }
    let order = file.add_order(&job, now);
    Ok(file.plan(store, now).await?.yielding(order))
}

pub fn erase_contact(repair: Stored<Repair>) -> Plan {
    repair.changed(|repair| repair.contact = None)
}

/// A note written by staff. It is shown only to staff and on the job sheet.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Note {
    pub text: Text<1000>,
    pub by: String,
    pub at: Timestamp,
}

#[derive(Debug, Deserialize, JsonSchema)]
pub struct NewNote {
    pub text: Text<1000>,
}

pub fn has_room(notes: &[Note]) -> bool {
    notes.len() < MAX_NOTES
}

pub fn add_note<T: Record>(
    record: Stored<T>,
    notes: fn(&mut T) -> &mut Vec<Note>,
    note: Note,
) -> Plan {
    record.changed(|record| notes(record).push(note))
}
