//! An issue's status, its history, and who is told when it changes.

use std::str::FromStr;

use jiff::Timestamp;
use outbox::Delivery;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Error, Guard, Plan, Service, Store, Stored};
use url::Url;
use validation::{Code, Rule, Text, WebUrl};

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

/// Takes the finer statuses of other systems too, in any case.
impl FromStr for Status {
    type Err = Rule;

    fn from_str(word: &str) -> Result<Self, Rule> {
        match &*word.trim().to_uppercase().replace([' ', '-'], "_") {
            "OPEN" | "REOPEN" | "IN_PROGRESS" | "PLANNED" | "ACTION_SCHEDULED"
            | "INVESTIGATING" => Ok(Self::Open),
            "CLOSED"
            | "FIXED"
            | "DUPLICATE"
            | "NO_FURTHER_ACTION"
            | "NOT_COUNCILS_RESPONSIBILITY"
            | "CANCELLED" => Ok(Self::Closed),
            _ => Err(Rule::Form("a status such as open, in_progress, fixed or closed")),
        }
    }
}

/// A field that holds any word for a status.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct StatusWord(pub Status);

impl From<StatusWord> for String {
    fn from(word: StatusWord) -> Self {
        word.0.name().to_lowercase()
    }
}

impl TryFrom<String> for StatusWord {
    type Error = Rule;

    fn try_from(word: String) -> Result<Self, Rule> {
        word.parse().map(Self)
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
    pub media_url: Option<WebUrl>,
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
            media_url: None,
            by: by.to_owned(),
            at,
        }
    }

    pub fn public_note(&self) -> Option<&Text<4000>> {
        self.note.as_ref().filter(|_| self.is_note_public)
    }
}

impl Issue {
    /// Its updates, oldest first.
    pub async fn history(&self, store: &Store) -> Result<Vec<Stored<Update>>, Error> {
        if self.status_at.is_none() {
            return Ok(Vec::new());
        }
        let mut updates = store.all::<Update>(Update::of(std::slice::from_ref(&self.id))).await?;
        updates.sort_by_key(|update| update.at);
        Ok(updates)
    }
}

/// Plans an update. `issue_url` is how a callback names the issue.
pub fn update(mut stored: Stored<Issue>, update: &Update, issue_url: &str, now: Timestamp) -> Plan {
    let (guard, issue, mut plan) = (stored.unchanged(), &mut stored.record, Plan::new());
    // One that is dated before the present status joins the history and changes nothing else.
    if update.at >= now
        || issue.status_at.is_none_or(|latest| latest.as_second() <= update.at.as_second())
    {
        // Only a change is passed on, so two providers cannot call each other for ever.
        if update.status != issue.status {
            if let Some(url) = issue
                .report
                .callback
                .as_ref()
                .and_then(|root| callback_url(root, issue_url, update.status))
            {
                plan.put(
                    &Delivery::callback(Service::Issues, "issue.status", &issue.id, url, now),
                    Guard::None,
                );
            }
            (issue.status, issue.status_notes) = (update.status, None);
        }
        issue.status_notes = update.public_note().cloned().or(issue.status_notes.take());
        issue.duplicate_of = issue.duplicate_of.take().filter(|_| issue.status == Status::Closed);
        issue.status_at = Some(update.at.min(now));
    }
    issue.updated_at = issue.updated_at.max(now);
    plan.put(issue, guard);
    plan.put(update, Guard::Absent);
    plan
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
