//! Records an answer from the desk, by the same rules as the API's.

use std::str::FromStr;

use askama::Template;
use axum::Extension;
use axum::http::StatusCode;
use futures_util::future::try_join_all;
use locate::{
    Attached, Extras, ForWork, MemberCode, MemberCopy, Refusal, Submission, TicketNumber,
};
use messages::Language;
use photos::{Album, Attachment};
use store::ApiKey;
use validation::{Fault, Faults, Rule, Text};
use web::{Call, LARGE_BODY, Operation, Params, Path, Problem, Reply};

use super::Desk;
use super::form::{Form, values};

/// Each is read whole, so that the form can show its instructions.
const MAX_TICKETS: usize = 50;

#[derive(Template)]
#[template(path = "desk/respond.html")]
struct RespondPage<'a> {
    form: Form<'a>,
}

#[derive(Template)]
#[template(path = "desk/outcome.html")]
struct OutcomePage<'a> {
    desk: &'a Desk,
    /// Each ticket, whether its answer was recorded, and what else there is to say.
    outcomes: Vec<(&'a str, bool, Vec<String>)>,
}

impl Desk {
    pub(super) fn writer(&self) -> Result<&ApiKey, Problem> {
        let key = self.clerk.writer.as_deref().filter(|key| key.covers(&self.member));
        key.ok_or_else(|| {
            Problem::Forbidden("answering needs the level editor: ask an administrator".to_owned())
        })
    }

    async fn chosen(&self, params: &Params) -> Result<Vec<MemberCopy>, Problem> {
        let numbers = values(params, "ticket").into_iter().map(TicketNumber::from_str);
        let numbers =
            numbers.collect::<Result<Vec<_>, _>>().map_err(|_| Problem::NotFound("ticket"))?;
        if !(1..=MAX_TICKETS).contains(&numbers.len()) {
            return Err(Fault::worded("", format!("tick from 1 to {MAX_TICKETS} tickets")).into());
        }
        try_join_all(numbers.iter().map(|number| self.ticket(number))).await
    }
}

pub(super) async fn ask(call: Call, Path(code): Path<MemberCode>) -> Result<Reply, Problem> {
    let (desk, nothing) = (Desk::open(&call, code).await?, Params::default());
    let copies = desk.chosen(&call.query_params()?).await?;
    Ok(desk.page(
        StatusCode::OK,
        "Answer",
        &RespondPage { form: Form::new(&desk, &copies, &nothing) },
    ))
}

pub(super) async fn send(
    call: Call,
    Extension(album): Extension<Album>,
    Path(code): Path<MemberCode>,
) -> Result<Reply, Problem> {
    let desk = Desk::open(&call, code).await?;
    let (key, params) = (desk.writer()?, call.form_params(LARGE_BODY).await?);
    let (copies, mut faults) = (desk.chosen(&params).await?, Faults::default());
    let (extras, files) = read_extras(&desk, &params, &mut faults).await?;
    let responses = copies
        .iter()
        .enumerate()
        .map(|(index, copy)| read(&desk, &params, (index, copy), &extras, &mut faults));
    let responses: Vec<_> = responses.collect();
    if params.get("action").is_none() {
        faults.push(Fault::worded("action", "Choose an answer"));
    }
    let again = |faults| {
        let mut form = Form::new(&desk, &copies, &params);
        form.faults = faults;
        Ok(desk.page(StatusCode::BAD_REQUEST, "Error: Answer", &RespondPage { form }))
    };
    if !faults.is_empty() {
        return again(faults);
    }
    try_join_all(files.iter().map(|file| album.attach(file))).await.map_err(Problem::failed)?;
    let mut outcomes = Vec::new();
    for (copy, response) in copies.iter().zip(&responses) {
        let plan = || async {
            let plan = locate::respond_to_work(call.store(), &[response], key, call.now).await?;
            Ok::<_, Problem>(positive_response::audited(&call, plan, &[response]))
        };
        let verdict = call
            .store()
            .commit(plan)
            .await?
            .pop()
            .ok_or_else(|| Problem::failed("a response got no verdict"))?;
        let number = &*copy.ticket.number;
        outcomes.push(match verdict {
            Ok(notes) => (number, true, notes),
            Err(refusals) if refusals == [Refusal::Duplicate] && stands(&desk, copy, response) => {
                (number, true, Vec::new())
            }
            Err(refusals) => {
                match refusals.iter().find_map(mendable).filter(|_| outcomes.is_empty()) {
                    Some(fault) => return again(fault.into()),
                    None => (number, false, refusals.iter().map(explain).collect()),
                }
            }
        });
    }
    if outcomes.iter().all(|(_, is_recorded, remarks)| *is_recorded && remarks.is_empty()) {
        return Ok(Reply::see_other(desk.url(&format!("?answered={}", outcomes.len()))));
    }
    let status = if outcomes.iter().any(|it| it.1) { StatusCode::OK } else { StatusCode::CONFLICT };
    Ok(desk.page(status, "What was recorded", &OutcomePage { desk: &desk, outcomes }))
}

