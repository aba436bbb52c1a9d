//! `/open311/follow`: a resident gives an address and confirms it. Their link then opens a page of their
//! own, on which they can comment. So no words are taken from anybody whose address is unconfirmed.

mod own_page;
mod request;

use issues::Case;
use open311::draft::{FOLLOW, Visit};
use web::{Problem, Router};

pub(crate) fn routes() -> Router {
    let own = format!("{FOLLOW}/{{token}}");
    Router::new()
        .get(FOLLOW, request::ask, request::describe)
        .post(FOLLOW, request::send, request::describe_sending)
        .get(&own, own_page::show, own_page::describe)
        .post(&own, own_page::send, own_page::describe_sending)
}

/// The public issue that the parameter `issue` names.
pub(crate) async fn named_issue(visit: &Visit) -> Result<Case, Problem> {
    let case =
        Case::find(visit.call.store(), visit.params.get("issue").unwrap_or_default()).await?;
    case.filter(Case::is_public).ok_or(Problem::NotFound("issue"))
}
