use std::fmt;

use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Error, Key, Range, Record, Service, Store, Table, digest};
use validation::{Code, Faults, List, Text};

use crate::{Claim, Person};

/// Each level may do all that those before it may.
#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "lowercase")]
#[schemars(inline)]
#[non_exhaustive]
pub enum Level {
    Viewer,
    Editor,
    Administrator,
}

impl fmt::Display for Level {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// A right for one person, or for everybody who has a claim with a value.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Grant {
    /// Who this is, for your own reference.
    pub name: Option<Text<200>>,
    /// The id that the console shows them once they have signed in.
    pub person: Option<Text<100>>,
    /// In place of a person: a claim in the provider's token.
    pub claim: Option<Claim>,
    /// What that claim must hold, such as the name of a role.
    pub value: Option<Text<300>>,
    /// A viewer reads records, and an editor changes them. An administrator also has the settings,
    /// rights, audit trail and data protection.
    pub level: Level,
    /// Member codes, teams, suppliers or jurisdictions, or * for all.
    #[serde(default)]
    pub scope: List<Code<40>, 0, 200>,
}

impl fmt::Display for Grant {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let scope: Vec<&str> = self.scope.iter().map(|code| &**code).collect();
        write!(f, "{} of {} for ", self.level, scope.join(","))?;
        match (&self.person, self.claim, &self.value) {
            (Some(person), ..) => write!(f, "{person}"),
            (_, Some(claim), Some(value)) => write!(f, "{}={value}", claim.name()),
            _ => f.write_str("nobody"),
        }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Right {
    pub service: Service,
    /// The same for the same holder, level and scope, so that granting twice makes one right.
    pub id: String,
    pub grant: Grant,
    pub granted_at: Timestamp,
}

impl Right {
    pub const PARTITION: &str = "rights";

    pub fn new(service: Service, mut grant: Grant, now: Timestamp) -> Result<Self, Faults> {
        let mut faults = Faults::default();
        let is_id = |text: &str| {
            text.strip_prefix(Person::ID_PREFIX).is_some_and(|rest| rest.len() == Person::ID_DIGITS)
        };
        match (&grant.person, grant.claim, &grant.value) {
            (Some(person), None, None) if is_id(person) => {}
            (Some(_), None, None) => {
                faults.add("/person", "must be the id that the console shows them")
            }
            (Some(_), ..) => faults.add("/person", "cannot be given with a claim"),
            (None, Some(_), Some(_)) => {}
            (None, Some(_), None) => faults.add("/value", "is required with a claim"),
            (None, None, _) => faults.add("/person", "is required, unless there is a claim"),
        }
        if matches!(service, Service::Locate | Service::Registry) {
            if grant.scope.is_empty() {
                faults.add("/scope", "is required: give * for all");
            }
        } else if grant.scope.iter().all(|code| code.is("*")) {
            grant.scope = vec![Code::known("*")].try_into().unwrap_or_default();
        }
        faults.into_result()?;
        // An id is typed into commands, where one that began with a hyphen would be a flag.
        let id = format!("right-{}", digest(&[grant.to_string()], 12));
        Ok(Self { service, id, grant, granted_at: now })
    }

    pub fn key_of(service: Service, id: &str) -> Key {
        Key::new(Table::Of(service), Self::PARTITION, id)
    }

    pub fn all(service: Service) -> Range {
        Range::of(Table::Of(service), vec![Self::PARTITION.to_owned()])
    }

    pub async fn held_by(
        store: &Store,
        service: Service,
        person: &Person,
    ) -> Result<Vec<Grant>, Error> {
        let is_held = |grant: &Grant| match (&grant.person, grant.claim, &grant.value) {
            (Some(id), ..) => **id == *person.id,
            (_, Some(claim), Some(value)) => person.has(claim, value),
            _ => false,
        };
        let rights = store.all::<Self>(Self::all(service)).await?;
        Ok(rights.into_iter().map(|right| right.record.grant).filter(is_held).collect())
    }
}

impl Record for Right {
    fn key(&self) -> Key {
        Self::key_of(self.service, &self.id)
    }
}