fn read(
    desk: &Desk,
    params: &Params,
    (index, copy): (usize, &MemberCopy),
    extras: &Extras,
    faults: &mut Faults,
) -> ForWork {
    let (boxes, typed) = (format!("facility[{index}]"), format!("named[{index}]"));
    let named = params
        .get(&typed)
        .unwrap_or_default()
        .split(',')
        .map(str::trim)
        .filter(|name| !name.is_empty());
    let facilities: Vec<_> =
        values(params, &boxes).into_iter().chain(named).map(str::to_owned).collect();
    if facilities.is_empty() {
        let is_typed =
            copy.ticket.member(&desk.member).is_some_and(|member| member.names_its_own());
        let message =
            format!("Say which facilities you are answering for on {}", copy.ticket.number);
        faults.push(Fault::worded(if is_typed { typed } else { boxes }, message));
    }
    let revision = params.get(&format!("revision[{index}]")).and_then(|text| text.parse().ok());
    if revision.is_none() {
        faults.push(Fault::worded("", "The form was not whole. Check it, and send it again"));
    }
    let text = |name| params.get(name).map(|text| text.replace("\r\n", "\n"));
    let submission = Submission {
        ticket: Some(copy.ticket.number.to_string()),
        member: Some(desk.member.to_string()),
        facilities: Some(facilities),
        action: text("action"),
        comment: text("comment"),
        // With a session, a reload of this page cannot undo an objection that was made since.
        session: text("token"),
        ..Submission::default()
    };
    let mut work = submission.for_work(None, revision);
    work.extras = extras.clone();
    work
}

async fn read_extras(
    desk: &Desk,
    params: &Params,
    faults: &mut Faults,
) -> Result<(Extras, Vec<Attachment>), Problem> {
    fn field<T: FromStr<Err = Rule>>(
        params: &Params,
        name: &str,
        faults: &mut Faults,
    ) -> Option<T> {
        let value = params.get(name)?.replace("\r\n", "\n").parse();
        value
            .map_err(|rule| faults.push(Fault::worded(name, Language::english().advice(&rule))))
            .ok()
    }
    let mut extras = Extras::default();
    (extras.excavator_note, extras.agreed_due) =
        (field(params, "note", faults), field(params, "agreed", faults));
    extras.respondent = if desk.clerk.is_person {
        Text::cut(&desk.clerk.reader.name)
    } else {
        field(params, "respondent", faults)
    };
    let uploads = if desk.settings.accept_attachments { params.files.clone() } else { Vec::new() };
    let read = move || {
        uploads
            .iter()
            .take(Attached::MAX + 1)
            .map(|(_, bytes)| Attachment::read(bytes))
            .collect::<Option<Vec<_>>>()
    };
    let files = tokio::task::spawn_blocking(read).await.map_err(Problem::failed)?;
    let files = files.filter(|files| files.len() <= Attached::MAX).unwrap_or_else(|| {
        faults
            .push(Fault::worded("photo", format!("Choose up to {} photos or PDFs", Attached::MAX)));
        Vec::new()
    });
    extras.files = files.iter().map(|file| Attached::new(None, &file.name)).collect();
    Ok((extras, files))
}

/// Whether the facilities already had the answer. A stale retry is also a duplicate, but does not stand.
fn stands(desk: &Desk, copy: &MemberCopy, ForWork { submission, .. }: &ForWork) -> bool {
    let (ticket, named) = (&copy.ticket, submission.facilities.as_deref().unwrap_or_default());
    let own = ticket.member(&desk.member).into_iter().flat_map(|member| &member.facilities);
    own.filter(|it| it.name.as_ref().is_none_or(|own| named.iter().any(|name| own.is(name)))).all(
        |facility| {
            let state = ticket.standing(facility, &desk.settings).state;
            state
                .zip(submission.action.as_ref())
                .is_some_and(|(state, action)| state.action.is(action))
        },
    )
}

/// The fault of a field, if the clerk can mend the refusal on the form.
fn mendable(refusal: &Refusal) -> Option<Fault> {
    Some(match refusal {
        Refusal::CommentRequired(code) => {
            Fault::worded("comment", format!("Add a comment, which {code} needs"))
        }
        Refusal::CommentTooLong(most) => {
            Fault::worded("comment", format!("Use at most {most} characters"))
        }
        Refusal::OverLimit("agreedDue", _) => Fault::worded(
            "agreed",
            "Choose a day after the deadline, and before the ticket expires",
        ),
        _ => return None,
    })
}

fn explain(refusal: &Refusal) -> String {
    match refusal {
        Refusal::OverLimit("revision", _) => {
            "The ticket has changed since you opened it. Read it again before you answer."
                .to_owned()
        }
        Refusal::Duplicate => {
            "This was sent before, and a later answer has replaced it.".to_owned()
        }
        other => other.to_string(),
    }
}

pub(super) fn describe(operation: Operation) -> Operation {
    operation
        .note("It takes the fields of the desk's own form.")
        .answers(303, "Recorded: back to the list.")
        .refuses(400, "The form again, with what is wrong.")
        .refuses(409, "Nothing was recorded, and the page says why.")
}
