//! The Open311 draft of 2009: `/open311/v1`, in three formats and the provider's locales.

mod failure;
mod form;
mod issue;
mod issue_page;
mod map;
mod messages;
mod page;
mod visit;

use schemars::JsonSchema;
use web::Operation;

pub use self::messages::Messages;
pub use form::{Form, tags};
pub use issue::{PublicIssue, issue_url};
pub use issue_page::Background;
pub use map::Map;
pub use page::{FLAG, FOLLOW, RECENT, REPORT};
pub use visit::{Visit, visited};

/// Describes a reply in the three formats.
pub fn gives<T: JsonSchema>(operation: Operation, status: u16, when: &str) -> Operation {
    let note = "The path can end in .json, .xml or .html. Otherwise Accept chooses, and HTML is the default.";
    operation.note(note).gives::<T>(status, when).as_a("text/xml").as_a("text/html")
}
