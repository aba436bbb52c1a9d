//! Lets staff correct a report's service, position or address.

use jiff::Timestamp;
use schemars::JsonSchema;
use serde::Deserialize;
use store::{Plan, Rejection, Store};
use validation::{Fault, Position, Text};

use crate::case::Part;
use crate::{Case, Configuration, Issue, ServiceCode, ServiceDefinition};

/// What is left out stays as it is.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Correction {
    #[schemars(extend("x-options" = "services"))]
    pub service_code: Option<ServiceCode>,
    pub position: Option<Position>,
    pub address: Option<Text<500>>,
}

impl Case {
    pub async fn correct(
        mut self,
        store: &Store,
        correction: Correction,
        settings: &Configuration,
        now: Timestamp,
    ) -> Result<Plan, Rejection> {
        let (Correction { service_code, position, address }, before) =
            (correction, self.issue.clone());
        if service_code.is_none() && position.is_none() && address.is_none() {
            return Err(Fault::new("/serviceCode", "or position or address is required").into());
        }
        if position.is_some_and(|position| !settings.serves(position)) {
            return Err(
                Fault::new("/position", "is outside the areas that this provider serves").into()
            );
        }
        if let Some(code) = service_code {
            let service =
                ServiceDefinition::find(store, &code).await?.filter(|it| !it.is_retired());
            self.set_service(service.ok_or_else(|| {
                Fault::new("/serviceCode", "must be a service that takes reports")
            })?);
        }
        let report = &mut self.issue.report;
        if position.is_some() || address.is_some() {
            self.handling.corrected.insert(Part::Place);
            report.position = position.or(report.position);
        }
        if address.is_some() && address != report.address {
            (report.address, report.address_id, report.zipcode) = (address, None, None);
            // The old pin stays only if the new address is not in the city's list.
            report.position = position;
            report.find_pin(store, settings).await?;
            report.position = report.position.or(before.report.position);
        }
        let mut plan =
            if self.is_public() { Plan::new() } else { self.recall_forwards(store).await? };
        self.find_districts(store).await?;
        if self.report.service() != before.report.service() {
            self.set_target(settings);
        }
        if self.is_work() && !self.handling.is_assigned_by_hand && self.assignee().is_none() {
            plan.include(self.follow_rules(settings, now));
        }
        plan.include(self.save_reindexed(&before, now));
        Ok(plan)
    }

    fn set_service(&mut self, service: ServiceDefinition) {
        self.keep_answers_private(&service);
        let report = &mut self.issue.report;
        report.service_code = Some(service.service_code.clone());
        report.service_name = Some(service.service_name.clone());
        self.handling.corrected.insert(Part::Service);
        self.move_to(Some(service));
    }

    /// Renames any private answer whose code is a public question in the new service, so that
    /// moving the issue does not publish it.
    pub(crate) fn keep_answers_private(&mut self, service: &ServiceDefinition) {
        let is_public = |service: &ServiceDefinition, code: &str| {
            service.attributes.iter().any(|it| it.public && it.code.is(code))
        };
        let (old, report) = (self.service.as_deref(), &mut self.issue.report);
        let prefix = report.service();
        let answers = std::mem::take(&mut report.attributes).into_iter().map(|(code, values)| {
            let would_show =
                is_public(service, &code) && !old.is_some_and(|old| is_public(old, &code));
            (if would_show { format!("{prefix}: {code}") } else { code }, values)
        });
        report.attributes = answers.collect();
    }

    /// Plans to save the issue and update its search entries to match.
    pub(crate) fn save_reindexed(&mut self, before: &Issue, now: Timestamp) -> Plan {
        let mut plan = self.save(now);
        let mut old: std::collections::HashSet<_> =
            before.entries().map(|entry| entry.at).collect();
        self.entries().filter(|entry| !old.remove(&entry.at)).for_each(|entry| plan.point(entry));
        old.into_iter().for_each(|key| plan.tidy(key));
        plan
    }
}
