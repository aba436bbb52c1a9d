mod job_sheet;
mod properties;
mod repairs;
mod sor_codes;
mod work_orders;

use ::repairs::Settings;
use hypermedia::Api;

type Context = hypermedia::Context<Settings>;

pub(crate) fn api() -> Api<Settings> {
    Api::new("Housing repairs")
        .collection(repairs::resource())
        .collection(work_orders::resource())
        .collection(properties::resource())
        .collection(sor_codes::resource())
        .single(hypermedia::settings())
}
