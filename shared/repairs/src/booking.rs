//! Books and cancels appointments. A work order and its slot's list of orders are updated in one
//! transaction, each guarded by its revision, so concurrent requests cannot overbook a slot or lose
//! a booking.

use std::collections::HashMap;

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use store::{Error, Key, Plan, Rejection, Store, Stored};
use validation::{Fault, Moment, Zone};

use crate::schedule::bookable;
use crate::{Reference, RepairFile, Slot, Status, WorkOrder};

/// The work orders booked into one of a supplier's slots.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Bookings {
    pub(crate) supplier: Reference,
    pub(crate) slot: Slot,
    pub(crate) orders: Vec<Reference>,
}

impl WorkOrder {
    fn check_open(&self) -> Result<(), Rejection> {
        if self.status == Status::Open {
            return Ok(());
        }
        Err(Rejection::Conflict(format!(
            "work order {} is closed, so its appointment cannot change",
            self.reference
        )))
    }
}

impl RepairFile {
    /// Books a slot for an order, in place of any that it had.
    pub async fn book(
        &mut self,
        store: &Store,
        order: &Reference,
        slot: Slot,
        now: Timestamp,
    ) -> Result<(), Rejection> {
        let order = self.order_mut(order)?;
        order.check_open()?;
        if order.appointment == Some(slot) {
            return Ok(());
        }
        let capacity = bookable(store, &order.supplier, &order.sor_code, now).await?.remove(&slot);
        let capacity = capacity.ok_or_else(|| {
            Fault::new("/beginDate", "and endDate must be those of an available appointment")
        })?;
        let key = Bookings::key_of(&order.supplier, slot);
        let held = store.get::<Bookings>(&key).await?;
        if held.as_ref().map_or(0, |held| held.orders.len()) >= capacity {
            return Err(Rejection::Conflict("that appointment is fully booked".to_owned()));
        }
        order.appointment = Some(slot);
        self.pending.slot = Some((key, held));
        Ok(())
    }

    pub fn unbook(&mut self, order: &Reference) -> Result<(), Rejection> {
        let order = self.order_mut(order)?;
        order.appointment.take().map_or(Ok(()), |_| order.check_open())
    }
}

/// Plans to book a slot for an order, releasing the slot it had before.
pub async fn book(
    store: &Store,
    order: Stored<WorkOrder>,
    slot: Slot,
    now: Timestamp,
) -> Result<Plan, Rejection> {
    let mut file = RepairFile::around(store, &order).await?;
    file.book(store, &order.reference, slot, now).await?;
    Ok(file.plan(store, now).await?.yielding(()))
}

/// Plans to give up an order's appointment, if it has one.
pub async fn unbook(store: &Store, order: Stored<WorkOrder>) -> Result<Plan, Rejection> {
    let mut file = RepairFile::around(store, &order).await?;
    file.unbook(&order.reference)?;
    Ok(file.plan(store, Timestamp::now()).await?.yielding(()))
}

/// Plans to take each order whose appointment has changed out of its old slot, and put it in its new.
pub(crate) async fn move_bookings(store: &Store, files: &[RepairFile]) -> Result<Plan, Error> {
    let place = |order: &WorkOrder| Some((order.supplier.clone(), order.appointment?));
    // Each is a slot, an order, and whether the order is joining it.
    let mut moves = Vec::new();
    for file in files {
        for order in &file.orders {
            let (old, new) = (file.held_order(order).and_then(|held| place(held)), place(order));
            for (place, joins) in [(&old, false), (&new, true)].into_iter().filter(|_| old != new) {
                moves.extend(place.clone().map(|place| (place, order.reference.clone(), joins)));
            }
        }
    }
    let key = |(supplier, slot): &(Reference, Slot)| Bookings::key_of(supplier, *slot);
    let checked =
        |key: &Key| files.iter().filter_map(|it| it.pending.slot.as_ref()).find(|it| it.0 == *key);
    let unread: Vec<_> =
        moves.iter().map(|it| key(&it.0)).filter(|key| checked(key).is_none()).collect();
    let items = store.fetch(unread).await?;
    // Several orders may share a slot, and a transaction can include an item only once.
    let mut slots = HashMap::new();
    for (place, order, joins) in moves {
        let key = key(&place);
        let held = checked(&key).map_or_else(|| items.get(&key), |(_, held)| Ok(held.clone()))?;
        let empty =
            || Stored::derived(Bookings { supplier: place.0, slot: place.1, orders: Vec::new() });
        let orders = &mut slots.entry(key).or_insert(held.unwrap_or_else(empty)).record.orders;
        orders.retain(|booked| *booked != order);
        orders.extend(joins.then_some(order));
    }
    let mut plan = Plan::new();
    slots.values().for_each(|bookings| plan.put(&**bookings, bookings.unchanged()));
    Ok(plan)
}

/// The orders that a supplier is to visit on a day.
pub async fn visits(
    store: &Store,
    supplier: &Reference,
    day: Moment,
    zone: &Zone,
) -> Result<Vec<Stored<WorkOrder>>, Error> {
    let day = Moment::Day(zone.date_of(day.start(zone)));
    let slots =
        store.all::<Bookings>(Bookings::between(supplier, day.start(zone), day.end(zone))).await?;
    let keys: Vec<_> =
        slots.iter().flat_map(|bookings| &bookings.orders).map(WorkOrder::key_of).collect();
    store.get_each(&keys).await
}
