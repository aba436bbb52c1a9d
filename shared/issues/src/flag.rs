//! Asking staff to look at an issue. A flag has no words, so it can hold nobody's details, and it
//! hides nothing, so it cannot silence a report.

use std::collections::BTreeSet;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::Plan;

use crate::Case;

#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema,
)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
#[non_exhaustive]
pub enum Flag {
    PersonalDetails,
    Offensive,
    Spam,
    Other,
    SaidToBeFixed,
    SaidNotToBeFixed,
}

impl Case {
    pub fn flags(&self) -> &BTreeSet<Flag> {
        &self.handling.flags
    }

    /// A flag that it has already writes nothing.
    pub fn flag(mut self, flag: Flag) -> Plan {
        if self.handling.flags.insert(flag) { self.write() } else { Plan::new() }
    }

    pub fn dismiss_flags(mut self) -> Plan {
        self.handling.flags.clear();
        self.write()
    }
}
