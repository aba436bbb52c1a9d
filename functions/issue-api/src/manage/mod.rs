mod issues;

use ::issues::Settings;
use hypermedia::Api;

type Context = hypermedia::Context<Settings>;

pub(crate) fn api() -> Api<Settings> {
    Api::new("Open311").collection(issues::resource()).deliveries().single(hypermedia::settings())
}
