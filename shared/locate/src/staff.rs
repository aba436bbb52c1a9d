//! What a centre's staff do to a ticket.

use jiff::Timestamp;
use schemars::JsonSchema;
use serde::Deserialize;
use store::{Plan, Stored};
use validation::{Faults, List, Moment, Text};

use crate::change::{Change, Event};
use crate::{MemberCode, Settings, Ticket};

#[derive(Debug, Deserialize, JsonSchema)]
pub struct Cancel {
    /// Goes in the ticket's history.
    reason: Option<Text<1000>>,
}

pub fn cancel(
    ticket: Stored<Ticket>,
    request: Cancel,
    settings: &Settings,
    by: &str,
    now: Timestamp,
) -> Plan<Ticket> {
    let mut change = Change::to(ticket);
    let entry = change.ticket.cancel(by, now);
    change.history.extend(entry.map(|entry| entry.with_comment(request.reason)));
    change.plan(settings, now)
}

#[derive(Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Remark {
    /// The members that must mark again. All of them, if left out.
    members: Option<List<MemberCode, 1, 150>>,
    /// A new deadline for the ticket's responses.
    response_due: Option<Moment>,
    /// Goes in the ticket's history.
    reason: Option<Text<1000>>,
}

pub fn remark(
    ticket: Stored<Ticket>,
    request: Remark,
    settings: &Settings,
    by: &str,
    now: Timestamp,
) -> Result<Plan<Ticket>, Faults> {
    let mut faults = Faults::default();
    for (index, code) in request.members.iter().flat_map(|codes| codes.iter()).enumerate() {
        faults.check(
            &format!("/members/{index}"),
            ticket.member(code).ok_or("is not on this ticket"),
        );
    }
    let due = request.response_due.map(|due| due.end(&settings.time_zone));
    if due.is_some_and(|due| due <= now) {
        faults.add("/responseDue", "must be in the future");
    }
    faults.into_result()?;

    let mut change = Change::to(ticket);
    let particulars = &mut change.ticket.particulars;
    particulars.response_due = due.or(particulars.response_due);
    let entry = change.ticket.reopen(
        |code| request.members.as_ref().is_none_or(|codes| codes.contains(code)),
        by,
        now,
    );
    change.history.extend(entry.map(|entry| entry.with_comment(request.reason)));
    change.event = Some(Event::Reopened);
    Ok(change.plan(settings, now))
}
