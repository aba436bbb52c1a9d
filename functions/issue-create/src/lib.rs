//! Takes Open311 reports, and holds the wire formats that `issue-api` shares.

pub mod draft;
mod format;
pub mod georeport;
mod xml;

use axum::{Extension, Router};
use photos::Album;

pub use format::{Format, suffixed};

pub fn router(album: Album) -> Router {
    serve(Router::new(), Router::new(), album)
}

/// Adds more routes of each generation to this function's own, and gives them their error forms.
pub fn serve(draft: Router, georeport: Router, album: Album) -> Router {
    let georeport = web::with_errors(georeport::routes().merge(georeport), georeport::error_form);
    draft::with_errors(draft::routes().merge(draft))
        .nest("/open311/v2", georeport)
        .layer(Extension(album))
}
