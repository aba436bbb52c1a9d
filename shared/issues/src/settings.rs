use std::collections::BTreeMap;
use std::num::NonZeroU32;

use derive_more::{Deref, Display};
use messages::Language;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::Service;
use validation::dates::{self, DateOrder};
use validation::{Code, Faults, List, Moment, Peer, Position, Rule, Text, Zone};

use crate::MapSettings;
use crate::area::Area;

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct Settings {
    /// The provider's name.
    #[schemars(extend("x-group" = "About you"))]
    pub name: Option<Text<200>>,
    /// A phone number, email or postal address.
    #[schemars(extend("x-group" = "About you"))]
    pub contact_info: Option<Text<500>>,
    /// The language of pages and messages, unless a resident chooses another.
    #[schemars(extend("x-group" = "About you"))]
    pub default_locale: Locale,
    /// The languages that residents can choose.
    #[schemars(extend("x-group" = "About you"))]
    pub locales: List<Locale, 0, 50>,
    /// Where reports are accepted. With none, they are accepted everywhere.
    #[schemars(extend("x-group" = "Taking reports"))]
    pub areas: List<Area, 0, 100>,
    /// What apps offer as a reporter types a tag.
    #[schemars(extend("x-group" = "Taking reports"))]
    pub suggested_tags: List<Text<100>, 0, 500>,
    /// The zone of dates that come without an offset.
    #[schemars(extend("x-group" = "About you"))]
    pub time_zone: Zone,
    /// Whether people may report without an API key.
    #[schemars(extend("x-group" = "Taking reports"))]
    pub anonymous_reports: bool,
    /// How many reports one network address may make in a minute without a key.
    #[schemars(extend("x-group" = "Limits"))]
    pub reports_per_minute: NonZeroU32,
    /// How many text searches it may make in a minute without a key.
    #[schemars(extend("x-group" = "Limits"))]
    pub searches_per_minute: NonZeroU32,
    #[schemars(extend("x-group" = "Map"))]
    pub map: MapSettings,
    /// The providers to which staff can forward issues, by name.
    #[schemars(extend("x-group" = "Other systems"))]
    pub peers: BTreeMap<Code<40>, Peer>,
}

impl Settings {
    pub fn provider(&self) -> &str {
        self.name.as_deref().unwrap_or("Open311")
    }

    pub fn serves(&self, position: Position) -> bool {
        self.areas.is_empty() || self.areas.iter().any(|area| area.contains(position))
    }

    /// `locales`, and before them the default if they lack it.
    pub fn all_locales(&self) -> impl Iterator<Item = &Locale> {
        let unlisted = Some(&self.default_locale).filter(|locale| !self.locales.contains(locale));
        unlisted.into_iter().chain(self.locales.iter())
    }

    /// The supported locale for a requested one, by RFC 4647's lookup, else the default.
    pub fn locale(&self, requested: Option<&str>) -> &Locale {
        let requested = requested.unwrap_or_default().replace('_', "-");
        let mut ranges =
            std::iter::successors(Some(&*requested), |range| Some(range.rsplit_once('-')?.0));
        let found = ranges
            .find_map(|range| self.all_locales().find(|locale| locale.eq_ignore_ascii_case(range)));
        found.unwrap_or(&self.default_locale)
    }
}

impl Default for Settings {
    fn default() -> Self {
        let locale = |tag: &str| Locale(tag.to_owned());
        Self {
            name: None,
            contact_info: None,
            default_locale: locale("en"),
            locales: Vec::from(["en", "es", "fr"].map(locale)).try_into().unwrap_or_default(),
            areas: List::default(),
            suggested_tags: List::default(),
            time_zone: Zone::known("UTC"),
            anonymous_reports: true,
            reports_per_minute: const { NonZeroU32::new(30).unwrap() },
            searches_per_minute: const { NonZeroU32::new(300).unwrap() },
            map: MapSettings::default(),
            peers: BTreeMap::new(),
        }
    }
}

impl store::Settings for Settings {
    const SERVICE: Service = Service::Issues;

    fn check(&self, faults: &mut Faults) {
        let locales = self
            .locales
            .iter()
            .enumerate()
            .map(|(index, locale)| (format!("/locales/{index}"), locale));
        for (pointer, locale) in
            locales.chain([("/defaultLocale".to_owned(), &self.default_locale)])
        {
            if Language::find(locale).is_none() {
                let tags = Vec::from_iter(Language::all().iter().map(Language::tag));
                faults.add(
                    pointer,
                    format_args!("must be in a language that has messages: {}", tags.join(", ")),
                );
            }
        }
    }

    fn peers(&mut self) -> impl Iterator<Item = (&Code<40>, &mut Peer)> {
        self.peers.iter_mut()
    }
}

/// A BCP 47 language tag, such as en-US.
#[derive(Debug, Clone, PartialEq, Deref, Display, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(inline)]
#[deref(forward)]
pub struct Locale(String);

impl Locale {
    /// Languages in which the service can always answer. `messages::Language::all` has every one.
    pub const LANGUAGES: [&str; 3] = ["en", "es", "fr"];

    pub fn language(&self) -> String {
        self.split('-').next().unwrap_or_default().to_ascii_lowercase()
    }

    /// Respells a date such as 12/20/26, which phone apps send as their screen shows it, as ISO 8601.
    /// `None` for one that needs no respelling, or is no date.
    pub fn respell_date(&self, text: &str) -> Option<String> {
        let region = self.split('-').skip(1).find(|subtag| subtag.len() <= 3).unwrap_or_default();
        let order = match (&*self.language(), &*region.to_ascii_uppercase()) {
            ("en", "" | "US" | "CA" | "PH" | "PR") | ("es", "PA" | "PR") => DateOrder::Mdy,
            ("fr", "CA") => DateOrder::Ymd,
            _ => DateOrder::Dmy,
        };
        dates::time(text, Some(order)).ok().filter(|_| text.parse::<Moment>().is_err())
    }
}

impl TryFrom<String> for Locale {
    type Error = Rule;

    fn try_from(tag: String) -> Result<Self, Rule> {
        let is_subtag =
            |s: &str| (1..=8).contains(&s.len()) && s.bytes().all(|b| b.is_ascii_alphanumeric());
        let is_tag = tag.len() <= 35 && tag.split('-').all(is_subtag);
        if is_tag { Ok(Self(tag)) } else { Err(Rule::Form("a language tag, such as en-US")) }
    }
}
