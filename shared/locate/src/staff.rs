//! What a centre's staff do to a ticket.

use jiff::Timestamp;
use store::{Plan, Stored};

use crate::Ticket;
use crate::table::Change;

pub fn cancel(ticket: Stored<Ticket>, reason: Option<String>, by: &str, now: Timestamp) -> Plan {
    let mut change = Change::to(ticket);
    let entry = change.ticket.cancel(by, now);
    change.history.extend(entry.map(|entry| entry.with_comment(reason)));
    change.plan()
}
