//! The table keys and index entries of the locate service's records.

use jiff::Timestamp;
use store::{Error, Index, Key, Listing, Pointer, Range, Record, Service, Store, Stored, Table};
use store::{instant, path, random_digits, shard, shards};

use crate::document::Piece;
use crate::on_time::Tally;
use crate::{Entry, FullEntry, MemberCode, MemberProfile, Ticket, TicketNumber};

const TABLE: Table = Table::Of(Service::Locate);

fn partition(number: &TicketNumber) -> String {
    path(&["ticket", &number.canonical()])
}

impl Ticket {
    pub async fn load(store: &Store, number: &TicketNumber) -> Result<Option<Stored<Self>>, Error> {
        let mut stored = store.get::<Self>(&Self::key_of(number)).await?;
        if let Some(Stored { record, .. }) = stored.as_mut().filter(|it| it.may_hide_an_objection())
        {
            record.complete_from_history(store, &*store.settings().await?).await?;
        }
        Ok(stored)
    }

    pub fn key_of(number: &TicketNumber) -> Key {
        Key::new(TABLE, partition(number), "ticket")
    }

    pub fn newest() -> Range {
        Range::listed(TABLE, Index::First, shards("tickets")).reversed()
    }

    /// Every ticket that is on hold, newest first, and some that no longer are.
    pub fn held() -> Range {
        Range::of(TABLE, vec!["held".to_owned()]).reversed()
    }

    pub(crate) fn held_entry(&self) -> Pointer {
        let position = path(&[&instant(self.created_on), &self.number.canonical()]);
        Pointer { at: Key::new(TABLE, "held", position), to: self.key() }
    }

    /// Tickets that still lack a final answer and were due by `now`, longest overdue first.
    pub fn overdue(now: Timestamp) -> Range {
        Range::listed(TABLE, Index::Third, shards("awaited")).to(&instant(now))
    }
}

impl Record for Ticket {
    fn key(&self) -> Key {
        Self::key_of(&self.number)
    }

    fn listings(&self) -> Vec<Listing> {
        let number = self.number.canonical();
        // Most updates name an earlier ticket, which often never arrives. List its blank
        // placeholder only if it is cancelled or held.
        let is_worth_listing =
            !self.documents.is_empty() || self.is_cancelled || !self.holds.is_empty();
        let lists = [
            (Index::First, "tickets", is_worth_listing.then_some(self.created_on)),
            (Index::Second, "waking", self.wakes_at()),
            (Index::Third, "awaited", self.awaited_by()),
        ];
        let listed =
            lists.into_iter().filter_map(|(index, list, time)| Some((index, list, instant(time?))));
        listed
            .map(|(index, list, time)| index.at(shard(list, &number), path(&[&time, &number])))
            .collect()
    }
}

pub(crate) fn waking(now: Timestamp) -> Range {
    Range::listed(TABLE, Index::Second, shards("waking")).to(&instant(now))
}

impl Entry {
    pub fn key_of(number: &TicketNumber, id: &str) -> Key {
        Key::new(TABLE, partition(number), path(&["history", id]))
    }

    /// A ticket's history, oldest first.
    pub fn of(number: &TicketNumber) -> Range {
        Range::of(TABLE, vec![partition(number)]).prefix("history#")
    }

    pub(crate) fn since(number: &TicketNumber, time: Timestamp) -> Range {
        Self::of(number).from(&path(&["history", &Self::start_of_id(time)]))
    }
}

impl Record for Entry {
    fn key(&self) -> Key {
        Self::key_of(&self.ticket, &self.id)
    }
}

impl Record for FullEntry {
    fn key(&self) -> Key {
        self.entry.key()
    }
}

impl MemberProfile {
    pub fn key_of(code: &MemberCode) -> Key {
        Key::new(TABLE, shard("members", &code.canonical()), code.canonical())
    }

    pub fn all() -> Range {
        Range::of(TABLE, shards("members"))
    }
}

impl Record for MemberProfile {
    fn key(&self) -> Key {
        Self::key_of(&self.code)
    }
}

impl Piece {
    pub(crate) fn key_of(number: &TicketNumber, id: &str) -> Key {
        Key::new(TABLE, partition(number), path(&["document", id]))
    }
}

impl Record for Piece {
    fn key(&self) -> Key {
        Self::key_of(&self.ticket, &self.id)
    }
}

impl Tally {
    pub(crate) fn key_of(number: &TicketNumber, due: Timestamp) -> Key {
        let number = number.canonical();
        Key::new(TABLE, shard("tallies", &number), path(&[&instant(due), &number]))
    }
}

impl Record for Tally {
    fn key(&self) -> Key {
        Self::key_of(&self.ticket, self.due)
    }
}

pub(crate) fn all_tallies() -> Range {
    Range::of(TABLE, shards("tallies")).reversed()
}

pub(crate) fn tallies(start: Timestamp, end: Timestamp) -> Range {
    Range::of(TABLE, shards("tallies")).from(&instant(start)).to(&instant(end))
}

fn member_list(member: &MemberCode) -> String {
    path(&["outstanding", &member.canonical()])
}

pub(crate) fn outstanding(member: &MemberCode) -> Range {
    Range::of(TABLE, vec![member_list(member)])
}

/// Each position has a random suffix, so that removing a stale entry cannot remove the one that
/// replaced it.
pub(crate) fn outstanding_position(number: &TicketNumber, due: Option<Timestamp>) -> String {
    path(&[&instant(due.unwrap_or(Timestamp::MAX)), &number.canonical(), &random_digits(9)])
}

pub(crate) fn outstanding_entry(
    member: &MemberCode,
    position: &str,
    number: &TicketNumber,
) -> Pointer {
    Pointer { at: Key::new(TABLE, member_list(member), position), to: Ticket::key_of(number) }
}
