//! Finds and erases residents' details.

use jiff::Timestamp;
use privacy::{Contact, Finding, Goal, PAGE_SIZE, Records};
use store::{Error, Page, Plan, Range, Service, Store};
use validation::fold;
use words::Redactor;

use crate::moderation::CONTACT_ATTRIBUTES;
use crate::{Case, Issue, Reporter, ServiceDefinition, Status, Step, Update};

/// The service's issues, as a data request or retention sees them.
#[non_exhaustive]
pub struct Reporters;

impl Records for Reporters {
    const SERVICE: Service = Service::Issues;
    const COLLECTION: &str = "issues";

    fn lists(goal: &Goal) -> Vec<Range> {
        let updates = matches!(goal, Goal::Contact(_)).then(|| crate::table::updates(None));
        [Issue::newest(None, None, None)].into_iter().chain(updates).collect()
    }

    async fn candidates(
        store: &Store,
        list: usize,
        range: Range,
        goal: &Goal,
    ) -> Result<Page<String>, Error> {
        if let (1, Goal::Contact(contact)) = (list, goal) {
            let mentions =
                |update: &Update, _: &str| update.note.iter().any(|note| contact.is_in(note));
            return Ok(store
                .page(range, PAGE_SIZE, mentions)
                .await?
                .map(|it| it.issue.to_string()));
        }
        let ids = match goal {
            Goal::Contact(contact) => {
                let may_match = |issue: &Issue, _: &str| {
                    issue.was_reported_by(contact) || issue.texts().any(|it| contact.is_in(it))
                };
                store.page(range, PAGE_SIZE, may_match).await?.map(|issue| issue.id.to_string())
            }
            Goal::ClosedBefore(time) => {
                let may_match = |case: &Case| {
                    let has_people = case.names_reporter() || case.handling.has_followers;
                    case.was_closed_before(*time)
                        && (has_people || !case.report.attributes.is_empty())
                };
                Case::page(store, range, PAGE_SIZE, may_match)
                    .await?
                    .map(|case| case.id.to_string())
            }
        };
        Ok(ids)
    }

    async fn erasure(
        store: &Store,
        id: &str,
        goal: &Goal,
        now: Timestamp,
    ) -> Result<Option<Plan<Finding>>, Error> {
        let Some(mut case) = Case::find(store, id).await? else { return Ok(None) };
        let (is_theirs, steps) = match goal {
            Goal::Contact(contact) => (case.was_reported_by(contact), case.steps(store).await?),
            Goal::ClosedBefore(time) => (case.was_closed_before(*time), Vec::new()),
        };
        // Their other address or number must go from the text too, while it is still known.
        let Reporter { email, phone, .. } = &case.report.reporter;
        let sought = match goal {
            Goal::Contact(contact) if is_theirs => {
                contact.and(email.as_deref().into_iter().chain(phone.as_deref()))
            }
            Goal::Contact(contact) => vec![contact.clone()],
            Goal::ClosedBefore(_) => Vec::new(),
        };
        let mut fields = if is_theirs { case.erase_personal_details() } else { Vec::new() };
        let is_due = is_theirs && matches!(goal, Goal::ClosedBefore(_));
        if is_due && std::mem::take(&mut case.handling.has_followers) {
            fields.push("followers".to_owned());
        }
        let mentions: Vec<_> = case
            .free_text(&steps)
            .flat_map(|text| sought.iter().flat_map(|it| it.mentions(text)))
            .collect();
        let Some(finding) = Finding::new(id, fields, !mentions.is_empty()) else { return Ok(None) };
        let redactor = (!mentions.is_empty()).then(|| Redactor::new(&mentions));
        let plan = match redactor {
            Some(redactor) => case.redact_with(store, &redactor, now).await?,
            None => {
                let mut plan = case.recall_forwards(store).await?;
                plan.include(case.save(now));
                plan
            }
        };
        Ok(Some(plan.yielding(finding)))
    }
}

impl Issue {
    fn names_reporter(&self) -> bool {
        self.report.reporter != Reporter::default() || self.report.display_name.is_some()
    }

    fn was_reported_by(&self, contact: &Contact) -> bool {
        let Reporter { email, phone, account_id, .. } = &self.report.reporter;
        // An account's id may be an address. One that is a number is no phone number.
        let fields = [
            email.as_deref(),
            phone.as_deref(),
            account_id.as_deref().filter(|_| contact.is_email()),
        ];
        let attributes = self.report.attributes.iter();
        let answers = attributes.filter(|(code, _)| CONTACT_ATTRIBUTES.contains(&&*fold(code)));
        let answers = answers.flat_map(|(_, answers)| answers).map(|answer| &**answer);
        fields.into_iter().flatten().chain(answers).any(|field| contact.is(field))
    }

    fn was_closed_before(&self, time: Timestamp) -> bool {
        self.status == Status::Closed && self.status_at.unwrap_or(self.updated_at) < time
    }

    fn texts(&self) -> impl Iterator<Item = &str> {
        let report = &self.report;
        let fields = [
            report.summary.as_deref(),
            report.description.as_deref(),
            report.address.as_deref(),
            report.display_name.as_deref(),
            self.status_notes.as_deref(),
            self.notice.as_deref(),
        ];
        let answers = report.attributes.values().flatten().map(|answer| &**answer);
        fields.into_iter().flatten().chain(report.tags.iter().map(|tag| &**tag)).chain(answers)
    }
}

impl Case {
    /// All that people have typed in the issue and in `steps`, its history.
    pub fn free_text<'a>(&'a self, steps: &'a [Step]) -> impl Iterator<Item = &'a str> {
        self.texts().chain(steps.iter().filter_map(|step| step.note.as_deref()))
    }

    /// Removes the reporter and the answers that are not public. Returns the names of what went.
    fn erase_personal_details(&mut self) -> Vec<String> {
        let before = self.report.clone();
        self.issue.erase_reporter();
        let service = self.service().map(ServiceDefinition::for_apps);
        let answers = service.iter().flat_map(|service| service.public_answers(&before.attributes));
        let public: Vec<_> = answers.map(|(attribute, _)| &*attribute.code).collect();
        self.issue.report.attributes.retain(|code, _| public.contains(&&**code));
        let has_lost_answers = self.report.attributes != before.attributes;
        let fields = [
            ("reporter", before.reporter != Reporter::default()),
            ("displayName", before.display_name.is_some()),
            ("attributes", has_lost_answers),
        ];
        fields
            .into_iter()
            .filter(|(_, has_gone)| *has_gone)
            .map(|(name, _)| name.to_owned())
            .collect()
    }
}
