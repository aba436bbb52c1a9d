//! An issue's status, its history, and who is told when it changes.

use jiff::Timestamp;
use outbox::Delivery;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Guard, Plan, Service, Stored};
use url::Url;
use validation::{Code, Text, WebUrl};

use crate::{Issue, IssueId};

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

/// One step in an issue's history.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Update {
    pub issue: IssueId,
    pub id: Code<64>,
    pub status: Status,
    pub note: Option<Text<4000>>,
    pub is_note_public: bool,
    /// The id of the key that made it.
    pub by: String,
    pub at: Timestamp,
}

impl Update {
    pub fn new(issue: &Issue, status: Status, by: &str, at: Timestamp) -> Self {
        let id = Code::known(store::random_digits(12));
        Self {
            issue: issue.id.clone(),
            id,
            status,
            note: None,
            is_note_public: false,
            by: by.to_owned(),
            at,
        }
    }

    pub fn public_note(&self) -> Option<&Text<4000>> {
        self.note.as_ref().filter(|_| self.is_note_public)
    }
}

/// Plans an update. `issue_url` is how a callback names the issue.
pub fn update(
    mut stored: Stored<Issue>,
    update: &Update,
    issue_url: &str,
    now: Timestamp,
) -> Plan<Issue> {
    let (guard, issue) = (stored.unchanged(), &mut stored.record);
    let mut plan = Plan::new();
    // Only a change is passed on, which is what stops two providers from calling each other for ever.
    if update.status != issue.status {
        let url = issue
            .report
            .callback
            .as_ref()
            .and_then(|root| callback_url(root, issue_url, update.status));
        url.into_iter().for_each(|url| {
            plan.put(
                &Delivery::callback(Service::Issues, "issue.status", &issue.id, url, now),
                Guard::None,
            )
        });
        issue.status_notes = None;
    }
    issue.status = update.status;
    issue.status_notes = update.public_note().cloned().or(issue.status_notes.take());
    issue.updated_at = issue.updated_at.max(now);
    plan.put(issue, guard);
    plan.put(update, Guard::Absent);
    plan.yielding(stored.record)
}

/// `<root>/callback/<our host and path>?status=`, keeping any query that the root has.
fn callback_url(root: &WebUrl, issue_url: &str, status: Status) -> Option<WebUrl> {
    let mut url = Url::parse(root).ok()?;
    let (_, source) = issue_url.split_once("://")?;
    url.set_path(&format!("{}/callback/{source}", url.path().trim_end_matches('/')));
    url.query_pairs_mut().append_pair("status", status.name());
    url.set_fragment(None);
    url.as_str().parse().ok()
}
