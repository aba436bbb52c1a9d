//! A member's outstanding tickets.

use askama::Template;
use axum::http::StatusCode;
use jiff::Timestamp;
use locate::{MemberCode, Ticket};
use pages::{Map, Pin};
use web::{Call, Path, Problem, Reply};

use super::Desk;

/// They are all read for each page, to put the emergencies first. A member with more has software.
const MAX_READ: usize = 1000;
const PAGE_SIZE: usize = 50;

#[derive(Template)]
#[template(path = "desk/list.html")]
struct ListPage<'a> {
    desk: &'a Desk,
    tickets: &'a [Ticket],
    total: usize,
    has_unread: bool,
    next_page: Option<usize>,
    /// How many tickets have just been answered.
    answered: Option<usize>,
    map: Option<Map<'a>>,
}

impl Desk {
    pub(super) fn due(&self, ticket: &Ticket) -> Option<Timestamp> {
        ticket.due_from(ticket.member(&self.member)?)
    }

    pub(super) fn is_overdue(&self, ticket: &Ticket) -> bool {
        self.due(ticket).is_some_and(|due| due < self.call.now)
    }
}

pub(super) async fn show(call: Call, Path(code): Path<MemberCode>) -> Result<Reply, Problem> {
    let (desk, params) = (Desk::open(&call, code).await?, call.query_params()?);
    if let Some(number) = params.get("number") {
        return Ok(Reply::see_other(desk.ticket_url(number)));
    }
    let page = locate::outstanding(call.store(), &desk.member, None, MAX_READ, call.now).await?;
    let (has_unread, mut all) = (page.next.is_some(), Vec::from_iter(page.records()));
    // The sort is stable, so each part stays in the order of its deadlines.
    all.sort_by_cached_key(|ticket| !ticket.is_emergency(&desk.settings));
    let number = |name| params.get(name).and_then(|text| text.parse::<usize>().ok());
    let index = number("page").unwrap_or(1).clamp(1, MAX_READ) - 1;
    let tickets = all.chunks(PAGE_SIZE).nth(index).unwrap_or_default();
    let pin = |ticket: &Ticket| {
        let is_pressing = ticket.is_emergency(&desk.settings) || desk.is_overdue(ticket);
        Some(Pin {
            at: ticket.position()?,
            href: desk.ticket_url(&ticket.number),
            label: format!(
                "{} {}",
                ticket.number,
                ticket.particulars.address.as_deref().unwrap_or_default()
            ),
            status: if is_pressing { "open" } else { "routine" }.to_owned(),
        })
    };
    let page = ListPage {
        desk: &desk,
        tickets,
        total: all.len(),
        has_unread,
        next_page: (all.len() > (index + 1) * PAGE_SIZE).then_some(index + 2),
        answered: number("answered"),
        map: desk.map(tickets.iter().filter_map(pin).collect(), None),
    };
    Ok(desk.page(StatusCode::OK, "Tickets to answer", &page))
}
