use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::Service;

use crate::Jurisdiction;

#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[serde(default)]
pub struct Settings {
    /// The jurisdictions that this registry answers for.
    pub jurisdictions: BTreeMap<Jurisdiction, Hosting>,
}

/// How one jurisdiction is searched.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct Hosting {
    /// Whether it can be searched by distance.
    pub geographic: bool,
    /// Whether a name that finds nobody is tried by its sound.
    pub soundex: bool,
    /// Whether the national site may fetch every record.
    pub all_results: bool,
    /// Whether searches are told that it is offline.
    pub offline: bool,
    /// Whether the names of employers and schools are shown.
    pub publish_location_names: bool,
}

impl Default for Hosting {
    fn default() -> Self {
        Self {
            geographic: true,
            soundex: false,
            all_results: false,
            offline: false,
            publish_location_names: false,
        }
    }
}

impl store::Settings for Settings {
    const SERVICE: Service = Service::Registry;
}
