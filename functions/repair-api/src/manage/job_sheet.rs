//! A work order, as it is printed for whoever does the job.

use print::Sheet;
use repairs::{Property, Repair, SorCode, WorkOrder};
use web::Problem;

use super::Context;

pub(super) async fn sheet(context: Context, order: WorkOrder) -> Result<Sheet, Problem> {
    let keys = [
        Repair::key_of(&order.repair),
        Property::key_of(&order.property),
        SorCode::key_of(&order.sor_code),
    ];
    let items = context.store().fetch(keys.clone()).await?;
    let repair = items.get::<Repair>(&keys[0])?.ok_or(Problem::NotFound("repair"))?;
    // Reference data may have been deleted since the order was raised.
    let (property, job) = (items.get::<Property>(&keys[1])?, items.get::<SorCode>(&keys[2])?);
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
    for note in repair.notes.iter().chain(&order.notes) {
        sheet.field(format!("Note, {}", zone.date_of(note.at)), &note.text);
    }
    Ok(sheet)
}
