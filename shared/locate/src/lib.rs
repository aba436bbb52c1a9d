//! 811 positive response. Before anyone digs, a one-call centre issues a ticket and notifies its
//! members, the utilities with lines near the site. This crate stores those tickets, records each
//! member's response, and decides whether a ticket is clear to dig.
//!
//! - `ticket`, `facility` and `history` define the stored records, and `table` gives their keys.
//!   `room` keeps a ticket within the item size limit, and `format_1` reads the older stored
//!   format.
//! - `document` parses and exports Open Ticket documents, and `intake` applies one to its tickets.
//! - `submission` is a response as a member sent it, and `response` validates and records it.
//! - `staff` has the actions of the centre's staff, and `deadline` those of the sweeper.
//! - `rule` decides when a ticket is clear, using the centre's `settings` and response `codes`.
//!   `reason` words the common reasons not to dig.
//! - Every write goes through `change`, which also updates the `outstanding` lists and queues
//!   `webhook` events.
//! - `profile` is a member as the centre lists it, and `push` sends it each ticket.
//! - `excavator` decides what the excavator is told, `review` tells them when settings change, and
//!   `news` words every email and text. `extras` are what a response can add to the standard's.
//! - `on_time` reports how punctual members are, and `phone` checks an excavator's phone number.
//!
//! One item holds a ticket and the current state of all its facilities. Every change rewrites that
//! item on condition that nobody else has changed it, so concurrent changes apply one at a time.

mod change;
mod codes;
mod deadline;
mod document;
mod erasure;
mod excavator;
mod extras;
mod facility;
mod format_1;
mod history;
mod holds;
mod intake;
mod news;
mod on_time;
mod outstanding;
mod phone;
mod profile;
mod push;
mod reason;
mod response;
mod review;
mod room;
mod rule;
mod settings;
mod staff;
mod submission;
mod table;
mod ticket;
mod webhook;

pub use codes::ResponseCode;
pub use deadline::{wake, waking};
pub use document::{MemberCopy, OpenTicket, Section, Site, export};
pub use erasure::{Excavators, TicketFile, redact};
pub use extras::{Attached, Extras, FullEntry};
pub use facility::{Facility, FacilityName, Standing};
pub use history::{Entry, Party, Reference, Row};
pub use holds::list_holds;
pub use intake::{Intake, Received, note_refusal, note_refusal_with, receive, take_in};
pub use on_time::{Deadlines, OnTimeRate, on_time_rates};
pub use outstanding::outstanding;
pub use profile::MemberProfile;
pub use push::{ANNOUNCE, PUSH, Push, PushStatus, dispatch};
pub use reason::Reason;
pub use response::{ENTRIES_PER_COMMIT, Refusal, Verdict, respond, respond_to_work};
pub use review::review;
pub use rule::obstacle::{Cause, Obstacle, Wording};
pub use settings::Settings;
pub use staff::{Cancel, Lift, Release, Remark, cancel, lift, release, remark};
pub use submission::{ForWork, InlineFile, Link, Submission};
pub use ticket::{Member, MemberCode, Ticket, TicketNumber};
