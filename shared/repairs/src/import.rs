//! Brings in repairs from another system, or from an export.
//!
//! For a repair that is already stored, a row can only add orders and close work. So importing again
//! undoes nothing that staff have changed or erased. It announces nothing and opens no hazard case.

use jiff::Timestamp;
use serde::Deserialize;
use store::{Plan, Rejection, Store, digest};
use validation::{Email, Fault, List, Moment, Phone, Rule, Text, Zone};

use crate::staff::{MAX_NOTES, MAX_ORDERS};
use crate::{
    Contact, Note, Priority, Progress, Property, Reference, RepairFile, Slot, SorCode, Status,
    WorkOrder,
};

/// A repair as an export has it. A spreadsheet's row can give a contact and one order in plain columns.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct PastRepair {
    repair_request_reference: Reference,
    property_reference: Reference,
    problem_description: Text<4000>,
    priority: Priority,
    raised_at: Moment,
    reported_at: Option<Moment>,
    target_date: Option<Moment>,
    status: Option<Status>,
    completed_at: Option<Moment>,
    cancelled_at: Option<Moment>,
    contact: Option<Contact>,
    contact_name: Option<Text<200>>,
    contact_phone: Option<Phone>,
    contact_email: Option<Email>,
    #[serde(default)]
    notes: List<Note, 0, MAX_NOTES>,
    #[serde(default)]
    work_orders: List<PastOrder, 0, MAX_ORDERS>,
    work_order_reference: Option<Reference>,
    sor_code: Option<Reference>,
    supplier_reference: Option<Reference>,
    visit_begins: Option<Moment>,
    visit_ends: Option<Moment>,
}

#[derive(Debug, Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
struct PastOrder {
    work_order_reference: Reference,
    sor_code: Reference,
    supplier_reference: Option<Reference>,
    status: Status,
    raised_at: Option<Moment>,
    target_date: Option<Moment>,
    closed_at: Option<Moment>,
    appointment: Option<Slot>,
    #[serde(default)]
    notes: List<Note, 0, MAX_NOTES>,
}

impl PastRepair {
    /// Times without an offset are in `zone`. The outcome is whether the repair is new.
    pub async fn plan(
        &self,
        store: &Store,
        zone: &Zone,
        now: Timestamp,
    ) -> Result<Plan<bool>, Rejection> {
        let home = Property::find(store, &self.property_reference).await?;
        let home =
            home.ok_or_else(|| Fault::new("/propertyReference", "is not a known property"))?;
        let held = RepairFile::load(store, &self.repair_request_reference).await?;
        let is_new = held.is_none();
        let mut file = match held {
            Some(file) if file.repair.property == home.property_reference => file,
            Some(_) => {
                return Err(Fault::new(
                    "/repairRequestReference",
                    "is that of another home's repair",
                )
                .into());
            }
            None => self.new_file(store, home.record.property_reference, zone, now).await?,
        };
        let (status, closed_at) = self.ending()?;
        let own = self.own_order(status, closed_at, zone)?;
        for order in self.work_orders.iter().chain(&own) {
            order.add_to(&mut file, store, (self.priority, zone), now).await?;
        }
        file.progress.follow(&file.repair, &file.orders);
        let closed_at = closing(closed_at, &file, zone, now)?;
        let has_work = file.orders.iter().any(|order| order.status != Status::Cancelled);
        match closed_at.filter(|_| file.progress.is_open() || is_new) {
            // The status of a row that has an order of its own is that order's.
            Some(_) if own.is_some() && has_work => {}
            // The row knows nothing of an order that was raised after it closed.
            Some(at)
                if file.orders.iter().any(|it| it.status == Status::Open && it.raised_at > at) => {}
            Some(at) if status == Status::Cancelled => file.cancel(at),
            Some(at) => {
                file.close(|order| order.status == Status::Open, Status::Completed, at);
                file.progress.settled_at = Some(at);
            }
            None => {}
        }
        // Nobody is told of an import, also where the tenant hears of other changes.
        file.pending.is_quiet = true;
        Ok(file.plan(store, now).await?.yielding(is_new))
    }

    async fn new_file(
        &self,
        store: &Store,
        home: Reference,
        zone: &Zone,
        now: Timestamp,
    ) -> Result<RepairFile, Rejection> {
        let (raised_at, reported_at) =
            (self.raised_at.start(zone), self.reported_at.unwrap_or(self.raised_at).start(zone));
        if raised_at.max(reported_at) > now {
            return Err(Fault::new("/raisedAt", "must not be in the future").into());
        }
        let named = self.contact_phone.clone().and_then(|phone| {
            let name = self.contact_name.clone().or_else(|| Text::cut("Tenant"))?;
            Some(Contact::new(name, phone, self.contact_email.clone()))
        });
        let (problem, contact) = (self.problem_description.clone(), self.contact.clone().or(named));
        let mut file = RepairFile::new(
            home,
            (problem, self.priority),
            contact,
            store.settings().await?,
            raised_at,
        );
        (file.repair.reference, file.repair.notes) =
            (self.repair_request_reference.clone(), self.notes.to_vec());
        let target = self.target_date.map(|time| time.end(zone));
        let own_target =
            target.unwrap_or_else(|| file.settings.target(self.priority, None, reported_at));
        let reference = file.repair.reference.clone();
        file.progress = Progress { reference, reported_at, own_target, ..file.progress };
        Ok(file)
    }

