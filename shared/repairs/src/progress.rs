//! Where a repair stands. It is an item beside the repair's, and is what the lists of work are made of.

use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Priority, Reference, Repair, Settings, Slot, Status, WorkOrder};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[schemars(inline)]
#[non_exhaustive]
pub enum Stage {
    // It is open, and nobody has been asked to do it.
    Triage,
    Ordered,
    Completed,
    Cancelled,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Progress {
    pub reference: Reference,
    pub priority: Priority,
    /// Once it has been changed: each priority that it has had, and when it first did. The one that it
    /// was reported with has no time.
    pub(crate) priorities: Vec<(Priority, Option<Timestamp>)>,
    pub stage: Stage,
    /// When the landlord was told, which can be before the repair was raised.
    pub reported_at: Timestamp,
    /// What its priority allows.
    pub own_target: Timestamp,
    /// That, or the last of its orders' targets if their codes make it sooner.
    pub target: Timestamp,
    pub closed_at: Option<Timestamp>,
    /// When staff completed it with no open order.
    pub settled_at: Option<Timestamp>,
    /// Whether the work that has been completed on it has turned out not to be enough.
    pub(crate) needs_more: bool,
    pub(crate) reopened_at: Option<Timestamp>,
    /// How many times it has been announced as an emergency, and when last.
    pub(crate) announced: Option<(u32, Timestamp)>,
    pub missed_visits: Vec<MissedVisit>,
    pub hazard: Option<Reference>,
    /// The name in the album of the tenant's photo.
    pub photo: Option<String>,
    /// The secret of the tenant's link.
    pub(crate) secret: Option<String>,
    pub(crate) has_recipient: bool,
}

/// A visit at which nobody could get in.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MissedVisit {
    pub order: Reference,
    pub slot: Option<Slot>,
    pub at: Timestamp,
}

impl Progress {
    /// The repairs function may reach only files whose names begin with this.
    pub const PHOTO_PREFIX: &str = "repairs.";

    /// For a new repair, or one that was stored without it.
    pub(crate) fn of(repair: &Repair, orders: &[WorkOrder], settings: &Settings) -> Self {
        let target = settings.target(repair.priority, None, repair.raised_at);
        let mut progress = Self {
            reference: repair.reference.clone(),
            priority: repair.priority,
            priorities: Vec::new(),
            stage: Stage::Triage,
            reported_at: repair.raised_at,
            own_target: target,
            target,
            closed_at: None,
            settled_at: None,
            needs_more: false,
            reopened_at: None,
            announced: repair.priority.is_emergency().then_some((1, repair.raised_at)),
            missed_visits: Vec::new(),
            hazard: None,
            photo: None,
            secret: None,
            has_recipient: false,
        };
        progress.follow(repair, orders);
        progress
    }

    /// Works out again all that depends on the repair and its orders.
    pub(crate) fn follow(&mut self, repair: &Repair, orders: &[WorkOrder]) {
        let wanted = || orders.iter().filter(|order| order.status != Status::Cancelled);
        let last_due = wanted().map(|order| order.target).max();
        self.priority = repair.priority;
        self.target = last_due.map_or(self.own_target, |due| due.min(self.own_target));
        // It was still open while it waited for an order that was later cancelled.
        let last_closed = orders.iter().filter_map(|order| order.closed_at).max();
        let done_at = self.settled_at.or(last_closed.filter(|_| last_due.is_some()));
        (self.stage, self.closed_at) = match (repair.cancelled_at, done_at) {
            (Some(at), _) => (Stage::Cancelled, Some(at)),
            _ if wanted().any(|order| order.status == Status::Open) => (Stage::Ordered, None),
            (_, Some(at)) if !self.needs_more => (Stage::Completed, Some(at)),
            _ => (Stage::Triage, None),
        };
    }

    pub fn is_open(&self) -> bool {
        self.closed_at.is_none()
    }

    pub fn is_overdue(&self, now: Timestamp) -> bool {
        self.is_open() && self.target < now
    }
}
