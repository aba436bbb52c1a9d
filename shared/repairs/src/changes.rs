//! What can be done to a repair and its orders. [`RepairFile::plan`] then stores it.

use jiff::Timestamp;
use store::{Error, Rejection, Store};
use validation::Fault;

use crate::work_order::new_reference;
use crate::{
    MissedVisit, OrderLine, Priority, Reference, RepairFile, SorCode, Status, Supplier, WorkOrder,
};

/// The latest are kept.
const MAX_MISSED_VISITS: usize = 50;

impl RepairFile {
    pub(crate) fn order_mut(&mut self, reference: &Reference) -> Result<&mut WorkOrder, Rejection> {
        let order = self.orders.iter_mut().find(|order| order.reference == *reference);
        order
            .ok_or_else(|| Rejection::Conflict(format!("the repair has no work order {reference}")))
    }

    /// Adds a work order for a job. Its target is counted from `now`, but time in triage has used up the
    /// repair's own.
    pub fn add_order(&mut self, job: &SorCode, now: Timestamp) -> WorkOrder {
        let mut reference = new_reference();
        while self.order(&reference).is_some() {
            reference = new_reference();
        }
        let mut target = self.settings.target(self.repair.priority, job.target_working_days, now);
        if self.orders.iter().all(|order| order.status == Status::Cancelled) {
            target = target.min(self.progress.own_target);
        }
        let order = WorkOrder {
            reference,
            repair: self.repair.reference.clone(),
            property: self.repair.property.clone(),
            sor_code: job.sor_code.clone(),
            supplier: job.supplier_reference.clone(),
            status: Status::Open,
            raised_at: now,
            target,
            closed_at: None,
            appointment: None,
            notes: Vec::new(),
        };
        self.include(order.clone());
        let settings = self.settings.clone();
        if let Some(kind) =
            settings.hazard_kinds.iter().find(|it| it.sor_codes.contains(&job.sor_code))
        {
            self.open_hazard(kind);
        }
        order
    }

    pub(crate) fn include(&mut self, order: WorkOrder) {
        self.progress.settled_at = None;
        self.repair.orders.push(OrderLine {
            work_order_reference: order.reference.clone(),
            sor_code: order.sor_code.clone(),
            supplier_reference: order.supplier.clone(),
        });
        self.orders.push(order);
    }

    /// Closes the orders that `is_chosen` picks. A visit that was still to come frees its slot.
    pub(crate) fn close(
        &mut self,
        is_chosen: impl Fn(&WorkOrder) -> bool,
        status: Status,
        at: Timestamp,
    ) {
        for order in self.orders.iter_mut().filter(|order| is_chosen(order)) {
            (order.status, order.closed_at) = (status, Some(at));
            order.appointment.take_if(|slot| status == Status::Cancelled || slot.begin > at);
            self.progress.needs_more &= status != Status::Completed;
        }
    }

    /// Completes an order or, without one, a repair that needed none.
    pub fn complete(
        &mut self,
        order: Option<&Reference>,
        at: Timestamp,
        now: Timestamp,
    ) -> Result<(), Fault> {
        let missed = self.progress.missed_visits.iter().filter(|it| Some(&it.order) == order);
        let tried_at = missed.map(|it| it.slot.map_or(it.at, |slot| slot.begin.min(it.at)));
        if at < tried_at.fold(self.progress.reported_at, Timestamp::max).min(now) || at > now {
            return Err(Fault::new(
                "/completedAt",
                "must be between the report, or a visit with no access, and now",
            ));
        }
        match order {
            Some(order) => self.close(|it| it.reference == *order, Status::Completed, at),
            None => (self.progress.settled_at, self.progress.needs_more) = (Some(at), false),
        }
        Ok(())
    }

    pub fn cancel(&mut self, at: Timestamp) {
        self.close(|order| order.status == Status::Open, Status::Cancelled, at);
        self.repair.cancelled_at = Some(at);
    }

    /// Reopens an order or, without one, sends the repair back to triage. Either keeps its target, since
    /// the work was not done.
    pub fn reopen(&mut self, order: Option<&Reference>, now: Timestamp) -> Result<(), Rejection> {
        match order {
            Some(order) => {
                let order = self.order_mut(order)?;
                (order.status, order.closed_at, order.appointment) = (Status::Open, None, None);
            }
            None => self.progress.needs_more = true,
        }
        self.pending.is_announced = !self.progress.is_open();
        (self.repair.cancelled_at, self.progress.settled_at) = (None, None);
        self.progress.reopened_at = Some(now);
        Ok(())
    }

