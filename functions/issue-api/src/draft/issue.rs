//! `GET /open311/v1/issue/{id}`

use axum::http::StatusCode;
use issue_create::Format;
use issue_create::draft::Visit;
use issues::Issue;
use web::{Path, Problem, Reply};

pub(super) async fn show(visit: Visit, Path(segment): Path<String>) -> Result<Reply, Problem> {
    let issue = Issue::public(visit.call.store(), Format::split(&segment).0).await?;
    Ok(visit.show(StatusCode::OK, &issue.ok_or(Problem::NotFound("issue"))?))
}
