mod actions;
mod assignment;
mod by_phone;
mod districts;
mod issues;
mod lists;
mod overview;
mod replies;
mod services;
mod status;
mod teams;
mod updates;

use ::issues::Configuration;
use hypermedia::{Api, Locality, Section};

type Context = hypermedia::Context<Configuration>;

pub(crate) fn api() -> Api<Configuration> {
    Api::<Configuration>::new("Open311")
        .locality(|it| Locality::new(&it.time_zone, Some(&it.map)))
        .overview::<overview::Summary>()
        .collection(issues::resource())
        .shortcut("mine", "Mine", "issues?mine=true")
        .shortcut("my-teams", "My teams’", "issues?myTeams=true&status=Open")
        .whole_service_shortcut("unassigned", "Unassigned", "issues?unassigned=true")
        .shortcut("overdue", "Overdue", "issues?overdue=true")
        .shortcut("held", "Held", "issues?held=true")
        .shortcut("flagged", "Flagged", "issues?flagged=true")
        .collection(updates::resource())
        .section(Section::Reference)
        .collection(services::resource())
        .collection(teams::resource())
        .collection(districts::resource())
        .collection(replies::resource())
        .section(Section::Administration)
        .collection(imports::resource())
        .deliveries()
        .notices()
        .single(hypermedia::settings())
        .data_protection::<issues::Issues>()
}
