//! The filters of a search, and the test of whether an issue matches them.

use std::ops::RangeInclusive;

use jiff::{SignedDuration, Timestamp};
use validation::{Bounds, Circle, Rule};

use crate::terms::{Term, plain, terms};
use crate::{Issue, Report, ServiceCode, Status};

const MAX_TEXT: usize = 200;

/// Conditions that must all hold. Only public issues are found.
#[derive(Debug, Clone, Default)]
pub struct Query {
    pub(crate) terms: Vec<Term>,
    pub(crate) tags: Vec<String>,
    pub(crate) created: Option<RangeInclusive<Timestamp>>,
    pub(crate) updated: Option<RangeInclusive<Timestamp>>,
    /// The issue must be in one of these services. An empty list matches all.
    pub services: Vec<ServiceCode>,
    pub status: Option<Status>,
    pub bounds: Option<Bounds>,
    pub circle: Option<Circle>,
}

/// Aligns a period to whole seconds. Replies show times to the second, so an issue matches exactly
/// when its displayed time is in the period.
pub(crate) fn period(
    start: Option<Timestamp>,
    end: Option<Timestamp>,
) -> Option<RangeInclusive<Timestamp>> {
    let almost = SignedDuration::from_micros(999_999);
    let floor = |time: Timestamp| Timestamp::from_second(time.as_second()).unwrap_or(time);
    let earliest = Timestamp::constant(-62_135_596_800, 0);
    start.or(end).map(|_| {
        start.map_or(earliest, |start| floor(start + almost))
            ..=end.map_or(Timestamp::MAX, |end| floor(end) + almost)
    })
}

impl Report {
    pub(crate) fn terms(&self) -> Vec<Term> {
        let texts = [Some(self.title()), self.description.as_deref(), self.address.as_deref()];
        texts.into_iter().flatten().chain(self.all_tags()).flat_map(terms).collect()
    }
}

impl Query {
    /// Asks for every word of `text`.
    pub fn words(&mut self, text: &str) -> Result<(), Rule> {
        if text.chars().count() > MAX_TEXT {
            return Err(Rule::TooLong(MAX_TEXT));
        }
        self.terms = terms(text);
        // Text that is only punctuation has no terms, and a query without terms matches everything.
        // Add an empty term, which matches nothing.
        self.terms.extend(self.terms.is_empty().then(|| Term::Word(String::new())));
        Ok(())
    }

    pub fn tagged(&mut self, tag: &str) {
        self.tags.push(plain(tag));
    }

    pub fn created(&mut self, start: Option<Timestamp>, end: Option<Timestamp>) {
        self.created = period(start, end);
    }

    pub fn updated(&mut self, start: Option<Timestamp>, end: Option<Timestamp>) {
        self.updated = period(start, end);
    }

    pub(crate) fn matches(&self, issue: &Issue) -> bool {
        !issue.is_hidden && self.describes(issue)
    }

    /// Whether the conditions hold, whoever may see the issue.
    pub(crate) fn describes(&self, issue: &Issue) -> bool {
        let report = &issue.report;
        let own_terms = if self.terms.is_empty() { Vec::new() } else { report.terms() };
        self.status.is_none_or(|status| issue.status == status)
            && (self.services.is_empty() || self.services.contains(&report.service()))
            && self.created.as_ref().is_none_or(|period| period.contains(&issue.created_at))
            && self.updated.as_ref().is_none_or(|period| period.contains(&issue.updated_at))
            && self
                .bounds
                .as_ref()
                .is_none_or(|bounds| report.position.is_some_and(|at| bounds.contains(at)))
            && self
                .circle
                .is_none_or(|circle| report.position.is_some_and(|at| circle.reach(at).is_some()))
            && self.tags.iter().all(|tag| report.all_tags().any(|own| plain(own) == *tag))
            && self.terms.iter().all(|term| term.is_among(&own_terms))
    }
}
