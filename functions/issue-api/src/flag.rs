//! `/open311/flag`: anybody can ask staff to look at an issue.

use askama::Template;
use axum::http::StatusCode;
use issues::{Case, Flag};
use open311::draft::{FLAG, Visit};
use pages::{Choice, Control, Field};
use store::Plan;
use web::{Operation, Problem, Reply, Router};

use crate::follow::named_issue;

const REASONS: [(&str, Flag); 4] = [
    ("personal-details", Flag::PersonalDetails),
    ("offensive", Flag::Offensive),
    ("spam", Flag::Spam),
    ("other", Flag::Other),
];

#[derive(Template)]
#[template(path = "flag.html")]
struct FlagPage<'a> {
    visit: &'a Visit,
    issue: &'a Case,
    /// `None` once it has been flagged.
    reason: Option<Field<'a>>,
}

pub(crate) fn routes() -> Router {
    Router::new().get(FLAG, ask, describe).post(FLAG, send, describe_sending)
}

fn page(visit: &Visit, issue: &Case, status: StatusCode) -> Reply {
    let [title, question, error] =
        ["flag-title", "flag-question", "flag-choose"].map(|id| visit.say(id));
    let labels = REASONS.map(|(name, _)| (name, visit.say(&format!("flag-{name}"))));
    let reason = visit.params.get("sent").is_none().then(|| Field {
        choices: labels.iter().map(|(value, label)| Choice { value, label, hint: None }).collect(),
        error: status.is_client_error().then_some(&error),
        ..Field::new("reason", &question, Control::Radios)
    });
    let visit = &visit.shown_at(FLAG, visit.params.without("reason"));
    visit.page(status, &title, &FlagPage { visit, issue, reason })
}

async fn ask(visit: Visit) -> Result<Reply, Problem> {
    Ok(page(&visit, &named_issue(&visit).await?, StatusCode::OK))
}

async fn send(visit: Visit) -> Result<Reply, Problem> {
    visit.call.limit_address("flag", visit.settings.reports_per_minute.get()).await?;
    let reason = REASONS.into_iter().find(|(name, _)| visit.params.get("reason") == Some(name));
    let plan = || async {
        let case = named_issue(&visit).await?;
        let thanks = Reply::see_other(format!("{}&sent=1", visit.link_about(FLAG, &case)));
        Ok(match reason {
            Some((_, flag)) => case.flag(flag).yielding(thanks),
            None => Plan::nothing(page(&visit, &case, StatusCode::BAD_REQUEST)),
        })
    };
    visit.call.store().commit(plan).await
}

fn describe(operation: Operation) -> Operation {
    operation
        .does("The form for flagging an issue")
        .needs::<String>("issue", "Its id.")
        .example("issue", "1001")
        .answers(200, "The form.")
        .as_a("text/html")
}

fn describe_sending(operation: Operation) -> Operation {
    describe(operation)
        .does("Flag an issue for staff to look at")
        .needs::<String>("reason", "personal-details, offensive, spam or other.")
        .example("reason", "spam")
        .answers(303, "Flagged: on to a note of thanks.")
}
