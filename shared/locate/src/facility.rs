//! One kind of line that a member has near the site, and what has been said about it.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use validation::Code;

use crate::codes::{Action, Codes, LATE, is_imposed};
use crate::extras::Shown;
use crate::rule::voices::Voices;
use crate::{Entry, Reference, Settings, Ticket};

pub type FacilityName = Code<60>;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Facility {
    /// Absent where the member is listed without facilities, and has yet to name one.
    pub name: Option<FacilityName>,
    /// The answer that counted when the ticket last changed, or `LATE` if it was overdue with no
    /// answer. Use [`Ticket::standing`] to evaluate it under the current settings.
    pub state: Option<State>,
    /// When the member first answered, and first gave a final answer, since the last reopening.
    pub answered_at: Option<Timestamp>,
    pub(crate) settled_at: Option<Timestamp>,
    #[serde(default)]
    pub(crate) voices: Voices,
    /// When it was found to have missed its deadline.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) late_at: Option<Timestamp>,
    /// The member has answered again after an objection or a reopening, so a retry of its earlier
    /// response could be stale.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) was_blocked: bool,
    /// The latest document no longer lists it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_unlisted: bool,
    /// Only in format 1: the time of the latest answer or reopening.
    #[serde(default, skip_serializing)]
    pub(crate) heard_at: Option<Timestamp>,
}

/// A facility's current answer. Comments, references and geometry stay in the history and only
/// their digests are stored here, so that even the largest ticket fits in one item.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct State {
    pub action: Action,
    pub at: Timestamp,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) comment: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) wkt: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) geo_json: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) references: Vec<String>,
    /// The history entry that holds the references.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) references_in: Option<String>,
    #[serde(default, skip_serializing_if = "Shown::is_empty")]
    pub(crate) shown: Shown,
}

impl State {
    /// Finds this state's references in the entries that [`Entry::with_references`] returns.
    pub fn references_among<'a>(&self, entries: &'a [Entry]) -> &'a [Reference] {
        let holder = entries.iter().find(|entry| self.references_in.as_ref() == Some(&entry.id));
        holder.map_or(&[], |entry| &entry.references)
    }

    pub(crate) fn new(action: Action, at: Timestamp) -> Self {
        let (comment, wkt, geo_json, references, references_in, shown) = Default::default();
        Self { action, at, comment, wkt, geo_json, references, references_in, shown }
    }

    /// A state that the service sets, rather than a member.
    pub(crate) fn imposed(code: &str, at: Timestamp) -> Self {
        Self::new(Action::known(code), at)
    }

    fn without_digests(&self) -> Self {
        Self {
            references_in: self.references_in.clone(),
            shown: self.shown.clone(),
            ..Self::new(self.action.clone(), self.at)
        }
    }
}

/// A facility's status under the current settings.
#[derive(Debug)]
#[non_exhaustive]
pub struct Standing<'a> {
    /// The answer that counts, or the `REMARK` or `CANCEL` that has voided it. Never `LATE`.
    pub state: Option<&'a State>,
    pub is_final: bool,
    pub is_safe: bool,
    /// It missed its deadline, and still has no final answer.
    pub is_late: bool,
}

impl Ticket {
    pub fn standing<'a>(&self, facility: &'a Facility, settings: &Settings) -> Standing<'a> {
        let codes = Codes::for_ticket(self, settings);
        let state = facility.voices.standing(&codes);
        let is_final = state.is_some_and(|state| codes.is_final(&state.action));
        let is_late = facility.late_at.is_some() && !is_final;
        Standing { state, is_final, is_safe: facility.allows(&codes), is_late }
    }
}

impl Facility {
    /// Treats a code that is limited to some ticket types as unsafe, because the ticket is not
    /// known here. [`Ticket::standing`] takes the type into account.
    pub fn is_safe(&self, settings: &Settings) -> bool {
        self.allows(&Codes::for_any_ticket(settings))
    }

    pub fn is_final(&self, settings: &Settings) -> bool {
        let codes = Codes::for_any_ticket(settings);
        self.voices.standing(&codes).is_some_and(|state| codes.is_final(&state.action))
    }

    /// Whether a response that names these facilities is about this one.
    pub(crate) fn is_among<Name: std::ops::Deref<Target = str>>(&self, names: &[Name]) -> bool {
        self.name.as_ref().is_none_or(|own| names.iter().any(|name| own.is(name)))
    }

    /// Sets `answered_at` and `settled_at` from the current answer, unless they are already set.
    pub(crate) fn note_answer(&mut self, codes: &Codes) {
        let Some(State { action, at, .. }) = self.voices.standing(codes) else { return };
        if codes.is_member_code(action) {
            self.answered_at.get_or_insert(*at);
            self.settled_at = self.settled_at.or(codes.is_final(action).then_some(*at));
        }
    }

    /// Voids its answers, with a `REMARK`.
    pub(crate) fn reopen(&mut self, state: State) {
        (self.answered_at, self.settled_at) = (None, None);
        self.impose(state);
    }

    pub(crate) fn impose(&mut self, state: State) {
        self.late_at = None;
        self.voices.reopen(state);
    }

    /// Brings [`Self::state`] up to date.
    pub(crate) fn refresh(&mut self, codes: &Codes) {
        let standing = self.voices.standing(codes);
        let late = self.late_at.filter(|_| standing.is_none_or(|state| is_imposed(&state.action)));
        self.state =
            late.map(|at| State::imposed(LATE, at)).or(standing.map(State::without_digests));
    }
}
