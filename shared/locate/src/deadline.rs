//! What happens to a ticket as time passes: its responses fall due, and it expires.

use std::collections::BTreeSet;

use jiff::Timestamp;
use store::{Error, Guard, Key, Plan, Service, Store};
use tallies::Counted;

use crate::change::{Change, ChangeContext};
use crate::codes::LATE;
use crate::on_time::{Deadlines, Tally};
use crate::webhook::Event;
use crate::{Settings, Ticket, table};

/// The most tickets that one sweep handles. It is high because deadlines cluster at the end of the
/// working day.
const MAX_WAKING: usize = 20_000;

impl Ticket {
    /// When the sweeper must next visit the ticket: at the deadline, and again at expiry to remove
    /// it from the outstanding lists, and when time alone changes what the excavator was told.
    pub(crate) fn wakes_at(&self) -> Option<Timestamp> {
        let own = self.deadline.or(self.particulars.expires_on.filter(|_| self.is_awaited()));
        own.into_iter().chain(self.excavator.wakes_at).min()
    }

    /// `responseDue`, and each later time that a member has agreed.
    pub(crate) fn deadlines(&self) -> BTreeSet<Timestamp> {
        let agreed = self.members.iter().filter_map(|member| self.due_from(member));
        agreed.chain(self.particulars.response_due).collect()
    }

    pub(crate) fn deadline_after(&self, time: Timestamp) -> Option<Timestamp> {
        self.deadlines().into_iter().find(|due| *due > time)
    }
}

/// The tickets whose deadline or expiry has passed and that the sweeper has yet to handle.
pub async fn waking(store: &Store, now: Timestamp) -> Result<Vec<Key>, Error> {
    Ok(store
        .cursor(table::waking(now))
        .take(MAX_WAKING)
        .await?
        .into_iter()
        .map(|hit| hit.subject)
        .collect())
}

/// Marks a ticket's overdue facilities as late, or takes an expired ticket off the outstanding
/// lists. The plan clears the deadline, so each deadline is handled once.
pub async fn wake(
    store: &Store,
    ticket: &Key,
    settings: &Settings,
    now: Timestamp,
) -> Result<Plan, Error> {
    let stored = store.get::<Ticket>(ticket).await?;
    let Some(stored) = stored.filter(|ticket| ticket.wakes_at().is_some_and(|time| time < now))
    else {
        return Ok(Plan::new());
    };
    let (mut change, mut plan) = (Change::to(stored), Plan::new());
    let ticket = &mut change.ticket;
    if let Some(due) = ticket.deadline.take_if(|due| *due < now).filter(|due| ticket.is_live(*due))
    {
        ticket.deadline = ticket.deadline_after(due);
        let judged = ticket.members.iter().filter(|member| ticket.due_from(member) == Some(due));
        let judged: BTreeSet<_> = judged.map(|member| member.code.clone()).collect();
        if !ticket.particulars.is_test {
            let tally = Tally::of(ticket, due, settings);
            plan.put(&tally, Guard::None);
            tallies::mark(&mut plan, Service::Locate, Deadlines::id(&tally));
        }
        let late = ticket.choose(|member, facility| {
            let is_late = judged.contains(member) && !facility.is_final(settings);
            if judged.contains(member) {
                facility.late_at = is_late.then_some(now);
            }
            is_late
        });
        change.event = (!late.is_empty()).then_some(Event::Overdue);
        change.record(LATE, late, None, &ChangeContext { settings, by: "system", now });
    }
    plan.include(change.plan(settings, now));
    Ok(plan)
}
