use jiff::Timestamp;
use outbox::Delivery;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Items, Plan, Rejection, Service, Store};
use validation::{Faults, List, Text};

use crate::{
    Contact, Priority, Progress, Property, Reference, Repair, RepairFile, Settings, SorCode,
};

/// A request for a repair.
// The required fields are optional here, so that a request that lacks one
// can still have its property and codes checked.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct NewRepair {
    #[schemars(required)]
    property_reference: Option<Reference>,
    #[schemars(required)]
    problem_description: Option<Text<4000>>,
    #[schemars(required)]
    priority: Option<Priority>,
    #[schemars(required)]
    contact: Option<Contact>,
    #[serde(default)]
    work_orders: List<NewOrder, 0, 20>,
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct NewOrder {
    pub(crate) sor_code: Reference,
}

/// Plans a repair and its work orders. `faults` holds the faults already found while parsing the
/// request, so that all of them are reported together.
pub async fn raise(
    store: &Store,
    new: &NewRepair,
    mut faults: Faults,
    now: Timestamp,
) -> Result<Plan<Repair>, Rejection> {
    let settings = store.settings::<Settings>().await?;
    let codes = new.work_orders.iter().map(|order| SorCode::key_of(&order.sor_code));
    let keys: Vec<_> =
        codes.chain(new.property_reference.iter().flat_map(Property::keys_of)).collect();
    let known = store.fetch(keys).await?;
    let property = property(new, &known, &mut faults)?;
    let problem = faults.require("/problemDescription", new.problem_description.clone());
    let priority = faults.require("/priority", new.priority);
    let contact = faults.require("/contact", new.contact.clone());
    let jobs = jobs(new, &known, &mut faults)?;
    let (Some(property), Some(problem), Some(priority), true) =
        (property, problem, priority, faults.is_empty())
    else {
        return Err(faults.into());
    };

    let mut file = RepairFile::new(property, (problem, priority), contact, settings, now);
    for job in &jobs {
        file.add_order(job, now);
    }
    Ok(file.plan(store, now).await?.map(|file| file.repair))
}

/// The webhook that announces an emergency, which cannot wait for an appointment. It leaves out the
/// contact, so that no copy remains if the contact is later erased.
pub(crate) fn emergency_webhook(repair: &Repair, progress: &Progress) -> Delivery {
    #[derive(Serialize)]
    #[serde(rename_all = "camelCase")]
    struct Data<'a> {
        repair_request_reference: &'a str,
        property_reference: &'a str,
        priority: Priority,
        problem_description: &'a str,
    }
    let data = Data {
        repair_request_reference: &repair.reference,
        property_reference: &repair.property,
        priority: repair.priority,
        problem_description: &repair.problem,
    };
    let (sequence, at) = progress.announced.unwrap_or((1, repair.raised_at));
    Delivery::webhook(Service::Repairs, "repair.emergency", &repair.reference, sequence, data, at)
}

fn property(
    new: &NewRepair,
    known: &Items,
    faults: &mut Faults,
) -> Result<Option<Reference>, store::Error> {
    const POINTER: &str = "/propertyReference";
    let Some(reference) = faults.require(POINTER, new.property_reference.as_ref()) else {
        return Ok(None);
    };
    let found =
        Property::keys_of(reference).iter().find_map(|key| known.get::<Property>(key).transpose());
    let property = match found.transpose()? {
        Some(property) if property.maintainable => Ok(property.record.property_reference),
        Some(_) => Err("is a property that the landlord does not maintain"),
        None => Err("is not a known property"),
    };
    Ok(faults.check(POINTER, property))
}

fn jobs(new: &NewRepair, known: &Items, faults: &mut Faults) -> Result<Vec<SorCode>, store::Error> {
    // The reader dropped the faulty orders from the list. Skip their indexes, so that each pointer
    // still refers to the order's position in the request.
    let places =
        (0..).map(|index| format!("/workOrders/{index}")).filter(|place| !faults.concerns(place));
    let orders: Vec<_> = new.work_orders.iter().zip(places).collect();
    let mut jobs = Vec::new();
    for (order, place) in orders {
        let job = known.get::<SorCode>(&SorCode::key_of(&order.sor_code))?.map(|job| job.record);
        jobs.extend(faults.check(&format!("{place}/sorCode"), job.ok_or("is not a known code")));
    }
    Ok(jobs)
}
