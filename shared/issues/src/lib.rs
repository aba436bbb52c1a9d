//! Open311: street problems that residents report. This crate holds the records and rules that both
//! generations of the API share, and knows nothing of HTTP.
//!
//! - `issue` is the stored report and its status. `case` adds how it is being handled, and is what
//!   most code works with. `table` gives the keys of every record.
//! - `service` and `definition` describe the kinds of problem that can be reported, and
//!   `attributes` checks a reporter's answers to their questions.
//! - `report` creates an issue, and `import` loads or exports existing ones.
//! - `status`, `stage`, `step` and `updates` cover an issue's status and history.
//! - `privacy` decides who may see an issue. `moderation`, `correction` and `redaction` are the
//!   changes that staff make, to text and to `pictures`.
//! - `search` runs a `query` over the entries that `index` writes, with text split by `terms`.
//! - `forward` sends an issue to another provider, `webhook` announces changes, and `news`
//!   tells people of them.
//! - `team` has the rules that route a report, `assignment` applies them, and `worklist` lists the
//!   result, which `catch_up` extends to older issues. `reply` is staff's saved words.
//! - `district` (with `outline`) and `address` (with `street`) are the city's own geography.
//! - `figures` counts issues by week.
//! - `followers` and `flag` are what other residents can do.
//! - `configuration` holds all the options, including `settings` and `area`.

mod address;
mod area;
mod assignment;
mod attributes;
mod case;
mod catch_up;
mod configuration;
mod correction;
mod definition;
mod district;
mod erasure;
mod figures;
mod flag;
mod followers;
mod forward;
mod import;
mod index;
mod issue;
mod moderation;
mod news;
mod outline;
mod pictures;
mod privacy;
mod query;
mod redaction;
mod reply;
mod report;
mod search;
mod service;
mod settings;
mod stage;
mod status;
mod step;
mod street;
mod table;
mod team;
mod terms;
mod updates;
mod webhook;
mod worklist;

pub use address::Address;
pub use attributes::Answers;
pub use case::Case;
pub use catch_up::catch_up;
pub use configuration::{Comments, Configuration, Hold};
pub use correction::Correction;
pub use definition::{Question, ServiceDefinition, Translation};
pub use district::{District, DistrictCode, DistrictMap, DistrictRecord};
pub use erasure::Reporters;
pub use figures::Figures;
pub use flag::Flag;
pub use forward::{forward, forwarded_as, forwarded_with};
pub use import::{RequestImport, RequestRecord, import};
pub use index::index;
pub use issue::{GENERAL, Issue, IssueId, Report, Reporter, Tags};
pub use moderation::{erase, hide};
pub use pages::MapSettings;
pub use pictures::Pictures;
pub use privacy::Visibility;
pub use query::Query;
pub use reply::SavedReply;
pub use report::{Submission, report};
pub use search::{numbered, search};
pub use service::{Attribute, Choice, Datatype, ServiceCode, ServiceType};
pub use settings::{Locale, Settings};
pub use stage::Stage;
pub use status::{Status, StatusWord, Update, update};
pub use step::{Occasion, Step};
pub use team::{RoutingRule, Team, TeamCode, Weekend};
pub use terms::plain;
pub use updates::{public_updates, steps_for};
pub use worklist::Worklist;
