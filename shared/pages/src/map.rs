//! A map, drawn by Leaflet.

use askama::Template;
use messages::Language;
use validation::Position;

use crate::{MapSettings, Sources};

/// The hashes in the template pin Leaflet, so a setting cannot make a page run anything else.
#[derive(Template)]
#[template(path = "map.html")]
pub struct Map<'a> {
    /// The URL of the site's root, without a slash at its end.
    pub root: String,
    pub language: &'static Language,
    pub settings: &'a MapSettings,
    pub pins: Vec<Pin>,
    /// An area, line or point to draw, as GeoJSON.
    pub shape: Option<String>,
}

pub struct Pin {
    pub at: Position,
    pub href: String,
    pub label: String,
    /// Chooses its colour: `open` or `closed`.
    pub status: String,
}

impl MapSettings {
    /// What a page's policy must allow for a map with these settings.
    pub fn sources(&self) -> Sources {
        Sources {
            script: source(&leaflet(&self.leaflet_url, "js")),
            style: source(&leaflet(&self.leaflet_url, "css")),
            images: source(&self.tile_url.origin()),
        }
    }
}

fn leaflet(folder: &str, extension: &str) -> String {
    format!("{}/leaflet.{extension}", folder.trim_end_matches('/'))
}

/// A URL as a source of a content security policy, where a semicolon or a comma would end it.
pub(crate) fn source(url: &str) -> String {
    url.replace(';', "%3B").replace(',', "%2C")
}
