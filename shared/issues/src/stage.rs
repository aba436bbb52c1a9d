//! Detailed statuses, such as `in_progress`, each of which counts as open or closed.

use std::str::FromStr;

use messages::Language;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use validation::{Rule, fold};

use crate::Status;

/// A status in the finer words of FixMyStreet and other systems. Each is open or closed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "&str")]
#[schemars(!try_from, !into, inline, with = "String", extend("enum" = WORDS.map(|(_, word)| word)))]
#[non_exhaustive]
pub enum Stage {
    Open,
    Reopen,
    ForTriage,
    Investigating,
    Planned,
    ActionScheduled,
    InProgress,
    Closed,
    Fixed,
    Duplicate,
    NoFurtherAction,
    NotCouncilsResponsibility,
    InternalReferral,
    Cancelled,
}

use Stage::*;

const WORDS: [(Stage, &str); 14] = [
    (Open, "open"),
    (Reopen, "reopen"),
    (ForTriage, "for_triage"),
    (Investigating, "investigating"),
    (Planned, "planned"),
    (ActionScheduled, "action_scheduled"),
    (InProgress, "in_progress"),
    (Closed, "closed"),
    (Fixed, "fixed"),
    (Duplicate, "duplicate"),
    (NoFurtherAction, "no_further_action"),
    (NotCouncilsResponsibility, "not_councils_responsibility"),
    (InternalReferral, "internal_referral"),
    (Cancelled, "cancelled"),
];

impl Stage {
    pub fn all() -> impl Iterator<Item = Self> {
        WORDS.into_iter().map(|(stage, _)| stage)
    }

    pub fn word(self) -> &'static str {
        WORDS.into_iter().find(|(stage, _)| *stage == self).map_or("", |(_, word)| word)
    }

    /// What the public is told it is.
    pub fn name(self, language: &Language) -> String {
        language.text(&format!("stage-{}", self.word().replace('_', "-")))
    }

    pub fn status(self) -> Status {
        match self {
            Open | Reopen | ForTriage | Investigating | Planned | ActionScheduled | InProgress => {
                Status::Open
            }
            Closed
            | Fixed
            | Duplicate
            | NoFurtherAction
            | NotCouncilsResponsibility
            | InternalReferral
            | Cancelled => Status::Closed,
        }
    }

    /// This stage, or `None` if it is just `Open` or `Closed`.
    pub fn finer(self) -> Option<Self> {
        Some(self).filter(|stage| ![Open, Closed].contains(stage))
    }

    /// The stored detailed stage if it agrees with `status`, and otherwise plain open or closed.
    pub(crate) fn of(status: Status, finer: Option<Self>) -> Self {
        finer.filter(|stage| stage.status() == status).unwrap_or(status.into())
    }
}

impl From<Status> for Stage {
    fn from(status: Status) -> Self {
        match status {
            Status::Open => Open,
            Status::Closed => Closed,
        }
    }
}

/// Parsing ignores case and punctuation.
impl FromStr for Stage {
    type Err = Rule;

    fn from_str(text: &str) -> Result<Self, Rule> {
        let letters = fold(text);
        Self::all()
            .find(|stage| fold(stage.word()) == letters)
            .ok_or(Rule::Form("a status such as open, in_progress, fixed or closed"))
    }
}

impl TryFrom<String> for Stage {
    type Error = Rule;

    fn try_from(text: String) -> Result<Self, Rule> {
        text.parse()
    }
}

impl From<Stage> for &str {
    fn from(stage: Stage) -> Self {
        stage.word()
    }
}
