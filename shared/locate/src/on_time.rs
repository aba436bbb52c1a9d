//! How often each member gives its final answer by the deadline.

use std::collections::BTreeMap;

use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Error, Range, Rejection, Service, Store};
use tallies::{Chart, Counted, Facts, Period, Shape};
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
#[non_exhaustive]
pub struct Tally {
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

/// The deadlines that have passed, as they are counted: for each member, how many, and how many it met.
#[non_exhaustive]
pub struct Deadlines;

impl Counted for Deadlines {
    const SERVICE: Service = Service::Locate;
    type Record = Tally;

    fn all() -> Range {
        table::all_tallies()
    }

    fn id(tally: &Tally) -> String {
        format!("{} {}", tally.due, tally.ticket.canonical())
    }

    async fn basis(store: &Store) -> Result<String, Error> {
        Ok(store.current_settings::<Settings>().await?.record.time_zone.into())
    }

    async fn facts(store: &Store, ids: &[String]) -> Result<Vec<Facts>, Error> {
        let key = |id: &String| {
            let (due, number) = id.split_once(' ')?;
            Some(Tally::key_of(&TicketNumber::known(number), due.parse().ok()?))
        };
        let items = store.fetch(Vec::from_iter(ids.iter().filter_map(key))).await?;
        let zone = &store.current_settings::<Settings>().await?.record.time_zone;
        let facts = |tally: Tally| {
            let mut facts = Facts::default();
            for (members, met) in [(&tally.on_time, 1), (&tally.late, 0)] {
                members.iter().for_each(|it| {
                    facts.add((tally.due, zone), "member", &it.canonical(), &[1, met])
                });
            }
            facts
        };
        Ok(ids
            .iter()
            .map(|id| key(id).and_then(|key| items.readable(&key)).map(facts).unwrap_or_default())
            .collect())
    }
}

impl Deadlines {
    /// `name` gives a member's name from its code, or nothing for a member that is to be left out.
    pub fn charts(period: &Period, name: impl Fn(&str) -> Option<String>) -> Vec<Chart> {
        let (weeks, mut members) =
            (period.by_week("member", |code| name(code).is_some()), period.by_row("member", &name));
        members.sort_by(|(_, one), (_, other)| {
            one.ratio(1, 0).unwrap_or(0.0).total_cmp(&other.ratio(1, 0).unwrap_or(0.0))
        });
        vec![
            Chart::new("weeks", "Answers due, by week", Shape::Columns, "Week beginning")
                .listing("Due", &weeks, |it| Some(it.get(0) as f64))
                .drawn()
                .listing("Late", &weeks, |it| Some((it.get(0) - it.get(1)) as f64))
                .drawn(),
            Chart::new("member", "On time, by member", Shape::Bars, "Member")
                .listing("Due", &members, |it| Some(it.get(0) as f64))
                .listing("Late", &members, |it| Some((it.get(0) - it.get(1)) as f64))
                .sharing("On time, %", &members, |it| it.ratio(1, 0)),
        ]
    }
}
