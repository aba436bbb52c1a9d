//! Which slots a supplier offers.

use std::collections::BTreeMap;

use jiff::{SignedDuration, Timestamp, ToSpan};
use serde::{Deserialize, Serialize};
use store::{Error, Store};

use crate::booking::Bookings;
use crate::supplier::WeeklySlot;
use crate::{Reference, Settings, SorCode, Status, Supplier, WorkOrder};

/// A slot this long or longer is suggested only as a last resort, because a resident should not
/// have to wait in all day.
const LONG_SLOT: SignedDuration = SignedDuration::from_hours(6);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Slot {
    pub begin: Timestamp,
    pub end: Timestamp,
}

#[derive(Debug)]
pub struct Offer {
    pub slot: Slot,
    pub is_best: bool,
}

impl Supplier {
    /// The slots that can be booked now for a job of some `length`, in time order, each with its
    /// capacity. A job that is longer than every slot gets the longest.
    fn bookable(
        &self,
        length: SignedDuration,
        settings: &Settings,
        now: Timestamp,
    ) -> BTreeMap<Slot, usize> {
        let span = |slot: &WeeklySlot| slot.end.0.duration_since(slot.begin.0);
        let longest = self.slots.iter().filter(|slot| slot.capacity > 0).map(span).max();
        let fits = |slot: &&WeeklySlot| span(slot) >= length.min(longest.unwrap_or_default());
        let zone = &settings.time_zone;
        let first = settings.working_days_after(zone.date_of(now)).take(1);
        let days =
            first.flat_map(|first| first.series(1.day())).take(settings.booking_days.get().into());
        let mut slots = BTreeMap::new();
        for day in days.filter(|day| !settings.is_holiday(*day)) {
            for weekly in self.slots.iter().filter(fits).filter(|slot| slot.is_on(day.weekday())) {
                let [begin, end] =
                    [weekly.begin, weekly.end].map(|time| zone.instant(day.to_datetime(time.0)));
                *slots.entry(Slot { begin, end }).or_default() += usize::from(weekly.capacity);
            }
        }
        // When the clocks go forward, a slot in the skipped hour can end up with no duration.
        slots.retain(|slot, _| slot.begin < slot.end);
        slots
    }
}

impl Slot {
    /// Whether it spares a resident from waiting in all day.
    pub fn is_short(self) -> bool {
        self.end.duration_since(self.begin) < LONG_SLOT
    }
}

/// A supplier's bookable slots for a job.
pub(crate) async fn bookable(
    store: &Store,
    supplier: &Reference,
    code: &Reference,
    now: Timestamp,
) -> Result<BTreeMap<Slot, usize>, Error> {
    let (settings, keys) =
        (store.settings::<Settings>().await?, [Supplier::key_of(supplier), SorCode::key_of(code)]);
    let items = store.fetch(keys.clone()).await?;
    let minutes =
        items.get::<SorCode>(&keys[1])?.and_then(|job| job.duration).map_or(0, |it| it.get());
    let (supplier, length) =
        (items.get::<Supplier>(&keys[0])?, SignedDuration::from_mins(minutes.into()));
    Ok(supplier.map(|supplier| supplier.bookable(length, &settings, now)).unwrap_or_default())
}

/// The slots that have room for a work order. The earliest slot shorter than six hours is marked as
/// best, or the earliest of all if there is none.
pub async fn available(
    store: &Store,
    order: &WorkOrder,
    now: Timestamp,
) -> Result<Vec<Offer>, Error> {
    match order.status {
        Status::Open => offers(store, &order.supplier, &order.sor_code, now).await,
        _ => Ok(Vec::new()),
    }
}

/// Like [`available`], for a job that has no order yet.
pub async fn offers(
    store: &Store,
    supplier: &Reference,
    code: &Reference,
    now: Timestamp,
) -> Result<Vec<Offer>, Error> {
    let mut slots = bookable(store, supplier, code, now).await?;
    if let Some((first, last)) = slots.keys().next().zip(slots.keys().last()) {
        for bookings in
            store.all::<Bookings>(Bookings::between(supplier, first.begin, last.begin)).await?
        {
            slots
                .entry(bookings.slot)
                .and_modify(|room| *room = room.saturating_sub(bookings.orders.len()));
        }
    }
    let free: Vec<_> =
        slots.into_iter().filter(|(_, room)| *room > 0).map(|(slot, _)| slot).collect();
    let best = free.iter().position(|slot| slot.is_short()).unwrap_or(0);
    Ok(free
        .into_iter()
        .enumerate()
        .map(|(index, slot)| Offer { slot, is_best: index == best })
        .collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn begins(now: &str) -> Vec<String> {
        let slots =
            r#"[{"days": ["Mon", "Fri", "Sun"], "begin": "08:00", "end": "12:00", "capacity": 1}]"#;
        let supplier = format!(r#"{{"supplierReference": "S", "name": "S", "slots": {slots}}}"#);
        let slots = serde_json::from_str::<Supplier>(&supplier).unwrap().bookable(
            SignedDuration::ZERO,
            &Settings::default(),
            now.parse().unwrap(),
        );
        slots.keys().map(|slot| slot.begin.to_string()).collect()
    }

    #[test]
    fn eight_in_london_is_true_utc_in_every_season() {
        assert_eq!(begins("2027-07-01T12:00:00Z")[0], "2027-07-02T07:00:00Z");
        assert_eq!(begins("2027-01-07T12:00:00Z")[0], "2027-01-08T08:00:00Z");
        assert_eq!(
            begins("2027-10-28T12:00:00Z")[..2],
            ["2027-10-29T07:00:00Z", "2027-10-31T08:00:00Z"]
        );
        assert_eq!(
            begins("2028-03-23T12:00:00Z")[..2],
            ["2028-03-24T08:00:00Z", "2028-03-26T07:00:00Z"]
        );
    }

    #[test]
    fn slots_run_from_the_next_working_day_and_skip_holidays() {
        let before_easter = begins("2027-03-25T12:00:00Z");
        assert_eq!((&*before_easter[0], before_easter.len()), ("2027-04-02T07:00:00Z", 12));
        assert_eq!(
            begins("2027-12-23T12:00:00Z")[..3],
            ["2027-12-24T08:00:00Z", "2027-12-31T08:00:00Z", "2028-01-02T08:00:00Z"]
        );
    }
}
