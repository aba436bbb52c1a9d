//! The standard as it was first published.

use axum::http::StatusCode;
use locate::{ForWork, Link, Refusal, Submission, Verdict};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use validation::{Fault, List, Moment, Reading, Text, Typing};
use web::{Call, ErrorForm, Operation, Problem, Reply};

use crate::Version;

/// A member's answer for some of its facilities.
// The required fields are optional here, so that a response that lacks one is still checked.
#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Response {
    #[schemars(required)]
    ticket: Option<String>,
    /// The member's code.
    #[schemars(required)]
    code: Option<String>,
    #[schemars(required)]
    facilities: Option<List<String, 1, 300>>,
    /// A response code, such as MARKED.
    #[schemars(required)]
    action: Option<String>,
    comment: Option<String>,
    /// The standard's key has a colon in it.
    #[serde(rename = "session:", alias = "session")]
    session: Option<Value>,
    #[serde(default)]
    references: Vec<Reference>,
    located_wkt: Option<String>,
    /// The version of the ticket that this answers. It is refused if the ticket was reopened since.
    ticket_version: Option<Version>,
    /// The same, by the service's own count of reopenings.
    revision: Option<u32>,
    /// Who is answering. The excavator is not shown this.
    respondent: Option<Text<255>>,
    /// Shown to the excavator, unlike `comment`.
    excavator_note: Option<Text<1000>>,
    /// A later deadline for this member, which the excavator has agreed.
    agreed_due: Option<Moment>,
}

#[derive(Deserialize, JsonSchema)]
struct Reference {
    #[schemars(length(max = 200))]
    name: Option<String>,
    value: String,
}

/// Like [`read_for_work`], but drops the ticket version and revision that the response refers to.
pub fn read(document: &Value) -> Submission {
    read_for_work(document).submission
}

/// Reads one response, alone or from a batch.
pub fn read_for_work(document: &Value) -> ForWork {
    let Reading { value, mut faults, unknown } =
        validation::read::<Response>(document, Typing::Strict);
    let Some(response) = value else {
        return Submission { faults, ..Submission::default() }.for_work(None, None);
    };
    let references = response.references.into_iter();
    let discarded = |pointer| {
        let field = Fault::worded(pointer, "").field();
        format!("Response accepted, but the field {field} is not known and has been discarded")
    };
    let submission = Submission {
        ticket: faults.require("/ticket", response.ticket),
        member: faults.require("/code", response.code),
        facilities: faults.require("/facilities", response.facilities).map(|list| list.to_vec()),
        action: faults.require("/action", response.action),
        comment: response.comment,
        session: response.session.map(crate::session),
        references: references.map(|Reference { name, value }| Link { name, url: value }).collect(),
        wkt: response.located_wkt,
        geo_json: None,
        faults,
        notes: unknown.into_iter().map(discarded).collect(),
    };
    let mut work =
        submission.for_work(response.ticket_version.map(|version| version.0), response.revision);
    (work.extras.respondent, work.extras.excavator_note) =
        (response.respondent, response.excavator_note);
    work.extras.agreed_due = response.agreed_due;
    work
}

/// The reply to one response.
pub fn reply(verdict: &Verdict) -> Reply {
    match verdict.as_deref().map_err(Vec::as_slice) {
        Ok([]) => Reply::empty(StatusCode::NO_CONTENT),
        Ok(notes) => document(StatusCode::CREATED, notes.to_vec()),
        Err(refusals) => {
            let status = match refusals {
                [Refusal::NoTicket, ..] => StatusCode::NOT_FOUND,
                [Refusal::OutOfScope(_)] => StatusCode::FORBIDDEN,
                _ => StatusCode::CONFLICT,
            };
            document(status, crate::messages(refusals))
        }
    }
}

/// The standard's one document, for notes and for faults.
#[derive(Serialize, JsonSchema)]
pub struct Document {
    validation: Vec<String>,
}

pub fn document(status: StatusCode, validation: Vec<String>) -> Reply {
    Reply::json(status, &Document { validation })
}

/// The standard has no status 400, so an invalid request gets 409.
pub(crate) const ERRORS: ErrorForm =
    ErrorForm { word: failure, describe: Operation::fails_with::<Document> };

fn failure(_: &Call, problem: &Problem) -> Reply {
    let status = if matches!(problem, Problem::Invalid(_)) {
        StatusCode::CONFLICT
    } else {
        problem.status()
    };
    document(status, problem.faults().messages())
}
