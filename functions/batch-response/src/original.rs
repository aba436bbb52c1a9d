use axum::Router;
use axum::http::StatusCode;
use axum::routing::post;
use serde::Serialize;
use serde_json::Value;
use single_response::{messages, original};
use store::{Role, Service};
use web::{Call, LARGE_BODY, Problem, Reply};

use crate::{Confirmations, run};

pub fn routes() -> Router {
    Router::new().route("/response/batch", post(respond))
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
    let responses =
        run::run(&call, &key, &document, original::read).await?.map(|(entry, verdict)| {
            let retry = verdict.is_none();
            let (result, validation) = match verdict {
                Some(Ok(notes)) if notes.is_empty() => {
                    (Outcome::Accepted, vec!["compliant".to_owned()])
                }
                Some(Ok(notes)) => (Outcome::Accepted, notes),
                Some(Err(refusals)) => (Outcome::Rejected, messages(&refusals)),
                None => (Outcome::Rejected, vec![run::UNFINISHED.to_owned()]),
            };
            let [ticket, code, facilities, action] =
                ["ticket", "code", "facilities", "action"].map(|f| &entry[f]);
            Confirmation { ticket, code, facilities, action, result, validation, retry }
        });
    Ok(Reply::json(StatusCode::OK, &Confirmations { responses: responses.collect() }))
}
