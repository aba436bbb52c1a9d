//! The Open311 draft of 2009: `/open311/v1`, in three formats and the provider's locales.

mod create;
mod failure;
mod form;
mod issue;
mod messages;
mod visit;

use axum::Router;
use axum::routing::put;

pub use form::{Form, tags};
pub use issue::{PublicIssue, issue_url};
pub use messages::Messages;
pub use visit::Visit;
pub(crate) use visit::with_errors;

pub(crate) fn routes() -> Router {
    crate::suffixed("/open311/v1/issue", put(create::create))
}
