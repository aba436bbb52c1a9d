//! A follower's own page. Opening it changes nothing, because mail scanners open links.

use askama::Template;
use axum::http::{StatusCode, header};
use issues::{Case, Comments, Configuration, Occasion, Status, Visibility};
use notices::{Consent, Interest, Origin, Recipient};
use open311::draft::{FOLLOW, Visit, issue_url};
use pages::{Choice, Control, Field};
use store::{Plan, Service, Stored};
use validation::{Rule, Text};
use web::{Operation, Params, Path, Problem, Reply};

const UNKNOWN: Problem = Problem::NotFound("link");

#[derive(Template)]
#[template(path = "follower.html")]
struct OwnPage<'a> {
    visit: &'a Visit,
    issue: &'a Case,
    follower: &'a Recipient,
    /// Empty if comments are switched off.
    fields: Vec<Field<'a>>,
}

impl OwnPage<'_> {
    /// What the form that has just been sent did.
    fn outcome(&self) -> Option<String> {
        let done = self.visit.params.get("done").filter(|it| ["shown", "held"].contains(it))?;
        Some(self.visit.say(&format!("follow-comment-{done}")))
    }

    fn action(&self) -> String {
        self.visit.link(&path(self.follower))
    }
}

fn path(follower: &Recipient) -> String {
    format!("{FOLLOW}/{}", follower.token())
}

/// Somebody who has stopped the messages has still confirmed their address.
fn may_take_part(follower: &Recipient, case: &Case) -> bool {
    let has_confirmed = matches!(follower.consent, Consent::Given | Consent::Withdrawn);
    has_confirmed && case.duplicate_of.is_none()
}

async fn find(visit: &Visit, token: &str) -> Result<(Stored<Recipient>, Case), Problem> {
    let store = visit.call.store();
    let follower = Recipient::by_token(store, Service::Issues, token, visit.call.now).await?;
    let follower = follower.filter(|it| it.origin != Origin::Listed).ok_or(UNKNOWN)?;
    let case = Case::find(store, follower.subject.record()).await?;
    let case = case.filter(|case| case.is_public() && case.is_told_to(&follower)).ok_or(UNKNOWN)?;
    Ok((follower, case))
}

fn page(
    visit: &Visit,
    follower: &Recipient,
    issue: &Case,
    comments: Comments,
    error: Option<String>,
) -> Reply {
    let dispute =
        if issue.status == Status::Open { "follow-is-fixed" } else { "follow-is-not-fixed" };
    let [comment, state, dispute] =
        ["follow-comment", "follow-state", dispute].map(|id| visit.say(id));
    let hint =
        if comments == Comments::Held { "follow-comment-hint-held" } else { "follow-comment-hint" };
    let mut fields = vec![
        Field {
            hint: Some(visit.say(hint)),
            values: Vec::from_iter(visit.params.get("comment")),
            error: error.as_deref(),
            ..Field::new("comment", &comment, Control::Lines)
        },
        Field {
            choices: vec![Choice { value: issue.status.name(), label: &dispute, hint: None }],
            values: Vec::from_iter(visit.params.get("disputes[0]")),
            optional: Some(&visit.text.site.optional),
            ..Field::new("disputes", &state, Control::Boxes)
        },
    ];
    fields.retain(|_| comments != Comments::Off);
    let status = if error.is_some() { StatusCode::BAD_REQUEST } else { StatusCode::OK };
    let shown = visit.shown_at(&path(follower), Params::default());
    shown
        .page(status, &visit.case_headline(issue), &OwnPage { visit, issue, follower, fields })
        .header(header::CACHE_CONTROL, "no-store")
        .header(header::REFERRER_POLICY, "no-referrer")
}

pub(super) async fn show(visit: Visit, Path(token): Path<String>) -> Result<Reply, Problem> {
    let (follower, case) = find(&visit, &token).await?;
    if follower.consent == Consent::Unconfirmed {
        return Ok(Reply::see_other(visit.link(&follower.link())));
    }
    if !may_take_part(&follower, &case) {
        return Ok(Reply::see_other(visit.issue_link(&case)));
    }
    let configuration = visit.call.store().settings::<Configuration>().await?;
    Ok(page(&visit, &follower, &case, configuration.comments, None))
}

pub(super) async fn send(visit: Visit, Path(token): Path<String>) -> Result<Reply, Problem> {
    let call = &visit.call;
    call.limit_address("comment", visit.settings.reports_per_minute.get()).await?;
    let configuration = call.store().settings::<Configuration>().await?;
    call.commit_once_for(visit.params.get("token"), Service::Issues, || async {
        let (follower, case) = find(&visit, &token).await?;
        if !may_take_part(&follower, &case) {
            return Err(Problem::Forbidden(String::new()));
        }
        let back = visit.link(&path(&follower));
        if let Some(answer) = visit.params.get("affected") {
            let interest = if answer == "yes" { Interest::IsAffected } else { Interest::Follows };
            return Ok(case
                .set_interest(follower, interest, call.now)
                .yielding(Reply::see_other(back)));
        }
        if configuration.comments == Comments::Off {
            return Err(Problem::Forbidden(String::new()));
        }
        // The box names the status that it disputes, so a page from before a change disputes nothing.
        let disputes = visit.params.get("disputes[0]") == Some(case.status.name());
        let note =
            visit.params.get("comment").map(|it| it.replace("\r\n", "\n").parse::<Text<4000>>());
        let note = match note.or((!disputes).then_some(Err(Rule::Required))).transpose() {
            Ok(note) => note,
            Err(rule) => {
                let error = Some(visit.language().advice(&rule));
                return Ok(Plan::nothing(page(
                    &visit,
                    &follower,
                    &case,
                    configuration.comments,
                    error,
                )));
            }
        };
        if case.has_heard_enough_from(call.store(), &follower, call.now).await? {
            let error = Some(visit.say("follow-comment-enough"));
            return Ok(Plan::nothing(page(
                &visit,
                &follower,
                &case,
                configuration.comments,
                error,
            )));
        }
        let occasion = Occasion::new(&configuration, issue_url(call, &case.id), call.now);
        Ok(case.comment(&follower, note, disputes, &occasion).map(|step| {
            let done = if step.visibility() == Visibility::Held { "held" } else { "shown" };
            Reply::see_other(format!("{back}&done={done}"))
        }))
    })
    .await
}

pub(super) fn describe(operation: Operation) -> Operation {
    operation
        .does("A follower's own page")
        .answers(200, "The page. Opening it changes nothing.")
        .as_a("text/html")
        .answers(303, "On to the confirmation, or to an issue that has become a duplicate.")
}

pub(super) fn describe_sending(operation: Operation) -> Operation {
    operation
        .does("Comment as a follower")
        .takes::<Text<4000>>("comment", "It is public.")
        .takes::<String>(
            "disputes[0]",
            "Open says that an open issue is fixed, and Closed that a closed one is not.",
        )
        .takes::<String>("affected", "yes or no, in place of a comment.")
        .answers(303, "Done: back to the page.")
}
