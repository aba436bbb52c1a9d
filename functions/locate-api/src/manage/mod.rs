mod members;
mod on_time;
mod pushes;
mod record_sheet;
mod responses;
mod ticket_view;
mod tickets;

use hypermedia::Api;
use locate::Settings;

type Context = hypermedia::Context<Settings>;

pub(crate) fn api() -> Api<Settings> {
    Api::new("811 responses")
        .collection(tickets::resource())
        .collection(responses::resource())
        .shortcut("overdue", "Overdue tickets", "tickets?overdue=true")
        .collection(members::resource())
        .collection(pushes::resource())
        .shortcut("unreceived", "Tickets that members have not received", "pushes?received=false")
        .single(on_time::resource())
        .deliveries()
        .notices()
        .single(hypermedia::settings())
        .data_protection::<tickets::Tickets>()
}
