//! `GET /members/{code}/outstanding`

use axum::http::StatusCode;
use locate::{FacilityName, MemberCode, Settings, Ticket};
use schemars::JsonSchema;
use serde::Serialize;
use store::{Role, Service};
use validation::Stamp;
use web::{Call, Operation, Paging, Path, Problem, Reply};

#[derive(Serialize, JsonSchema)]
struct Outstanding<'a> {
    tickets: Vec<Owed<'a>>,
    next: Option<String>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Owed<'a> {
    ticket: &'a str,
    #[serde(rename = "type")]
    kind: Option<&'a str>,
    address: Option<&'a str>,
    place: Option<&'a str>,
    /// The ticket's, or a later time that the member has agreed.
    response_due: Option<Stamp>,
    overdue: bool,
    /// A response may carry these back, to show which work it is for.
    ticket_version: Option<&'a str>,
    revision: u32,
    /// Those without a final answer.
    facilities: Vec<&'a FacilityName>,
}

pub(crate) async fn list(call: Call, Path(code): Path<MemberCode>) -> Result<Reply, Problem> {
    if !call.key(Service::Locate, Role::Client).await?.covers(&code) {
        return Err(Problem::Forbidden(format!("this key is not for member {code}")));
    }
    let params = call.query_params()?;
    let paging: Paging = params.read().whole()?;
    let settings = call.store().settings::<Settings>().await?;
    let page = locate::outstanding(
        call.store(),
        &code,
        paging.position(),
        paging.size(100, 500),
        call.now,
    )
    .await?;
    let (tickets, next) = call.list(&params, &page, |ticket: &Ticket| {
        let facilities = ticket.member(&code).into_iter().flat_map(|member| &member.facilities);
        let (particulars, due) =
            (&ticket.particulars, ticket.member(&code).and_then(|it| ticket.due_from(it)));
        Owed {
            ticket: &ticket.number,
            kind: particulars.kind.as_deref(),
            address: particulars.address.as_deref(),
            place: particulars.place.as_deref(),
            response_due: due.map(Stamp),
            overdue: due.is_some_and(|due| due < call.now),
            ticket_version: particulars.version.as_deref(),
            revision: ticket.revision(),
            facilities: facilities
                .filter(|f| !ticket.standing(f, &settings).is_final)
                .filter_map(|f| f.name.as_ref())
                .collect(),
        }
    });
    Ok(Reply::json(StatusCode::OK, &Outstanding { tickets, next }))
}

pub(crate) fn describe(operation: Operation) -> Operation {
    operation
        .does("List the tickets that a member owes")
        .key(Role::Client)
        .example("code", "GAS01")
        .takes_all::<Paging>()
        .gives::<Outstanding>(200, "Soonest due first.")
}
