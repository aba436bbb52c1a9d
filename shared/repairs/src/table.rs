//! The keys and index listings of the repairs table.

use jiff::Timestamp;
use store::{
    Index, Key, Listing, Pointer, Range, Record, Service, Table, instant, path, shard, shards,
};
use validation::{Code, Postcode};

use crate::booking::Bookings;
use crate::work_order::{Status, WorkOrder};
use crate::{
    Account, Alert, Hazard, Progress, Property, Questions, Reference, Repair, Slot, SorCode, Stage,
    Supplier,
};

const TABLE: Table = Table::Of(Service::Repairs);

fn key(kind: &str, reference: &Reference) -> Key {
    Key::new(TABLE, path(&[kind, &reference.canonical()]), kind)
}

/// Lists a record in the sharded list of its kind, sorted by `order` and then by reference.
fn sharded_listing(index: Index, list: &str, order: &str, reference: &Reference) -> Listing {
    let reference = reference.canonical();
    index.at(shard(list, &reference), path(&[order, &reference]))
}

fn list(index: Index, name: &str) -> Range {
    Range::listed(TABLE, index, shards(name))
}

impl Property {
    pub fn all() -> Range {
        list(Index::First, "properties")
    }

    pub fn at(postcode: &Postcode) -> Range {
        Range::listed(TABLE, Index::Second, vec![path(&["postcode", postcode])])
    }

    pub fn key_of(reference: &Reference) -> Key {
        key("property", reference)
    }
}

impl Record for Property {
    fn key(&self) -> Key {
        Self::key_of(&self.property_reference)
    }

    fn listings(&self) -> Vec<Listing> {
        let reference = &self.property_reference;
        vec![
            sharded_listing(Index::First, "properties", "", reference),
            Index::Second.at(path(&["postcode", &self.postcode]), reference.canonical()),
        ]
    }
}

impl SorCode {
    pub fn all() -> Range {
        list(Index::First, "sor-codes")
    }

    pub fn key_of(code: &Reference) -> Key {
        key("sor-code", code)
    }
}

impl Record for SorCode {
    fn key(&self) -> Key {
        Self::key_of(&self.sor_code)
    }

    fn listings(&self) -> Vec<Listing> {
        vec![sharded_listing(Index::First, "sor-codes", "", &self.sor_code)]
    }
}

impl Supplier {
    pub fn all() -> Range {
        list(Index::First, "suppliers")
    }

    pub fn key_of(reference: &Reference) -> Key {
        key("supplier", reference)
    }
}

impl Record for Supplier {
    fn key(&self) -> Key {
        Self::key_of(&self.supplier_reference)
    }

    fn listings(&self) -> Vec<Listing> {
        vec![sharded_listing(Index::First, "suppliers", "", &self.supplier_reference)]
    }
}

impl Account {
    pub fn all() -> Range {
        list(Index::First, "accounts")
    }

    pub fn key_of(reference: &Reference) -> Key {
        key("account", reference)
    }
}

impl Record for Account {
    fn key(&self) -> Key {
        Self::key_of(&self.paris_reference_number)
    }

    fn listings(&self) -> Vec<Listing> {
        vec![sharded_listing(Index::First, "accounts", "", &self.paris_reference_number)]
    }
}

impl Repair {
    pub fn newest() -> Range {
        list(Index::First, "repairs").reversed()
    }

    /// A home's repairs, newest first.
    pub fn at(property: &Reference) -> Range {
        Range::listed(TABLE, Index::Second, vec![path(&["history", &property.canonical()])])
            .reversed()
    }

    pub fn key_of(reference: &Reference) -> Key {
        key("repair", reference)
    }
}

impl Record for Repair {
    fn key(&self) -> Key {
        Self::key_of(&self.reference)
    }

    fn listings(&self) -> Vec<Listing> {
        let raised = instant(self.raised_at);
        vec![
            sharded_listing(Index::First, "repairs", &raised, &self.reference),
            Index::Second.at(
                path(&["history", &self.property.canonical()]),
                path(&[&raised, &self.reference]),
            ),
        ]
    }
}

impl Progress {
    /// Soonest due first.
    pub fn open() -> Range {
        list(Index::First, "open-repairs")
    }

    /// Soonest due first.
    pub fn in_triage() -> Range {
        list(Index::Second, "triage")
    }

    pub(crate) fn completed_since(time: Timestamp) -> Range {
        list(Index::First, "completed").from(&instant(time))
    }

    pub(crate) fn key_of(reference: &Reference) -> Key {
        Key::new(TABLE, path(&["repair", &reference.canonical()]), "progress")
    }
}

impl Record for Progress {
    fn key(&self) -> Key {
        Self::key_of(&self.reference)
    }

