mod members;
mod on_time;
mod overview;
mod pushes;
mod record_sheet;
mod responses;
mod ticket_view;
mod tickets;

use hypermedia::{Api, Locality, Section};
use locate::Settings;

type Context = hypermedia::Context<Settings>;

pub(crate) fn api() -> Api<Settings> {
    Api::<Settings>::new("811 responses")
        .locality(|it| Locality::new(&it.time_zone, Some(&it.map)))
        .overview::<overview::Summary>()
        .collection(tickets::resource())
        .collection(responses::resource())
        .shortcut("overdue", "Overdue tickets", "tickets?overdue=true")
        .collection(pushes::resource())
        .shortcut("unreceived", "Tickets that members have not received", "pushes?received=false")
        .single(on_time::resource())
        .section(Section::Reference)
        .collection(members::resource())
        .section(Section::Administration)
        .collection(imports::resource())
        .deliveries()
        .notices()
        .single(hypermedia::settings())
        .data_protection::<tickets::Tickets>()
}
