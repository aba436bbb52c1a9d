//! `GET /open311/v1/issue/{id}`

use axum::http::StatusCode;
use issue_create::Format;
use issue_create::draft::Visit;
use issues::Issue;
use web::{Path, Problem, Reply};

pub(super) async fn show(visit: Visit, Path(segment): Path<String>) -> Result<Reply, Problem> {
    let id = Format::split(&segment).0.parse().map_err(|_| Problem::NotFound("issue"))?;
    let issue = visit
        .call
        .store()
        .get::<Issue>(&Issue::key_of(&id))
        .await?
        .ok_or(Problem::NotFound("issue"))?;
    Ok(visit.show(StatusCode::OK, &issue))
}
