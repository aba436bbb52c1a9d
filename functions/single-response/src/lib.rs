//! `POST /response`: one response in the Open Positive Response format.

mod errors;
mod wire;

use axum::Router;
use axum::http::StatusCode;
use axum::routing::post;
use locate::Refusal;
use store::{Role, Service};
use validation::Fault;
use web::{Call, Problem, Reply, SMALL_BODY};

pub use errors::error_form;
pub use wire::read;

pub fn router() -> Router {
    web::with_errors(routes(), error_form)
}

pub fn routes() -> Router {
    Router::new().route("/response", post(respond))
}

async fn respond(call: Call) -> Result<Reply, Problem> {
    let key = call.key(Service::Locate, Role::Client).await?;
    let submission = read(&call.json(SMALL_BODY)?);
    call.commit_once(Service::Locate, || async {
        let plan = locate::respond(call.store(), &[&submission], &key, call.now).await?;
        let reply = match plan.outcome.first() {
            Some(Ok(notes)) if notes.is_empty() => Reply::empty(StatusCode::NO_CONTENT),
            Some(Ok(notes)) => errors::document(StatusCode::CREATED, notes.clone()),
            Some(Err(refusals)) => return Err(problem(refusals)),
            None => return Err(Problem::failed("a response got no verdict")),
        };
        Ok(plan.yielding(reply))
    })
    .await
}

fn problem(refusals: &[Refusal]) -> Problem {
    match refusals {
        [Refusal::NoTicket, ..] => Problem::NotFound("ticket"),
        [refusal @ Refusal::OutOfScope(_)] => Problem::Forbidden(refusal.to_string()),
        _ => Problem::Invalid(refusals.iter().map(|r| Fault::worded("", r.to_string())).collect()),
    }
}
