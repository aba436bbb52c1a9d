use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use validation::{Code, Text};

use crate::Stage;

/// Words that staff often send to residents.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct SavedReply {
    pub code: Code<64>,
    /// What staff choose it by.
    pub title: Text<200>,
    /// The public sees this.
    pub text: Text<2000>,
    /// The status that goes with it. Without one, the report's stays as it is.
    pub status: Option<Stage>,
}
