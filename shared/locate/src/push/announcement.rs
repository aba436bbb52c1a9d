//! The job that makes a ticket's pushes, and numbers them.

use futures_util::{StreamExt, stream};
use jiff::Timestamp;
use jiff::civil::Date;
use notices::{News, Subject, Weight};
use serde::{Deserialize, Serialize};
use store::{Error, Guard, Key, Listing, Plan, Record, Service, Store, Task, digest, path};

use super::{AUDIT, RETRY_WINDOW, TABLE};
use crate::change::Change;
use crate::ticket::Hold;
use crate::{MemberCode, MemberProfile, Push, PushStatus, Settings, Ticket, TicketNumber};

/// The name of the kind of job.
pub const ANNOUNCE: &str = "announce";
const CONCURRENCY: usize = 16;

/// A later one replaces one that is still waiting, since both would send the same ticket.
#[derive(Serialize, Deserialize)]
struct Announcement {
    ticket: TicketNumber,
    at: Timestamp,
    /// Whether the ticket has only just come, as against changed.
    is_arrival: bool,
}

impl Announcement {
    fn task(&self) -> Task {
        Task::new(Service::Locate, ANNOUNCE, &digest(&[self.ticket.canonical()], 22))
    }
}

impl Record for Announcement {
    fn key(&self) -> Key {
        self.task().key()
    }

    fn listings(&self) -> Vec<Listing> {
        vec![self.task().due(self.at)]
    }
}

/// The number of a member's latest push.
#[derive(Serialize, Deserialize)]
struct Counter {
    member: MemberCode,
    day: Date,
    last: u32,
}

impl Record for Counter {
    fn key(&self) -> Key {
        Key::new(TABLE, path(&["sequence", &self.member.canonical()]), "sequence")
    }
}

impl Change {
    /// Announces a live ticket that has a new document, or has been reopened, held, replaced or cancelled.
    /// Damage is announced even on a ticket that has expired.
    pub(crate) fn tell_members(&mut self, now: Timestamp, plan: &mut Plan) {
        let (ticket, earlier) = (&mut self.ticket, self.earlier.as_deref());
        let state =
            |it: &Ticket| (it.revision, it.is_cancelled, it.holds.clone(), it.replaced_by.clone());
        let is_news =
            self.is_document_new || earlier.is_some_and(|earlier| state(earlier) != state(ticket));
        let is_live = |it: &Ticket| it.is_live(now) && !it.members.is_empty();
        let is_damaged = |it: &Ticket| it.holds.contains(&Hold::Damage);
        let concerns_members = is_live(ticket)
            || earlier.is_some_and(|it| {
                ticket.is_cancelled && is_live(it) || is_damaged(ticket) && !is_damaged(it)
            });
        if is_news && concerns_members {
            ticket.announcements += 1;
            plan.put(
                &Announcement {
                    ticket: ticket.number.clone(),
                    at: now,
                    is_arrival: earlier.is_none(),
                },
                Guard::None,
            );
        }
    }
}

/// Makes the pushes of an announced ticket. It is safe to repeat.
pub async fn dispatch(store: &Store, task: &Task, now: Timestamp) -> Result<(), Error> {
    let Some(job) = store.get::<Announcement>(&task.key()).await? else { return Ok(()) };
    let settings = store.settings::<Settings>().await?;
    // A centre that lists no members sends its tickets in some other way.
    let is_pushing = !store.cursor(MemberProfile::all()).take(1).await?.is_empty();
    let ticket = if is_pushing { Ticket::load(store, &job.ticket).await? } else { None };
    // An import of old tickets can bring some that have no date of expiry.
    let is_old = |it: &Ticket| {
        let is_due = it.particulars.response_due.is_some_and(|due| due > job.at);
        job.is_arrival && it.has_lapsed(&settings, job.at) && !is_due
    };
    if let Some(ticket) = ticket.filter(|it| !is_old(it)) {
        let commits: Vec<_> = ticket
            .members
            .iter()
            .map(|it| store.commit(|| number(store, &ticket, &it.code, &settings, now)))
            .collect();
        // We collect every outcome first, so that one member's failure does not stop the rest.
        let outcomes: Vec<_> = stream::iter(commits).buffer_unordered(CONCURRENCY).collect().await;
        outcomes.into_iter().collect::<Result<(), _>>()?;
    }
    let finish = || async {
        let (held, mut plan) = (store.get::<Announcement>(&task.key()).await?, Plan::new());
        if Guard::of(held.as_ref()) == job.unchanged() {
            plan.delete(task.key(), job.unchanged());
        }
        Ok(plan)
    };
    store.commit(finish).await
}

/// Plans a member's push with its next number. The first of a day also plans that day's audit.
async fn number(
    store: &Store,
    ticket: &Ticket,
    member: &MemberCode,
    settings: &Settings,
    now: Timestamp,
) -> Result<Plan, Error> {
    let (id, zone, mut plan) = (
        Push::id_of(&ticket.number, ticket.announcements, member),
        &settings.time_zone,
        Plan::new(),
    );
    let mut counter =
        Counter { member: member.clone(), day: zone.to_datetime(now).date(), last: 1 };
    let keys = [Push::key_of(&id), counter.key(), MemberProfile::key_of(member)];
    let items = store.fetch(keys.clone()).await?;
    if items.get::<Push>(&keys[0])?.is_some() {
        return Ok(plan);
    }
    let held = items.get::<Counter>(&keys[1])?;
    // Just after midnight, another worker may already have begun the next day.
    if let Some(held) = held.as_ref().filter(|held| held.day >= counter.day) {
        (counter.day, counter.last) = (held.day, held.last + 1);
    } else if let Some(joiner) =
        items.readable::<MemberProfile>(&keys[2]).and_then(|it| it.joiner())
    {
        // A little after midnight, so that the list has the day's last push.
        let morrow = counter.day.tomorrow().and_then(|day| zone.to_timestamp(day.at(0, 15, 0, 0)));
        let news = News::of(Subject::new(Service::Locate, "members", member), now)
            .from(morrow.unwrap_or(now));
        news.saying(AUDIT, &counter.day.to_string(), Weight::Ordinary)
            .for_only([joiner])
            .add_to(&mut plan);
    }
    let push = Push {
        id,
        member: member.clone(),
        ticket: ticket.number.clone(),
        day: counter.day,
        sequence: counter.last,
        version: ticket.particulars.version.clone(),
        kind: if ticket.is_cancelled {
            "Cancel".parse().ok()
        } else {
            ticket.particulars.kind.clone()
        },
        is_emergency: ticket.is_emergency(settings),
        status: PushStatus::Waiting,
        reason: None,
        created_at: now,
        attempts: 0,
        due_at: Some(now),
        give_up_at: now + RETRY_WINDOW,
    };
    plan.put(&counter, Guard::of(held.as_ref()));
    plan.put(&push, Guard::Absent);
    Ok(plan)
}
