//! `GET /tickets/{number}/status?phone=`: may the excavator dig?

mod view;

use askama::Template;
use axum::http::{StatusCode, header};
use locate::{Entry, Settings, Ticket};
use store::{Role, Service};
use validation::{Stamp, Zone};
use web::{Call, Path, Problem, Reply};

use view::Status;

/// Numbers are guessable, so a wrong phone must look exactly like an unknown ticket.
const UNKNOWN: Problem = Problem::NotFound("ticket for that number and phone");

#[derive(Template)]
#[template(path = "status.html")]
struct StatusPage<'a> {
    status: Status<'a>,
    zone: &'a Zone,
}

impl StatusPage<'_> {
    fn local(&self, time: &Stamp) -> String {
        self.zone.show(time.0)
    }
}

#[derive(Template)]
#[template(path = "no_status.html")]
struct FailurePage {
    is_unknown: bool,
}

pub(crate) async fn show(call: Call, Path(number): Path<String>) -> Result<Reply, Problem> {
    // Never from the cache: a code that has just been made unsafe must not clear anybody.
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
    let ticket = ticket
        .filter(|ticket| params.get("phone").is_some_and(|phone| ticket.has_phone(phone)))
        .ok_or(UNKNOWN)?;
    let entries = Entry::with_references(call.store(), &ticket).await?;
    let status = Status::new(&ticket, &entries, &settings, call.now);
    let reply = if wants_page(&call) {
        Reply::page(StatusCode::OK, StatusPage { status, zone: &settings.time_zone }.render())
    } else {
        Reply::json(StatusCode::OK, &status)
    };
    // The URL holds the phone number, which the sites behind references have no need of.
    Ok(reply
        .header(header::CACHE_CONTROL, "no-store")
        .header(header::REFERRER_POLICY, "no-referrer"))
}

fn wants_page(call: &Call) -> bool {
    call.preferred([("application/json", false), ("text/html", true)])
}

pub(crate) fn error_form(call: &Call, problem: &Problem) -> Reply {
    if !wants_page(call) || !call.path.trim_end_matches('/').ends_with("/status") {
        return crate::error_form(call, problem);
    }
    Reply::page(
        problem.status(),
        FailurePage { is_unknown: matches!(problem, Problem::NotFound(_)) }.render(),
    )
}
