//! Serves the Open311 routes that `issue-create` does not, and the issues service's part of
//! `/manage`.
//!
//! `draft` and `georeport` hold the routes of the two API generations, and both use `reader` to
//! decide who may see an issue. `report`, `follow`, `flag`, `places` and `figures` are the rest of the
//! residents' site, and `manage` is the staff API. The wire formats are in the `open311` crate, and the rules are in `issues`.

mod draft;
mod figures;
mod flag;
mod follow;
mod georeport;
mod manage;
mod places;
mod reader;
mod report;

use axum::Extension;
use issues::Settings;
use photos::Album;
use store::{Role, Service};
use web::{Call, Problem, Router};

pub fn router(album: Album) -> Router {
    let open311 = issue_create::serve(draft::routes(), georeport::routes(), album.clone());
    let site =
        follow::routes().merge(flag::routes()).merge(places::routes()).merge(figures::routes());
    let site = report::routes().merge(open311::draft::visited(site, web::SMALL_BODY));
    let public = open311.merge(site).merge(georeport::discovery_at_root());
    let public =
        subscriptions::mount_with_page(Service::Issues, Some(open311::draft::FOLLOW), public);
    manage::api().mount(public).layer(Extension(album))
}

/// Rate-limits text searches by callers without a key, because one search can read many records.
async fn limit_search(call: &Call, key: Option<&str>, settings: &Settings) -> Result<(), Problem> {
    match call.optional_key(Service::Issues, Role::Client, key).await? {
        Some(_) => Ok(()),
        None => call.limit_address("search", settings.searches_per_minute.get()).await,
    }
}
