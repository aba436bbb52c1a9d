//! `GET /tickets/{number}/status?phone=`: may the excavator dig?

mod form;
mod view;

use askama::Template;
use axum::http::{StatusCode, header};
use locate::{FullEntry, Obstacle, Settings, Site, Ticket};
use pages::Map;
use positive_response::original::Document;
use store::{Role, Service};
use validation::{Stamp, Zone};
use web::{Call, ErrorForm, Operation, Path, Problem, Reply, Visitor};

use crate::wants_page;
use form::TicketForm;
pub(crate) use form::{ask, describe as describe_form};
use view::Status;

/// Numbers are guessable, so a wrong phone must look exactly like an unknown ticket.
const UNKNOWN: Problem =
    Problem::NotFound("ticket for that number and phone: ?phone= must be one of the excavator's");

#[derive(Template)]
#[template(path = "status.html")]
struct StatusPage<'a> {
    status: Status<'a>,
    ticket: &'a Ticket,
    map: Option<Map<'a>>,
    zone: &'a Zone,
    visit: Visitor<'a>,
}

impl StatusPage<'_> {
    fn local(&self, time: &Stamp) -> String {
        self.visit.language.time(time.0, self.zone, self.visit.call.now)
    }

    fn reason(&self, obstacle: &Obstacle) -> String {
        self.ticket.explain(obstacle, self.visit.language, self.zone, self.visit.call.now)
    }
}

/// A `tel:` URL, which dials any extension after a pause.
fn dial(phone: &str) -> String {
    let keys =
        phone.replace('x', ",").replace(|c: char| !c.is_ascii_digit() && !"+,".contains(c), "");
    format!("tel:{keys}")
}

#[derive(Template)]
#[template(path = "no_status.html")]
struct FailurePage<'a> {
    visit: Visitor<'a>,
    is_unknown: bool,
    form: TicketForm<'a>,
}

pub(crate) async fn show(call: Call, Path(number): Path<String>) -> Result<Reply, Problem> {
    // We bypass the settings cache, so that a code that staff have just made unsafe cannot clear
    // anybody to dig.
    let settings = call.store().current_settings::<Settings>().await?;
    if call
        .optional_key(Service::Locate, Role::Client, None)
        .await?
        .is_none_or(|key| !key.covers("*"))
    {
        call.limit_address("status", settings.status_checks_per_minute.get()).await?;
    }
    let params = call.query_params()?;
    let ticket = Ticket::load(call.store(), &number.parse().map_err(|_| UNKNOWN)?).await?;
    let phone = params.get("phone").unwrap_or_default();
    let ticket = ticket.filter(|ticket| ticket.has_phone(phone)).ok_or(UNKNOWN)?;
    let (entries, site) = tokio::try_join!(
        FullEntry::current(call.store(), &ticket),
        Site::load(call.store(), &ticket)
    )?;
    let status = Status::new(&ticket, &entries, &site, &settings, (&call, phone));
    let reply = if wants_page(&call) {
        let visit = visitor(&call);
        let verdict = visit.text(if status.clear_to_dig { "dig-clear" } else { "dig-stop" });
        let title = format!("{verdict}: {}", status.ticket);
        let map = site.shape().map(|shape| Map {
            root: call.url(""),
            language: visit.language,
            settings: &settings.map,
            pins: Vec::new(),
            shape: Some(shape),
        });
        let sources = map.as_ref().map(|map| map.settings.sources()).unwrap_or_default();
        let page = StatusPage { status, ticket: &ticket, map, zone: &settings.time_zone, visit };
        visit.page_loading(sources, StatusCode::OK, &title, &page)
    } else {
        Reply::json(StatusCode::OK, &status)
    };
    // The URL contains the phone number, so it must not reach linked sites as a referrer.
    Ok(reply
        .header(header::CACHE_CONTROL, "no-store")
        .header(header::REFERRER_POLICY, "no-referrer"))
}

fn visitor(call: &Call) -> Visitor<'_> {
    Visitor::of(call, ("dig-site", "/tickets"))
}

pub(crate) const ERRORS: ErrorForm = ErrorForm {
    word: failure,
    describe: |operation| operation.fails_with::<Document>().as_a("text/html"),
};

fn failure(call: &Call, problem: &Problem) -> Reply {
    let path = call.path.trim_end_matches('/').strip_prefix("/tickets/");
    let Some(number) =
        path.and_then(|path| path.strip_suffix("/status")).filter(|_| wants_page(call))
    else {
        return crate::failure(call, problem);
    };
    let params = call.query_params().unwrap_or_default().with("number", &web::unescape(number));
    let visit = visitor(call);
    let form = TicketForm::new(visit, &params, false);
    let page = FailurePage { visit, is_unknown: matches!(problem, Problem::NotFound(_)), form };
    visit.page(problem.status(), &visit.text("dig-stop"), &page)
}

pub(crate) fn describe(operation: Operation) -> Operation {
    operation
        .does("Check whether it is clear to dig")
        .optional_key()
        .example("number", "DEMO-1003")
        .needs::<String>("phone", "One of the excavator's numbers on the ticket.")
        .example("phone", "770-555-0142")
        .gives::<Status>(200, "The answer, and each utility's state.")
        .as_a("text/html")
        .refuses(404, "No ticket has that number and phone.")
}