    fn listings(&self) -> Vec<Listing> {
        let (target, kind) =
            (instant(self.target), if self.priority.is_emergency() { "E" } else { "-" });
        let facts = format!("{target} {} {kind}", instant(self.reported_at));
        let at = |index, list, order: &str| sharded_listing(index, list, order, &self.reference);
        match (self.stage, self.closed_at) {
            (Stage::Triage, _) => {
                vec![at(Index::First, "open-repairs", &facts), at(Index::Second, "triage", &target)]
            }
            (Stage::Ordered, _) => vec![at(Index::First, "open-repairs", &facts)],
            (Stage::Completed, Some(time)) => {
                vec![at(Index::First, "completed", &format!("{} {facts}", instant(time)))]
            }
            _ => Vec::new(),
        }
    }
}

/// What the key of an open or completed repair says of it. Its times compare as text.
pub(crate) struct Listed<'a> {
    pub(crate) completed: Option<&'a str>,
    pub(crate) target: &'a str,
    pub(crate) reported: &'a str,
    pub(crate) is_emergency: bool,
}

impl<'a> Listed<'a> {
    pub(crate) fn read(position: &'a str) -> Option<Self> {
        let mut facts = position.split('#').next()?.rsplit(' ');
        let (is_emergency, reported, target) = (facts.next()? == "E", facts.next()?, facts.next()?);
        Some(Self { completed: facts.next(), target, reported, is_emergency })
    }
}

impl Alert {
    /// A UPRN has the same alerts with or without the zeros that pad it.
    fn partition(home: &Reference) -> String {
        let is_uprn = home.len() == crate::UPRN_DIGITS && Property::keys_of(home).len() > 1;
        let home = home.canonical();
        path(&["alerts", if is_uprn { home.trim_start_matches('0') } else { &home }])
    }

    pub fn of(home: &Reference) -> Range {
        Range::of(TABLE, vec![Self::partition(home)])
    }

    pub fn key_of(home: &Reference, code: &Code<40>) -> Key {
        Key::new(TABLE, Self::partition(home), code.canonical())
    }
}

impl Record for Alert {
    fn key(&self) -> Key {
        Self::key_of(&self.property, &self.code)
    }
}

impl Questions {
    pub(crate) fn key() -> Key {
        Key::new(TABLE, "questions", "questions")
    }
}

impl Record for Questions {
    fn key(&self) -> Key {
        Self::key()
    }
}

impl Hazard {
    pub fn newest() -> Range {
        list(Index::First, "hazards").reversed()
    }

    /// Soonest deadline first.
    pub fn open() -> Range {
        list(Index::Second, "open-hazards")
    }

    /// A home's cases.
    pub fn at(home: &Reference) -> Range {
        Range::of(TABLE, vec![path(&["hazards-at", &home.canonical()])])
    }

    pub(crate) fn pointer_from_home(&self) -> Pointer {
        let partition = path(&["hazards-at", &self.property.canonical()]);
        Pointer { at: Key::new(TABLE, partition, self.reference.canonical()), to: self.key() }
    }

    pub fn key_of(reference: &Reference) -> Key {
        key("hazard", reference)
    }
}

impl Record for Hazard {
    fn key(&self) -> Key {
        Self::key_of(&self.reference)
    }

    fn listings(&self) -> Vec<Listing> {
        let (aware, due) =
            (instant(self.aware_at), instant(self.next_deadline().unwrap_or(Timestamp::MAX)));
        let open = self
            .is_open()
            .then(|| sharded_listing(Index::Second, "open-hazards", &due, &self.reference));
        [sharded_listing(Index::First, "hazards", &aware, &self.reference)]
            .into_iter()
            .chain(open)
            .collect()
    }
}

impl WorkOrder {
    /// Soonest due first.
    pub fn open() -> Range {
        list(Index::Second, "open-orders")
    }

    /// Open orders that are past their target, most overdue first.
    pub fn overdue(now: Timestamp) -> Range {
        Self::open().to(&instant(now))
    }

    pub fn newest() -> Range {
        list(Index::First, "work-orders").reversed()
    }

    pub fn key_of(reference: &Reference) -> Key {
        key("work-order", reference)
    }
}

impl Record for WorkOrder {
    fn key(&self) -> Key {
        Self::key_of(&self.reference)
    }

    fn listings(&self) -> Vec<Listing> {
        let mut listings = vec![sharded_listing(
            Index::First,
            "work-orders",
            &instant(self.raised_at),
            &self.reference,
        )];
        if self.status == Status::Open {
            listings.push(sharded_listing(
                Index::Second,
                "open-orders",
                &instant(self.target),
                &self.reference,
            ));
        }
        listings
    }
}

impl Bookings {
    fn partition(supplier: &Reference) -> String {
        path(&["slots", &supplier.canonical()])
    }

    pub(crate) fn key_of(supplier: &Reference, slot: Slot) -> Key {
        Key::new(
            TABLE,
            Self::partition(supplier),
            path(&[&instant(slot.begin), &instant(slot.end)]),
        )
    }

    /// The bookings of a supplier's slots that begin between `first` and `last`, inclusive.
    pub(crate) fn between(supplier: &Reference, first: Timestamp, last: Timestamp) -> Range {
        Range::of(TABLE, vec![Self::partition(supplier)]).from(&instant(first)).to(&instant(last))
    }
}

impl Record for Bookings {
    fn key(&self) -> Key {
        Self::key_of(&self.supplier, self.slot)
    }
}
