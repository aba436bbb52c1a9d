//! `/members`: the desk at which a utility with no software of its own reads and answers its tickets.
//! It works without JavaScript, apart from its maps.
//!
//! `clerk` finds out who is calling, and `door` signs them in and out. `list` shows a member's
//! outstanding tickets, and `ticket` one of them. `form` is the answer to one or several, and `respond`
//! records it.

mod clerk;
mod door;
mod form;
mod list;
mod respond;
mod ticket;

use std::sync::Arc;

use askama::Template;
use axum::http::{StatusCode, header};
use jiff::Timestamp;
use locate::{MemberCode, Settings};
use messages::Language;
use pages::{Map, Pin};
use positive_response::original::Document;
use store::Role;
use web::{Call, ErrorForm, Frame, Link, Operation, Problem, Reply, Router, segment};

pub(crate) use clerk::Clerk;

const ROOT: &str = "/members";
const NAME: &str = "Members' desk";

pub(crate) fn routes() -> Router {
    let page = |summary| {
        move |operation: Operation| {
            let operation = operation
                .does(summary)
                .key(Role::Client)
                .note("A browser that has signed in at /members needs no key.");
            operation.example("code", "GAS01").answers(200, "A page.").as_a("text/html")
        }
    };
    Router::new()
        .get("/", door::enter, door::describe)
        .post("/", door::sign_in_or_out, door::describe_signing_in)
        .get("/{code}", list::show, page("The desk: a member's outstanding tickets"))
        .get("/{code}/tickets/{number}", ticket::show, move |it| {
            page("The desk: a ticket")(it).example("number", "DEMO-1002")
        })
        .get("/{code}/respond", respond::ask, move |it| {
            page("The desk: the form for several tickets")(it)
                .takes::<String>("ticket", "A ticket's number. Give more as ticket[1] and so on.")
                .example("ticket", "DEMO-1002")
        })
        .post("/{code}/respond", respond::send, move |it| {
            respond::describe(page("The desk: send an answer")(it))
        })
}

/// A request to one member's desk, by somebody who may read it.
pub(crate) struct Desk {
    call: Call,
    clerk: Clerk,
    pub(crate) member: MemberCode,
    pub(crate) settings: Arc<Settings>,
}

impl Desk {
    pub(crate) async fn open(call: &Call, member: MemberCode) -> Result<Self, Problem> {
        let clerk = Clerk::of(call).await?;
        if !clerk.reader.covers(&member) || member.is("*") {
            return Err(Problem::Forbidden(format!("you do not act for member {member}")));
        }
        Ok(Self { call: call.clone(), clerk, member, settings: call.store().settings().await? })
    }

    /// The URL of a path under the member's desk.
    pub(crate) fn url(&self, path: &str) -> String {
        self.call.url(&format!("{ROOT}/{}{path}", segment(&self.member)))
    }

    pub(crate) fn ticket_url(&self, number: &str) -> String {
        self.url(&format!("/tickets/{}", segment(number)))
    }

    pub(crate) fn local(&self, time: &Timestamp) -> String {
        Language::english().time(*time, &self.settings.time_zone, self.call.now)
    }

    fn map(&self, pins: Vec<Pin>, shape: Option<String>) -> Option<Map<'_>> {
        let (root, language, settings) =
            (self.call.url(""), Language::english(), &self.settings.map);
        (shape.is_some() || !pins.is_empty()).then_some(Map {
            root,
            language,
            settings,
            pins,
            shape,
        })
    }

    pub(crate) fn page(&self, status: StatusCode, title: &str, content: &impl Template) -> Reply {
        let links = vec![
            Link { text: "To answer", href: self.url("") },
            Link { text: "Daily audit", href: self.url("/audit") },
            Link { text: "Account", href: self.call.url(&format!("{ROOT}?account")) },
        ];
        let frame = Frame {
            links,
            sources: self.settings.map.sources(),
            ..Frame::new(&self.call, NAME, ROOT)
        };
        frame.page(status, title, content).header(header::CACHE_CONTROL, "no-store")
    }
}

fn plain_page(call: &Call, status: StatusCode, title: &str, content: &impl Template) -> Reply {
    Frame::new(call, NAME, ROOT)
        .page(status, title, content)
        .header(header::CACHE_CONTROL, "no-store")
}

pub(crate) const ERRORS: ErrorForm = ErrorForm {
    word: failure,
    describe: |operation| operation.fails_with::<Document>().as_a("text/html"),
};

#[derive(Template)]
#[template(path = "desk/failure.html")]
struct FailurePage<'a> {
    call: &'a Call,
    problem: &'a Problem,
}

fn failure(call: &Call, problem: &Problem) -> Reply {
    match problem {
        _ if !crate::wants_page(call) => crate::failure(call, problem),
        Problem::Unauthorized => door::sign_in_page(call, problem.status(), None),
        _ => {
            plain_page(call, problem.status(), "There is a problem", &FailurePage { call, problem })
        }
    }
}
