//! How work orders are shown and listed. `order_actions` has what can be done to them.

use futures_util::future::try_join_all;
use hypermedia::{Found, Listed, Resource, Window};
use repairs::{Reference, Repair, Settings, Status, Supplier, WorkOrder};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::Page;
use validation::{Fault, Moment, Stamp};
use web::Problem;

use super::notes::{self, NoteView};
use super::order_actions::FOR_SUPPLIERS;
use super::repairs::Repairs;
use super::{Context, addresses};
use crate::appointments::Appointment;

pub(super) struct WorkOrders;

/// One job for one supplier.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct View {
    #[schemars(title = "Order", extend("x-role" = "id"))]
    work_order_reference: Reference,
    #[schemars(extend("x-role" = "title"))]
    address: Option<String>,
    repair_request_reference: Reference,
    property_reference: Reference,
    #[schemars(title = "SOR code")]
    sor_code: Reference,
    #[schemars(title = "Supplier")]
    supplier_reference: Reference,
    #[schemars(extend("x-role" = "status", "x-tones" = {"completed": "go", "cancelled": "done"}))]
    status: Status,
    #[schemars(title = "Raised", extend("x-role" = "event"))]
    raised_at: Stamp,
    #[schemars(title = "Due", extend("x-role" = "deadline"))]
    target_date: Stamp,
    #[schemars(title = "Closed", extend("x-role" = "event"))]
    closed_at: Option<Stamp>,
    appointment: Option<Appointment>,
    #[schemars(title = "Note", extend("x-role" = "events"))]
    notes: Vec<NoteView>,
}

impl Resource for WorkOrders {
    const PATH: &str = "work-orders";
    const NAME: &str = "work-order";
    const TITLE: &str = "Work orders";
    /// Its job sheet has the resident's name and number.
    const IS_PRIVATE: bool = true;
    type Settings = Settings;
    type Record = WorkOrder;
    type View = View;

    fn id(order: &WorkOrder) -> String {
        order.reference.to_string()
    }

    fn view(context: &Context, order: &WorkOrder) -> View {
        let order = order.clone();
        View {
            work_order_reference: order.reference,
            address: addresses::of(context, &order.property),
            repair_request_reference: order.repair,
            property_reference: order.property,
            sor_code: order.sor_code,
            supplier_reference: order.supplier,
            status: order.status,
            raised_at: Stamp(order.raised_at),
            target_date: Stamp(order.target),
            closed_at: order.closed_at.map(Stamp),
            appointment: order.appointment.map(Appointment::from),
            notes: notes::views(order.notes),
        }
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        let order = context.find::<_, WorkOrder>(id, WorkOrder::key_of).await?;
        addresses::look_up(context, order.iter().map(|it| &it.property).collect()).await?;
        Ok(order)
    }

    fn shows(context: &Context, order: &WorkOrder) -> Vec<String> {
        vec![context.link::<Repairs>(&order.repair)]
    }

    fn links(context: &Context, order: &WorkOrder) -> Vec<(&'static str, String)> {
        Vec::from_iter(
            context.key.covers("*").then(|| ("repair", context.link::<Repairs>(&order.repair))),
        )
    }

    fn is_in_scope(context: &Context, order: &WorkOrder) -> bool {
        context.key.covers(&order.supplier)
    }

    fn may_write(_: &Context) -> bool {
        true
    }

    fn may_act(context: &Context, order: &WorkOrder, action: &str) -> bool {
        context.key.covers(if FOR_SUPPLIERS.contains(&action) { &order.supplier } else { "*" })
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Filter {
    /// The reference of a repair.
    repair: Option<Reference>,
    status: Option<Status>,
    /// The reference of a supplier, or * for all: its visits on `day`, in time order.
    visits_of: Option<Reference>,
    /// Today, unless given.
    day: Option<Moment>,
    supplier: Option<Reference>,
    /// Only open orders, soonest due first.
    #[serde(default)]
    due: bool,
    /// Only open orders that are past their target, longest first.
    #[serde(default)]
    overdue: bool,
}

impl Listed for WorkOrders {
    const SUMMARY: &[&str] = &[
        "workOrderReference",
        "address",
        "sorCode",
        "supplierReference",
        "status",
        "targetDate",
        "appointment",
    ];
    type Filter = Filter;

    async fn list(
        context: &Context,
        filter: Filter,
        window: &Window,
    ) -> Result<Page<WorkOrder>, Problem> {
        let page = Self::page(context, filter, window).await?;
        addresses::look_up(context, page.entries.iter().map(|(_, it)| &it.property).collect())
            .await?;
        Ok(page)
    }
}

impl WorkOrders {
    async fn page(
        context: &Context,
        filter: Filter,
        window: &Window,
    ) -> Result<Page<WorkOrder>, Problem> {
        let (store, now) = (context.store(), context.now());
        let keep = |order: &WorkOrder| {
            Self::is_in_scope(context, order)
                && filter.status.is_none_or(|status| order.status == status)
                && filter.supplier.as_ref().is_none_or(|supplier| order.supplier == *supplier)
                && (!filter.due || order.status == Status::Open)
                && filter.repair.as_ref().is_none_or(|repair| order.repair == *repair)
                && (!filter.overdue || order.status == Status::Open && order.target <= now)
        };
        let mut orders = match (&filter.visits_of, filter.day, &filter.repair) {
            (Some(supplier), day, _) => {
                let mut suppliers = vec![supplier.clone()];
                if supplier.is("*") {
                    let all = store.all::<Supplier>(Supplier::all()).await?.into_iter();
                    suppliers = all
                        .map(|it| it.record.supplier_reference)
                        .filter(|it| context.key.covers(it))
                        .collect();
                }
                let (day, zone) =
                    (day.unwrap_or(Moment::Instant(now)), &context.settings.time_zone);
                let visits = Vec::from_iter(
                    suppliers.iter().map(|it| repairs::visits(store, it, day, zone)),
                );
                try_join_all(visits).await?.concat()
            }
            (None, Some(_), _) => {
                return Err(Fault::new("/visitsOf", "is required with day").into());
            }
            (None, None, Some(repair)) => match store.get::<Repair>(&Repair::key_of(repair)).await?
            {
                Some(repair) => repair.work_orders(store).await?,
                None => Vec::new(),
            },
            (None, None, None) if filter.overdue => {
                return window.read(store, WorkOrder::overdue(now), keep).await;
            }
            (None, None, None) if filter.due => {
                return window.read(store, WorkOrder::open(), keep).await;
            }
            (None, None, None) => return window.read(store, WorkOrder::newest(), keep).await,
        };
        orders.retain(|order| keep(order));
        Ok(window.slice(orders, |order| {
            format!("{:?} {}", order.appointment.map(|slot| slot.begin), order.reference)
        }))
    }
}
