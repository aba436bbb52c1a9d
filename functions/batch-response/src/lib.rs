//! `POST /response/batch`: many responses, each accepted or rejected by itself.

mod run;

use axum::Router;
use axum::http::StatusCode;
use axum::routing::post;
use serde::Serialize;
use serde_json::Value;
use store::{Role, Service};
use web::{Call, LARGE_BODY, Problem, Reply};

pub fn router() -> Router {
    web::with_errors(routes(), single_response::error_form)
}

pub fn routes() -> Router {
    Router::new().route("/response/batch", post(respond))
}

#[derive(Serialize)]
struct Confirmations<'a> {
    responses: Vec<Confirmation<'a>>,
}

#[derive(Serialize)]
struct Confirmation<'a> {
    ticket: &'a Value,
    code: &'a Value,
    facilities: &'a Value,
    action: &'a Value,
    result: Outcome,
    validation: Vec<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    retry: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Outcome {
    Accepted,
    Rejected,
}

async fn respond(call: Call) -> Result<Reply, Problem> {
    let key = call.key(Service::Locate, Role::Client).await?;
    let document = call.json(LARGE_BODY)?;
    let entries = run::entries(&document, "responses")?;
    let submissions: Vec<_> = entries.iter().map(single_response::read).collect();
    let verdicts = run::run(&call, &key, &submissions).await;
    let responses = entries.iter().zip(verdicts).map(|(entry, verdict)| {
        let retry = verdict.is_none();
        let (result, validation) = match verdict {
            Some(Ok(notes)) if notes.is_empty() => {
                (Outcome::Accepted, vec!["compliant".to_owned()])
            }
            Some(Ok(notes)) => (Outcome::Accepted, notes),
            Some(Err(refusals)) => {
                (Outcome::Rejected, refusals.iter().map(|r| r.to_string()).collect())
            }
            None => (Outcome::Rejected, vec![run::UNFINISHED.to_owned()]),
        };
        let [ticket, code, facilities, action] =
            ["ticket", "code", "facilities", "action"].map(|f| &entry[f]);
        Confirmation { ticket, code, facilities, action, result, validation, retry }
    });
    Ok(Reply::json(StatusCode::OK, &Confirmations { responses: responses.collect() }))
}
