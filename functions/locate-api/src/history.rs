//! `GET /tickets/{number}/responses`

use axum::http::StatusCode;
use locate::{Entry, FacilityName, Party, Reference, Ticket, TicketNumber};
use serde::Serialize;
use store::{Role, Service};
use validation::Stamp;
use web::{Call, Paging, Path, Problem, Reply};

#[derive(Serialize)]
struct History<'a> {
    responses: Vec<Row<'a>>,
    next: Option<String>,
}

/// What an entry says about one member.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Row<'a> {
    at: Stamp,
    code: &'a str,
    facilities: &'a [FacilityName],
    action: &'a str,
    late: bool,
    by: &'a str,
    comment: Option<&'a str>,
    session: Option<&'a str>,
    references: &'a [Reference],
    located_wkt: Option<&'a str>,
    geo_json: Option<&'a str>,
}

impl<'a> Row<'a> {
    fn new(entry: &'a Entry, party: &'a Party) -> Self {
        Self {
            at: Stamp(entry.at),
            code: &party.member,
            facilities: &party.facilities,
            action: &entry.action,
            late: entry.is_late,
            by: &entry.by,
            comment: entry.comment.as_deref(),
            session: entry.session.as_deref(),
            references: &entry.references,
            located_wkt: entry.wkt.as_deref(),
            geo_json: entry.geo_json.as_deref(),
        }
    }
}

pub(crate) async fn list(call: Call, Path(number): Path<TicketNumber>) -> Result<Reply, Problem> {
    let key = call.key(Service::Locate, Role::Client).await?;
    let params = call.query_params()?;
    let paging: Paging = params.read().whole()?;
    let ticket = Ticket::load(call.store(), &number).await?.ok_or(Problem::NotFound("ticket"))?;
    if !ticket.concerns(&key) {
        return Err(Problem::Forbidden("none of this key's members is on the ticket".to_owned()));
    }
    let range = Entry::of(&number).after(paging.position());
    let page = call
        .store()
        .page(range, paging.size(100, 500), |entry: &Entry, _| entry.seen_by(&key).next().is_some())
        .await?;
    let (rows, next) = call.list(&params, &page, |entry| {
        entry.seen_by(&key).map(|party| Row::new(entry, party)).collect::<Vec<_>>()
    });
    Ok(Reply::json(
        StatusCode::OK,
        &History { responses: rows.into_iter().flatten().collect(), next },
    ))
}
