use hypermedia::{
    Effects, Found, Holder, Holding, Listed, Operations, Planned, Resource, Saved, Verbatim, Window,
};
use jiff::SignedDuration;
use locate::{Cancel, Lift, MemberCode, OpenTicket, Release, Remark, Settings, Ticket, TicketFile};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::json;
use store::{Page, Stored};
use validation::{List, Text};
use web::{Problem, escape};

use super::pushes::Pushes;
use super::responses::Responses;
use super::ticket_view::TicketView;
use super::{Context, record_sheet};

pub(super) struct Tickets;

pub(super) fn resource() -> Operations<Tickets> {
    Operations::<Tickets>::none()
        .create(receive)
        .action(
            "remark",
            "Ask for a re-mark",
            |context: &Context, ticket: &Ticket| ticket.is_live(context.now()),
            remark,
        )
        .changing(&["members", "responseDue", "revision", "clearToDig", "state", "waitingFor"])
        .action(
            "lift-hold",
            "Lift the hold",
            |context: &Context, ticket: &Ticket| ticket.is_held(&context.settings),
            lift,
        )
        .changing(&["held", "clearToDig", "state", "emergency"])
        .action(
            "release-member",
            "Release a dropped member",
            |context: &Context, ticket: &Ticket| {
                !ticket.is_cancelled && ticket.has_dropped_member(&context.settings)
            },
            release,
        )
        .changing(&["members", "clearToDig", "state", "waitingFor"])
        .action("cancel", "Cancel", |_, ticket: &Ticket| !ticket.is_cancelled, cancel)
        .changing(&["cancelled", "members", "clearToDig", "state", "waitingFor", "emergency"])
        .action(
            "redact",
            "Redact words",
            |context, ticket| ticket.can_be_erased(&context.settings, context.now()),
            redact,
        )
        .changing(&["address", "place", "position", "document"])
        .print(record_sheet::sheet)
}

impl Resource for Tickets {
    const PATH: &str = "tickets";
    const NAME: &str = "ticket";
    const TITLE: &str = "Tickets";
    const IS_PRIVATE: bool = true;
    const HISTORY: &str = "responses";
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
        let Ok(number) = id.parse() else { return Ok(None) };
        Ok(Ticket::load(context.store(), &number).await?)
    }

    fn is_in_scope(context: &Context, ticket: &Ticket) -> bool {
        ticket.concerns(&context.key)
    }

    fn links(context: &Context, ticket: &Ticket) -> Vec<(&'static str, String)> {
        let pushes =
            format!("{}?ticket={}", context.collection::<Pushes>(), escape(&ticket.number));
        let notices =
            context.key.covers("*").then(|| ("notices", context.notices_url(&ticket.subject())));
        let own = [
            ("responses", context.inside(&ticket.number).collection::<Responses>()),
            ("pushes", pushes),
        ];
        own.into_iter().chain(notices).collect()
    }
}

impl Holder for Tickets {
    type Records = locate::Excavators;

    async fn holding(
        context: &Context,
        id: &str,
        contact: Option<&privacy::Contact>,
    ) -> Result<Option<Holding>, Problem> {
        let Ok(number) = id.parse() else { return Ok(None) };
        let Some(mut file) = TicketFile::load(context.store(), &number).await? else {
            return Ok(None);
        };
        let text = file.sentences();
        Ok(Some(Holding::new(json!({"ticket": file.document_for(contact)}), text, Vec::new())))
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Filter {
    /// Only tickets that notify this member.
    member: Option<MemberCode>,
    cancelled: Option<bool>,
    /// Only tickets that are on hold, or that are not.
    held: Option<bool>,
    /// Only live tickets that are past their deadline and lack a final answer, longest first.
    #[serde(default)]
    overdue: bool,
    /// Only live tickets that lack a final answer and are due within 24 hours, soonest first.
    #[serde(default, rename = "dueSoon")]
    due_soon: bool,
    /// Only tickets that are neither cancelled nor expired.
    #[serde(default)]
    live: bool,
}

impl Listed for Tickets {
    const SUMMARY: &[&str] = &[
        "ticketNumber",
        "address",
        "responseDue",
        "clearToDig",
        "cancelled",
        "state",
        "emergency",
        "waitingFor",
        "position",
    ];
    type Filter = Filter;

    async fn list(
        context: &Context,
        filter: Filter,
        window: &Window,
    ) -> Result<Page<Ticket>, Problem> {
        let (now, wants_live) = (context.now(), filter.live || filter.overdue || filter.due_soon);
        let keep = |ticket: &Ticket| {
            Self::is_in_scope(context, ticket)
                && (!wants_live || ticket.is_live(context.now()))
                && filter.member.as_ref().is_none_or(|code| ticket.member(code).is_some())
                && filter.cancelled.is_none_or(|wanted| ticket.is_cancelled == wanted)
                && filter.held.is_none_or(|wanted| ticket.is_held(&context.settings) == wanted)
        };
        let range = match filter {
            Filter { overdue: true, .. } => Ticket::overdue(now),
            Filter { due_soon: true, .. } => {
                Ticket::overdue(now + SignedDuration::from_hours(24)).from(&store::instant(now))
            }
            Filter { held: Some(true), .. } => Ticket::held(),
            _ => Ticket::newest(),
        };
        window.read(context.store(), range, keep).await
    }
}

async fn receive(context: Context, document: Verbatim<OpenTicket>) -> Planned<Saved<Ticket>> {
    let document = OpenTicket::read_leniently(&document.0)?;
    let (store, by, now) = (context.store(), &context.actor().id, context.now());
    let plan = match locate::receive(store, &document, by, now).await {
        Ok(plan) => plan,
        Err(why) => {
            let entry = context.audit_entry("refuse", &context.link::<Tickets>(document.number()));
            locate::note_refusal_with(store, &document, &why, by, now, |plan| entry.add_to(plan))
                .await?;
            return Err(why.into());
        }
    };
    Ok(plan.map(|received| {
        let others = received.others.iter().map(|other| context.link::<Tickets>(&other.number));
        Saved {
            effects: Effects::modifying(others),
            ..Saved::new(received.ticket, received.is_new)
        }
    }))
}

async fn cancel(context: Context, ticket: Stored<Ticket>, request: Cancel) -> Planned {
    let plan =
        locate::cancel(ticket, request, &context.settings, &context.actor().id, context.now());
    Ok(plan.yielding(Effects::default()))
}

async fn remark(context: Context, ticket: Stored<Ticket>, request: Remark) -> Planned {
    let plan =
        locate::remark(ticket, request, &context.settings, &context.actor().id, context.now())?;
    Ok(plan.yielding(Effects::default()))
}

async fn lift(context: Context, ticket: Stored<Ticket>, request: Lift) -> Planned {
    let plan = locate::lift(ticket, request, &context.settings, &context.actor().id, context.now());
    Ok(plan.yielding(Effects::default()))
}

async fn release(context: Context, ticket: Stored<Ticket>, request: Release) -> Planned {
    let plan =
        locate::release(ticket, request, &context.settings, &context.actor().id, context.now())?;
    Ok(plan.yielding(Effects::default()))
}

#[derive(Deserialize, JsonSchema)]
struct Redact {
    /// Each word or phrase to take out of the ticket's document and comments, such as a name.
    words: List<Text<4000>, 1, 50>,
}

async fn redact(context: Context, ticket: Stored<Ticket>, input: Redact) -> Planned {
    let plan = locate::redact(
        context.store(),
        &ticket.number,
        &input.words,
        &context.settings,
        context.now(),
    )
    .await?;
    Ok(plan.yielding(Effects::default()))
}
