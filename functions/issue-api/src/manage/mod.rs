mod actions;
mod issues;
mod services;
mod updates;

use ::issues::Settings;
use hypermedia::Api;

type Context = hypermedia::Context<Settings>;

pub(crate) fn api() -> Api<Settings> {
    Api::new("Open311")
        .collection(issues::resource())
        .collection(updates::resource())
        .collection(services::resource())
        .deliveries()
        .single(hypermedia::settings())
}
