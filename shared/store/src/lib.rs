//! The DynamoDB storage layer that all services share.
//!
//! A service defines what it stores as [`Record`]s, reads them by [`Key`] or by [`Range`], and
//! describes a change as a [`Plan`]. [`Store::commit`] applies the plan as one transaction. If a
//! record that the plan depends on has changed since it was read, `commit` asks for a new plan.
//!
//! - `client` and `tls` connect to DynamoDB, and `error` classifies its failures.
//! - `record` and `key` define how records are stored as items, and `token` makes ids.
//! - `fetch` reads by key, `cursor` reads ranges, and `page` turns a range into pages of records.
//! - `plan` collects writes, and `commit` applies them, or hands a local import's to `load`.
//! - `keys` (API keys), `settings`, `idempotency`, `rate` and `job` hold the data that is common to
//!   all services.

mod backfill;
mod client;
mod commit;
mod connector;
mod cursor;
mod error;
mod fetch;
mod idempotency;
mod job;
mod key;
mod keys;
mod load;
mod page;
mod plan;
mod rate;
mod record;
mod settings;
mod tls;
mod token;

pub use backfill::{Backfill, Purpose};
pub use client::{Store, local_config};
pub use cursor::{Cursor, Hit, Range};
pub use error::{Error, Rejection};
pub use fetch::Items;
pub use idempotency::Receipt;
pub use job::{Job, JobKind, Task};
pub use key::{Index, Key, Listing, Service, Table, instant, path, shard, shards};
pub use keys::{ApiKey, IMPORT, Role};
pub use load::{ItemChange, Loader};
pub use page::Page;
pub use plan::{Guard, Plan};
pub use record::{FORMAT, Pointer, Record, Stored};
pub use settings::{Recipients, Settings};
pub use tls::http_client;
pub use token::{digest, random_digits, random_token, uuid};
