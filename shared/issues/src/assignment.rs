//! Who is to deal with an issue, and by when.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use store::{ApiKey, Error, Plan, Store};
use validation::Fault;

use crate::case::Part;
use crate::{Case, Configuration, District, DistrictCode, Status, TeamCode};

/// The person or key that has taken an issue.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Assignee {
    pub(crate) id: String,
    name: String,
}

impl Case {
    pub fn team(&self) -> Option<&TeamCode> {
        self.handling.team.as_ref()
    }

    /// The name of whoever has taken it.
    pub fn assignee(&self) -> Option<&str> {
        self.handling.assignee.as_ref().map(|it| &*it.name)
    }

    pub fn is_taken_by(&self, id: &str) -> bool {
        self.handling.assignee.as_ref().is_some_and(|it| it.id == id)
    }

    /// Whether it was given to somebody here, so that an import must leave it with them.
    pub(crate) fn is_assigned(&self) -> bool {
        self.handling.is_assigned_by_hand
            || self.handling.assignee.is_some()
            || self.handling.corrected.contains(&Part::Team)
    }

    pub fn districts(&self) -> &[DistrictCode] {
        &self.handling.districts
    }

    /// Whether somebody has yet to deal with it. What staff have hidden, such as spam, is no work.
    pub fn is_work(&self) -> bool {
        self.status == Status::Open && !self.handling.is_hidden
    }

    pub fn is_overdue(&self, now: Timestamp) -> bool {
        self.is_work() && self.expected_at.is_some_and(|time| time < now)
    }

    /// Whether a key's scope has its team. An issue with no team needs the scope `*`.
    pub fn is_covered_by(&self, key: &ApiKey) -> bool {
        key.covers(self.team().map_or("*", |team| team))
    }

    /// Sets the expected time from the service's target, if it has one.
    pub(crate) fn set_target(&mut self, configuration: &Configuration) {
        let days = self.service().and_then(|service| service.target_days);
        let target = days.and_then(|days| configuration.target(self.created_at, days));
        self.issue.expected_at = target.or(self.expected_at);
    }

    /// Gives it to the team that the rules name. If they name none, it stays where it is.
    pub(crate) fn follow_rules(&mut self, configuration: &Configuration, now: Timestamp) -> Plan {
        match configuration.team_for(&self.report.service(), self.districts()) {
            Some(team) => self.hand_to(Some(team), configuration, now),
            None => Plan::new(),
        }
    }

    pub(crate) async fn find_districts(&mut self, store: &Store) -> Result<(), Error> {
        self.handling.districts = District::around(store, &[self.report.position]).await?.concat();
        Ok(())
    }

    /// Plans what happens to a new report, for one that came before its rule, target or address did.
    pub async fn route(
        mut self,
        store: &Store,
        configuration: &Configuration,
        now: Timestamp,
    ) -> Result<Plan, Error> {
        let before = self.issue.clone();
        self.issue.report.find_pin(store, configuration).await?;
        self.find_districts(store).await?;
        if self.expected_at.is_none() {
            self.set_target(configuration);
        }
        self.handling.is_assigned_by_hand = false;
        let mut plan = self.follow_rules(configuration, now);
        plan.include(if self.issue == before {
            self.write()
        } else {
            self.save_reindexed(&before, now)
        });
        Ok(plan)
    }

    /// Plans to give it to a team, or to none.
    pub fn assign(
        mut self,
        team: Option<&TeamCode>,
        configuration: &Configuration,
        now: Timestamp,
    ) -> Result<Plan, Fault> {
        if team.is_some_and(|team| !configuration.teams.contains_key(team)) {
            return Err(Fault::new("/team", "must be one of the teams"));
        }
        let mut plan = self.hand_to(team, configuration, now);
        (self.handling.assignee, self.handling.is_assigned_by_hand) = (None, true);
        plan.include(self.save(now));
        Ok(plan)
    }

    /// Plans to make it a person's own. The public does not see who has it.
    pub fn take(mut self, id: &str, name: &str) -> Plan {
        self.handling.assignee = Some(Assignee { id: id.to_owned(), name: name.to_owned() });
        self.write()
    }

    pub fn give_back(mut self) -> Plan {
        self.handling.assignee = None;
        self.write()
    }

    /// Changes the team, and plans to tell both teams.
    fn hand_to(
        &mut self,
        code: Option<&TeamCode>,
        configuration: &Configuration,
        now: Timestamp,
    ) -> Plan {
        if self.team() == code {
            return Plan::new();
        }
        let (code, team) = code.and_then(|code| configuration.teams.get_key_value(code)).unzip();
        let former = std::mem::replace(&mut self.handling.team, code.cloned());
        self.handling.corrected.insert(Part::Team);
        (self.issue.agency, self.handling.assignee) = (team.map(|team| team.name.clone()), None);
        let mut plan = self.announce_assignment(former.as_ref(), configuration, now);
        self.tell_team(configuration, now, &mut plan);
        plan
    }

    /// For an imported issue: takes the team that its agency names, and tells nobody.
    pub(crate) fn take_team_from_agency(&mut self, configuration: &Configuration) {
        let agency = self.agency.as_deref().unwrap_or_default();
        let mut teams = configuration.teams.iter();
        let named =
            teams.find(|(code, team)| code.is(agency) || team.name.eq_ignore_ascii_case(agency));
        self.handling.team = named.map(|(code, _)| code.clone());
    }
}
