//! Staff actions that hide or publish an issue, its comments or its pictures.

use jiff::Timestamp;
use store::{Error, Plan, Rejection, Store, Stored};
use validation::{Fault, fold};

use crate::case::Part;
use crate::{Case, Issue, IssueId, Reporter, Step, Visibility};

/// FixMyStreet can send contact details as attributes too, so erasing a reporter must remove these.
pub(crate) const CONTACT_ATTRIBUTES: [&str; 6] =
    ["firstname", "lastname", "fullname", "fmsextratitle", "email", "phone"];

/// Takes an issue off every public route, or puts it back. It cannot see whether the issue is held or
/// private, so to put one back use [`Case::set_hidden`], as the routes do.
pub fn hide(issue: Stored<Issue>, is_hidden: bool, now: Timestamp) -> Plan {
    let id = issue.id.canonical();
    let mut plan = issue.changed(|issue| {
        (issue.is_hidden, issue.updated_at) = (is_hidden, issue.updated_at.max(now))
    });
    tallies::mark(&mut plan, store::Service::Issues, id);
    plan
}

/// Permanently removes the reporter's name and contact details.
pub fn erase(issue: Stored<Issue>, now: Timestamp) -> Plan {
    issue.changed(|issue| {
        issue.erase_reporter();
        issue.updated_at = issue.updated_at.max(now);
    })
}

impl Issue {
    pub(crate) fn erase_reporter(&mut self) {
        (self.report.reporter, self.report.display_name, self.is_erased) =
            (Reporter::default(), None, true);
        self.report.attributes.retain(|code, _| !CONTACT_ATTRIBUTES.contains(&&*fold(code)));
    }
}

impl Case {
    /// Hiding it, or showing it again, does not change whether it is held or private.
    pub async fn set_hidden(
        mut self,
        store: &Store,
        is_hidden: bool,
        now: Timestamp,
    ) -> Result<Plan, Error> {
        let mut plan = if is_hidden { self.recall_forwards(store).await? } else { Plan::new() };
        self.handling.is_hidden = is_hidden;
        self.handling.flags.retain(|_| !is_hidden);
        plan.include(self.save(now));
        Ok(plan)
    }

    /// Marks the issue as a duplicate. Record a closing step as well, because a step that leaves
    /// the issue open clears the mark.
    pub fn set_duplicate_of(&mut self, original: &Issue) {
        self.issue.duplicate_of = Some(original.id.clone());
    }

    /// Plans to show what is held: the report, its pictures and its comments.
    pub async fn publish(mut self, store: &Store, now: Timestamp) -> Result<Plan, Error> {
        let mut plan = Plan::new();
        for mut step in self.steps(store).await? {
            if step.visibility() == Visibility::Held {
                step.set_visibility(Visibility::Public);
                plan.prepare(&step);
            }
        }
        let held = std::mem::take(&mut self.handling.held_pictures);
        self.set_pictures(self.pictures().and(held));
        self.handling.withheld.take_if(|why| *why == Visibility::Held);
        self.handling.has_held_comments = false;
        plan.include(self.save(now));
        Ok(plan)
    }

    /// Whether the issue is marked private while its service is public.
    pub fn can_be_made_public(&self) -> bool {
        self.visibility() == Visibility::Private && !self.has_private_service()
    }

    pub fn make_public(mut self, now: Timestamp) -> Plan {
        self.handling.withheld = None;
        self.save(now)
    }

    /// Plans to hide a comment, or to show one that is hidden or held.
    pub async fn set_comment_hidden(
        mut self,
        store: &Store,
        id: &IssueId,
        is_hidden: bool,
        now: Timestamp,
    ) -> Result<Plan, Error> {
        let (mut steps, mut plan) = (self.steps(store).await?, Plan::new());
        for step in steps.iter_mut().filter(|step| step.id == *id) {
            step.set_visibility(if is_hidden { Visibility::Hidden } else { Visibility::Public });
            plan.prepare(step);
        }
        self.handling.has_held_comments =
            steps.iter().any(|step| step.visibility() == Visibility::Held);
        plan.include(self.save(now));
        Ok(plan)
    }

    /// Plans to take the picture at `url` off the report and its history.
    pub async fn remove_picture(
        mut self,
        store: &Store,
        url: &str,
        now: Timestamp,
    ) -> Result<Plan, Rejection> {
        let (shown, held) = (self.pictures().without(url), self.held_pictures().without(url));
        let has_it = |step: &Step| step.all_pictures().without(url) != step.all_pictures();
        let steps: Vec<_> = self.steps(store).await?.into_iter().filter(has_it).collect();
        if shown != self.pictures() || held != *self.held_pictures() {
            self.handling.corrected.insert(Part::Pictures);
        } else if steps.is_empty() {
            return Err(Fault::new("/photo", "is not a photo of the issue or its history").into());
        }
        self.set_pictures(shown);
        self.handling.held_pictures = held;
        let mut plan = self.save(now);
        for step in steps {
            let rest = step.all_pictures().without(url);
            plan.prepare(&step.with_pictures(rest));
        }
        Ok(plan)
    }
}
