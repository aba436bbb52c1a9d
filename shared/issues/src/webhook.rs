//! Events for the provider's webhook and its teams'. They carry no free text, because staff may have to redact it
//! later.

use jiff::Timestamp;
use outbox::Delivery;
use serde::Serialize;
use store::{Guard, Plan, Service};

use crate::{Case, Configuration, IssueId, ServiceCode, Stage, Status, TeamCode, Visibility};

#[derive(Clone, Copy)]
pub(crate) enum Event<'a> {
    Created,
    /// With the comment's id.
    Commented(&'a str),
    Status,
    Assigned,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct EventData<'a> {
    id: &'a IssueId,
    service_code: ServiceCode,
    status: Status,
    detailed_status: Stage,
    visibility: Visibility,
    #[serde(skip_serializing_if = "Option::is_none")]
    update_id: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    team: Option<&'a TeamCode>,
}

impl Case {
    /// Queues an event, if there is a webhook. One of a status or an assignment replaces an
    /// undelivered earlier one; other events are never replaced.
    pub(crate) fn announce(
        &mut self,
        event: Event,
        configuration: &Configuration,
        now: Timestamp,
    ) -> Plan {
        let mut plan = Plan::new();
        if configuration.webhook.is_some() {
            plan.put(&self.delivery(event, now), Guard::None);
        }
        plan
    }

    /// Queues the event of a change of team for the provider, and for both teams.
    pub(crate) fn announce_assignment(
        &mut self,
        former: Option<&TeamCode>,
        configuration: &Configuration,
        now: Timestamp,
    ) -> Plan {
        let mut plan = self.announce(Event::Assigned, configuration, now);
        for code in former.cloned().into_iter().chain(self.handling.team.clone()) {
            if configuration.teams.get(&code).is_some_and(|team| team.webhook.is_some()) {
                plan.put(&self.delivery(Event::Assigned, now).for_team(&code), Guard::None);
            }
        }
        plan
    }

    fn delivery(&mut self, event: Event, now: Timestamp) -> Delivery {
        let (name, update_id) = match event {
            Event::Created => ("issue.created", None),
            Event::Commented(id) => ("issue.commented", Some(id)),
            Event::Status => ("issue.status", None),
            Event::Assigned => ("issue.assigned", None),
        };
        self.handling.events += 1;
        let data = EventData {
            id: &self.id,
            service_code: self.report.service(),
            status: self.status,
            detailed_status: self.stage(),
            visibility: self.visibility(),
            update_id,
            team: self.team(),
        };
        Delivery::webhook(Service::Issues, name, &self.id, self.handling.events, data, now)
            .on_topic(&format!("{name} {}", update_id.unwrap_or_default()))
    }
}
