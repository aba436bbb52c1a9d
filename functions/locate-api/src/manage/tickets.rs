use hypermedia::{Effects, Found, Listed, Operations, Planned, Resource, Saved, Verbatim, Window};
use locate::{MemberCode, OpenTicket, Settings, Ticket};
use schemars::JsonSchema;
use serde::Deserialize;
use store::{Page, Stored};
use validation::Text;
use web::Problem;

use super::ticket_view::TicketView;
use super::{Context, record_sheet};

pub(super) struct Tickets;

pub(super) fn resource() -> Operations<Tickets> {
    Operations::none()
        .create(take_in)
        .action("cancel", "Cancel", |_, ticket: &Ticket| !ticket.is_cancelled, cancel)
        .print(record_sheet::sheet)
}

impl Resource for Tickets {
    const PATH: &str = "tickets";
    const NAME: &str = "ticket";
    const TITLE: &str = "Tickets";
    type Settings = Settings;
    type Record = Ticket;
    type View = TicketView;

    fn id(ticket: &Ticket) -> String {
        ticket.number.to_string()
    }

    fn view(context: &Context, ticket: &Ticket) -> TicketView {
        TicketView::new(ticket, context)
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        context.find(id, Ticket::key_of).await
    }

    fn is_in_scope(context: &Context, ticket: &Ticket) -> bool {
        context.has_full_scope()
            || ticket.members.iter().any(|member| context.key.covers(&member.code))
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Filter {
    /// Only tickets that notify this member.
    member: Option<MemberCode>,
    cancelled: Option<bool>,
}

impl Listed for Tickets {
    const SUMMARY: &[&str] = &["ticketNumber", "address", "responseDue", "cancelled"];
    type Filter = Filter;

    async fn list(
        context: &Context,
        filter: Filter,
        window: &Window,
    ) -> Result<Page<Ticket>, Problem> {
        let keep = |ticket: &Ticket| {
            Self::is_in_scope(context, ticket)
                && filter.member.as_ref().is_none_or(|code| ticket.member(code).is_some())
                && filter.cancelled.is_none_or(|wanted| ticket.is_cancelled == wanted)
        };
        window.read(context.store(), Ticket::newest(), keep).await
    }
}

async fn take_in(context: Context, document: Verbatim<OpenTicket>) -> Planned<Saved<Ticket>> {
    let document = OpenTicket::read(&document.0)?;
    let plan = locate::take_in(context.store(), &document, &context.key.id, context.now()).await?;
    Ok(plan.map(|intake| Saved {
        effects: Effects::modifying(
            intake.also_cancelled.map(|number| context.link::<Tickets>(&number)),
        ),
        ..Saved::new(intake.ticket, intake.is_new)
    }))
}

#[derive(Deserialize, JsonSchema)]
struct Cancel {
    /// Goes in the ticket's history.
    reason: Option<Text<1000>>,
}

async fn cancel(context: Context, ticket: Stored<Ticket>, input: Cancel) -> Planned {
    let reason = input.reason.map(|reason| reason.to_string());
    Ok(locate::cancel(ticket, reason, &context.key.id, context.now()).yielding(Effects::default()))
}
