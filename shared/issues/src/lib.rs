//! Open311: street problems that residents report, in one store for both generations of the API.

mod area;
mod issue;
mod report;
mod settings;
mod status;
mod table;

pub use issue::{Issue, IssueId, Report};
pub use report::report;
pub use settings::{Locale, Settings};
pub use status::{Status, Update, update};
