//! When work is due.

use jiff::{SignedDuration, Timestamp};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use validation::{Faults, Moment};

use crate::{Priority, Settings};

/// Give either or both. The sooner applies.
#[derive(Debug, Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Target {
    #[serde(skip_serializing_if = "Option::is_none")]
    hours: Option<u16>,
    #[serde(skip_serializing_if = "Option::is_none")]
    working_days: Option<u8>,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "UPPERCASE", default)]
pub(crate) struct Targets {
    #[schemars(title = "Immediate (I)")]
    i: Target,
    #[schemars(title = "Emergency (E)")]
    e: Target,
    #[schemars(title = "Urgent (U)")]
    u: Target,
    #[schemars(title = "Normal (N)")]
    n: Target,
    #[schemars(title = "Gas servicing (G)")]
    g: Target,
    #[schemars(title = "Empty home (Z)")]
    z: Target,
    #[schemars(title = "Empty home (V)")]
    v: Target,
}

impl Default for Targets {
    fn default() -> Self {
        let hours = |hours| Target { hours: Some(hours), working_days: None };
        let days = |days| Target { hours: None, working_days: Some(days) };
        Self {
            i: hours(2),
            e: hours(24),
            u: days(5),
            n: days(21),
            g: days(30),
            z: days(30),
            v: days(30),
        }
    }
}

impl Targets {
    fn of(&self, priority: Priority) -> Target {
        match priority {
            Priority::I => self.i,
            Priority::E => self.e,
            Priority::U => self.u,
            Priority::N => self.n,
            Priority::G => self.g,
            Priority::Z => self.z,
            Priority::V => self.v,
        }
    }

    pub(crate) fn check(&self, faults: &mut Faults) {
        use Priority::*;
        for priority in [I, E, U, N, G, Z, V] {
            if let Target { hours: None, working_days: None } = self.of(priority) {
                faults.add(format!("/targets/{priority:?}"), "must have hours or workingDays");
            }
        }
    }
}

impl Settings {
    /// The earliest of the deadlines set by the priority and by the SOR code. A deadline in working
    /// days falls at the end of the last day.
    pub(crate) fn target(
        &self,
        priority: Priority,
        code_days: Option<u8>,
        raised: Timestamp,
    ) -> Timestamp {
        let target = self.targets.of(priority);
        let days = target.working_days.into_iter().chain(code_days);
        let days = days.map(|days| self.end_of_working_days(days, raised));
        let hours = target.hours.map(|hours| raised + SignedDuration::from_hours(hours.into()));
        days.chain(hours).min().unwrap_or(raised)
    }

    pub(crate) fn end_of_working_days(&self, days: u8, start: Timestamp) -> Timestamp {
        let first = self.time_zone.date_of(start);
        let last = self.working_days_after(first).take(days.into()).last().unwrap_or(first);
        Moment::Day(last).end(&self.time_zone)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn target(priority: Priority, code_days: Option<u8>, raised: &str) -> String {
        Settings::default().target(priority, code_days, raised.parse().unwrap()).to_string()
    }

    #[test]
    fn working_days_skip_easter() {
        assert_eq!(target(Priority::U, None, "2027-03-25T10:00:00Z"), "2027-04-05T22:59:59Z");
    }

    #[test]
    fn working_days_skip_the_substitutes_for_christmas_and_new_year() {
        assert_eq!(target(Priority::U, None, "2027-12-24T10:00:00Z"), "2028-01-05T23:59:59Z");
    }

    #[test]
    fn the_day_of_raising_is_londons() {
        assert_eq!(target(Priority::U, None, "2027-06-07T23:30:00Z"), "2027-06-15T22:59:59Z");
    }

    #[test]
    fn hours_run_through_holidays() {
        assert_eq!(target(Priority::I, None, "2027-12-25T10:00:00Z"), "2027-12-25T12:00:00Z");
        assert_eq!(target(Priority::E, None, "2027-12-25T10:00:00Z"), "2027-12-26T10:00:00Z");
    }

    #[test]
    fn a_code_can_only_shorten_the_target() {
        assert_eq!(target(Priority::N, Some(1), "2027-02-01T10:00:00Z"), "2027-02-02T23:59:59Z");
        assert_eq!(target(Priority::E, Some(10), "2027-02-01T10:00:00Z"), "2027-02-02T10:00:00Z");
    }
}
