use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use validation::{Code, List, Position, Text, WebUrl};

use crate::Status;

pub type IssueId = Code<64>;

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
    /// The latest public note on the present status.
    pub status_notes: Option<Text<4000>>,
    pub created_at: Timestamp,
    pub updated_at: Timestamp,
}
