//! 811 positive response: tickets, and what the utilities near each site say about their lines.
//!
//! One item holds a ticket with the present state of all its facilities. Every change to a ticket
//! rewrites that item under its revision, so changes that race are decided one after another.

mod change;
mod clearance;
mod deadline;
mod history;
mod intake;
mod on_time;
mod open_ticket;
mod outstanding;
mod response;
mod settings;
mod staff;
mod submission;
mod table;
mod ticket;

pub use clearance::Reason;
pub use deadline::{wake, waking};
pub use history::{Entry, Party, Reference, Row};
pub use intake::{Intake, take_in};
pub use on_time::{OnTimeRate, on_time_rates};
pub use open_ticket::OpenTicket;
pub use outstanding::outstanding;
pub use response::{ENTRIES_PER_COMMIT, Refusal, Verdict, respond};
pub use settings::{ResponseCode, Settings};
pub use staff::{Cancel, Remark, cancel, remark};
pub use submission::{Link, Submission};
pub use ticket::{Facility, FacilityName, Member, MemberCode, Ticket, TicketNumber};
