use axum::http::StatusCode;
use issues::{Case, Issue, ServiceDefinition, Status, Step};
use schemars::JsonSchema;
use serde::Serialize;
use validation::Stamp;
use web::{Call, Params, Reply};

use super::issue_page::IssuePage;
use super::page::issue_path;
use super::{Background, Visit};

/// All that the draft API shows of an issue. What is private has no field here.
#[derive(Serialize, JsonSchema)]
pub struct PublicIssue<'a> {
    id: &'a str,
    summary: &'a str,
    description: Option<&'a str>,
    tags: Vec<&'a str>,
    display_name: Option<&'a str>,
    lat: Option<f64>,
    lng: Option<f64>,
    status: Status,
    created_at: Stamp,
    updated_at: Stamp,
}

impl<'a> From<&'a Issue> for PublicIssue<'a> {
    fn from(issue: &'a Issue) -> Self {
        let report = &issue.report;
        Self {
            id: &issue.id,
            summary: report.title(),
            description: report.description.as_deref(),
            tags: report.all_tags().collect(),
            display_name: report.display_name.as_deref(),
            lat: report.position.map(|position| *position.latitude),
            lng: report.position.map(|position| *position.longitude),
            status: issue.status,
            created_at: Stamp(issue.created_at),
            updated_at: Stamp(issue.updated_at),
        }
    }
}

pub fn issue_url(call: &Call, id: &str) -> String {
    call.url(&issue_path(id))
}

impl Visit {
    pub fn show(&self, status: StatusCode, issue: &Issue, background: &Background) -> Reply {
        let history: Vec<_> = background.history.iter().cloned().map(Step::from).collect();
        let (issue, service) = (&issue.clone().into(), background.service.as_ref());
        IssuePage { visit: self, issue, service, history: &history }.reply(status)
    }

    pub fn show_case(&self, status: StatusCode, case: &Case, history: &[Step]) -> Reply {
        let service = case.service().map(ServiceDefinition::for_apps);
        IssuePage { visit: self, issue: case, service: service.as_ref(), history }.reply(status)
    }
}

impl IssuePage<'_> {
    fn reply(&self, status: StatusCode) -> Reply {
        let issue: &Issue = self.issue;
        let visit = self.visit.shown_at(&issue_path(&issue.id), Params::default());
        visit.reply(
            status,
            "issue",
            &PublicIssue::from(issue),
            (&visit.case_headline(self.issue), self),
        )
    }
}
