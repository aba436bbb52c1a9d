//! Where a service's maps come from.

use derive_more::{Deref, Display};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use validation::{Position, Rule, Text, WebUrl};

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct MapSettings {
    /// Where the map of a new report starts.
    pub centre: Option<Position>,
    /// A folder with leaflet.js and leaflet.css of version 1.9.4. Browsers refuse any other files.
    pub leaflet_url: WebUrl,
    pub tile_url: TileUrl,
    /// Whom the tiles are by, and a page that says so.
    pub credit: Text<200>,
    pub credit_url: WebUrl,
}

impl Default for MapSettings {
    #[expect(clippy::expect_used, reason = "the values are constants, and every test reads them")]
    fn default() -> Self {
        let url = |text: &str| text.parse().expect("a URL");
        Self {
            centre: None,
            leaflet_url: url("https://unpkg.com/leaflet@1.9.4/dist/"),
            tile_url: TileUrl("https://tile.openstreetmap.org/{z}/{x}/{y}.png".to_owned()),
            credit: "© OpenStreetMap contributors".parse().expect("short text"),
            credit_url: url("https://www.openstreetmap.org/copyright"),
        }
    }
}

/// The URL of a map tile, with {z}, {x} and {y} in its path or query.
#[derive(Debug, Clone, Deref, Display, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(inline)]
#[deref(forward)]
pub struct TileUrl(String);

impl TileUrl {
    /// The scheme, host and port.
    pub fn origin(&self) -> String {
        url::Url::parse(self).map(|url| url.origin().ascii_serialization()).unwrap_or_default()
    }
}

impl TryFrom<String> for TileUrl {
    type Error = Rule;

    fn try_from(text: String) -> Result<Self, Rule> {
        const PLACEHOLDERS: [&str; 3] = ["{z}", "{x}", "{y}"];
        let is_url = text.parse::<WebUrl>().is_ok_and(|url| !url.authority().contains('{'));
        let has_other_placeholders = PLACEHOLDERS
            .iter()
            .fold(text.clone(), |rest, placeholder| rest.replace(placeholder, ""))
            .contains('{');
        if is_url
            && !has_other_placeholders
            && PLACEHOLDERS.iter().all(|placeholder| text.contains(placeholder))
        {
            Ok(Self(text))
        } else {
            Err(Rule::Form("a URL with {z}, {x} and {y} after its host, and no other braces"))
        }
    }
}
