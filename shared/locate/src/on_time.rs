//! How often each member gives its final answer by the deadline.

use std::collections::BTreeMap;

use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Rejection, Store};
use validation::Fault;

use crate::{Facility, Member, MemberCode, Settings, Ticket, TicketNumber, table};

/// The most tickets in one report. This is about two months at a large centre, and can be read well
/// within a request's time limit.
const MAX_TICKETS: usize = 200_000;
const BATCH_SIZE: usize = 8000;

/// Which of a ticket's members were on time at its deadline. Reports read these small records
/// instead of whole tickets.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Tally {
    pub(crate) ticket: TicketNumber,
    pub(crate) due: Timestamp,
    on_time: Vec<MemberCode>,
    late: Vec<MemberCode>,
}

impl Tally {
    pub(crate) fn of(ticket: &Ticket, due: Timestamp, settings: &Settings) -> Self {
        let was_prompt =
            |f: &Facility| f.is_final(settings) && f.settled_at.is_some_and(|at| at <= due);
        let judged = ticket.members.iter().filter(|member| ticket.due_from(member) == Some(due));
        let (on_time, late) = judged.partition(|member| member.facilities.iter().all(was_prompt));
        let codes =
            |members: Vec<&Member>| members.into_iter().map(|member| member.code.clone()).collect();
        Self { ticket: ticket.number.clone(), due, on_time: codes(on_time), late: codes(late) }
    }
}

#[derive(Debug, Clone, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct OnTimeRate {
    pub member: MemberCode,
    /// Deadlines that passed in the period.
    pub due: u32,
    pub on_time: u32,
    /// From 0 to 1.
    pub rate: f64,
}

/// Each member's rate over the deadlines from `start` to `end`.
pub async fn on_time_rates(
    store: &Store,
    start: Timestamp,
    end: Timestamp,
) -> Result<Vec<OnTimeRate>, Rejection> {
    let (mut cursor, mut read) = (store.cursor(table::tallies(start, end)), 0);
    let mut counts: BTreeMap<MemberCode, (u32, u32)> = BTreeMap::new();
    while let Some(tallies) = cursor.records::<Tally>(BATCH_SIZE).await? {
        read += tallies.len();
        if read > MAX_TICKETS {
            return Err(Fault::new(
                "/from",
                format_args!("must leave at most {MAX_TICKETS} tickets in the period"),
            )
            .into());
        }
        for Tally { on_time, late, .. } in tallies.into_iter().map(|stored| stored.record) {
            on_time.into_iter().for_each(|member| counts.entry(member).or_default().0 += 1);
            late.into_iter().for_each(|member| counts.entry(member).or_default().1 += 1);
        }
    }
    let rate = |(member, (on_time, late)): (_, (u32, u32))| OnTimeRate {
        member,
        due: on_time + late,
        on_time,
        rate: f64::from(on_time) / f64::from(on_time + late),
    };
    Ok(counts.into_iter().map(rate).collect())
}
