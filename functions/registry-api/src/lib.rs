//! Serves the registry service's part of `/manage`, which is the staff API.
//!
//! Each module is one resource: `jurisdictions`, their `offenders`, their log of `changes`, and the
//! `settings` in which jurisdictions are stored. The rules are in the `registry` crate.

mod changes;
mod jurisdictions;
mod offenders;
mod overview;
mod settings;

use hypermedia::{Api, Section};
use web::Router;

type Context = hypermedia::Context<registry::Settings>;

/// Includes `offender-search`'s route, because the gateway sends a path with a trailing slash here.
pub fn router() -> Router {
    Api::new("Registry")
        .overview::<overview::Summary>()
        .collection(jurisdictions::resource())
        .collection(offenders::resource())
        .collection(changes::resource())
        .section(Section::Administration)
        .collection(imports::resource())
        .single(hypermedia::settings_saved_by(settings::save))
        .mount(offender_search::router())
}
