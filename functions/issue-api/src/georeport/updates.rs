//! `GET` and `POST servicerequestupdates`

use axum::Extension;
use axum::http::header;
use issues::{Case, Configuration, IssueId, Occasion, Stage, Step};
use open311::draft::issue_url;
use open311::georeport::{self, Uploads, picture_urls, reply};
use photos::Album;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{ApiKey, Plan, Role, Service};
use validation::{Code, Moment, Reading, Stamp, Text};
use web::{Call, Operation, Problem, Reply};

use super::extensions::{self, Details};
use super::filters::{Filters, normalise_dates};
use crate::reader::Reader;

const ROOT: &str = "service_request_updates";

#[derive(Serialize, JsonSchema)]
struct RequestUpdate<'a> {
    update_id: &'a str,
    service_request_id: &'a str,
    /// open or closed, or with the setting extendedStatuses a finer word.
    status: &'static str,
    updated_datetime: Stamp,
    description: Option<&'a str>,
    media_url: Option<String>,
    #[serde(flatten)]
    details: Details,
}

fn show<'a>(
    call: &Call,
    step: &'a Step,
    configuration: &Configuration,
    is_extended: bool,
) -> RequestUpdate<'a> {
    // FixMyStreet sends REOPEN but cannot read it back, so we show the plain status for it.
    let finer =
        Some(step.stage()).filter(|it| configuration.extended_statuses && *it != Stage::Reopen);
    RequestUpdate {
        update_id: &step.id,
        service_request_id: &step.issue,
        status: finer.unwrap_or(step.status.into()).word(),
        updated_datetime: Stamp(step.at),
        description: step.public_note().map(|note| &**note),
        media_url: picture_urls(call, &step.issue, &step.public_pictures()).into_iter().next(),
        details: Details::of(call, step, is_extended),
    }
}

pub(super) async fn list(call: Call) -> Result<Reply, Problem> {
    let (params, configuration) =
        (call.query_params()?, call.store().settings::<Configuration>().await?);
    let (ids, mut filters) = (Filters::ids(&params)?, Filters::new(&params, &configuration));
    let period = filters.period(ids.is_empty().then_some(call.now));
    let ((skip, size), reader) = (filters.page()?, Reader::of(&call, &params).await?);
    let steps = issues::steps_for(call.store(), reader.key(), &ids, period, skip, size).await?;
    if reader.key().is_some_and(|key| key.role == Role::Staff) {
        let cases =
            Case::named(call.store(), &Vec::from_iter(steps.iter().map(|it| it.issue.clone())))
                .await?;
        crate::reader::audit(&call, &cases).await?;
    }
    let updates =
        steps.iter().map(|step| show(&call, step, &configuration, extensions::are_wanted(&params)));
    Ok(reader.with_cache_control(super::page(&call, ROOT, &updates.collect::<Vec<_>>())?))
}

#[derive(Deserialize, JsonSchema)]
struct Posted {
    service_request_id: IssueId,
    /// Such as open, in_progress, fixed or closed.
    #[schemars(with = "String")]
    status: Stage,
    update_id: Option<Code<64>>,
    updated_datetime: Option<Moment>,
    description: Option<Text<4000>>,
}

pub(super) async fn create(
    call: Call,
    Extension(album): Extension<Album>,
) -> Result<Reply, Problem> {
    let params = georeport::posted(&call).await?;
    let key = call.optional_key(Service::Issues, Role::Client, params.get("api_key")).await?;
    let (key, configuration) =
        (key.ok_or(Problem::Unauthorized)?, call.store().settings::<Configuration>().await?);
    let params = normalise_dates(params, &["updated_datetime"], &configuration);
    let mut reading: Reading<Posted> = params.read();
    let uploads = Uploads::read(&params, &mut reading.faults).await?;
    let posted = reading.whole()?;
    let created = |step: Step| {
        let update = show(&call, &step, &configuration, extensions::are_wanted(&params));
        reply(&call, georeport::created(&configuration), ROOT, &[update])
            .header(header::LOCATION, call.url(&format!("/open311/v2/requests/{}", step.issue)))
    };
    call.commit_once(Service::Issues, || async {
        let case = own_case(&call, &posted.service_request_id, &key).await?;
        let at =
            posted.updated_datetime.map_or(call.now, |time| time.start(&configuration.time_zone));
        let step = Step::new(&case, posted.status, &key.id, at)
            .with_note(posted.description.clone(), true);
        let mut step = if case.is_open_to_staff(&key) { step } else { step.into_comment() };
        if let Some(id) = &posted.update_id
            && let Some(earlier) = step.claim_id(call.store(), id).await?
        {
            return Ok(Plan::nothing(created(earlier)));
        }
        let occasion = Occasion::new(&configuration, issue_url(&call, &case.id), call.now);
        let record = format!("issues/{}", case.id);
        let plan = case.record(step.with_pictures(uploads.keep(&album).await?), &occasion);
        Ok(call.audited(plan, "change-status", record, &["status", "statusNotes"]).map(created))
    })
    .await
}

/// Loads the request if the key may update it. A request that the key may not see is reported as
/// not found.
async fn own_case(call: &Call, id: &str, key: &ApiKey) -> Result<Case, Problem> {
    match Case::find(call.store(), id).await? {
        Some(case) if case.belongs_to(key) => Ok(case),
        Some(case) if case.is_public() => Err(Problem::Forbidden(
            "this needs a staff key for its team, or the key that made the request".to_owned(),
        )),
        _ => Err(Problem::NotFound("service request")),
    }
}

pub(super) fn describe_list(operation: Operation) -> Operation {
    let operation = operation
        .does("List updates")
        .optional_key()
        .takes::<bool>("extensions", "Adds detailed_status and photos.")
        .takes::<String>("service_request_id", "Ids, separated by commas.")
        .takes::<Moment>("start_date", "90 days ago, if there is no date or id.")
        .takes::<Moment>("end_date", "Inclusive.")
        .takes::<u32>("page", "From 1.")
        .takes::<u32>("page_size", "1,000 unless given, and at most.");
    georeport::gives::<Vec<RequestUpdate>>(operation, 200, "Newest first.")
}

pub(super) fn describe(operation: Operation) -> Operation {
    let operation = operation
        .does("Post an update")
        .key(Role::Client)
        .note("A client key can only comment on its own requests, and only REOPEN or FIXED changes their status.")
        .idempotent()
        .takes_all::<Posted>()
        .examples(&[("service_request_id", "1002"), ("status", "in_progress")]);
    georeport::gives_created::<Vec<RequestUpdate>>(
        Uploads::describe(operation),
        "The update, in a list of one.",
    )
}
