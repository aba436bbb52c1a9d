//! One ticket, with the form for answering it.

use askama::Template;
use axum::http::StatusCode;
use locate::{Cause, MemberCode, MemberCopy, Obstacle, Section, TicketNumber};
use messages::Language;
use pages::Map;
use web::{Call, Params, Path, Problem, Reply};

use super::Desk;
use super::form::Form;
use crate::files::FileLink;

#[derive(Template)]
#[template(path = "desk/ticket.html")]
struct TicketPage<'a> {
    desk: &'a Desk,
    copy: &'a MemberCopy,
    /// What stops the ticket as a whole.
    warnings: Vec<Obstacle>,
    changes: Vec<(String, String)>,
    sections: Vec<Section>,
    map: Option<Map<'a>>,
    form: Option<Form<'a>>,
}

impl TicketPage<'_> {
    fn is_owed(&self) -> bool {
        let (ticket, desk) = (&self.copy.ticket, self.desk);
        ticket.is_live(desk.call.now)
            && ticket.member(&desk.member).is_some_and(|it| it.owes(&desk.settings))
    }
}

impl Desk {
    pub(super) async fn ticket(&self, number: &TicketNumber) -> Result<MemberCopy, Problem> {
        // It does not say whether such a ticket exists.
        let elsewhere = |problem| match problem {
            Problem::Forbidden(_) | Problem::NotFound(_) => {
                Problem::NotFound("ticket for this member")
            }
            other => other,
        };
        crate::ticket::load(&self.call, number, |code| self.member.is(code))
            .await
            .map_err(elsewhere)
    }
}

pub(super) async fn show(
    call: Call,
    Path((code, number)): Path<(MemberCode, TicketNumber)>,
) -> Result<Reply, Problem> {
    let (desk, nothing) = (Desk::open(&call, code).await?, Params::default());
    let copy = desk.ticket(&number).await?;
    let (language, zone) = (Language::english(), &desk.settings.time_zone);
    let mut warnings = copy.ticket.obstacles(&desk.settings, call.now);
    warnings.retain(|it| {
        [Cause::Cancelled, Cause::Replaced, Cause::Held, Cause::Expired, Cause::Test]
            .contains(&it.cause)
    });
    let can_answer = copy.ticket.is_live(call.now) && desk.writer().is_ok();
    let page = TicketPage {
        desk: &desk,
        copy: &copy,
        warnings,
        changes: copy.changes(language, zone, call.now),
        sections: copy.sections(language, zone, call.now),
        map: desk.map(Vec::new(), copy.shape()),
        form: can_answer.then(|| Form::new(&desk, std::slice::from_ref(&copy), &nothing)),
    };
    Ok(desk.page(StatusCode::OK, &format!("Ticket {}", copy.ticket.number), &page))
}
