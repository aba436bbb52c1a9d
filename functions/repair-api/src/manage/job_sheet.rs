//! A work order, as it is printed for whoever does the job.

use print::Sheet;
use repairs::{Alert, Property, RepairFile, SorCode, Status, WorkOrder};
use web::Problem;

use super::Context;

pub(super) async fn sheet(context: Context, order: WorkOrder) -> Result<Sheet, Problem> {
    let keys = [Property::key_of(&order.property), SorCode::key_of(&order.sor_code)];
    let items = context.store().fetch(keys.clone()).await?;
    let file = RepairFile::load(context.store(), &order.repair).await?;
    let (mut file, mut alerts) = (
        file.ok_or(Problem::NotFound("repair"))?,
        Alert::at(context.store(), &order.property).await?,
    );
    // Who lives there can change, and is no longer the business of a supplier whose order has closed.
    if order.status != Status::Open && !context.key.covers("*") {
        (alerts, file.repair.contact, file.repair.notes, file.progress.photo) = Default::default();
    }
    let repair = &file.repair;
    // Reference data may have been deleted since the order was raised.
    let (property, job) = (items.get::<Property>(&keys[0])?, items.get::<SorCode>(&keys[1])?);
    let zone = &context.settings.time_zone;

    let mut sheet = Sheet::new(format!("Work order {}", order.reference));
    sheet.field("Status", format_args!("{:?}", order.status));
    sheet.field("Priority", format_args!("{:?}", repair.priority));
    sheet.field("Raised", zone.show(order.raised_at));
    sheet.field("Target", zone.show(order.target));
    sheet.field("Supplier", &order.supplier);
    sheet.optional(
        "Visit",
        order
            .appointment
            .map(|slot| format!("{} to\n{}", zone.show(slot.begin), zone.show(slot.end))),
    );

    if !alerts.is_empty() {
        sheet.heading("Before you visit. Do not show this to anybody at the home");
        alerts.iter().for_each(|alert| sheet.field(&*alert.code, &alert.note));
    }

    sheet.heading("Where");
    sheet.optional("Address", property.map(|home| format!("{}\n{}", home.address, home.postcode)));
    sheet.field("Property", &order.property);
    if let Some(contact) = &repair.contact {
        sheet.field("Contact", format_args!("{}\n{}", contact.name, contact.telephone_number));
        sheet.optional("Best time to call", contact.callback_time.as_ref());
    }

    sheet.heading("What");
    sheet.field("Code", &order.sor_code);
    sheet.optional("Job", job.as_ref().map(|job| &job.description));
    sheet.optional(
        "Time allowed",
        job.and_then(|job| job.duration).map(|minutes| format!("{minutes} minutes")),
    );
    sheet.field("Repair", &repair.reference);
    sheet.field("Problem", &repair.problem);
    sheet.optional("Photo", crate::photo::url(&context.call, &file));
    sheet.optional("Hazard case", file.progress.hazard.as_ref());
    for missed in file.progress.missed_visits.iter().filter(|it| it.order == order.reference) {
        sheet.field("No access", zone.show(missed.at));
    }
    for note in repair.notes.iter().chain(&order.notes) {
        sheet.field(format!("Note, {}", zone.date_of(note.at)), &note.text);
    }
    Ok(sheet)
}
