use crate::record::{Item, encode, text};
use crate::{Error, Key, Pointer, Record, Stored};

/// What must be true of an item for a plan to go through.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Guard {
    None,
    Absent,
    Revision(String),
}

impl Guard {
    /// A guard that requires the item to be unchanged since it was read, or to be still absent.
    pub fn of<T>(read: Option<&Stored<T>>) -> Self {
        read.map_or(Self::Absent, Stored::unchanged)
    }
}

#[derive(Debug, Clone)]
pub(crate) enum Action {
    Put(Item),
    Delete,
    Check,
}

#[derive(Debug, Clone)]
pub(crate) struct Write {
    pub(crate) key: Key,
    pub(crate) action: Action,
    pub(crate) guard: Guard,
}

impl Write {
    /// The size of the record's JSON, which makes up nearly all of a large item.
    pub(crate) fn bytes(&self) -> usize {
        match &self.action {
            Action::Put(item) => text(item, "data").map_or(0, str::len),
            Action::Delete | Action::Check => 0,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Writes {
    pub(crate) before: Vec<Write>,
    pub(crate) atomic: Vec<Write>,
    pub(crate) after: Vec<Write>,
    pub(crate) is_bulk: bool,
    pub(crate) failure: Option<Error>,
}

/// Writes that belong together, and what to tell the caller once they are durable.
///
/// `put`, `delete` and `check` form one transaction, which DynamoDB limits to 100 items. Index
/// entries and history can exceed that, so they use `prepare`, `point` and `tidy`. These join the
/// transaction if everything fits. Otherwise `prepare` and `point` are written before it, and
/// `tidy` after it.
///
/// An index entry can therefore be out of date, and readers must check it against its record.
#[derive(Debug, Default)]
#[must_use = "a plan does nothing until it is committed"]
pub struct Plan<T = ()> {
    pub(crate) writes: Writes,
    pub outcome: T,
}

impl Plan {
    pub fn new() -> Self {
        Self::default()
    }

    /// A plan for bulk writes, which avoids transactions because they cost twice as much. Index
    /// entries are written before and after the record, and a single record is written with a
    /// conditional put.
    ///
    /// Planning again must be safe even after the plan was applied. If the put's reply is lost, the
    /// retry fails its own guard and `commit` asks for a new plan.
    pub fn in_bulk() -> Self {
        Self { writes: Writes { is_bulk: true, ..Writes::default() }, outcome: () }
    }
}

impl<T: Record> Stored<T> {
    /// Plans to apply `change` and store the record, provided that it has not changed since it was
    /// read. No other item is written.
    pub fn changed(mut self, change: impl FnOnce(&mut T)) -> Plan {
        change(&mut self.record);
        let mut plan = Plan::new();
        plan.put(&self.record, self.guard);
        plan
    }
}

impl<T> Plan<T> {
    /// A plan that writes nothing.
    pub fn nothing(outcome: T) -> Self {
        Self { writes: Writes::default(), outcome }
    }

    /// Whether committing it would do nothing. One with a record that cannot be stored is not empty,
    /// so that the fault is reported.
    pub fn is_empty(&self) -> bool {
        let Writes { before, atomic, after, failure, .. } = &self.writes;
        before.is_empty() && atomic.is_empty() && after.is_empty() && failure.is_none()
    }

    pub fn put(&mut self, record: &impl Record, guard: Guard) {
        let write = self.encode(record, guard);
        self.writes.atomic.extend(write);
    }

    pub fn delete(&mut self, key: Key, guard: Guard) {
        self.writes.atomic.push(Write { key, action: Action::Delete, guard });
    }

    /// Makes the transaction depend on an item's guard, without writing the item.
    pub fn check(&mut self, key: Key, guard: Guard) {
        self.writes.atomic.push(Write { key, action: Action::Check, guard });
    }

    /// Writes a record in the transaction if there is room, and otherwise before it.
    pub fn prepare(&mut self, record: &impl Record) {
        let write = self.encode(record, Guard::None);
        self.writes.before.extend(write);
    }

    /// Writes an index entry in the transaction if there is room, and otherwise before it.
    pub fn point(&mut self, pointer: Pointer) {
        let action = Action::Put(pointer.item());
        self.writes.before.push(Write { key: pointer.at, action, guard: Guard::None });
    }

    /// Deletes an item in the transaction if there is room, and otherwise after it.
    pub fn tidy(&mut self, key: Key) {
        self.writes.after.push(Write { key, action: Action::Delete, guard: Guard::None });
    }

    /// Adds another plan's writes to this one, and returns the other plan's outcome.
    pub fn include<U>(&mut self, other: Plan<U>) -> U {
        self.writes.before.extend(other.writes.before);
        self.writes.atomic.extend(other.writes.atomic);
        self.writes.after.extend(other.writes.after);
        self.writes.failure = self.writes.failure.take().or(other.writes.failure);
        other.outcome
    }

    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Plan<U> {
        Plan { writes: self.writes, outcome: change(self.outcome) }
    }

    pub fn yielding<U>(self, outcome: U) -> Plan<U> {
        self.map(|_| outcome)
    }

    fn encode(&mut self, record: &impl Record, guard: Guard) -> Option<Write> {
        let item = encode(record).map_err(|error| self.writes.failure = Some(error)).ok()?;
        Some(Write { key: record.key(), action: Action::Put(item), guard })
    }
}
