//! What staff and suppliers can do to a work order.

use hypermedia::{Effects, NoInput, Operations, Planned};
use jiff::Timestamp;
use repairs::{NewNote, Reference, RepairFile, Status, WorkOrder};
use schemars::JsonSchema;
use serde::Deserialize;
use store::Stored;
use validation::{Fault, Moment};

use super::work_orders::WorkOrders;
use super::{Context, job_sheet, notes, store};

type Held = Stored<WorkOrder>;

/// What a key or person that is scoped to the order's supplier may do.
pub(super) const FOR_SUPPLIERS: [&str; 3] = ["add-note", "complete", "no-access"];

pub(super) fn resource() -> Operations<WorkOrders> {
    let is_open = |_: &Context, order: &WorkOrder| order.status == Status::Open;
    Operations::<WorkOrders>::none()
        .action("add-note", "Add a note", |_, order| repairs::has_room(&order.notes), add_note)
        .changing(&["notes"])
        .action("complete", "Complete", is_open, complete)
        .changing(&["status", "closedAt", "appointment"])
        .action("no-access", "Record that there was no access", is_open, miss)
        .changing(&["appointment"])
        .action("reassign", "Give to another supplier", is_open, reassign)
        .changing(&["supplierReference", "appointment"])
        .action("reopen", "Reopen", |_, order| order.status != Status::Open, reopen)
        .changing(&["status", "closedAt", "appointment"])
        .action("cancel", "Cancel", is_open, cancel)
        .changing(&["status", "closedAt", "appointment"])
        .print(job_sheet::sheet)
}

async fn add_note(context: Context, order: Held, new: NewNote) -> Planned {
    let note = notes::from_caller(&context, new);
    Ok(repairs::add_note(order, |order| &mut order.notes, note).yielding(Effects::default()))
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Completion {
    /// Now, unless given. A date alone means the end of that day.
    completed_at: Option<Moment>,
}

impl Completion {
    pub(super) fn time(&self, context: &Context) -> Timestamp {
        let (zone, now) = (&context.settings.time_zone, context.now());
        self.completed_at.map_or(now, |time| time.end(zone).min(now).max(time.start(zone)))
    }
}

async fn complete(context: Context, order: Held, input: Completion) -> Planned {
    let mut file = RepairFile::around(context.store(), &order).await?;
    let at = input.time(&context);
    // Only the landlord can say that an order was raised after its work.
    if at < order.raised_at && !context.key.covers("*") {
        return Err(Fault::new("/completedAt", "must not be before the order was raised").into());
    }
    file.complete(Some(&order.reference), at, context.now())?;
    store(&context, file, Vec::new()).await
}

async fn miss(context: Context, order: Held, _: NoInput) -> Planned {
    let mut file = RepairFile::around(context.store(), &order).await?;
    file.miss_visit(&order.reference, context.now())?;
    store(&context, file, Vec::new()).await
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct NewSupplier {
    supplier_reference: Reference,
}

async fn reassign(context: Context, order: Held, input: NewSupplier) -> Planned {
    let mut file = RepairFile::around(context.store(), &order).await?;
    file.reassign(context.store(), &order.reference, &input.supplier_reference).await?;
    store(&context, file, Vec::new()).await
}

async fn reopen(context: Context, order: Held, _: NoInput) -> Planned {
    let mut file = RepairFile::around(context.store(), &order).await?;
    file.reopen(Some(&order.reference), context.now())?;
    store(&context, file, Vec::new()).await
}

async fn cancel(context: Context, order: Held, _: NoInput) -> Planned {
    Ok(repairs::cancel_orders(context.store(), vec![order], context.now())
        .await?
        .yielding(Effects::default()))
}
