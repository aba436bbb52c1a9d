//! `PUT /open311/v1/issue`

use std::str::FromStr;

use axum::http::{Method, StatusCode, header};
use issues::{
    Configuration, GENERAL, Pictures, Report, ServiceCode, ServiceDefinition, Submission,
};
use store::{Role, Service};
use validation::{Fault, Faults, Latitude, Longitude, Position, Text, WebUrl};
use web::{Operation, Problem, Reply, Router};

pub use open311::draft::{
    Background, Form, Map, Messages, PublicIssue, RECENT, REPORT, Visit, gives, issue_url, tags,
    visited,
};

pub(crate) fn routes() -> Router {
    open311::suffixed(Method::PUT, "/open311/v1/issue", create, describe)
}

async fn create(visit: Visit) -> Result<Reply, Problem> {
    let (call, general) = (&visit.call, ServiceCode::known(GENERAL));
    let report = report(&visit);
    let position = report.as_ref().ok().and_then(|report| report.position);
    let (sender, found, configuration) = tokio::join!(
        authorize(&visit),
        Submission::look_up(call.store(), &general, position),
        call.store().settings::<Configuration>()
    );
    let (sender, (service, districts), configuration) = (sender?, found?, configuration?);
    if service.as_ref().is_some_and(ServiceDefinition::is_retired) {
        return Err(Fault::worded("", visit.language().text("open311-retired")).into());
    }
    let mut submission = Submission::new(report?, Pictures::default(), service, sender);
    submission.districts = districts;
    call.commit_once(Service::Issues, || async {
        let plan = submission.clone().plan(&configuration, call.now);
        let record = format!("issues/{}", plan.outcome.id);
        Ok(call.audited(plan, "create", record, &[]).map(|case| {
            visit
                .show_case(StatusCode::CREATED, &case, &[])
                .header(header::LOCATION, issue_url(call, &case.id))
        }))
    })
    .await
}

/// Checks that the caller may report, and returns the id of their key if they have one.
async fn authorize(visit: &Visit) -> Result<Option<String>, Problem> {
    let (call, settings) = (&visit.call, &visit.settings);
    let key = call.optional_key(Service::Issues, Role::Client, None).await?;
    if key.is_none() {
        // A callback makes us send requests to the caller's URL, so it requires a key.
        if !settings.anonymous_reports || visit.params.get("callback").is_some() {
            return Err(Problem::Unauthorized);
        }
        call.limit_address("report", settings.reports_per_minute.get()).await?;
    }
    Ok(key.map(|key| key.id.clone()))
}

fn describe(operation: Operation) -> Operation {
    let operation = operation
        .does("Report an issue")
        .optional_key()
        .idempotent()
        .needs::<Text<200>>("summary", "The problem, in a line.")
        .takes::<Text<4000>>("description", "More about it.")
        .needs::<String>("tags", "Up to 50, separated by commas.")
        .needs::<Text<100>>("display_name", "The reporter, as the public sees them.")
        .needs::<Latitude>("lat", "WGS84 degrees.")
        .needs::<Longitude>("lng", "WGS84 degrees.")
        .takes::<WebUrl>("callback", "The root of a provider to tell of changes. It needs a key.");
    let example = [
        ("summary", "Deep pothole"),
        ("tags", "pothole"),
        ("display_name", "Imani"),
        ("lat", "37.4027"),
        ("lng", "-121.9768"),
    ];
    gives::<PublicIssue>(operation, 201, "Reported.").examples(&example)
}

fn report(visit: &Visit) -> Result<Report, Faults> {
    let mut form = visit.form();
    let report = Report {
        summary: form.required("summary", Text::from_str),
        description: form.optional("description", Text::from_str),
        tags: form.required("tags", tags).unwrap_or_default(),
        display_name: form.required("display_name", Text::from_str),
        position: position(visit, &mut form),
        callback: callback(visit, &mut form),
        ..Report::default()
    };
    form.finish().map(|()| report)
}

fn position(visit: &Visit, form: &mut Form) -> Option<Position> {
    let (latitude, longitude) =
        (form.required("lat", str::parse), form.required("lng", str::parse));
    let position = Position { latitude: latitude?, longitude: longitude? };
    if !visit.settings.serves(position) {
        form.refuse("lat", visit.language().text("open311-outside-areas"));
    }
    Some(position)
}

fn callback(visit: &Visit, form: &mut Form) -> Option<WebUrl> {
    let url = visit.params.get("callback")?.parse().ok();
    let url = url.filter(|url| visit.call.app.allowed_hosts.check(url).is_ok());
    if url.is_none() {
        form.refuse("callback", visit.language().text("open311-bad-callback"));
    }
    url
}