    /// Gives an order to another supplier. Its visit was the first one's, so it is given up.
    pub async fn reassign(
        &mut self,
        store: &Store,
        order: &Reference,
        to: &Reference,
    ) -> Result<(), Rejection> {
        let supplier = store.get::<Supplier>(&Supplier::key_of(to)).await?;
        let supplier =
            supplier.ok_or_else(|| Fault::new("/supplierReference", "is not a known supplier"))?;
        let (to, changed) = (supplier.record.supplier_reference, self.order_mut(order)?);
        if changed.supplier != to {
            (changed.supplier, changed.appointment) = (to.clone(), None);
        }
        let lines = self.repair.orders.iter_mut().filter(|it| it.work_order_reference == *order);
        lines.for_each(|line| line.supplier_reference = to.clone());
        Ok(())
    }

    /// Records that nobody could get in. The order stays open, and needs another visit.
    pub fn miss_visit(&mut self, order: &Reference, now: Timestamp) -> Result<(), Rejection> {
        let slot = self.order_mut(order)?.appointment.take();
        let missed = &mut self.progress.missed_visits;
        missed.push(MissedVisit { order: order.clone(), slot, at: now });
        missed.drain(..missed.len().saturating_sub(MAX_MISSED_VISITS));
        Ok(())
    }

    /// Changes the priority, and with it the targets of the repair and its open orders.
    pub async fn prioritise(
        &mut self,
        store: &Store,
        priority: Priority,
        now: Timestamp,
    ) -> Result<(), Error> {
        let old = std::mem::replace(&mut self.repair.priority, priority);
        if old == priority {
            return Ok(());
        }
        let spells = &mut self.progress.priorities;
        spells.extend(spells.is_empty().then_some((old, None)));
        spells.extend(
            spells.iter().all(|(held, _)| *held != priority).then_some((priority, Some(now))),
        );
        self.pending.is_announced = true;
        if priority.is_emergency() && !old.is_emergency() {
            self.revive_hazard(store, now).await?;
        }
        self.retarget(store, |order| order.status == Status::Open).await
    }

    /// Sets when the landlord was really told. The targets of the repair, and of the orders that were
    /// raised with it, are counted again from then.
    pub async fn backdate(
        &mut self,
        store: &Store,
        reported_at: Timestamp,
    ) -> Result<(), Rejection> {
        let (closings, raised_at) =
            (self.orders.iter().filter_map(|it| it.closed_at), self.repair.raised_at);
        if closings.chain(self.progress.closed_at).chain([raised_at]).any(|time| time < reported_at)
        {
            return Err(
                Fault::new("/reportedAt", "must not be after it was raised or completed").into()
            );
        }
        self.progress.reported_at = reported_at;
        Ok(self.retarget(store, |order| order.raised_at == raised_at).await?)
    }

    /// Each priority that the repair has had allows, from when it began, its own time or the present
    /// priority's if that is longer. The earliest of those is the target. So escalating starts a fresh
    /// clock, but changing the priority to and fro gains nothing.
    async fn retarget(
        &mut self,
        store: &Store,
        is_affected: impl Fn(&WorkOrder) -> bool,
    ) -> Result<(), Error> {
        let (settings, present, reported_at) =
            (self.settings.clone(), self.repair.priority, self.progress.reported_at);
        let allowed = |(held, since): &(Priority, Option<Timestamp>)| {
            let since = since.unwrap_or(reported_at);
            settings.target(*held, None, since).max(settings.target(present, None, since))
        };
        let own =
            self.progress.priorities.iter().map(allowed).min().unwrap_or(allowed(&(present, None)));
        let (codes, raised_at) = (self.code_days(store).await?, self.repair.raised_at);
        for (order, days) in
            self.orders.iter_mut().zip(codes).filter(|(order, _)| is_affected(order))
        {
            let start = if order.raised_at == raised_at { reported_at } else { order.raised_at };
            order.target =
                days.map_or(own, |days| settings.end_of_working_days(days, start).min(own));
        }
        self.progress.own_target = own;
        Ok(())
    }

    /// For each order, its code's own deadline in working days.
    async fn code_days(&self, store: &Store) -> Result<Vec<Option<u8>>, Error> {
        let keys: Vec<_> =
            self.orders.iter().map(|order| SorCode::key_of(&order.sor_code)).collect();
        let codes = store.fetch(keys.clone()).await?;
        let days = |key| Ok(codes.get::<SorCode>(key)?.and_then(|code| code.target_working_days));
        keys.iter().map(days).collect()
    }
}
