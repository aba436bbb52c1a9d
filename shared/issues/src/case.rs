//! An issue together with how it is being handled.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use derive_more::Deref;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use store::{Error, Plan, Service, Store, Stored};
use validation::WebUrl;

use crate::assignment::Assignee;
use crate::figures::Countable;
use crate::{
    DistrictCode, Flag, Issue, IssueId, Pictures, ServiceDefinition, ServiceType, Stage, Status,
    TeamCode, Visibility,
};

/// Moderation and workflow state, stored as a separate item next to the issue. The item is not
/// written until something differs from the default.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub(crate) struct Handling {
    /// The id of the key that sent the report.
    pub(crate) sender: Option<String>,
    /// Held or private. The issue itself is then marked hidden, which keeps it off the public lists.
    pub(crate) withheld: Option<Visibility>,
    /// Staff have hidden the issue.
    pub(crate) is_hidden: bool,
    pub(crate) stage: Option<Stage>,
    /// Picture links after the first, which is the report's `media_url`.
    pub(crate) more_links: Vec<WebUrl>,
    pub(crate) held_pictures: Pictures,
    pub(crate) has_held_comments: bool,
    /// What staff have changed, and an import must not change back.
    pub(crate) corrected: BTreeSet<Part>,
    /// How many webhook events have been queued for the issue.
    pub(crate) events: u32,
    /// Somebody has been added to those who get its emails and texts.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) has_recipients: bool,
    /// Somebody other than the reporter has asked to follow it.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) has_followers: bool,
    /// How many other people have said that it affects them.
    pub(crate) affected: u32,
    #[serde(skip_serializing_if = "BTreeSet::is_empty")]
    pub(crate) flags: BTreeSet<Flag>,
    /// Where it lay when it was last routed.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) districts: Vec<DistrictCode>,
    pub(crate) team: Option<TeamCode>,
    pub(crate) assignee: Option<Assignee>,
    /// Staff chose who has it, so a correction does not route it again.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_assigned_by_hand: bool,
    pub(crate) standing: Option<Standing>,
    /// Set if it was closed here, and not by an import.
    pub(crate) closed_at: Option<Timestamp>,
}

