mod actions;
mod issues;
mod services;
mod updates;

use ::issues::Configuration;
use hypermedia::Api;

type Context = hypermedia::Context<Configuration>;

pub(crate) fn api() -> Api<Configuration> {
    Api::new("Open311")
        .collection(issues::resource())
        .collection(updates::resource())
        .collection(services::resource())
        .deliveries()
        .notices()
        .single(hypermedia::settings())
        .data_protection::<issues::Issues>()
}
