//! The form that asks for a follower's address.

use askama::Template;
use axum::http::StatusCode;
use issues::Case;
use notices::{Channel, Interest, Senders};
use open311::draft::{FOLLOW, Visit};
use pages::{Control, Field};
use web::{Operation, Params, Problem, Reply};

use super::named_issue;

#[derive(Template)]
#[template(path = "follow.html")]
struct RequestPage<'a> {
    visit: &'a Visit,
    issue: &'a Case,
    title: String,
    /// `None` once the address has been taken.
    contact: Option<Field<'a>>,
}

fn is_affected(visit: &Visit) -> bool {
    visit.params.get("affected").is_some()
}

async fn find(visit: &Visit) -> Result<Case, Problem> {
    Some(named_issue(visit).await?)
        .filter(|it| visit.offers_following(it))
        .ok_or(Problem::NotFound("issue"))
}

fn page(visit: &Visit, issue: &Case, status: StatusCode) -> Reply {
    let (label, control) =
        match [Channel::Email, Channel::Text].map(|it| Senders::current().has(it)) {
            [true, true] => ("follow-contact", Control::Line("text", Some("email"))),
            [true, false] => ("report-email", Control::Line("email", Some("email"))),
            [false, _] => ("report-phone", Control::Line("tel", Some("tel"))),
        };
    let (label, error) = (visit.say(label), visit.say("follow-bad-contact"));
    let is_sent = visit.params.get("sent").is_some();
    let contact = (!is_sent).then(|| Field {
        hint: Some(visit.say("follow-contact-hint")),
        values: Vec::from_iter(visit.params.get("contact")),
        error: status.is_client_error().then_some(&error),
        ..Field::new("contact", &label, control)
    });
    let title = visit.say(match is_affected(visit) {
        _ if is_sent => "follow-sent",
        true => "follow-affected",
        false => "follow-follow",
    });
    let visit = &visit.shown_at(FOLLOW, visit.params.without("contact").without("token"));
    visit.page(status, &title.clone(), &RequestPage { visit, issue, title, contact })
}

pub(super) async fn ask(visit: Visit) -> Result<Reply, Problem> {
    Ok(page(&visit, &find(&visit).await?, StatusCode::OK))
}

/// The reply is the same whether or not the address follows the issue already.
pub(super) async fn send(visit: Visit) -> Result<Reply, Problem> {
    let call = &visit.call;
    call.limit_address("follow", visit.settings.reports_per_minute.get()).await?;
    let interest = if is_affected(&visit) { Interest::IsAffected } else { Interest::Follows };
    let plan = || async {
        let case = find(&visit).await?;
        let Some(address) =
            visit.params.get("contact").and_then(|it| Senders::current().address(it))
        else {
            return Ok(store::Plan::nothing(page(&visit, &case, StatusCode::BAD_REQUEST)));
        };
        let query = Params::default()
            .with("issue", &case.id)
            .with("sent", "1")
            .with("locale", &visit.locale);
        let plan =
            case.follow(address.as_str().to_owned(), visit.locale.to_string(), interest, call.now);
        Ok(plan.yielding(Reply::see_other(call.url(&query.on(FOLLOW)))))
    };
    call.commit_once_for(visit.params.get("token"), store::Service::Issues, plan).await
}

pub(super) fn describe(operation: Operation) -> Operation {
    operation
        .does("The form for following an issue")
        .needs::<String>("issue", "Its id.")
        .takes::<String>("affected", "Any value counts the follower among those whom it affects.")
        .example("issue", "1001")
        .answers(200, "The form.")
        .as_a("text/html")
}

pub(super) fn describe_sending(operation: Operation) -> Operation {
    describe(operation)
        .does("Ask to follow an issue")
        .needs::<String>("contact", "An email address or mobile number, which is sent a link.")
        .example("contact", "imani@example.org")
        .answers(303, "On to a note that the link is on its way.")
}
