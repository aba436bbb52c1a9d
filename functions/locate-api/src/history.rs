//! `GET /tickets/{number}/responses`

use axum::http::StatusCode;
use locate::{Entry, Extras, FullEntry, Row, Ticket, TicketNumber};
use schemars::JsonSchema;
use serde::Serialize;
use store::{Role, Service};
use validation::{Moment, Text};
use web::{Call, Operation, Paging, Path, Problem, Reply};

use crate::files::FileLink;

#[derive(Serialize, JsonSchema)]
struct History<'a> {
    responses: Vec<FullRow<'a>>,
    next: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct FullRow<'a> {
    #[serde(flatten)]
    row: Row<'a>,
    #[serde(flatten)]
    extras: ExtrasView,
}

/// What a response has added to the standard's fields.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct ExtrasView {
    respondent: Option<Text<255>>,
    excavator_note: Option<Text<1000>>,
    agreed_due: Option<Moment>,
    attachments: Vec<FileLink>,
}

impl ExtrasView {
    pub(crate) fn of(call: &Call, entry: &FullEntry) -> Self {
        let Extras { respondent, excavator_note, agreed_due, .. } = entry.extras.clone();
        Self { respondent, excavator_note, agreed_due, attachments: FileLink::all(call, entry, "") }
    }
}

pub(crate) async fn list(call: Call, Path(number): Path<TicketNumber>) -> Result<Reply, Problem> {
    let key = call.key(Service::Locate, Role::Client).await?;
    let params = call.query_params()?;
    let paging: Paging = params.read().whole()?;
    let ticket = Ticket::load(call.store(), &number).await?.ok_or(Problem::NotFound("ticket"))?;
    if !ticket.concerns(&key) {
        return Err(Problem::Forbidden(crate::ticket::NOT_ON_IT.to_owned()));
    }
    let range = Entry::of(&number).after(paging.position());
    let page = call
        .store()
        .page(range, paging.size(100, 500), |entry: &FullEntry, _| {
            entry.seen_by(&key).next().is_some()
        })
        .await?;
    let (rows, next) = call.list(&params, &page, |entry| {
        entry
            .seen_by(&key)
            .map(|party| FullRow { row: entry.row(party), extras: ExtrasView::of(&call, entry) })
            .collect::<Vec<_>>()
    });
    Ok(Reply::json(
        StatusCode::OK,
        &History { responses: rows.into_iter().flatten().collect(), next },
    ))
}

pub(crate) fn describe(operation: Operation) -> Operation {
    operation
        .does("Read a ticket's history")
        .key(Role::Client)
        .example("number", "DEMO-1003")
        .takes_all::<Paging>()
        .gives::<History>(200, "The responses of the key's members, oldest first.")
}