    /// The row's status, and when it closed.
    fn ending(&self) -> Result<(Status, Option<Moment>), Fault> {
        match (self.status, self.completed_at, self.cancelled_at) {
            (None | Some(Status::Open), None, None) => Ok((Status::Open, None)),
            (None | Some(Status::Completed), Some(at), None) => Ok((Status::Completed, Some(at))),
            (Some(Status::Cancelled), ..) | (None, _, Some(_)) => Ok((
                Status::Cancelled,
                self.cancelled_at.or(self.completed_at).or(Some(self.raised_at)),
            )),
            (Some(Status::Completed), None, None) => {
                Err(Fault::new("/completedAt", "is required for completed work"))
            }
            _ => Err(Fault::new("/status", "does not agree with completedAt and cancelledAt")),
        }
    }

    fn own_order(
        &self,
        status: Status,
        closed_at: Option<Moment>,
        zone: &Zone,
    ) -> Result<Option<PastOrder>, Fault> {
        let Some(code) = &self.sor_code else {
            let names_order = self.work_order_reference.is_some() || self.visit_begins.is_some();
            return if names_order {
                Err(Fault::new("/sorCode", "is required with a work order or a visit"))
            } else {
                Ok(None)
            };
        };
        let facts = [code.canonical(), String::from(self.raised_at)];
        let made_up = || {
            format!("{}-{}", self.repair_request_reference, digest(&facts, 6).to_uppercase())
                .parse()
                .ok()
        };
        let reference = self.work_order_reference.clone().or_else(made_up);
        let visit = self.visit_begins.map(|begin| Slot {
            begin: begin.start(zone),
            end: self.visit_ends.unwrap_or(begin).end(zone),
        });
        Ok(Some(PastOrder {
            work_order_reference: reference
                .ok_or_else(|| Fault::new("/workOrderReference", Rule::Required))?,
            sor_code: code.clone(),
            supplier_reference: self.supplier_reference.clone(),
            status,
            raised_at: Some(self.raised_at),
            target_date: self.target_date,
            closed_at,
            appointment: visit,
            notes: List::default(),
        }))
    }
}

/// When work closed, unless staff have reopened it since. A date alone means the end of that day, so
/// that it never flatters the report.
fn closing(
    time: Option<Moment>,
    file: &RepairFile,
    zone: &Zone,
    now: Timestamp,
) -> Result<Option<Timestamp>, Fault> {
    let Some(time) = time else { return Ok(None) };
    if time.start(zone) > now || time.end(zone) < file.progress.reported_at {
        return Err(Fault::new("/completedAt", "must be between the report and now"));
    }
    let is_reopened = file.progress.reopened_at.is_some_and(|at| at > time.start(zone));
    Ok((!is_reopened).then(|| time.end(zone).min(now)))
}

impl PastOrder {
    async fn add_to(
        &self,
        file: &mut RepairFile,
        store: &Store,
        (priority, zone): (Priority, &Zone),
        now: Timestamp,
    ) -> Result<(), Rejection> {
        if self.status != Status::Open && self.closed_at.is_none() {
            return Err(Fault::new("/workOrders", "must have closedAt unless they are open").into());
        }
        let (reference, closed_at) =
            (&self.work_order_reference, closing(self.closed_at, file, zone, now)?);
        if file.order(reference).is_none() {
            let order = self.as_open(file, store, (priority, zone)).await?;
            // An open emergency must not be hidden by the priority of its repair's first row.
            if self.status == Status::Open
                && priority.is_emergency()
                && !file.repair.priority.is_emergency()
            {
                (file.repair.priority, file.progress.own_target) = (priority, order.target);
            }
            file.repair.cancelled_at.take_if(|_| self.status != Status::Cancelled);
            file.include(order);
        }
        if let Some(at) = closed_at.filter(|_| self.status != Status::Open) {
            file.close(
                |it| it.reference == *reference && it.status == Status::Open,
                self.status,
                at,
            );
        }
        Ok(())
    }

    async fn as_open(
        &self,
        file: &RepairFile,
        store: &Store,
        (priority, zone): (Priority, &Zone),
    ) -> Result<WorkOrder, Rejection> {
        let keys = [WorkOrder::key_of(&self.work_order_reference), SorCode::key_of(&self.sor_code)];
        let items = store.fetch(keys.clone()).await?;
        if items.get::<WorkOrder>(&keys[0])?.is_some() || file.orders.len() >= MAX_ORDERS {
            return Err(Fault::new(
                "/workOrderReference",
                "is another repair's, or this one has too many",
            )
            .into());
        }
        if self.appointment.is_some_and(|slot| slot.end <= slot.begin) {
            return Err(Fault::new("/visitEnds", "must be after the visit begins").into());
        }
        let job = items.get::<SorCode>(&keys[1])?;
        let supplier =
            self.supplier_reference.as_ref().or(job.as_ref().map(|job| &job.supplier_reference));
        let raised_at = self.raised_at.map_or(file.repair.raised_at, |time| time.start(zone));
        let days = job.as_ref().and_then(|job| job.target_working_days);
        Ok(WorkOrder {
            reference: self.work_order_reference.clone(),
            repair: file.repair.reference.clone(),
            property: file.repair.property.clone(),
            sor_code: self.sor_code.clone(),
            supplier: supplier.cloned().ok_or_else(|| {
                Fault::new("/sorCode", "is not a known code, and has no supplierReference")
            })?,
            status: Status::Open,
            raised_at,
            target: self
                .target_date
                .map_or_else(|| file.settings.target(priority, days, raised_at), |it| it.end(zone)),
            closed_at: None,
            appointment: self.appointment,
            notes: self.notes.to_vec(),
        })
    }
}
