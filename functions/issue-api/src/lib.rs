//! Serves the Open311 routes that `issue-create` does not, and the issues service's part of
//! `/manage`.
//!
//! `draft` and `georeport` hold the routes of the two API generations, and both use `reader` to
//! decide who may see an issue. `report` is the residents' report form, and `manage` is the staff
//! API. The wire formats are in the `open311` crate, and the rules are in `issues`.

mod draft;
mod georeport;
mod manage;
mod reader;
mod report;

use axum::Extension;
use issues::Settings;
use photos::Album;
use store::{Role, Service};
use web::{Call, Problem, Router};

pub fn router(album: Album) -> Router {
    let open311 = issue_create::serve(draft::routes(), georeport::routes(), album.clone());
    let report = report::routes().layer(Extension(album));
    let public = open311.merge(report).merge(georeport::discovery_at_root());
    manage::api().mount(subscriptions::mount(Service::Issues, public))
}

/// Rate-limits text searches by callers without a key, because one search can read many records.
async fn limit_search(call: &Call, key: Option<&str>, settings: &Settings) -> Result<(), Problem> {
    match call.optional_key(Service::Issues, Role::Client, key).await? {
        Some(_) => Ok(()),
        None => call.limit_address("search", settings.searches_per_minute.get()).await,
    }
}
