//! Teams, the rules that choose one, and the time that they have.

use std::collections::BTreeMap;

use jiff::Timestamp;
use jiff::civil::{Time, Weekday};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use validation::{Code, Email, Faults, List, Text, Webhook};

use crate::{Configuration, DistrictCode, ServiceCode};

/// As long as a key's scope can be.
pub type TeamCode = Code<40>;
pub(crate) type Teams = BTreeMap<TeamCode, Team>;

/// A list of several teams' reports reads eight partitions for each.
const MAX_TEAMS: usize = 100;

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Team {
    /// The public sees this as the agency responsible.
    pub name: Text<200>,
    /// Is sent each report that the team is given.
    pub email: Option<Email>,
    /// Is told when the team is given a report, or loses one.
    pub webhook: Option<Webhook>,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct RoutingRule {
    #[schemars(extend("x-options" = "teams"))]
    pub team: TeamCode,
    /// With none, the rule is for every service.
    #[serde(default)]
    #[schemars(extend("x-options" = "services"))]
    pub services: List<ServiceCode, 0, 500>,
    /// With none, the rule is for every place.
    #[serde(default)]
    #[schemars(extend("x-options" = "districts"))]
    pub districts: List<DistrictCode, 0, 500>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[schemars(inline)]
#[non_exhaustive]
pub enum Weekend {
    Friday,
    Saturday,
    Sunday,
}

impl Weekend {
    pub(crate) fn usual() -> List<Self, 0, 3> {
        vec![Self::Saturday, Self::Sunday].try_into().unwrap_or_default()
    }

    fn day(self) -> Weekday {
        match self {
            Self::Friday => Weekday::Friday,
            Self::Saturday => Weekday::Saturday,
            Self::Sunday => Weekday::Sunday,
        }
    }
}

impl Configuration {
    /// The team of the first rule that fits.
    pub(crate) fn team_for(
        &self,
        service: &ServiceCode,
        districts: &[DistrictCode],
    ) -> Option<&TeamCode> {
        let fits = |rule: &&RoutingRule| {
            let is_here = rule.districts.iter().any(|district| districts.contains(district));
            (rule.services.is_empty() || rule.services.contains(service))
                && (rule.districts.is_empty() || is_here)
        };
        self.routing.iter().find(fits).map(|rule| &rule.team)
    }

    /// The end of the working day that is `days` working days after a report's own day. With no
    /// days, that is its own day, or else the next working one.
    pub(crate) fn target(&self, reported_at: Timestamp, days: u16) -> Option<Timestamp> {
        let own_day = self.time_zone.date_of(reported_at);
        let calendar = std::iter::successors(Some(own_day), |day| day.tomorrow().ok());
        let mut working = calendar.skip(usize::from(days > 0)).filter(|day| {
            !self.holidays.contains(day) && self.weekend.iter().all(|it| it.day() != day.weekday())
        });
        let day = working.nth(days.saturating_sub(1).into())?;
        Some(self.time_zone.instant(day.to_datetime(Time::constant(23, 59, 59, 0))))
    }

    pub(crate) fn check_teams(&self, faults: &mut Faults) {
        if self.teams.len() > MAX_TEAMS {
            faults.add("/teams", validation::Rule::TooMany(MAX_TEAMS));
        }
        for (code, team) in &self.teams {
            if code.contains(['*', ',']) {
                faults.add(format!("/teams/{code}"), "must have no * or comma, which scopes use");
            }
            if team.email.as_ref().is_some_and(|it| notices::Address::email(it).is_none()) {
                faults.add(format!("/teams/{code}/email"), "must be an address in plain letters");
            }
        }
        for (index, rule) in self.routing.iter().enumerate() {
            if !self.teams.contains_key(&rule.team) {
                faults.add(format!("/routing/{index}/team"), "must be one of the teams");
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn a_target_counts_local_working_days() {
        let settings = json!({"timeZone": "America/New_York", "holidays": ["2026-11-26"]});
        let configuration: Configuration = serde_json::from_value(settings).unwrap();
        for (reported, days, due) in [
            // It is still Tuesday in New York, and Thursday is a holiday.
            ("2026-11-25T03:00:00Z", 1, "2026-11-26T04:59:59Z"),
            ("2026-11-25T03:00:00Z", 2, "2026-11-28T04:59:59Z"),
            ("2026-11-25T03:00:00Z", 0, "2026-11-25T04:59:59Z"),
            // The clocks go back over this weekend.
            ("2026-10-30T15:00:00Z", 1, "2026-11-03T04:59:59Z"),
            ("2026-10-31T15:00:00Z", 0, "2026-11-03T04:59:59Z"),
        ] {
            let target = configuration.target(reported.parse().unwrap(), days);
            assert_eq!(target, due.parse().ok(), "{reported} {days}");
        }
    }
}
