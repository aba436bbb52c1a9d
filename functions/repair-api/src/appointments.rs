//! `/v1/work_orders/{reference}/available_appointments` and `…/appointments`

use axum::http::{StatusCode, header};
use repairs::{Offer, Reference, RepairFile, Settings, Slot};
use schemars::JsonSchema;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use store::Service;
use validation::{Moment, Stamp, Typing};
use web::{Call, Operation, Path, Problem, Reply, SMALL_BODY};

use crate::work_orders::{key, load};

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Appointment {
    begin_date: Stamp,
    end_date: Stamp,
}

impl From<Slot> for Appointment {
    fn from(slot: Slot) -> Self {
        Self { begin_date: Stamp(slot.begin), end_date: Stamp(slot.end) }
    }
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Available {
    #[serde(flatten)]
    appointment: Appointment,
    best_slot: bool,
}

pub(crate) async fn available(
    call: Call,
    Path(reference): Path<Reference>,
) -> Result<Reply, Problem> {
    let key = key(&call).await?;
    let (IgnoredAny, window) = crate::list::parameters(&call)?;
    let offers =
        repairs::available(call.store(), &*load(&call, &key, &reference).await?, call.now).await?;
    let show = |Offer { slot, is_best }| Available { appointment: slot.into(), best_slot: is_best };
    Ok(window.of(offers.into_iter().map(show).collect()))
}

pub(crate) async fn show(call: Call, Path(reference): Path<Reference>) -> Result<Reply, Problem> {
    let key = key(&call).await?;
    let slot =
        load(&call, &key, &reference).await?.appointment.ok_or(Problem::NotFound("appointment"))?;
    Ok(Reply::json(StatusCode::OK, &Appointment::from(slot)))
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Booking {
    begin_date: Moment,
    end_date: Moment,
}

pub(crate) async fn book(call: Call, Path(reference): Path<Reference>) -> Result<Reply, Problem> {
    let key = key(&call).await?;
    let booking: Booking = validation::read(&call.json(SMALL_BODY)?, Typing::Strict).whole()?;
    let zone = &call.store().settings::<Settings>().await?.time_zone;
    let slot = Slot { begin: booking.begin_date.start(zone), end: booking.end_date.start(zone) };
    call.commit_once(Service::Repairs, || async {
        let plan =
            repairs::book(call.store(), load(&call, &key, &reference).await?, slot, call.now)
                .await?;
        let plan = call.audited(plan, "book", format!("work-orders/{reference}"), &["appointment"]);
        let reply = Reply::json(StatusCode::CREATED, &Appointment::from(slot));
        Ok(plan.yielding(reply.header(header::LOCATION, call.url(call.path.trim_end_matches('/')))))
    })
    .await
}

pub(crate) async fn cancel(
    call: Call,
    Path(reference): Path<Reference>,
) -> Result<StatusCode, Problem> {
    let key = key(&call).await?;
    let plan = || async {
        let mut file =
            RepairFile::around(call.store(), &load(&call, &key, &reference).await?).await?;
        file.unbook(&reference)?;
        let plan = file.plan(call.store(), call.now).await?.yielding(());
        Ok::<_, Problem>(call.audited(
            plan,
            "unbook",
            format!("work-orders/{reference}"),
            &["appointment"],
        ))
    };
    call.store().commit(plan).await.map(|()| StatusCode::NO_CONTENT)
}

pub(crate) fn describe_available(operation: Operation) -> Operation {
    let operation = operation.does("List the appointments that can be booked");
    crate::list::describe::<Available>(operation, "Earliest first.")
}

pub(crate) fn describe(operation: Operation) -> Operation {
    operation.does("Fetch a work order's appointment").gives::<Appointment>(200, "The appointment.")
}

pub(crate) fn describe_booking(operation: Operation) -> Operation {
    operation
        .does("Book or move an appointment")
        .idempotent()
        .json::<Booking>()
        .gives::<Appointment>(201, "Booked.")
        .refuses(409, "The slot is full, or the work order is closed.")
}

pub(crate) fn describe_cancelling(operation: Operation) -> Operation {
    operation.does("Cancel an appointment").answers(204, "The work order has no appointment now.")
}
