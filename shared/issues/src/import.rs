//! Requests as they are imported and exported.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use store::{Error, Guard, Key, Plan, Rejection, Store};
use validation::{
    Code, Faults, Latitude, List, Longitude, Moment, Position, Text, WebUrl, Zone, fold,
};

use crate::attributes::check_size;
use crate::case::{Part, SavedHandling};
use crate::terms::plain;
use crate::{
    Answers, Case, Configuration, Issue, IssueId, Report, Reporter, ServiceCode, ServiceDefinition,
    ServiceType, Stage, Status, Tags, Visibility,
};

/// A request as GeoReport shows it, then what only this service knows of it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct RequestRecord {
    service_request_id: IssueId,
    status: Option<Stage>,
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
    detailed_status: Option<Stage>,
    /// Picture links after the first, which is `media_url`.
    more_media_urls: Option<List<WebUrl, 0, 50>>,
    /// Held or private, if that is why it is `hidden`.
    visibility: Option<Visibility>,
    /// Staff have hidden it as well.
    also_hidden: Option<bool>,
}

impl From<Case> for RequestRecord {
    fn from(case: Case) -> Self {
        let visibility =
            case.has_private_service().then_some(Visibility::Private).or(case.handling.withheld);
        Self {
            hidden: (!case.is_public()).then_some(true),
            also_hidden: visibility.and(case.handling.is_hidden.then_some(true)),
            detailed_status: case.stage().finer(),
            more_media_urls: List::try_from(case.handling.more_links)
                .ok()
                .filter(|links| !links.is_empty()),
            visibility,
            ..case.issue.into()
        }
    }
}

impl From<Issue> for RequestRecord {
    fn from(issue: Issue) -> Self {
        let report = issue.report;
        Self {
            service_request_id: issue.id,
            status: Some(issue.status.into()),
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
            detailed_status: None,
            more_media_urls: None,
            visibility: None,
            also_hidden: None,
        }
    }
}

impl RequestRecord {
    /// The service code. City exports often give only a name, in which case the code is derived
    /// from it.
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

    /// Where its issue and its service are stored.
    fn keys(&self) -> Vec<Key> {
        let service = self.service().map(|code| ServiceType::key_of(&code));
        service.into_iter().chain([Issue::key_of(&self.service_request_id)]).collect()
    }

    /// Copies the request into a case, except for the parts that have been changed here since.
    fn apply(self, case: &mut Case, service: Option<ServiceDefinition>, zone: &Zone) {
        let (created_at, before) = (self.requested_datetime.start(zone), case.issue.clone());
        let [updated_at, closed_at] = [self.updated_datetime, self.closed_datetime]
            .map(|time| time.map(|time| time.start(zone)));
        let updated_at = updated_at.or(closed_at).unwrap_or(created_at).max(created_at);
        let corrected = case.handling.corrected.clone();
        // If staff moved the issue to another service and the file has it under a private one, skip
        // the file's content, which could otherwise become public.
        let is_kept_out = corrected.contains(&Part::Service)
            && service.as_ref().is_some_and(ServiceDefinition::is_private);
        let takes = |part| !is_kept_out && !corrected.contains(&part);

        if takes(Part::Service) {
            service.iter().for_each(|service| case.keep_answers_private(service));
            case.issue.report.service_code = self.service();
            case.issue.report.service_name =
                self.service_name.or(service.as_ref().map(|it| it.service_name.clone()));
            if case.report.service() != before.report.service() || case.service.is_none() {
                case.move_to(service);
            }
        }
        let is_assigned = case.is_assigned();
        let has_target = case.service().is_some_and(|service| service.target_days.is_some());
        let (issue, handling) = (&mut case.issue, &mut case.handling);
        if issue.status_at.is_none_or(|changed| changed <= updated_at) {
            let stage = self
                .status
                .or(self.detailed_status)
                .unwrap_or(closed_at.map_or(Stage::Open, |_| Stage::Closed));
            // A file that says only open or closed keeps the stored detailed status, as long as the
            // two agree.
            let finer = self.detailed_status.or(stage.finer()).or(handling.stage);
            (issue.status, handling.stage) =
                (stage.status(), Stage::of(stage.status(), finer).finer());
            handling.closed_at.take_if(|_| issue.status != before.status);
            if takes(Part::Text) || issue.status != before.status {
                issue.status_notes = self.status_notes.filter(|_| takes(Part::Text));
            }
            issue.status_at =
                closed_at.filter(|_| issue.status == Status::Closed).or(Some(updated_at));
        }
        (issue.created_at, issue.updated_at) = (created_at, issue.updated_at.max(updated_at));
        let expected_at = self.expected_datetime.map(|time| time.start(zone));
        issue.expected_at = expected_at.or(issue.expected_at.filter(|_| is_assigned || has_target));

        let report = &mut issue.report;
        if takes(Part::Place) {
            report.position = self
                .lat
                .zip(self.long)
                .map(|(latitude, longitude)| Position { latitude, longitude });
        }
        if takes(Part::Place) && takes(Part::Text) {
            (report.address, report.address_id, report.zipcode) =
                (self.address, self.address_id, self.zipcode);
        }
        if takes(Part::Text) {
            (issue.notice, report.description) = (self.service_notice, self.description);
            if !is_assigned {
                issue.agency = self.agency_responsible;
            }
            report.summary = self.summary.or(before.report.summary);
            report.tags = self.tags.unwrap_or(before.report.tags);
            report.display_name = self.display_name.or(before.report.display_name);
        }
        // Answers may be private, so an issue that has been erased takes no more.
        let takes_answers = takes(Part::Text) && takes(Part::Service) && !before.is_erased;
        if let Some(answers) = self.attributes.filter(|_| takes_answers) {
            report.attributes = answers;
        }
        if takes(Part::Pictures) {
            let is_shown = |link: &WebUrl| !handling.held_pictures.links.contains(link);
            report.media_url = self.media_url.filter(is_shown);
            handling.more_links =
                self.more_media_urls.map_or(handling.more_links.clone(), |links| links.to_vec());
            handling.more_links.retain(is_shown);
        }
        report.reporter = self.reporter.unwrap_or(before.report.reporter);
        handling.is_hidden |= self.also_hidden == Some(true);
        match self.visibility {
            Some(Visibility::Private) => handling.withheld = self.visibility,
            Some(Visibility::Held) => handling.withheld = handling.withheld.or(self.visibility),
            other => {
                handling.is_hidden |= self.hidden == Some(true) || other == Some(Visibility::Hidden)
            }
        }
        if issue.is_erased || self.erased == Some(true) {
            issue.erase_reporter();
        }
    }
}

