//! `GET /response-codes`

use axum::http::StatusCode;
use locate::{ResponseCode, Settings};
use serde::Serialize;
use store::{Role, Service};
use web::{Call, Problem, Reply};

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Codes<'a> {
    response_codes: &'a [ResponseCode],
}

pub(crate) async fn list(call: Call) -> Result<Reply, Problem> {
    call.key(Service::Locate, Role::Client).await?;
    let settings = call.store().settings::<Settings>().await?;
    Ok(Reply::json(StatusCode::OK, &Codes { response_codes: &settings.response_codes }))
}
