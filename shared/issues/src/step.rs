//! An issue's history: the provider's updates, and residents' comments.

use derive_more::Deref;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use store::{Error, Guard, Plan, Store, digest};
use validation::{Code, Text};

use crate::webhook::Event;
use crate::{
    Case, Configuration, Flag, Hold, IssueId, Pictures, Stage, Status, Update, Visibility,
};

/// An update or comment with its detailed status and pictures. [`Update`] reads a subset of the
/// fields of the same item.
#[derive(Debug, Clone, Deref, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Step {
    #[deref]
    #[serde(flatten)]
    pub(crate) update: Update,
    stage: Option<Stage>,
    /// The pictures other than the update's `media_url`.
    #[serde(default)]
    pictures: Pictures,
    pub(crate) comment: Option<Comment>,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Comment {
    has_changed_status: bool,
    visibility: Visibility,
    /// The status that a resident says it should have, where that is for staff to decide.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    claim: Option<Stage>,
}

/// When a change is made, and what is needed to tell others of it.
#[non_exhaustive]
pub struct Occasion<'a> {
    pub configuration: &'a Configuration,
    /// How a callback names the issue.
    pub issue_url: String,
    pub now: Timestamp,
}

impl<'a> Occasion<'a> {
    pub fn new(configuration: &'a Configuration, issue_url: String, now: Timestamp) -> Self {
        Self { configuration, issue_url, now }
    }
}

impl Step {
    /// `by` is the id of a key, or names a peer.
    pub fn new(case: &Case, stage: Stage, by: &str, at: Timestamp) -> Self {
        Self { stage: stage.finer(), ..Update::new(case, stage.status(), by, at).into() }
    }

    pub fn with_note(mut self, note: Option<Text<4000>>, is_public: bool) -> Self {
        (self.update.note, self.update.is_note_public) = (note, is_public);
        self
    }

    pub fn with_pictures(mut self, mut pictures: Pictures) -> Self {
        // Keep a comment's pictures out of `media_url`. Code that reads only `Update` cannot tell
        // that a comment is hidden, and would show them.
        let has_first = !self.is_comment() && !pictures.links.is_empty();
        self.update.media_url = has_first.then(|| pictures.links.remove(0));
        Self { pictures, ..self }
    }

    /// Turns the step into a resident's comment.
    pub fn into_comment(self) -> Self {
        let (pictures, comment) = (
            self.all_pictures(),
            Comment { has_changed_status: false, visibility: Visibility::Public, claim: None },
        );
        Self { comment: Some(comment), ..self }.with_pictures(pictures)
    }

    pub(crate) fn claiming(mut self, claim: Option<Stage>, is_held: bool) -> Self {
        self.comment = self.comment.map(|comment| Comment { claim, ..comment });
        self.set_visibility(if is_held { Visibility::Held } else { Visibility::Public });
        self
    }

    /// Fixed or reopened, if a resident says so in a comment that does not change the status.
    pub fn claim(&self) -> Option<Stage> {
        self.comment?.claim
    }

    /// Gives the step the caller's id, and returns the step already posted under that id, if any.
    /// Staff updates and app comments are numbered independently, so if the other kind has taken
    /// the id, a second id is derived from it.
    pub async fn claim_id(&mut self, store: &Store, id: &IssueId) -> Result<Option<Self>, Error> {
        for id in [id.clone(), Code::known(digest(&[&id.canonical()], 16))] {
            match store.get::<Self>(&Update::key_of(&self.issue, &id)).await? {
                Some(other) if other.is_comment() != self.is_comment() => {}
                earlier => {
                    self.update.id = id;
                    return Ok(earlier.map(|earlier| earlier.record));
                }
            }
        }
        Ok(None)
    }

    pub fn stage(&self) -> Stage {
        Stage::of(self.status, self.stage)
    }

    pub fn is_comment(&self) -> bool {
        self.comment.is_some()
    }

    /// Whether the step sets the issue's status. Updates always do, and comments only if they
    /// changed it.
    pub fn sets_status(&self) -> bool {
        self.comment.is_none_or(|comment| comment.has_changed_status)
    }

    /// Only a comment can be held or hidden. An update is always public.
    pub fn visibility(&self) -> Visibility {
        self.comment.map_or(Visibility::Public, |comment| comment.visibility)
    }

