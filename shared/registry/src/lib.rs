//! A public sex offender registry, as the national site searches it.
//!
//! A false match harms an innocent person and a missed one clears somebody wrongly. So search
//! entries are items of the table itself, read consistently; an entry only ever suggests a record,
//! which is then checked; and a search that cannot finish says so.

mod change;
mod hosting;
mod jurisdiction;
mod name;
mod offender;
mod query;
mod search;
mod settings;
mod table;

pub use change::{Change, ChangeKind, remove, replace, save};
pub use hosting::{Removal, configure, host, purge};
pub use jurisdiction::Jurisdiction;
pub use name::Words;
pub use offender::{Offender, OffenderId};
pub use query::{Criteria, Place};
pub use search::{Found, Limit, SearchError, search};
pub use settings::{Hosting, Settings};
pub use table::Registered;
