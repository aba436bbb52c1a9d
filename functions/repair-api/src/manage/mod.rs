mod accounts;
mod job_sheet;
mod notes;
mod properties;
mod repairs;
mod sor_codes;
mod suppliers;
mod work_orders;

use ::repairs::Settings;
use hypermedia::Api;

type Context = hypermedia::Context<Settings>;

pub(crate) fn api() -> Api<Settings> {
    Api::new("Housing repairs")
        .collection(repairs::resource())
        .collection(work_orders::resource())
        .shortcut("overdue", "Work orders past their target", "work-orders?overdue=true")
        .collection(properties::resource())
        .collection(sor_codes::resource())
        .collection(suppliers::resource())
        .collection(accounts::resource())
        .deliveries()
        .single(hypermedia::settings())
}
