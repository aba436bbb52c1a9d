use std::str::FromStr;

use derive_more::{Deref, Display};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use validation::Rule;

/// A state, territory or tribe, as the national site names it.
#[derive(
    Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Deref, Display, Serialize, Deserialize, JsonSchema,
)]
#[serde(try_from = "String")]
#[schemars(inline)]
#[deref(forward)]
pub struct Jurisdiction(String);

impl FromStr for Jurisdiction {
    type Err = Rule;

    fn from_str(text: &str) -> Result<Self, Rule> {
        let lines = include_str!("jurisdictions.txt").lines().filter(|line| !line.starts_with('#'));
        let found =
            lines.flat_map(str::split_whitespace).find(|id| id.eq_ignore_ascii_case(text.trim()));
        found
            .map(|id| Self(id.to_owned()))
            .ok_or(Rule::Form("an NSOPW jurisdiction identifier, such as GA"))
    }
}

impl TryFrom<String> for Jurisdiction {
    type Error = Rule;

    fn try_from(text: String) -> Result<Self, Rule> {
        text.parse()
    }
}
