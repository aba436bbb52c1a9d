//! Emails and texts to people, as they are stored. The `mailer` crate sends them.
//!
//! A service adds [`News`] of a [`Subject`], such as a ticket, to the transaction that causes it.
//! That is one small item, however many people follow the subject. A background job then turns it
//! into a [`Notice`] for each [`Recipient`].
//!
//! A notice holds no words and no address. The service's [`Author`] words it from the record at the
//! moment of sending, so it cannot say what has been redacted or is no longer true.
//!
//! - `address` checks addresses, and knows which senders are switched on.
//! - `fan_out` turns news into notices, and `thread` loads all that a subject has.
//! - `consent` confirms and unsubscribes, and `mailbox` remembers that for a whole address.
//! - `erasure` removes a person, and `table` has every key.
//!
//! This crate is internal to Civicline: its items may change in any release.

mod address;
mod consent;
mod draft;
mod erasure;
mod fan_out;
mod mailbox;
mod news;
mod notice;
mod recipient;
mod table;
mod thread;

pub use address::{Address, Channel, Senders, TextSender};
pub use consent::Choice;
pub use draft::{Author, Brief, Draft, Part, Tone, Voice};
pub use erasure::Erasure;
pub use mailbox::{Block, Mailbox};
pub use news::{Event, Interest, Joiner, News, Origin, Subject, Weight, Welcome};
pub use notice::{Notice, Status};
pub use recipient::{Consent, Recipient};
pub use table::{KIND, is_thread_key, is_unsent_key};
pub use thread::{Queue, Round, Thread};
