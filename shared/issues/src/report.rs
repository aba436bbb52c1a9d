//! A new issue.

use jiff::Timestamp;
use notices::Channel;
use store::{Error, Guard, Plan, Store, random_digits};
use validation::Position;

use crate::district::Cell;
use crate::index::Unindexed;
use crate::webhook::Event;
use crate::{
    Case, Configuration, District, DistrictCode, Hold, Issue, IssueId, Pictures, Report,
    ServiceCode, ServiceDefinition, ServiceType, Visibility,
};

/// A report, with what came with it.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Submission {
    pub report: Report,
    /// These replace any pictures in `report`.
    pub pictures: Pictures,
    pub service: Option<ServiceDefinition>,
    /// The id of the key that sent it.
    pub sender: Option<String>,
    /// How the reporter asks for news of it, and the tag of their language.
    pub news: Option<(Channel, String)>,
    /// The districts in which it lies.
    pub districts: Vec<DistrictCode>,
    /// Staff typed it, so it need not be held for them.
    pub is_by_staff: bool,
}

impl Submission {
    pub fn new(
        report: Report,
        pictures: Pictures,
        service: Option<ServiceDefinition>,
        sender: Option<String>,
    ) -> Self {
        Self { report, pictures, service, sender, ..Self::default() }
    }

    /// Gives the report its service's code and name.
    pub fn named_after_service(mut self) -> Self {
        self.report.service_code = self.service.as_ref().map(|it| it.service_code.clone());
        self.report.service_name = self.service.as_ref().map(|it| it.service_name.clone());
        self
    }

    /// Reads a report's service and districts together, to save a round trip.
    pub async fn look_up(
        store: &Store,
        service: &ServiceCode,
        position: Option<Position>,
    ) -> Result<(Option<ServiceDefinition>, Vec<DistrictCode>), Error> {
        let key = ServiceType::key_of(service);
        let items = store
            .fetch([Some(key.clone()), position.map(Cell::key_at)].into_iter().flatten())
            .await?;
        Ok((items.get(&key)?.map(|stored| stored.record), District::among(&items, position)?))
    }

    /// Plans the new issue. Its id is random, because a counter would make every report contend for
    /// one item.
    pub fn plan(self, configuration: &Configuration, now: Timestamp) -> Plan<Case> {
        let issue = Issue::new(IssueId::known(random_digits(10)), self.report, now);
        let (mut case, mut pictures) = (Case::new(issue, self.service), self.pictures);
        (case.handling.sender, case.handling.districts) = (self.sender, self.districts);
        match configuration.hold {
            _ if case.has_private_service() => case.handling.withheld = Some(Visibility::Private),
            _ if self.is_by_staff => {}
            Hold::Reports => case.handling.withheld = Some(Visibility::Held),
            Hold::Photos => case.handling.held_pictures = std::mem::take(&mut pictures),
            Hold::Nothing => {}
        }
        case.set_pictures(pictures);
        case.set_target(configuration);
        let mut plan = case.announce(Event::Created, configuration, now);
        plan.include(case.follow_rules(configuration, now));
        if let Some((channel, language)) = self.news {
            case.send_receipt(channel, language, self.is_by_staff, now, &mut plan);
        }
        plan.include(case.save(now));
        plan.put(&Unindexed { issue: case.id.clone(), since: now }, Guard::None);
        plan.yielding(case)
    }
}

/// Plans a new issue from a report alone, so it is never held and the webhook is not told.
pub fn report(report: Report, now: Timestamp) -> Plan<Issue> {
    let pictures = Pictures::new(report.photos.clone(), Vec::from_iter(report.media_url.clone()));
    Submission::new(report, pictures, None, None)
        .plan(&Configuration::default(), now)
        .map(|case| case.issue)
}
