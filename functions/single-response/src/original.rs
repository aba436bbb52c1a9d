//! The standard as it was first published.

use axum::Router;
use axum::http::StatusCode;
use axum::routing::post;
use locate::{Link, Refusal, Submission, Verdict};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use validation::{Fault, List, Reading, Text, Typing};
use web::{Call, Problem, Reply};

pub fn routes() -> Router {
    Router::new().route("/response", post(|call| crate::respond(call, read, word)))
}

/// The required fields are optional here, so that a response that lacks one is still checked.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Response {
    ticket: Option<String>,
    code: Option<String>,
    facilities: Option<List<String, 1, 300>>,
    action: Option<String>,
    comment: Option<String>,
    /// The standard's key has a colon in it.
    #[serde(rename = "session:", alias = "session")]
    session: Option<Value>,
    #[serde(default)]
    references: Vec<Reference>,
    located_wkt: Option<String>,
}

#[derive(Deserialize)]
struct Reference {
    name: Option<Text<200>>,
    value: String,
}

/// Reads one response, alone or from a batch.
pub fn read(document: &Value) -> Submission {
    let Reading { value, mut faults, unknown } =
        validation::read::<Response>(document, Typing::Strict);
    let Some(response) = value else { return Submission { faults, ..Submission::default() } };
    let references = response.references.into_iter();
    let discarded = |pointer| {
        let field = Fault::worded(pointer, "").field();
        format!("Response accepted, but the field {field} is not known and has been discarded")
    };
    Submission {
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
    }
}

fn word(verdict: &Verdict) -> Reply {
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
pub fn document(status: StatusCode, validation: Vec<String>) -> Reply {
    #[derive(Serialize)]
    struct Document {
        validation: Vec<String>,
    }
    Reply::json(status, &Document { validation })
}

/// The standard has no 400: whatever is wrong with a response is 409.
pub(crate) fn error_form(_: &Call, problem: &Problem) -> Reply {
    let status = if matches!(problem, Problem::Invalid(_)) {
        StatusCode::CONFLICT
    } else {
        problem.status()
    };
    document(status, problem.faults().messages())
}
