//! An issue's status, its history, and who is told when it changes.

use std::str::FromStr;

use jiff::Timestamp;
use outbox::Delivery;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Error, Guard, Plan, Service, Store, Stored};
use url::Url;
use validation::{Code, Rule, Text, WebUrl};

use crate::{Issue, IssueId, Stage};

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

/// Also parses the detailed statuses of other systems, ignoring case.
impl FromStr for Status {
    type Err = Rule;

    fn from_str(word: &str) -> Result<Self, Rule> {
        word.parse().map(Stage::status)
    }
}

/// A status that deserialises from any known status word, such as `fixed`.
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
        if !self.has_history() {
            return Ok(Vec::new());
        }
        let mut updates = store.all::<Update>(Update::of(std::slice::from_ref(&self.id))).await?;
        updates.sort_by_key(|update| update.at);
        Ok(updates)
    }

    /// Whether the issue may have updates. A comment changes only `updated_at`, so that is checked
    /// too.
    pub(crate) fn has_history(&self) -> bool {
        self.status_at.is_some() || self.updated_at != self.created_at
    }

    /// Whether the update is recent enough to set the status. One dated before the current status
    /// is only added to the history.
    pub(crate) fn is_latest(&self, update: &Update, now: Timestamp) -> bool {
        update.at >= now
            || self.status_at.is_none_or(|latest| latest.as_second() <= update.at.as_second())
    }

    /// Takes the update's status, and plans the callback.
    pub(crate) fn take_status(&mut self, update: &Update, issue_url: &str, now: Timestamp) -> Plan {
        let mut plan = Plan::new();
        // Call back only when the status changes, so that two providers cannot call each other in a
        // loop.
        if update.status != self.status {
            let root = self.report.callback.as_ref();
            if let Some(url) = root.and_then(|root| callback_url(root, issue_url, update.status)) {
                plan.put(
                    &Delivery::callback(Service::Issues, "issue.status", &self.id, url, now),
                    Guard::None,
                );
            }
            (self.status, self.status_notes) = (update.status, None);
        }
        self.status_notes = update.public_note().cloned().or(self.status_notes.take());
        self.duplicate_of = self.duplicate_of.take().filter(|_| self.status == Status::Closed);
        self.status_at = Some(update.at.min(now));
        plan
    }
}

/// Plans an update. `issue_url` is how a callback names the issue. Unlike
/// [`Case::record`](crate::Case::record), it keeps no finer status and tells no webhook.
pub fn update(mut stored: Stored<Issue>, update: &Update, issue_url: &str, now: Timestamp) -> Plan {
    let mut plan = Plan::new();
    if stored.is_latest(update, now) {
        plan.include(stored.record.take_status(update, issue_url, now));
    }
    tallies::mark(&mut plan, Service::Issues, stored.id.canonical());
    plan.include(stored.changed(|issue| issue.updated_at = issue.updated_at.max(now)));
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
