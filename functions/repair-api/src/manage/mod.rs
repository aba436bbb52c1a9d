mod addresses;
mod alerts;
mod hazards;
mod investigations;
mod job_sheet;
mod notes;
mod order_actions;
mod overview;
mod performance;
mod properties;
mod questions;
mod reference_data;
mod repair_actions;
mod repairs;
mod work_orders;

use ::repairs::{Account, RepairFile, Settings, SorCode, Supplier};
use hypermedia::{Api, Effects, Locality, Planned, Section};

type Context = hypermedia::Context<Settings>;

pub(crate) fn api() -> Api<Settings> {
    Api::<Settings>::new("Housing repairs")
        .locality(|it| Locality::new(&it.time_zone, None))
        .overview::<overview::Summary>()
        .whole_service_collection(repair_actions::resource())
        .whole_service_shortcut(
            "triage",
            "Repairs that have no work order",
            "repairs?status=triage",
        )
        .whole_service_shortcut("late", "Repairs past their target", "repairs?overdue=true")
        .collection(order_actions::resource())
        .shortcut("open", "Open work orders", "work-orders?due=true")
        .shortcut("overdue", "Work orders past their target", "work-orders?overdue=true")
        .whole_service_collection(hazards::resource())
        .whole_service_shortcut("deadlines", "Open hazard cases, by deadline", "hazards?open=true")
        .collection(investigations::resource())
        .single(performance::resource())
        .section(Section::Reference)
        .whole_service_collection(properties::resource())
        .collection(alerts::resource())
        .whole_service_collection(reference_data::resource::<SorCode>())
        .whole_service_collection(reference_data::resource::<Supplier>())
        .whole_service_collection(reference_data::resource::<Account>())
        .single(questions::resource())
        .section(Section::Administration)
        .collection(imports::resource())
        .deliveries()
        .notices()
        .single(hypermedia::settings())
        .data_protection::<repairs::Repairs>()
}

/// Plans to store a changed file, and names the other records that change with it.
async fn store(context: &Context, file: RepairFile, others: Vec<String>) -> Planned {
    Ok(file.plan(context.store(), context.now()).await?.yielding(Effects::modifying(others)))
}
