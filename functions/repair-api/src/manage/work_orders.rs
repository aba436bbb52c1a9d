use hypermedia::{Effects, Found, Listed, NoInput, Operations, Planned, Resource, Window};
use repairs::{Reference, Repair, Settings, Status, WorkOrder};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Page, Stored};
use validation::Stamp;
use web::Problem;

use super::repairs::Repairs;
use super::{Context, job_sheet};

pub(super) struct WorkOrders;

pub(super) fn resource() -> Operations<WorkOrders> {
    let is_open = |_: &Context, order: &WorkOrder| order.status == Status::Open;
    Operations::none().action("cancel", "Cancel", is_open, cancel).print(job_sheet::sheet)
}

/// One job for one supplier.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct View {
    work_order_reference: Reference,
    repair_request_reference: Reference,
    property_reference: Reference,
    sor_code: Reference,
    supplier_reference: Reference,
    status: Status,
    raised_at: Stamp,
    target_date: Stamp,
    closed_at: Option<Stamp>,
}

impl Resource for WorkOrders {
    const PATH: &str = "work-orders";
    const NAME: &str = "work-order";
    const TITLE: &str = "Work orders";
    type Settings = Settings;
    type Record = WorkOrder;
    type View = View;

    fn id(order: &WorkOrder) -> String {
        order.reference.to_string()
    }

    fn view(_: &Context, order: &WorkOrder) -> View {
        let order = order.clone();
        View {
            work_order_reference: order.reference,
            repair_request_reference: order.repair,
            property_reference: order.property,
            sor_code: order.sor_code,
            supplier_reference: order.supplier,
            status: order.status,
            raised_at: Stamp(order.raised_at),
            target_date: Stamp(order.target),
            closed_at: order.closed_at.map(Stamp),
        }
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        context.find(id, WorkOrder::key_of).await
    }

    fn links(context: &Context, order: &WorkOrder) -> Vec<(&'static str, String)> {
        vec![("repair", context.link::<Repairs>(&order.repair))]
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Filter {
    /// The reference of a repair.
    repair: Option<Reference>,
    status: Option<Status>,
}

impl Listed for WorkOrders {
    const SUMMARY: &[&str] =
        &["workOrderReference", "sorCode", "supplierReference", "status", "targetDate"];
    type Filter = Filter;

    async fn list(
        context: &Context,
        filter: Filter,
        window: &Window,
    ) -> Result<Page<WorkOrder>, Problem> {
        let keep = |order: &WorkOrder| filter.status.is_none_or(|status| order.status == status);
        let Some(repair) = &filter.repair else {
            return window.read(context.store(), WorkOrder::newest(), keep).await;
        };
        let mut orders = match context.store().get::<Repair>(&Repair::key_of(repair)).await? {
            Some(repair) => repair.work_orders(context.store()).await?,
            None => Vec::new(),
        };
        orders.retain(|order| keep(order));
        Ok(window.slice(orders, Self::id))
    }
}

async fn cancel(context: Context, order: Stored<WorkOrder>, _: NoInput) -> Planned {
    Ok(repairs::close(order, Status::Cancelled, context.now()).yielding(Effects::default()))
}
