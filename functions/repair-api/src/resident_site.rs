//! `/repairs/v1`: the API as Hackney's own resident site, maintain-my-home, calls it.
//!
//! That site takes any status but 200 for a failure, reads only the first page of a list, and shows a
//! time's digits without converting them. So here lists are whole, and a local time is labelled `Z`.

use axum::http::StatusCode;
use hackney::RepairRequest;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use repairs::{Alert, NewRepair, Property, Reference, Repair, Settings, Slot, WorkOrder};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use store::{Service, Stored};
use validation::{Fault, Moment, Phone, Reading, Stamp, Text, Typing, Zone};
use web::{Call, Operation, Path, Problem, Reply, Router, SMALL_BODY};

pub(crate) fn routes() -> Router {
    let does =
        |what| move |operation: Operation| operation.does(what).note("For maintain-my-home.");
    Router::new()
        .get("/properties", properties, move |it| {
            let it =
                does("Resident site: find homes")(it).takes::<String>("postcode", "A postcode.");
            it.example("postcode", "N16 8RE").gives::<Results<Vec<Property>>>(200, "All of them.")
        })
        .get("/properties/{reference}", crate::properties::show, move |it| {
            does("Resident site: fetch a home")(crate::properties::describe(it))
        })
        .get("/cautionary_contact", cautions, move |it| {
            let it = does("Resident site: fetch a home's alerts")(it).takes_all::<Home>();
            it.example("reference", "00078345")
                .gives::<Results<Cautions>>(200, "Empty if it has none.")
        })
        .post("/repairs", raise, move |it| {
            let it = does("Resident site: raise a repair")(it).idempotent().json::<NewRepair>();
            it.gives::<RepairRequest>(200, "Raised. Each order also has supplierRef.")
        })
        .get("/repairs/{reference}", repair, move |it| {
            does("Resident site: fetch a repair")(it)
                .gives::<RepairRequest>(200, "Each order also has supplierRef.")
        })
        .get("/work_orders/{reference}/available_appointments", available, move |it| {
            does("Resident site: list appointments")(it)
                .gives::<Results<Vec<Available>>>(200, "In local time.")
        })
        .post("/work_orders/{reference}/appointments", book, move |it| {
            let it = does("Resident site: book an appointment")(it).idempotent().json::<Booking>();
            it.gives::<ClockSlot>(200, "Booked.")
                .refuses(409, "The slot is full, or the order is closed.")
        })
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "{T}Results")]
struct Results<T> {
    results: T,
}

fn results(results: impl Serialize) -> Reply {
    Reply::json(StatusCode::OK, &Results { results })
}

/// What we do not take for a postcode has no homes, since the site has a rule of its own.
async fn properties(call: Call) -> Result<Reply, Problem> {
    Ok(results(
        match call.query_params()?.get("postcode").and_then(|text| text.to_owned().try_into().ok())
        {
            Some(postcode) => Property::in_postcode(call.store(), &postcode).await?,
            None => Vec::new(),
        },
    ))
}

