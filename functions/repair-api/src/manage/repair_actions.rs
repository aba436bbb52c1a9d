//! What staff can do to a repair.

use hypermedia::{Effects, NoInput, Operations, Planned};
use notices::{Channel, Erasure, Origin};
use repairs::{Contact, NewNote, NewOrder, Priority, Repair, RepairFile, Stage, Status};
use schemars::JsonSchema;
use serde::Deserialize;
use store::{Service, Stored};
use validation::{Fault, List, Moment, Text};

use super::order_actions::Completion;
use super::repairs::Repairs;
use super::work_orders::WorkOrders;
use super::{Context, notes, store};

type Held = Stored<RepairFile>;

pub(super) fn resource() -> Operations<Repairs> {
    let is_open = |_: &Context, file: &RepairFile| file.progress.is_open();
    Operations::<Repairs>::none()
        .action(
            "add-work-order",
            "Add a work order",
            |_, file| file.repair.can_take_order(),
            add_order,
        )
        .changing(&["workOrders", "status", "targetDate", "completedAt"])
        .action("change-priority", "Change the priority", is_open, prioritise)
        .changing(&["priority", "targetDate"])
        .action("change-contact", "Change the contact", |_, _| true, change_contact)
        .changing(&["contact"])
        .action("correct-report-time", "Give the true time of the report", |_, _| true, backdate)
        .changing(&["reportedAt", "targetDate"])
        .action("add-note", "Add a note", |_, file| repairs::has_room(&file.repair.notes), add_note)
        .changing(&["notes"])
        .action(
            "complete",
            "Complete without a work order",
            |_, file| file.progress.stage == Stage::Triage,
            complete,
        )
        .changing(&["status", "completedAt"])
        .action("reopen", "Reopen", |_, file| !file.progress.is_open(), reopen)
        .changing(&["status", "completedAt", "cancelledAt"])
        .action(
            "erase-contact",
            "Erase the contact",
            |_, file| file.repair.contact.is_some(),
            erase_contact,
        )
        .changing(&["contact"])
        .action(
            "remove-photo",
            "Remove the photo",
            |_, file| file.progress.photo.is_some(),
            remove_photo,
        )
        .changing(&["photo"])
        .action("redact", "Redact words", |_, _| true, redact)
        .changing(&["problemDescription", "notes"])
        .action("cancel", "Cancel", |_, file| file.repair.cancelled_at.is_none(), cancel)
        .changing(&["status", "targetDate", "completedAt", "cancelledAt"])
}

fn repair(file: &Held) -> Stored<Repair> {
    file.part(file.repair.clone())
}

fn orders_with(context: &Context, file: &RepairFile, status: Option<Status>) -> Vec<String> {
    let orders = file.orders.iter().filter(|order| status.is_none_or(|it| it == order.status));
    orders.map(|order| context.link::<WorkOrders>(&order.reference)).collect()
}

async fn add_order(context: Context, file: Held, new: NewOrder) -> Planned {
    let plan =
        repairs::add_order(context.store(), repair(&file), new, &context.settings, context.now())
            .await?;
    Ok(plan.map(|order| Effects::modifying([context.link::<WorkOrders>(&order.reference)])))
}

#[derive(Deserialize, JsonSchema)]
struct NewPriority {
    priority: Priority,
}

async fn prioritise(
    context: Context,
    Stored { record: mut file, .. }: Held,
    input: NewPriority,
) -> Planned {
    file.prioritise(context.store(), input.priority, context.now()).await?;
    let orders = orders_with(&context, &file, Some(Status::Open));
    store(&context, file, orders).await
}

#[derive(Deserialize, JsonSchema)]
struct NewContact {
    contact: Contact,
    /// How to tell them of their visits. The earlier contact's messages and link stop.
    notify: Option<Channel>,
}

async fn change_contact(
    context: Context,
    Stored { record: mut file, .. }: Held,
    input: NewContact,
) -> Planned {
    if input.notify.is_some_and(|channel| input.contact.address(channel).is_none()) {
        return Err(Fault::new("/contact/emailAddress", "is required to notify by email").into());
    }
    let mut plan = clear_receipts(&context, &file).await?;
    file.set_contact(
        Some(input.contact),
        input.notify.map(|channel| (channel, "", Origin::Vouched)),
    );
    plan.include(file.plan(context.store(), context.now()).await?);
    Ok(plan)
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct ReportTime {
    /// When the landlord was first told.
    reported_at: Moment,
}

async fn backdate(
    context: Context,
    Stored { record: mut file, .. }: Held,
    input: ReportTime,
) -> Planned {
    file.backdate(context.store(), input.reported_at.start(&context.settings.time_zone)).await?;
    let (orders, has_hazard) = (orders_with(&context, &file, None), file.progress.hazard.is_some());
    let mut plan = store(&context, file, orders).await?;
    let remark = Fault::new(
        "/reportedAt",
        "does not move its hazard case's deadlines: correct that case too",
    );
    plan.outcome.warnings.extend(has_hazard.then_some(remark));
    Ok(plan)
}

async fn add_note(context: Context, file: Held, new: NewNote) -> Planned {
    let note = notes::from_caller(&context, new);
    Ok(repairs::add_note(repair(&file), |repair| &mut repair.notes, note)
        .yielding(Effects::default()))
}

async fn complete(
    context: Context,
    Stored { record: mut file, .. }: Held,
    input: Completion,
) -> Planned {
    file.complete(None, input.time(&context), context.now())?;
    store(&context, file, Vec::new()).await
}

async fn reopen(context: Context, Stored { record: mut file, .. }: Held, _: NoInput) -> Planned {
    file.reopen(None, context.now())?;
    file.revive_hazard(context.store(), context.now()).await?;
    store(&context, file, Vec::new()).await
}

async fn erase_contact(context: Context, file: Held, _: NoInput) -> Planned {
    let mut plan = clear_receipts(&context, &file).await?;
    if let Erasure::Planned(erasure) =
        Erasure::of(context.store(), &file.subject(), |_, _| true).await?
    {
        plan.include(erasure);
    }
    plan.include(repairs::erase_contact(repair(&file)));
    Ok(plan)
}

async fn remove_photo(
    context: Context,
    Stored { record: mut file, .. }: Held,
    _: NoInput,
) -> Planned {
    file.progress.photo = None;
    store(&context, file, Vec::new()).await
}

#[derive(Deserialize, JsonSchema)]
struct Redact {
    /// Each word or phrase to take out of the description and notes, also those of its work orders.
    words: List<Text<4000>, 1, 50>,
}

async fn redact(context: Context, file: Held, input: Redact) -> Planned {
    let mut plan = clear_receipts(&context, &file).await?;
    plan.include(repairs::redact(context.store(), repair(&file), &input.words).await?);
    Ok(plan)
}

async fn clear_receipts(context: &Context, file: &RepairFile) -> Planned {
    let plan =
        privacy::clear_receipts(context.store(), Service::Repairs, &file.repair.reference).await?;
    Ok(plan.yielding(Effects::default()))
}

async fn cancel(context: Context, Stored { record: mut file, .. }: Held, _: NoInput) -> Planned {
    let done = file.orders.iter().filter(|order| order.status == Status::Completed);
    let remark =
        |order| Fault::new("/workOrders", format!("include {order}, which stays completed"));
    let warnings = done.map(|order| remark(order.reference.clone())).collect();
    let open = orders_with(&context, &file, Some(Status::Open));
    file.cancel(context.now());
    Ok(store(&context, file, open).await?.map(|effects| Effects { warnings, ..effects }))
}
