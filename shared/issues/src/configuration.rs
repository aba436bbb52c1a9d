//! All of the service's settings: those of the provider, and how it treats reports and clients.

use std::fmt;

use derive_more::Deref;
use jiff::civil::Date;
use schemars::JsonSchema;
use serde::de::value::MapAccessDeserializer;
use serde::de::{DeserializeSeed, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use store::Service;
use validation::{Code, Faults, List, Moment, Peer, Webhook};

use crate::team::Teams;
use crate::{RoutingRule, Settings, Weekend};

/// One object, of which [`Settings`] reads a part.
#[derive(Debug, Clone, Deref, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(description = "")]
#[non_exhaustive]
pub struct Configuration {
    #[deref]
    #[serde(flatten)]
    pub settings: Settings,
    /// What the public sees only once staff publish it.
    #[schemars(extend("x-group" = "What the public sees"))]
    pub hold: Hold,
    /// Whether an update's status is the finer word, as FixMyStreet's extended statuses expect.
    #[schemars(extend("x-group" = "Other systems"))]
    pub extended_statuses: bool,
    /// Whether GeoReport answers 200 in place of 201, as some phone apps need.
    #[schemars(extend("x-group" = "Other systems"))]
    pub ok_for_created: bool,
    /// Is told of each new issue, comment and change of status.
    #[schemars(extend("x-group" = "Other systems"))]
    pub webhook: Option<Webhook>,
    /// Whoever gave an email address with a report before this day is invited, at its next public
    /// update, to get news of it. Nobody is, unless this is set.
    #[schemars(extend("x-group" = "Taking reports"))]
    pub invite_reporters_before: Option<Moment>,
    /// What becomes of the comments that followers write on the residents' site.
    #[schemars(extend("x-group" = "What the public sees"))]
    pub comments: Comments,
    /// Whether anybody can see the weekly figures of public reports, at /open311/figures.
    #[schemars(extend("x-group" = "What the public sees"))]
    pub publish_figures: bool,
    /// Who does the work, by a code of your choice.
    #[schemars(extend("x-group" = "Teams and targets"))]
    pub teams: Teams,
    /// A new report goes to the team of the first rule that fits it.
    #[schemars(extend("x-group" = "Teams and targets"))]
    pub routing: List<RoutingRule, 0, 500>,
    /// The days of the week that do not count towards a service's target.
    #[schemars(extend("x-group" = "Teams and targets"))]
    pub weekend: List<Weekend, 0, 3>,
    /// Other days that do not count, such as 2027-01-01.
    #[schemars(with = "List<String, 0, 1000>")]
    #[schemars(extend("x-group" = "Teams and targets"))]
    pub holidays: List<Date, 0, 1000>,
}

impl Default for Configuration {
    fn default() -> Self {
        Self {
            settings: Settings::default(),
            hold: Hold::Nothing,
            extended_statuses: false,
            ok_for_created: false,
            webhook: None,
            invite_reporters_before: None,
            comments: Comments::Shown,
            publish_figures: false,
            teams: Teams::new(),
            routing: List::default(),
            weekend: Weekend::usual(),
            holidays: List::default(),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[schemars(inline)]
#[non_exhaustive]
pub enum Comments {
    Shown,
    Held,
    Off,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[schemars(inline)]
#[non_exhaustive]
pub enum Hold {
    #[default]
    Nothing,
    Photos,
    Reports,
}

impl store::Settings for Configuration {
    const SERVICE: Service = Service::Issues;

    fn check(&self, faults: &mut Faults) {
        self.settings.check(faults);
        self.check_teams(faults);
    }

    fn team_webhooks(&mut self) -> impl Iterator<Item = (&Code<40>, &mut Webhook)> {
        self.teams.iter_mut().filter_map(|(code, team)| Some((code, team.webhook.as_mut()?)))
    }

    fn webhook(&mut self) -> Option<&mut Webhook> {
        self.webhook.as_mut()
    }

    fn peers(&mut self) -> impl Iterator<Item = (&Code<40>, &mut Peer)> {
        self.settings.peers()
    }
}

/// Implemented by hand because, with serde's `flatten`, an error would not say which field it is
/// in.
impl<'de> Deserialize<'de> for Configuration {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(ConfigurationVisitor)
    }
}

struct ConfigurationVisitor;

impl<'de> Visitor<'de> for ConfigurationVisitor {
    type Value = Configuration;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Configuration, A::Error> {
        let mut splitter = FieldSplitter { fields, kept: Configuration::default() };
        let settings = Settings::deserialize(MapAccessDeserializer::new(&mut splitter))?;
        Ok(Configuration { settings, ..splitter.kept })
    }
}

/// Reads the configuration's own fields into `kept`, and passes the rest on to `Settings`.
struct FieldSplitter<A> {
    fields: A,
    kept: Configuration,
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for FieldSplitter<A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, A::Error> {
        while let Some(name) = self.fields.next_key::<String>()? {
            match &*name {
                "hold" => self.kept.hold = self.fields.next_value()?,
                "extendedStatuses" => self.kept.extended_statuses = self.fields.next_value()?,
                "okForCreated" => self.kept.ok_for_created = self.fields.next_value()?,
                "webhook" => self.kept.webhook = self.fields.next_value()?,
                "inviteReportersBefore" => {
                    self.kept.invite_reporters_before = self.fields.next_value()?
                }
                "comments" => self.kept.comments = self.fields.next_value()?,
                "publishFigures" => self.kept.publish_figures = self.fields.next_value()?,
                "teams" => self.kept.teams = self.fields.next_value()?,
                "routing" => self.kept.routing = self.fields.next_value()?,
                "weekend" => self.kept.weekend = self.fields.next_value()?,
                "holidays" => self.kept.holidays = self.fields.next_value()?,
                _ => return seed.deserialize(name.into_deserializer()).map(Some),
            }
        }
        Ok(None)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.fields.next_value_seed(seed)
    }
}
