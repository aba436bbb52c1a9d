use hypermedia::{Found, Listed, NoFilter, Operations, Resource, Window};
use repairs::{Settings, Supplier};
use store::Page;
use web::{Problem, escape};

use super::Context;
use super::work_orders::WorkOrders;

pub(super) struct Suppliers;

pub(super) fn resource() -> Operations<Suppliers> {
    Operations::checked_data("supplierReference", Supplier::check)
}

impl Resource for Suppliers {
    const PATH: &str = "suppliers";
    const NAME: &str = "supplier";
    const TITLE: &str = "Suppliers";
    type Settings = Settings;
    type Record = Supplier;
    type View = Supplier;

    fn id(supplier: &Supplier) -> String {
        supplier.supplier_reference.to_string()
    }

    fn view(_: &Context, supplier: &Supplier) -> Supplier {
        supplier.clone()
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        context.find(id, Supplier::key_of).await
    }

    fn links(context: &Context, supplier: &Supplier) -> Vec<(&'static str, String)> {
        let reference = escape(&supplier.supplier_reference);
        vec![("visits", format!("{}?visitsOf={reference}", context.collection::<WorkOrders>()))]
    }
}

impl Listed for Suppliers {
    const SUMMARY: &[&str] = &["supplierReference", "name"];
    type Filter = NoFilter;

    async fn list(
        context: &Context,
        _: NoFilter,
        window: &Window,
    ) -> Result<Page<Supplier>, Problem> {
        window.read(context.store(), Supplier::all(), |_| true).await
    }
}