/// Plans to store a request under its own id and times, and to create its service if that is new.
/// No callbacks are sent, and whatever staff have hidden, erased, corrected, redacted or assigned stays that
/// way.
pub async fn import(
    store: &Store,
    request: &RequestRecord,
    zone: &Zone,
) -> Result<Plan, Rejection> {
    let import = RequestImport::new(store, zone.clone(), false).await?;
    Ok(import.plan(store, request.clone()).await?.yielding(()))
}

/// What the requests of one import share.
pub struct RequestImport {
    zone: Zone,
    retires_new_services: bool,
    private_services: Vec<ServiceDefinition>,
    configuration: Arc<Configuration>,
}

impl RequestImport {
    pub async fn new(store: &Store, zone: Zone, retires_new_services: bool) -> Result<Self, Error> {
        let mut private_services = ServiceDefinition::list(store).await?;
        private_services.retain(ServiceDefinition::is_private);
        let configuration = store.settings().await?;
        Ok(Self { zone, retires_new_services, private_services, configuration })
    }

    /// A handle that has read, in a few calls, what [`Self::plan`] will ask for these requests.
    pub async fn read_ahead(store: &Store, requests: &[RequestRecord]) -> Result<Store, Error> {
        let keys = requests.iter().flat_map(RequestRecord::keys);
        let store = store.read_ahead(keys.collect()).await?;
        let ids = requests.iter().map(|request| &request.service_request_id);
        let issues = store.fetch(Vec::from_iter(ids.clone().map(Issue::key_of))).await?;
        let held = ids.filter(|id| issues.readable::<Issue>(&Issue::key_of(id)).is_some());
        store.read_ahead(held.map(SavedHandling::key_of).collect()).await
    }

    /// Plans what [`import`] does, and yields the issue as it will be.
    pub async fn plan(
        &self,
        store: &Store,
        mut request: RequestRecord,
    ) -> Result<Plan<Issue>, Rejection> {
        let mut faults = Faults::default();
        if request.lat.is_some() != request.long.is_some() {
            faults.add("/lat", "and long must be given together");
        }
        request.attributes.iter().for_each(|answers| check_size(answers, &mut faults));
        faults.into_result()?;
        request.service_code = request.service_code.take().or_else(|| self.private_code(&request));
        let (id, code) = (&request.service_request_id, request.service());
        let known = store.fetch(request.keys()).await?;
        let held = Vec::from_iter(known.get(&Issue::key_of(id))?);
        let held = Case::complete(store, held).await?.pop().transpose()?;

        let (mut plan, mut service) = (Plan::in_bulk(), None);
        if let Some(code) = code {
            service =
                known.get(&ServiceType::key_of(&code))?.map(|stored| stored.record).or_else(|| {
                    let name = request.service_name.as_ref();
                    let new = ServiceDefinition::named(code, name, self.retires_new_services);
                    plan.put(&new, Guard::Absent);
                    Some(new)
                });
        }
        let created_at = request.requested_datetime.start(&self.zone);
        let blank = || Issue::new(id.clone(), Report::default(), created_at).into();
        let mut case = held.clone().unwrap_or_else(blank);
        request.apply(&mut case, service, &self.zone);
        if !case.is_assigned() {
            case.take_team_from_agency(&self.configuration);
        }
        if held
            .as_ref()
            .is_none_or(|held| held.issue != case.issue || held.handling != case.handling)
        {
            // An import may run where there is no worker for the indexing job, so write the search
            // entries here.
            case.entries().for_each(|entry| plan.point(entry));
            plan.include(case.write());
            held.iter().flat_map(|held| held.entries()).for_each(|entry| plan.tidy(entry.at));
        }
        Ok(plan.yielding(case.issue))
    }

    /// The code of the private service that the request names. Deriving a code from the name
    /// instead could create a public service with the same name.
    fn private_code(&self, request: &RequestRecord) -> Option<ServiceCode> {
        let name = fold(request.service_name.as_ref()?);
        let named = self.private_services.iter().find(|it| fold(&it.service_name) == name);
        named.map(|service| service.service_code.clone())
    }
}
