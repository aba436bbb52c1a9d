//! Taking in the requests that another system recorded.

use serde::Deserialize;
use store::{Guard, Plan, Rejection, Store};
use validation::{Fault, Latitude, Longitude, Moment, Position, Text, WebUrl, Zone};

use crate::{Issue, IssueId, Report, ServiceCode, ServiceType, Status, StatusWord};

/// A request as GeoReport shows it.
#[derive(Debug, Clone, Deserialize)]
pub struct ImportedRequest {
    service_request_id: IssueId,
    status: Option<StatusWord>,
    status_notes: Option<Text<4000>>,
    service_code: Option<ServiceCode>,
    service_name: Option<Text<200>>,
    description: Option<Text<4000>>,
    agency_responsible: Option<Text<200>>,
    service_notice: Option<Text<4000>>,
    requested_datetime: Moment,
    updated_datetime: Option<Moment>,
    expected_datetime: Option<Moment>,
    address: Option<Text<500>>,
    address_id: Option<Text<100>>,
    zipcode: Option<Text<20>>,
    lat: Option<Latitude>,
    long: Option<Longitude>,
    media_url: Option<WebUrl>,
}

impl ImportedRequest {
    /// `held` with what the request says, less what has changed here since.
    fn over(self, held: Option<&Issue>, zone: &Zone) -> Issue {
        let created_at = self.requested_datetime.start(zone);
        let mut issue = held
            .cloned()
            .unwrap_or_else(|| Issue::new(self.service_request_id, Report::default(), created_at));
        let updated_at =
            self.updated_datetime.map_or(created_at, |time| time.start(zone).max(created_at));
        if issue.status_at.is_none_or(|changed| changed < updated_at) {
            (issue.status, issue.status_notes) =
                (self.status.map_or(Status::Open, |word| word.0), self.status_notes);
        }
        (issue.created_at, issue.updated_at) = (created_at, issue.updated_at.max(updated_at));
        (issue.agency, issue.notice) = (self.agency_responsible, self.service_notice);
        issue.expected_at = self.expected_datetime.map(|time| time.start(zone));
        issue.report = Report {
            service_code: self.service_code,
            service_name: self.service_name,
            description: self.description,
            position: self
                .lat
                .zip(self.long)
                .map(|(latitude, longitude)| Position { latitude, longitude }),
            address: self.address,
            address_id: self.address_id,
            zipcode: self.zipcode,
            media_url: self.media_url,
            ..issue.report
        };
        issue
    }
}

/// Plans to store a request under its own id and times, and its service if that is new. Nobody is
/// called back, and what staff hid or erased stays so.
pub async fn import(
    store: &Store,
    request: &ImportedRequest,
    zone: &Zone,
) -> Result<Plan, Rejection> {
    if request.lat.is_some() != request.long.is_some() {
        return Err(Fault::new("/lat", "and long must be given together").into());
    }
    let (key, service_key) = (
        Issue::key_of(&request.service_request_id),
        request.service_code.as_ref().map(ServiceType::key_of),
    );
    let known = store.fetch(service_key.iter().chain([&key]).cloned().collect::<Vec<_>>()).await?;
    let held = known.get::<Issue>(&key)?;
    let mut issue = request.clone().over(held.as_deref(), zone);

    let mut plan = Plan::new();
    if let Some((code, key)) = request.service_code.as_ref().zip(service_key) {
        let service =
            known.get::<ServiceType>(&key)?.map(|stored| stored.record).unwrap_or_else(|| {
                let service = ServiceType::named(code, request.service_name.as_ref());
                plan.put(&service, Guard::Absent);
                service
            });
        issue.report.service_name.get_or_insert(service.service_name);
    }
    if held.as_deref() != Some(&issue) {
        // The command may run with no worker to do a job, so it writes the entries itself.
        issue.entries().for_each(|entry| plan.point(entry));
        plan.put(&issue, Guard::of(held.as_ref()));
        held.iter().flat_map(|held| held.entries()).for_each(|entry| plan.tidy(entry.at));
    }
    Ok(plan)
}

impl ServiceType {
    fn named(code: &ServiceCode, name: Option<&Text<200>>) -> Self {
        let service_name = name.cloned().unwrap_or_else(|| Text::from(code));
        let (description, keywords, group, attributes) = Default::default();
        Self { service_code: code.clone(), service_name, description, keywords, group, attributes }
    }
}