    pub(crate) fn set_visibility(&mut self, visibility: Visibility) {
        if let Some(comment) = &mut self.comment {
            comment.visibility = visibility;
            self.update.is_note_public = visibility == Visibility::Public;
        }
    }

    pub(crate) fn is_withheld(&self) -> bool {
        self.visibility() != Visibility::Public
    }

    /// Whether Open311's routes list it. Of a withheld comment they show only a change of status.
    pub fn is_listed(&self) -> bool {
        !self.is_withheld() || self.sets_status()
    }

    pub fn all_pictures(&self) -> Pictures {
        Pictures::new(Vec::new(), Vec::from_iter(self.media_url.clone())).and(self.pictures.clone())
    }

    pub fn public_pictures(&self) -> Pictures {
        if self.is_withheld() { Pictures::default() } else { self.all_pictures() }
    }
}

impl From<Update> for Step {
    fn from(update: Update) -> Self {
        Self { update, stage: None, pictures: Pictures::default(), comment: None }
    }
}

impl Case {
    /// Its history, oldest first.
    pub async fn steps(&self, store: &Store) -> Result<Vec<Step>, Error> {
        if !self.has_history() {
            return Ok(Vec::new());
        }
        let stored = store.all::<Step>(Update::of(std::slice::from_ref(&self.id))).await?;
        let mut steps: Vec<_> = stored.into_iter().map(|step| step.record).collect();
        steps.sort_by_key(|step| step.at);
        Ok(steps)
    }

    /// Plans to add a step, and yields it as it is stored.
    pub fn record(mut self, mut step: Step, occasion: &Occasion) -> Plan<Step> {
        let (now, before, mut plan) = (occasion.now, self.stage(), Plan::new());
        if step.is_comment() {
            self.admit_comment(&mut step, occasion);
            plan.include(self.announce(Event::Commented(&step.id), occasion.configuration, now));
        }
        let is_current = step.sets_status() && self.is_latest(&step, now);
        if is_current {
            // A resident's comment must not become the provider's status note.
            let note = step.note.clone().filter(|_| !step.is_comment());
            let update = Update { note, ..step.update.clone() };
            self.handling.closed_at = (update.status == Status::Closed)
                .then(|| self.closed_at().unwrap_or(update.at.min(now)));
            plan.include(self.issue.take_status(&update, &occasion.issue_url, now));
            self.handling.stage = step.stage;
            self.handling
                .flags
                .retain(|it| ![Flag::SaidToBeFixed, Flag::SaidNotToBeFixed].contains(it));
        }
        if self.stage() != before {
            plan.include(self.announce(Event::Status, occasion.configuration, now));
        }
        if step.is_comment() && before.status() != self.status && self.is_work() {
            self.tell_team(occasion.configuration, now, &mut plan);
        }
        let has_words = !step.is_comment() && step.public_note().is_some();
        let has_pictures = !step.is_comment() && !step.all_pictures().is_empty();
        if is_current && (self.stage() != before || has_words || has_pictures) {
            self.tell_of(&step, occasion, &mut plan);
        }
        plan.include(self.save(now));
        plan.put(&step, Guard::Absent);
        plan.yielding(step)
    }

    /// Limits what a comment can do: it may reopen a closed issue or mark an open one fixed, and
    /// any other status is ignored. Also holds the comment for moderation if the configuration asks
    /// for that.
    fn admit_comment(&mut self, step: &mut Step, occasion: &Occasion) {
        step.update.at = step.at.min(occasion.now);
        let has_changed_status = [Stage::Reopen, Stage::Fixed].contains(&step.stage())
            && step.status != self.status
            && self.is_latest(step, occasion.now);
        if !has_changed_status {
            (step.update.status, step.stage) = (self.status, self.stage().finer());
        }
        let is_held = match occasion.configuration.hold {
            _ if self.handling.withheld == Some(Visibility::Private) => false,
            _ if step.is_withheld() => true,
            Hold::Nothing => false,
            Hold::Photos => !step.all_pictures().is_empty(),
            Hold::Reports => true,
        };
        step.comment = step.comment.map(|comment| Comment { has_changed_status, ..comment });
        step.set_visibility(if is_held { Visibility::Held } else { Visibility::Public });
        self.handling.has_held_comments |= is_held;
    }
}
