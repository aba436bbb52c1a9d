//! A repair with its work orders and its progress, which are read together and stored together.
//!
//! The repair's own item is the lock. It is read first, and written whenever an order's status or
//! target changes, so two orders that are completed at once cannot each think that the other is open.

use std::sync::Arc;

use jiff::Timestamp;
use store::{Error, Guard, Items, Key, Plan, Record, Store, Stored};
use validation::Text;

use crate::booking::{Bookings, move_bookings};
use crate::raise::emergency_webhook;
use crate::work_order::new_reference;
use crate::{Contact, Hazard, Priority, Progress, Reference, Repair, Settings, WorkOrder};

#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct RepairFile {
    pub repair: Repair,
    pub progress: Progress,
    pub orders: Vec<WorkOrder>,
    pub(crate) settings: Arc<Settings>,
    pub(crate) held: Held,
    pub(crate) pending: Pending,
}

/// The items as they were read.
#[derive(Debug, Clone, Default)]
pub(crate) struct Held {
    pub(crate) repair: Option<Stored<Repair>>,
    pub(crate) progress: Option<Progress>,
    pub(crate) orders: Vec<Stored<WorkOrder>>,
}

/// What is to be stored with the next plan, beside the file itself.
#[derive(Debug, Clone, Default)]
pub(crate) struct Pending {
    pub(crate) is_announced: bool,
    pub(crate) is_quiet: bool,
    pub(crate) hazard: Option<Stored<Hazard>>,
    /// The new contact, if there is one, as a recipient of notices, if they are one.
    pub(crate) joiner: Option<Option<notices::Joiner>>,
    /// A slot that was found to have room, as it was then.
    pub(crate) slot: Option<(Key, Option<Stored<Bookings>>)>,
}

impl RepairFile {
    pub fn new(
        home: Reference,
        (problem, priority): (Text<4000>, Priority),
        contact: Option<Contact>,
        settings: Arc<Settings>,
        now: Timestamp,
    ) -> Self {
        let repair = Repair {
            reference: new_reference(),
            property: home,
            problem,
            priority,
            contact,
            orders: Vec::new(),
            raised_at: now,
            cancelled_at: None,
            notes: Vec::new(),
        };
        let progress = Progress { announced: None, ..Progress::of(&repair, &[], &settings) };
        let pending = Pending { is_announced: true, ..Pending::default() };
        Self { repair, progress, orders: Vec::new(), settings, held: Held::default(), pending }
    }

    pub async fn load(store: &Store, reference: &Reference) -> Result<Option<Self>, Error> {
        let repair = store.get(&Repair::key_of(reference)).await?;
        Ok(Self::of_each(store, Vec::from_iter(repair)).await?.pop())
    }

    pub async fn of(store: &Store, repair: Stored<Repair>) -> Result<Self, Error> {
        let (settings, items) = (store.settings().await?, store.fetch(keys(&repair)).await?);
        Self::among(&items, repair, settings)
    }

    pub async fn of_each(store: &Store, repairs: Vec<Stored<Repair>>) -> Result<Vec<Self>, Error> {
        let all: Vec<_> = repairs.iter().flat_map(|repair| keys(repair)).collect();
        let (settings, items) = (store.settings::<Settings>().await?, store.fetch(all).await?);
        repairs.into_iter().map(|repair| Self::among(&items, repair, settings.clone())).collect()
    }

    /// The file of an order's repair. Its plan goes through only if the order is still as given.
    pub async fn around(store: &Store, order: &Stored<WorkOrder>) -> Result<Self, Error> {
        let missing =
            || Error::Unreadable { kind: "work order", reason: "its repair is missing".to_owned() };
        let mut file = Self::load(store, &order.repair).await?.ok_or_else(missing)?;
        file.take_as_read(order);
        Ok(file)
    }

    pub(crate) fn take_as_read(&mut self, order: &Stored<WorkOrder>) {
        if let Some(index) = self.orders.iter().position(|it| it.reference == order.reference) {
            (self.orders[index], self.held.orders[index]) = (order.record.clone(), order.clone());
        }
    }

