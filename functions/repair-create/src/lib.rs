//! `POST /v1/repairs`: raises a repair. The handler here reads the request, the `repairs` crate
//! applies the rules, and the `hackney` crate formats the reply.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use axum::http::{StatusCode, header};
use repairs::{NewRepair, Repair};
use store::{Role, Service};
use validation::{Reading, Typing};
use web::{Call, Operation, Problem, Reply, Router, SMALL_BODY};

pub use hackney::{ERRORS, RepairRequest};

pub fn router() -> Router {
    routes().with_errors(ERRORS)
}

pub fn routes() -> Router {
    Router::new().post("/v1/repairs", create, describe)
}

async fn create(call: Call) -> Result<Reply, Problem> {
    hackney::require_landlord(&call).await?;
    let Reading { value, faults, .. } =
        validation::read::<NewRepair>(&call.json(SMALL_BODY)?, Typing::Strict);
    let new = value.ok_or_else(|| faults.clone())?;
    let is_repeat = AtomicBool::new(true);
    let plan = || async {
        is_repeat.store(false, Relaxed);
        let plan = repairs::raise(call.store(), &new, faults.clone(), call.now).await?;
        let record = format!("repairs/{}", plan.outcome.reference);
        Ok(call.audited(plan, "create", record, &[]).map(|repair| created(&call, &repair)))
    };
    let reply = call.commit_once(Service::Repairs, plan).await?;
    if is_repeat.into_inner() { without_erased(&call, reply).await } else { Ok(reply) }
}

fn created(call: &Call, repair: &Repair) -> Reply {
    Reply::json(StatusCode::CREATED, &RepairRequest::from(repair))
        .header(header::LOCATION, call.url(&format!("/v1/repairs/{}", repair.reference)))
}

/// A repeat gets the first reply again, unless something in that has since been erased. Erasing
/// empties the receipts that it finds, but cannot find those that format 1 stored.
async fn without_erased(call: &Call, first: Reply) -> Result<Reply, Problem> {
    let reference = first.location().and_then(|url| url.rsplit('/').next()?.parse().ok());
    let Some(reference) = reference else { return Ok(first) };
    let repair = call.store().get::<Repair>(&Repair::key_of(&reference)).await?;
    let erased = repair.filter(|repair| repair.contact.is_none() || first.body.is_empty());
    Ok(erased.map_or(first, |repair| created(call, &repair)))
}

fn describe(operation: Operation) -> Operation {
    operation
        .does("Raise a repair")
        .key(Role::Client)
        .idempotent()
        .json::<NewRepair>()
        .sample(include_str!("sample.json"))
        .gives::<RepairRequest>(201, "Raised, with any work orders.")
        .refuses(400, "A field is wrong, or the property or a code is not known.")
}
