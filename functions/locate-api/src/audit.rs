//! `GET /members/{code}/audit?day=`: what a member was sent, as JSON or as a page of the desk.

use askama::Template;
use axum::http::StatusCode;
use jiff::civil::Date;
use locate::{MemberCode, Push, PushStatus};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::Role;
use validation::{Moment, Stamp};
use web::{Call, Operation, Paging, Path, Problem, Reply};

use crate::desk::Desk;

#[derive(Deserialize, JsonSchema)]
struct Query {
    /// A day in the centre's time zone. Today, if left out.
    day: Option<Moment>,
}

#[derive(Serialize, JsonSchema)]
struct Audit<'a> {
    #[schemars(with = "String")]
    day: Date,
    pushes: Vec<Line<'a>>,
    next: Option<String>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Line<'a> {
    /// The `sequence` in the ticket's header.
    sequence: u32,
    ticket: &'a str,
    ticket_version: Option<&'a str>,
    #[serde(rename = "type")]
    kind: Option<&'a str>,
    at: Stamp,
    status: PushStatus,
    reason: Option<&'a str>,
}

#[derive(Template)]
#[template(path = "desk/audit.html")]
struct AuditPage<'a> {
    desk: &'a Desk,
    audit: Audit<'a>,
}

pub(crate) async fn list(call: Call, Path(code): Path<MemberCode>) -> Result<Reply, Problem> {
    let (desk, params) = (Desk::open(&call, code).await?, call.query_params()?);
    let (query, paging): (Query, Paging) = (params.read().whole()?, params.read().whole()?);
    let zone = &desk.settings.time_zone;
    let day = zone.to_datetime(query.day.map_or(call.now, |day| day.start(zone))).date();
    let range = Push::to_member(&desk.member, Some(day)).after(paging.position());
    let page = call.store().page(range, paging.size(500, 500), |_, _| true).await?;
    let (pushes, next) =
        call.list(&params.with("day", &day.to_string()), &page, |push: &Push| Line {
            sequence: push.sequence,
            ticket: &push.ticket,
            ticket_version: push.version.as_deref(),
            kind: push.kind.as_deref(),
            at: Stamp(push.created_at),
            status: push.status,
            reason: push.reason.as_deref(),
        });
    let audit = Audit { day, pushes, next };
    Ok(match crate::wants_page(&call) {
        true => desk.page(StatusCode::OK, "Daily audit", &AuditPage { desk: &desk, audit }),
        false => Reply::json(StatusCode::OK, &audit),
    })
}

pub(crate) fn describe(operation: Operation) -> Operation {
    operation
        .does("List the tickets that were pushed to a member in a day")
        .key(Role::Client)
        .example("code", "GAS01")
        .takes_all::<Query>()
        .takes_all::<Paging>()
        .gives::<Audit>(200, "In the order of their numbers. They are kept for 90 days.")
        .as_a("text/html")
}