/// What the keys of the work lists need from the issue. A closed issue with no team has none.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Standing {
    pub(crate) status: Status,
    pub(crate) created_at: Timestamp,
    pub(crate) expected_at: Option<Timestamp>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Part {
    Service,
    Place,
    Text,
    Pictures,
    Team,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct SavedHandling {
    pub(crate) issue: IssueId,
    pub(crate) handling: Handling,
}

/// An issue with its handling and its service. Every change to it writes the issue's item.
#[derive(Debug, Clone, Deref)]
pub struct Case {
    #[deref]
    pub(crate) issue: Issue,
    pub(crate) handling: Handling,
    pub(crate) service: Option<Arc<ServiceDefinition>>,
    /// The handling as it was read.
    before: Handling,
    /// What the tallies needed of it as it was read. A new one has nothing.
    counted: Option<Countable>,
    /// The revisions of the issue's item and the handling's item when they were read, which guard
    /// the write.
    items: [Stored<()>; 2],
}

impl Case {
    pub(crate) fn new(issue: Issue, service: Option<ServiceDefinition>) -> Self {
        let (handling, before) = Default::default();
        Self {
            issue,
            handling,
            service: service.map(Arc::new),
            before,
            counted: None,
            items: [(); 2].map(Stored::derived),
        }
    }

    /// Loads a case. A malformed id gives `None`.
    pub async fn find(store: &Store, id: &str) -> Result<Option<Self>, Error> {
        let Ok(id) = id.parse() else { return Ok(None) };
        let issue = store.get(&Issue::key_of(&id)).await?;
        Self::complete(store, Vec::from_iter(issue)).await?.pop().transpose()
    }

    /// Loads the cases with these ids, once each. Missing or unreadable ones are left out.
    pub async fn named(
        store: &Store,
        ids: impl IntoIterator<Item = &IssueId>,
    ) -> Result<Vec<Self>, Error> {
        let keys: Vec<_> = BTreeSet::from_iter(ids).into_iter().map(Issue::key_of).collect();
        let items = store.fetch(keys.clone()).await?;
        Self::of(store, keys.iter().filter_map(|key| items.readable(key)).collect()).await
    }

    /// Loads the cases of these issues for display only; do not save them. Unreadable ones are left
    /// out.
    pub async fn of(store: &Store, issues: Vec<Issue>) -> Result<Vec<Self>, Error> {
        let cases =
            Self::complete(store, issues.into_iter().map(Stored::derived).collect()).await?;
        let leave_out = |error| tracing::error!(%error, "left a record out of a list");
        Ok(cases.into_iter().filter_map(|case| case.map_err(leave_out).ok()).collect())
    }

    /// The case of each issue, or why it cannot be read.
    pub async fn complete(
        store: &Store,
        issues: Vec<Stored<Issue>>,
    ) -> Result<Vec<Result<Self, Error>>, Error> {
        let keys = |issue: &Stored<Issue>| {
            [SavedHandling::key_of(&issue.id), ServiceType::key_of(&issue.report.service())]
        };
        let items = store.fetch(issues.iter().flat_map(keys).collect::<Vec<_>>()).await?;
        let mut services = HashMap::new();
        let complete = |issue: Stored<Issue>| {
            let [handling, service] = keys(&issue);
            if !services.contains_key(&service) {
                let definition = items.get::<ServiceDefinition>(&service)?;
                services.insert(service.clone(), definition.map(|it| Arc::new(it.record)));
            }
            let saved = items.get::<SavedHandling>(&handling)?;
            let read =
                [issue.part(()), saved.as_ref().map_or(Stored::derived(()), |it| it.part(()))];
            let mut handling = saved.map(|it| it.record.handling).unwrap_or_default();
            handling.is_hidden =
                issue.is_hidden && (handling.is_hidden || handling.withheld.is_none());
            let (service, before) = (services.get(&service).cloned().flatten(), handling.clone());
            let case =
                Self { issue: issue.record, handling, service, before, counted: None, items: read };
            Ok(Self { counted: Some(case.countable()), ..case })
        };
        Ok(issues.into_iter().map(complete).collect())
    }

    /// The issue alone, for a change that does not concern its handling.
    pub fn into_stored(self) -> Stored<Issue> {
        self.items[0].part(self.issue)
    }

    pub fn service(&self) -> Option<&ServiceDefinition> {
        self.service.as_deref()
    }

    pub fn stage(&self) -> Stage {
        Stage::of(self.status, self.handling.stage)
    }

    /// The id of the key that sent the report, if one did.
    pub fn sender(&self) -> Option<&str> {
        self.handling.sender.as_deref()
    }

    /// The report's pictures, except those held for moderation.
    pub fn pictures(&self) -> Pictures {
        let links = self.report.media_url.iter().chain(&self.handling.more_links);
        Pictures::new(self.report.photos.clone(), links.cloned().collect())
    }

    pub fn held_pictures(&self) -> &Pictures {
        &self.handling.held_pictures
    }

    pub(crate) fn set_pictures(&mut self, pictures: Pictures) {
        let mut links = pictures.links.into_iter();
        (self.issue.report.photos, self.issue.report.media_url) = (pictures.photos, links.next());
        self.handling.more_links = links.collect();
    }

    /// Whether the report, its pictures or a comment is held for staff to publish.
    pub fn is_waiting(&self) -> bool {
        self.handling.is_waiting()
    }

    /// Sets `updated_at` and plans the write.
    pub(crate) fn save(&mut self, now: Timestamp) -> Plan {
        self.issue.updated_at = self.updated_at.max(now);
        self.write()
    }

    pub(crate) fn write(&mut self) -> Plan {
        self.issue.is_hidden = self.handling.is_hidden || self.handling.withheld.is_some();
        let mut plan = self.write_handling();
        plan.put(&self.issue, self.items[0].unchanged());
        if self.counted != Some(self.countable()) {
            tallies::mark(&mut plan, Service::Issues, self.id.canonical());
        }
        plan
    }

    /// Plans to bring the work lists up to date, and leaves the issue's own item as it is.
    pub(crate) fn relist(&mut self) -> Plan {
        let mut plan = self.write_handling();
        if !plan.is_empty() {
            plan.check(Issue::key_of(&self.id), self.items[0].unchanged());
        }
        plan
    }

    pub(crate) fn is_listed(&self) -> bool {
        self.handling.standing == self.standing()
    }

    fn standing(&self) -> Option<Standing> {
        let Issue { status, created_at, expected_at, .. } = self.issue;
        let is_listed = status == Status::Open || self.handling.team.is_some();
        is_listed.then_some(Standing { status, created_at, expected_at })
    }

    fn write_handling(&mut self) -> Plan {
        let mut plan = Plan::new();
        self.handling.standing = self.standing();
        if self.handling != self.before {
            let saved = SavedHandling { issue: self.id.clone(), handling: self.handling.clone() };
            plan.put(&saved, self.items[1].unchanged());
        }
        let (before, after) = (&self.before, &self.handling);
        for (entry, was_listed, is_listed) in [
            (self.waiting_entry(), before.is_waiting(), after.is_waiting()),
            (self.flagged_entry(), !before.flags.is_empty(), !after.flags.is_empty()),
        ] {
            match (was_listed, is_listed) {
                (_, true) => plan.point(entry),
                (true, false) => plan.tidy(entry.at),
                (false, false) => {}
            }
        }
        plan
    }
}

impl Handling {
    fn is_waiting(&self) -> bool {
        let has_held = self.withheld == Some(Visibility::Held)
            || !self.held_pictures.is_empty()
            || self.has_held_comments;
        has_held && !self.is_hidden
    }
}

/// Wraps an issue for display without loading its handling or service.
impl From<Issue> for Case {
    fn from(issue: Issue) -> Self {
        let mut case = Self::new(issue, None);
        case.handling.is_hidden = case.issue.is_hidden;
        case
    }
}
