mod record_sheet;
mod ticket_view;
mod tickets;

use hypermedia::Api;
use locate::Settings;

type Context = hypermedia::Context<Settings>;

pub(crate) fn api() -> Api<Settings> {
    Api::new("811 responses").collection(tickets::resource()).single(hypermedia::settings())
}
