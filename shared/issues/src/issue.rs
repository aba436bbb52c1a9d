use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use validation::{Code, List, Position, Text, WebUrl};

pub type IssueId = Code<64>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum Status {
    Open,
    Closed,
}

impl Status {
    pub fn name(self) -> &'static str {
        match self {
            Self::Open => "Open",
            Self::Closed => "Closed",
        }
    }
}

/// What a reporter said.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Report {
    pub summary: Option<Text<200>>,
    /// GeoReport's limit.
    pub description: Option<Text<4000>>,
    pub tags: List<Text<100>, 0, 50>,
    pub display_name: Option<Text<100>>,
    pub position: Option<Position>,
    /// The root of the Open311 provider that is told of changes. Private.
    pub callback: Option<WebUrl>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Issue {
    pub id: IssueId,
    pub report: Report,
    pub status: Status,
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
}
