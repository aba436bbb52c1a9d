//! A new issue.

use jiff::Timestamp;
use notices::Channel;
use store::{Guard, Plan, random_digits};

use crate::index::Unindexed;
use crate::webhook::Event;
use crate::{
    Case, Configuration, Hold, Issue, IssueId, Pictures, Report, ServiceDefinition, Visibility,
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
}

impl Submission {
    pub fn new(
        report: Report,
        pictures: Pictures,
        service: Option<ServiceDefinition>,
        sender: Option<String>,
    ) -> Self {
        Self { report, pictures, service, sender, news: None }
    }

    /// Plans the new issue. Its id is random, because a counter would make every report contend for
    /// one item.
    pub fn plan(self, configuration: &Configuration, now: Timestamp) -> Plan<Case> {
        let issue = Issue::new(IssueId::known(random_digits(10)), self.report, now);
        let (mut case, mut pictures) = (Case::new(issue, self.service), self.pictures);
        case.handling.sender = self.sender;
        match configuration.hold {
            _ if case.has_private_service() => case.handling.withheld = Some(Visibility::Private),
            Hold::Reports => case.handling.withheld = Some(Visibility::Held),
            Hold::Photos => case.handling.held_pictures = std::mem::take(&mut pictures),
            Hold::Nothing => {}
        }
        case.set_pictures(pictures);
        let mut plan = case.announce(Event::Created, configuration, now);
        if let Some((channel, language)) = self.news {
            case.send_receipt(channel, language, now, &mut plan);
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
