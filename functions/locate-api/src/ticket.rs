//! `GET /tickets/{number}`

use axum::http::{StatusCode, header};
use locate::{MemberCopy, Settings, TicketNumber};
use serde_json::{Map, Value};
use store::{Role, Service};
use web::{Call, Operation, Path, Problem, Reply};

pub(crate) const NOT_ON_IT: &str = "none of this key's members is on the ticket";

pub(crate) async fn show(call: Call, Path(number): Path<TicketNumber>) -> Result<Reply, Problem> {
    let key = call.key(Service::Locate, Role::Client).await?;
    let copy = load(&call, &number, |code| key.covers(code)).await?;
    let document = copy.into_json(None, &*call.store().settings::<Settings>().await?, call.now);
    Ok(Reply::json(StatusCode::OK, &document).header(header::CACHE_CONTROL, "no-store"))
}

/// The ticket, for a reader who acts for the members that `is_own` accepts. One of them must be on it.
pub(crate) async fn load(
    call: &Call,
    number: &TicketNumber,
    is_own: impl Fn(&str) -> bool,
) -> Result<MemberCopy, Problem> {
    let copy = MemberCopy::load(call.store(), number, &is_own, |name| {
        crate::files::url(call, number, name)
    })
    .await?;
    let copy = copy.ok_or(Problem::NotFound("ticket"))?;
    if !is_own("*") && !copy.ticket.members.iter().any(|member| is_own(&member.code)) {
        return Err(Problem::Forbidden(NOT_ON_IT.to_owned()));
    }
    call.audit_reading(format!("tickets/{}", copy.ticket.number)).await?;
    Ok(copy)
}

pub(crate) fn describe(operation: Operation) -> Operation {
    operation
        .does("Read a ticket")
        .key(Role::Client)
        .example("number", "DEMO-1003")
        .gives::<Map<String, Value>>(
            200,
            "Open Ticket 1.0, with its history, less other members' notes.",
        )
        .refuses(403, "None of the key's members is on it.")
}
