//! Requests as they are imported and exported.

use serde::{Deserialize, Serialize};
use store::{Guard, Plan, Rejection, Store};
use validation::{Code, Faults, Latitude, Longitude, Moment, Position, Text, WebUrl, Zone};

use crate::attributes::check_size;
use crate::words::plain;
use crate::{
    Answers, Issue, IssueId, Report, Reporter, ServiceCode, ServiceType, Status, StatusWord, Tags,
};

/// A request as GeoReport shows it, then what only this service knows of it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct RequestRecord {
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
    closed_datetime: Option<Moment>,
    expected_datetime: Option<Moment>,
    address: Option<Text<500>>,
    address_id: Option<Text<100>>,
    zipcode: Option<Text<20>>,
    lat: Option<Latitude>,
    long: Option<Longitude>,
    media_url: Option<WebUrl>,

    summary: Option<Text<200>>,
    tags: Option<Tags>,
    display_name: Option<Text<100>>,
    attributes: Option<Answers>,
    reporter: Option<Reporter>,
    hidden: Option<bool>,
    erased: Option<bool>,
}

impl From<Issue> for RequestRecord {
    fn from(issue: Issue) -> Self {
        let report = issue.report;
        Self {
            service_request_id: issue.id,
            status: Some(StatusWord(issue.status)),
            status_notes: issue.status_notes,
            service_code: report.service_code,
            service_name: report.service_name,
            description: report.description,
            agency_responsible: issue.agency,
            service_notice: issue.notice,
            requested_datetime: Moment::Instant(issue.created_at),
            updated_datetime: Some(Moment::Instant(issue.updated_at)),
            closed_datetime: issue
                .status_at
                .filter(|_| issue.status == Status::Closed)
                .map(Moment::Instant),
            expected_datetime: issue.expected_at.map(Moment::Instant),
            address: report.address,
            address_id: report.address_id,
            zipcode: report.zipcode,
            lat: report.position.map(|at| at.latitude),
            long: report.position.map(|at| at.longitude),
            media_url: report.media_url,
            summary: report.summary,
            tags: Some(report.tags).filter(|tags| !tags.is_empty()),
            display_name: report.display_name,
            attributes: Some(report.attributes).filter(|answers| !answers.is_empty()),
            reporter: Some(report.reporter).filter(|reporter| *reporter != Reporter::default()),
            hidden: issue.is_hidden.then_some(true),
            erased: issue.is_erased.then_some(true),
        }
    }
}

impl RequestRecord {
    /// City exports name a service without giving it a code.
    fn service(&self) -> Option<ServiceCode> {
        self.service_code.clone().or_else(|| {
            let name = plain(self.service_name.as_ref()?);
            let words: Vec<_> = name
                .split(|c: char| !c.is_alphanumeric())
                .filter(|word| !word.is_empty())
                .collect();
            Some(Code::known(format!("{:.100}", words.join("-")))).filter(|code| !code.is_empty())
        })
    }

    /// `held` with what the request says, less what has changed here since.
    fn over(self, held: Option<&Issue>, zone: &Zone) -> Issue {
        let (created_at, service_code) = (self.requested_datetime.start(zone), self.service());
        let mut issue = held
            .cloned()
            .unwrap_or_else(|| Issue::new(self.service_request_id, Report::default(), created_at));
        let [updated_at, closed_at] = [self.updated_datetime, self.closed_datetime]
            .map(|time| time.map(|time| time.start(zone)));
        let updated_at = updated_at.or(closed_at).unwrap_or(created_at).max(created_at);
        if issue.status_at.is_none_or(|changed| changed <= updated_at) {
            let implied = closed_at.map_or(Status::Open, |_| Status::Closed);
            issue.status = self.status.map_or(implied, |word| word.0);
            issue.status_notes = self.status_notes;
            issue.status_at =
                closed_at.filter(|_| issue.status == Status::Closed).or(Some(updated_at));
        }
        (issue.created_at, issue.updated_at) = (created_at, issue.updated_at.max(updated_at));
        (issue.agency, issue.notice) = (self.agency_responsible, self.service_notice);
        issue.expected_at = self.expected_datetime.map(|time| time.start(zone));
        issue.report = Report {
            service_code,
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
            summary: self.summary.or(issue.report.summary),
            tags: self.tags.unwrap_or(issue.report.tags),
            display_name: self.display_name.or(issue.report.display_name),
            attributes: self.attributes.unwrap_or(issue.report.attributes),
            reporter: self.reporter.unwrap_or(issue.report.reporter),
            ..issue.report
        };
        issue.is_hidden |= self.hidden == Some(true);
        if issue.is_erased || self.erased == Some(true) {
            issue.erase_reporter();
        }
        issue
    }
}

/// Plans to store a request under its own id and times, and its service if that is new. Nobody is
/// called back, and what staff hid or erased stays so.
pub async fn import(
    store: &Store,
    request: &RequestRecord,
    zone: &Zone,
) -> Result<Plan, Rejection> {
    let mut faults = Faults::default();
    if request.lat.is_some() != request.long.is_some() {
        faults.add("/lat", "and long must be given together");
    }
    request.attributes.iter().for_each(|answers| check_size(answers, &mut faults));
    faults.into_result()?;
    let (key, code) = (Issue::key_of(&request.service_request_id), request.service());
    let known = store
        .fetch(code.iter().map(ServiceType::key_of).chain([key.clone()]).collect::<Vec<_>>())
        .await?;
    let held = known.get::<Issue>(&key)?;
    let mut issue = request.clone().over(held.as_deref(), zone);

    let mut plan = Plan::in_bulk();
    if let Some(code) = code {
        let service = known
            .get::<ServiceType>(&ServiceType::key_of(&code))?
            .map(|stored| stored.record)
            .unwrap_or_else(|| {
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
    fn named(service_code: ServiceCode, name: Option<&Text<200>>) -> Self {
        let service_name = name.cloned().unwrap_or_else(|| Text::from(&service_code));
        let (description, keywords, group, attributes) = Default::default();
        Self { service_code, service_name, description, keywords, group, attributes }
    }
}