    fn among(
        items: &Items,
        repair: Stored<Repair>,
        settings: Arc<Settings>,
    ) -> Result<Self, Error> {
        let keys = repair.orders.iter().map(|line| WorkOrder::key_of(&line.work_order_reference));
        let stored: Vec<Stored<WorkOrder>> =
            keys.filter_map(|key| items.get(&key).transpose()).collect::<Result<_, _>>()?;
        let orders: Vec<_> = stored.iter().map(|order| order.record.clone()).collect();
        let progress =
            items.get::<Progress>(&Progress::key_of(&repair.reference))?.map(|it| it.record);
        Ok(Self {
            repair: repair.record.clone(),
            progress: progress.clone().unwrap_or_else(|| Progress::of(&repair, &orders, &settings)),
            orders,
            settings,
            held: Held { repair: Some(repair), progress, orders: stored },
            pending: Pending::default(),
        })
    }

    /// Wraps it as a record with the repair's own revision.
    pub fn into_stored(self) -> Stored<Self> {
        match self.held.repair.clone() {
            Some(repair) => repair.part(self),
            None => Stored::derived(self),
        }
    }

    pub fn order(&self, reference: &Reference) -> Option<&WorkOrder> {
        self.orders.iter().find(|order| order.reference == *reference)
    }

    pub(crate) fn held_order(&self, order: &WorkOrder) -> Option<&Stored<WorkOrder>> {
        self.held.orders.iter().find(|held| held.reference == order.reference)
    }

    /// Plans to store what has changed, with the slots, webhook and notices that follow from it.
    pub async fn plan(self, store: &Store, now: Timestamp) -> Result<Plan<Self>, Error> {
        let bookings = move_bookings(store, std::slice::from_ref(&self)).await?;
        let mut plan = self.plan_records(now);
        plan.include(bookings);
        Ok(plan)
    }

    /// The same, less the slots.
    pub(crate) fn plan_records(mut self, now: Timestamp) -> Plan<Self> {
        self.progress.follow(&self.repair, &self.orders);
        let mut plan = Plan::new();
        if self.pending.is_announced
            && !self.pending.is_quiet
            && self.repair.priority.is_emergency()
        {
            let count = self.progress.announced.map_or(0, |(count, _)| count);
            self.progress.announced = Some((count + 1, now));
            if self.settings.webhook.is_some() {
                plan.put(&emergency_webhook(&self.repair, &self.progress), Guard::None);
            }
        }
        if let Some(hazard) = self.pending.hazard.take() {
            let guard = hazard.unchanged();
            plan.include(hazard.record.plan(guard));
        }
        if !self.pending.is_quiet {
            self.tell_tenant(now, &mut plan);
        }
        let has_progressed = differs(self.held.progress.as_ref(), &self.progress);
        if has_progressed {
            tallies::mark(&mut plan, store::Service::Repairs, self.repair.reference.canonical());
        }
        let mut needs_lock = has_progressed || differs(self.held.repair.as_deref(), &self.repair);
        for order in &self.orders {
            let held = self.held_order(order);
            if differs(held.map(|held| &held.record), order) {
                needs_lock |=
                    held.is_none_or(|it| (it.status, it.target) != (order.status, order.target));
                plan.put(order, Guard::of(held));
            }
        }
        if needs_lock {
            plan.put(&self.repair, Guard::of(self.held.repair.as_ref()));
            plan.put(&self.progress, Guard::None);
        }
        plan.yielding(self)
    }
}

fn keys(repair: &Repair) -> Vec<Key> {
    let orders = repair.orders.iter().map(|line| WorkOrder::key_of(&line.work_order_reference));
    orders.chain([Progress::key_of(&repair.reference)]).collect()
}

/// Compares them as they would be stored.
fn differs<T: Record>(held: Option<&T>, record: &T) -> bool {
    held.is_none_or(|held| serde_json::to_string(held).ok() != serde_json::to_string(record).ok())
}
