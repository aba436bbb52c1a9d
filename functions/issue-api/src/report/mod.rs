//! `/open311/report`: the form in which a resident reports a problem.
//!
//! The first step asks what and where, by GET, and the second sends the details, by POST. That lets
//! us show existing reports nearby before the resident writes anything or takes a photo.

mod answers;
mod field;
mod groups;
mod page;
mod received;

use axum::Extension;
use axum::http::StatusCode;
use issues::{Case, Configuration, Pictures, Query, Report, ServiceDefinition, Status, Submission};
use open311::draft::{self, REPORT, Visit};
use photos::{Album, Photo};
use store::Service;
use validation::{Circle, Fault, Latitude, Longitude};
use web::{LARGE_BODY, Operation, Problem, Reply, Router};

use answers::Answers;
use page::ReportPage;

const NEARBY_METRES: f64 = 250.0;
const MAX_NEARBY: usize = 5;

/// This is twice the photo limit, so that we can refuse a slightly oversized photo and still keep
/// the rest of what the resident typed.
const MAX_BODY: usize = 2 * LARGE_BODY;

pub(crate) fn routes() -> Router {
    draft::visited(
        Router::new().get(REPORT, ask, describe).post(REPORT, send, describe_sending),
        MAX_BODY,
    )
}

async fn ask(visit: Visit) -> Result<Reply, Problem> {
    if let Some(thanks) = received::page(&visit) {
        return Ok(thanks);
    }
    let services = services(&visit).await?;
    let mut answers = Answers::read_subject(&visit, &services);
    let is_sent = visit.params.get("step").is_some();
    if is_sent && answers.faults.is_empty() {
        crate::limit_search(&visit.call, None, &visit.settings).await?;
        answers.complete_place().await?;
        answers.suggest_places().await?;
    }
    let is_detailed = is_sent && answers.faults.is_empty();
    let nearby = if is_detailed { nearby(&visit, &answers.report).await? } else { Vec::new() };
    if !is_sent {
        answers.faults = Default::default();
    }
    let status = if answers.faults.is_empty() { StatusCode::OK } else { StatusCode::BAD_REQUEST };
    Ok(ReportPage { visit: &visit, services: &services, answers, nearby, is_detailed }
        .reply(status))
}

async fn send(visit: Visit, Extension(album): Extension<Album>) -> Result<Reply, Problem> {
    let services = services(&visit).await?;
    let mut answers = Answers::read_subject(&visit, &services);
    let refusal = match store_report(&visit, &mut answers, &album).await {
        Ok(reply) => return Ok(reply),
        Err(problem) => problem,
    };
    if !matches!(refusal, Problem::Invalid(_)) {
        answers.faults = visit
            .messages(&refusal)
            .into_iter()
            .map(|message| Fault::worded("", message))
            .collect();
    }
    let page = ReportPage {
        visit: &visit,
        services: &services,
        answers,
        nearby: Vec::new(),
        is_detailed: true,
    };
    Ok(page.reply(refusal.status()).about(&visit.call, &refusal))
}

async fn store_report(
    visit: &Visit,
    answers: &mut Answers<'_>,
    album: &Album,
) -> Result<Reply, Problem> {
    let call = &visit.call;
    answers.read_details();
    call.limit_address("report", visit.settings.reports_per_minute.get()).await?;
    let photo = photo(visit, answers).await?;
    answers.faults.clone().into_result()?;
    let pictures =
        Pictures::new(photo.iter().map(|photo| photo.name.clone()).collect(), Vec::new());
    answers.complete_place().await?;
    // The form's own copy of the service is translated, and the report must have its own name.
    let report = answers.report.clone();
    let (service, districts) =
        Submission::look_up(call.store(), &report.service(), report.position).await?;
    let mut submission = Submission::new(report, pictures, service, None).named_after_service();
    submission.districts = districts;
    submission.news = answers.channel.map(|channel| (channel, visit.locale.to_string()));
    let configuration = call.store().settings::<Configuration>().await?;
    // The token is an idempotency key, so a second click or a reload does not report twice.
    call.commit_once_for(visit.params.get("token"), Service::Issues, || async {
        if let Some(photo) = &photo {
            album.put(photo).await.map_err(Problem::failed)?;
        }
        let plan = submission.clone().plan(&configuration, call.now);
        Ok(plan.map(|case| Reply::see_other(received::link(visit, &case))))
    })
    .await
}

async fn photo(visit: &Visit, answers: &mut Answers<'_>) -> Result<Option<Photo>, Problem> {
    let Some((_, upload)) = visit.params.files.first().cloned() else { return Ok(None) };
    let clean = move || (upload.len() <= LARGE_BODY).then(|| Photo::clean(&upload).ok())?;
    let photo = tokio::task::spawn_blocking(clean).await.map_err(Problem::failed)?;
    if photo.is_none() {
        answers.refuse("photo", &visit.text.site.bad_photo);
    }
    Ok(photo)
}

/// The services that take reports. Fails if the form is switched off or every service is retired.
async fn services(visit: &Visit) -> Result<Vec<ServiceDefinition>, Problem> {
    if !visit.settings.anonymous_reports {
        return Err(Problem::Forbidden(String::new()));
    }
    let mut services = services_in_order(visit).await?;
    if !services.is_empty() && services.iter().all(ServiceDefinition::is_retired) {
        return Err(Problem::Forbidden(String::new()));
    }
    services.retain(|service| !service.is_retired());
    Ok(services)
}

/// Every service in the visitor's language, sorted by name with the general one last.
pub(crate) async fn services_in_order(visit: &Visit) -> Result<Vec<ServiceDefinition>, Problem> {
    let stored = ServiceDefinition::list(visit.call.store()).await?;
    let mut services: Vec<_> = stored.iter().map(|it| it.translated(&visit.locale)).collect();
    services.sort_by_cached_key(|service| {
        (service.service_code.is(issues::GENERAL), issues::plain(&service.service_name))
    });
    Ok(services)
}

/// Finds open issues of the same service near the report's point. If it has no point, this searches
/// for the words of its address.
async fn nearby(visit: &Visit, report: &Report) -> Result<Vec<Case>, Problem> {
    let mut query = Query::default();
    (query.services, query.status) = (vec![report.service()], Some(Status::Open));
    query.circle = report.position.map(|centre| Circle { centre, metres: NEARBY_METRES });
    if query.circle.is_none() && query.words(report.address.as_deref().unwrap_or_default()).is_err()
    {
        return Ok(Vec::new());
    }
    let found = issues::search(visit.call.store(), &query, None, MAX_NEARBY).await?;
    Ok(Case::of(visit.call.store(), found.records().collect()).await?)
}

fn describe(operation: Operation) -> Operation {
    operation
        .does("The residents' report form")
        .takes::<String>("service_code", "What is wrong.")
        .takes::<Latitude>("lat", "With long, the point.")
        .takes::<Longitude>("long", "With lat, the point.")
        .takes::<String>("address_string", "In place of a point, or beside it.")
        .answers(200, "The form.")
        .as_a("text/html")
}

fn describe_sending(operation: Operation) -> Operation {
    describe(operation)
        .does("Send the residents' report form")
        .needs::<String>("description", "It is public, unless the service is private.")
        .takes_all::<issues::Reporter>()
        .takes::<String>(
            "notify",
            "email or text, for news of the report once the address is confirmed.",
        )
        .takes_file("photo", "Likewise.")
        .answers(303, "Reported: on to the issue's page, or to a note that it is held or private.")
        .refuses(400, "The form again, with a message at each field that is wrong.")
}