#[derive(Deserialize, JsonSchema)]
struct Home {
    reference: Reference,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Cautions {
    alert_codes: Vec<String>,
    caller_notes: Vec<String>,
}

async fn cautions(call: Call) -> Result<Reply, Problem> {
    let Home { reference } = call.query_params()?.read().whole()?;
    let home =
        Property::find(call.store(), &reference).await?.ok_or(Problem::NotFound("property"))?;
    let alerts = Alert::at(call.store(), &home.property_reference).await?.into_iter();
    let (alert_codes, caller_notes) =
        alerts.map(|it| (it.code.to_string(), it.note.to_string())).unzip();
    call.audit_reading(format!("properties/{}/alerts", home.property_reference)).await?;
    Ok(results(Cautions { alert_codes, caller_notes }))
}

fn shown(repair: &Repair) -> Result<Reply, Problem> {
    let mut shown = serde_json::to_value(RepairRequest::from(repair)).map_err(Problem::failed)?;
    for order in shown["workOrders"].as_array_mut().into_iter().flatten() {
        order["supplierRef"] = order["supplierReference"].clone();
    }
    Ok(Reply::json(StatusCode::OK, &shown))
}

/// The site limits no text's length, and takes any number that has ten or eleven digits. It would
/// answer our refusal with a page that says only that something has gone wrong.
fn mend(request: &mut Value) {
    let mut change = |pointer, mend: fn(&str) -> Option<String>| {
        if let Some(Value::String(text)) = request.pointer_mut(pointer) {
            *text = mend(text).unwrap_or_default();
        }
    };
    change("/problemDescription", |text| Text::<4000>::cut(text).map(|it| it.to_string()));
    change("/contact/name", |text| Text::<200>::cut(text).map(|it| it.to_string()));
    change("/contact/telephoneNumber", |text| {
        let digits = || text.matches(|c: char| c.is_ascii_digit()).collect();
        Some(Phone::try_from(text.to_owned()).map_or_else(|_| digits(), |phone| phone.to_string()))
    });
}

async fn raise(call: Call) -> Result<Reply, Problem> {
    let mut request = call.json(SMALL_BODY)?;
    mend(&mut request);
    let Reading { value, faults, .. } = validation::read::<NewRepair>(&request, Typing::Strict);
    let new = value.ok_or_else(|| faults.clone())?;
    // The receipt keeps only where the repair is, so that it holds nothing to erase.
    let plan = || async {
        let plan = repairs::raise(call.store(), &new, faults.clone(), call.now).await?;
        let record = format!("repairs/{}", plan.outcome.reference);
        Ok(call.audited(plan, "create", &record, &[]).yielding(Reply::see_other(record)))
    };
    let receipt = call.commit_once(Service::Repairs, plan).await?;
    let reference = receipt.location().and_then(|path| path.rsplit('/').next()?.parse().ok());
    shown(&*load(&call, &reference.ok_or(Problem::NotFound("repair"))?).await?)
}

async fn load(call: &Call, reference: &Reference) -> Result<Stored<Repair>, Problem> {
    call.store().get(&Repair::key_of(reference)).await?.ok_or(Problem::NotFound("repair"))
}

async fn repair(call: Call, Path(reference): Path<Reference>) -> Result<Reply, Problem> {
    let repair = load(&call, &reference).await?;
    call.audit_reading(format!("repairs/{}", repair.reference)).await?;
    shown(&repair)
}

async fn order(call: &Call, reference: &Reference) -> Result<Stored<WorkOrder>, Problem> {
    call.store().get(&WorkOrder::key_of(reference)).await?.ok_or(Problem::NotFound("work order"))
}

/// Local times, labelled as UTC.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct ClockSlot {
    begin_date: Stamp,
    end_date: Stamp,
}

impl ClockSlot {
    fn of(slot: Slot, zone: &Zone) -> Self {
        let label = |time: Timestamp| {
            Stamp(TimeZone::UTC.to_timestamp(zone.to_datetime(time)).unwrap_or(time))
        };
        Self { begin_date: label(slot.begin), end_date: label(slot.end) }
    }
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "ClockOffer")]
struct Available {
    #[serde(flatten)]
    slot: ClockSlot,
    /// True of every slot that is under six hours, since the site shows only these.
    best_slot: bool,
}

async fn available(call: Call, Path(reference): Path<Reference>) -> Result<Reply, Problem> {
    let zone = &call.store().settings::<Settings>().await?.time_zone;
    let offers =
        repairs::available(call.store(), &*order(&call, &reference).await?, call.now).await?;
    let show =
        |slot: Slot| Available { slot: ClockSlot::of(slot, zone), best_slot: slot.is_short() };
    Ok(results(Vec::from_iter(offers.into_iter().map(|offer| show(offer.slot)))))
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "ClockBooking")]
struct Booking {
    begin_date: Moment,
    end_date: Moment,
}

async fn book(call: Call, Path(reference): Path<Reference>) -> Result<Reply, Problem> {
    let booking: Booking = validation::read(&call.json(SMALL_BODY)?, Typing::Strict).whole()?;
    let zone = &call.store().settings::<Settings>().await?.time_zone;
    let (Moment::Instant(begin), Moment::Instant(end)) = (booking.begin_date, booking.end_date)
    else {
        return Err(Fault::new("/beginDate", "and endDate must be as they were listed").into());
    };
    let [begin, end] = [begin, end].map(|time| zone.instant(TimeZone::UTC.to_datetime(time)));
    let plan = || async {
        let slot = Slot { begin, end };
        let plan =
            repairs::book(call.store(), order(&call, &reference).await?, slot, call.now).await?;
        let plan = call.audited(plan, "book", format!("work-orders/{reference}"), &["appointment"]);
        Ok(plan.yielding(Reply::json(StatusCode::OK, &ClockSlot::of(slot, zone))))
    };
    call.commit_once(Service::Repairs, plan).await
}
