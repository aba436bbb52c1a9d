use askama::Template;
use axum::http::StatusCode;
use issues::{Issue, Status};
use serde::Serialize;
use validation::Stamp;
use web::{Call, Reply, escape};

use super::Visit;

/// All that the draft API shows of an issue. What is private has no field here.
#[derive(Serialize)]
pub struct PublicIssue<'a> {
    pub id: &'a str,
    pub summary: &'a str,
    pub description: Option<&'a str>,
    pub tags: Vec<&'a str>,
    pub display_name: Option<&'a str>,
    pub lat: Option<f64>,
    pub lng: Option<f64>,
    pub status: Status,
    pub created_at: Stamp,
    pub updated_at: Stamp,
}

impl<'a> From<&'a Issue> for PublicIssue<'a> {
    fn from(issue: &'a Issue) -> Self {
        let report = &issue.report;
        Self {
            id: &issue.id,
            summary: report.title(),
            description: report.description.as_deref(),
            tags: report.tags.iter().map(|tag| &**tag).collect(),
            display_name: report.display_name.as_deref(),
            lat: report.position.map(|position| *position.latitude),
            lng: report.position.map(|position| *position.longitude),
            status: issue.status,
            created_at: Stamp(issue.created_at),
            updated_at: Stamp(issue.updated_at),
        }
    }
}

#[derive(Template)]
#[template(path = "issue.html")]
struct IssuePage<'a> {
    visit: &'a Visit,
    issue: &'a PublicIssue<'a>,
}

pub fn issue_url(call: &Call, id: &str) -> String {
    call.url(&format!("/open311/v1/issue/{}", escape(id)))
}

impl Visit {
    pub fn show(&self, status: StatusCode, issue: &Issue) -> Reply {
        let issue = &PublicIssue::from(issue);
        self.reply(status, "issue", issue, &IssuePage { visit: self, issue })
    }

    /// A time as a page shows it, in the provider's zone.
    pub fn local(&self, time: &Stamp) -> String {
        self.settings.time_zone.show(time.0)
    }
}
