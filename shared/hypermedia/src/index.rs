use pages::MapSettings;
use serde::Serialize;
use serde_json::Value;
use store::Settings;
use validation::Zone;

use crate::options::Options;
use crate::representation::{Link, Representation};
use crate::{Context, Level};

/// A service's front page: a link to each thing at its top level.
pub(crate) struct Index<S> {
    pub(crate) title: &'static str,
    pub(crate) entries: Vec<Entry>,
    pub(crate) locality: fn(&S) -> Locality,
}

/// What a client needs to show a service's times and places. Not every caller may read the settings.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Locality {
    #[serde(skip_serializing_if = "Option::is_none")]
    time_zone: Option<Zone>,
    #[serde(skip_serializing_if = "Option::is_none")]
    map: Option<MapSettings>,
}

impl Locality {
    pub fn new(zone: &Zone, map: Option<&MapSettings>) -> Self {
        Self { time_zone: Some(zone.clone()), map: map.cloned() }
    }
}

/// The part of a menu in which a link belongs.
#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Section {
    Work,
    Reference,
    Administration,
    Developers,
}

pub(crate) struct Entry {
    pub(crate) relation: &'static str,
    pub(crate) path: &'static str,
    pub(crate) title: &'static str,
    pub(crate) section: Section,
    /// The level that is needed for the whole service, if any is. Others do not get the link.
    pub(crate) needs: Option<Level>,
}

impl<S: Settings> Index<S> {
    pub(crate) fn show(&self, context: &Context<S>) -> Representation {
        let options = Options::new(context.url(""), self.title, &Value::Null);
        let index = Representation::new(&(self.locality)(&context.settings), options);
        let entries = self
            .entries
            .iter()
            .filter(|entry| entry.needs.is_none_or(|level| context.has_everywhere(level)));
        entries.fold(index.link("type", context.schema_url("index")), |index, entry| {
            let (title, section) = (Some(entry.title), Some(entry.section));
            index.relate(
                entry.relation,
                Link { href: context.url(entry.path), title, section, ..Link::default() },
            )
        })
    }
}
