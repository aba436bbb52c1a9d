//! `/repairs`: where a tenant reports a repair, and sees, moves or cancels its visit. It needs no
//! JavaScript and no cookie.
//!
//! Each page of a report posts all the answers so far, so nothing is stored until the last. `journey`
//! works out from them which pages there are, `step` is one such page, and `report` serves them and
//! raises the repair. `visit` is the page behind the tenant's private link.

mod journey;
mod report;
mod step;
mod visit;

use std::sync::Arc;

use askama::Template;
use axum::http::{StatusCode, header};
use repairs::{Settings, Slot};
use web::{Call, ErrorForm, Operation, Problem, Reply, Router, Visitor};

pub(crate) const ROOT: &str = "/repairs";

pub(crate) fn routes() -> Router {
    const VISIT: &str = "/visit/{reference}/{secret}";
    let page = |summary| {
        move |operation: Operation| {
            let operation =
                operation.does(summary).note("It is 404 until the setting tenantSite is on.");
            operation.answers(200, "A page.").as_a("text/html")
        }
    };
    Router::new()
        .get("/", report::start, page("Tenants: start a report"))
        .post("/", report::go_on, move |it| {
            page("Tenants: send a page of a report")(it)
                .answers(303, "Raised: on to the private link.")
                .refuses(400, "The page again, with what is wrong.")
        })
        .get(VISIT, visit::show, page("Tenants: see a repair"))
        .post(VISIT, visit::change, move |it| {
            page("Tenants: book, move or cancel a visit")(it)
                .answers(303, "Done: back to the repair.")
                .refuses(409, "That time has gone.")
        })
        .get("/visit/{reference}/{secret}/summaries/{number}", visit::summary, |it: Operation| {
            it.does("Tenants: fetch an investigation's summary")
                .answers(200, "The summary.")
                .as_a("application/pdf")
        })
        .with_errors(ERRORS)
}

/// A request for one of these pages.
struct Site<'a> {
    visit: Visitor<'a>,
    settings: Arc<Settings>,
}

impl<'a> Site<'a> {
    async fn enter(call: &'a Call) -> Result<Self, Problem> {
        let settings = call.store().settings::<Settings>().await?;
        if !settings.tenant_site {
            return Err(Problem::NotFound("page"));
        }
        call.limit_address("tenant", settings.pages_per_minute.get()).await?;
        Ok(Self { visit: visitor(call), settings })
    }

    fn text(&self, id: &str) -> String {
        self.visit.text(id)
    }

    /// A message that gives one of the landlord's numbers.
    fn with_phone(&self, id: &str) -> String {
        self.visit.language.with(id, "phone", self.settings.phone.as_deref().unwrap_or_default())
    }

    fn emergency_phone(&self) -> &str {
        self.settings.emergency_phone.as_deref().unwrap_or_default()
    }

    fn span(&self, slot: Slot) -> String {
        self.visit.language.span(
            (slot.begin, slot.end),
            &self.settings.time_zone,
            self.visit.call.now,
        )
    }

    fn page(&self, status: StatusCode, title: &str, content: &impl Template) -> Reply {
        let error = if status.is_success() { String::new() } else { self.text("form-error") };
        let reply = self.visit.page(status, format!("{error} {title}").trim_start(), content);
        reply.header(header::CACHE_CONTROL, "no-store")
    }
}

fn visitor(call: &Call) -> Visitor<'_> {
    Visitor::of(call, ("tenant-site", ROOT))
}

fn dial(phone: &str) -> String {
    format!(
        "tel:{}",
        phone.replace("(0)", "").replace(|c: char| !c.is_ascii_digit() && c != '+', "")
    )
}

/// How a slot is written in a form.
fn slot_value(slot: Slot) -> String {
    format!("{}/{}", slot.begin, slot.end)
}

const ERRORS: ErrorForm = ErrorForm {
    word: failure,
    describe: |operation| (hackney::ERRORS.describe)(operation).as_a("text/html"),
};

#[derive(Template)]
#[template(path = "failure.html")]
struct FailurePage {
    title: String,
    advice: String,
}

fn failure(call: &Call, problem: &Problem) -> Reply {
    if !call.preferred([("text/html", true), ("application/json", false)]) {
        return (hackney::ERRORS.word)(call, problem);
    }
    let visit = visitor(call);
    let (title, advice) = match problem {
        Problem::NotFound(_) => ("tenant-unknown", "tenant-unknown-advice"),
        Problem::TooLarge(_) => ("tenant-failed", "tenant-too-large"),
        _ => ("tenant-failed", "tenant-failed-advice"),
    };
    let page = FailurePage { title: visit.text(title), advice: visit.text(advice) };
    visit.page(problem.status(), &page.title, &page)
}
