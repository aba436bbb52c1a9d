//! `POST /open311/v2/requests`

use axum::Extension;
use axum::http::{Method, header};
use issues::{
    Attribute, Configuration, Pictures, Report, Reporter, ServiceCode, ServiceDefinition, Settings,
    Submission,
};
use notices::Channel;
use photos::Album;
use schemars::JsonSchema;
use serde::Deserialize;
use store::{Role, Service};
use validation::{Fault, Faults, Latitude, Longitude, Position, Reading, Rule, Text};
use web::{Call, Operation, Params, Problem, Reply, Router};

pub use open311::georeport::{ERRORS, ServiceRequest, answers, gives, key_id, photo_url, reply};
use open311::georeport::{Uploads, created, gives_created, posted};

pub(crate) fn routes() -> Router {
    open311::suffixed(Method::POST, "/requests", create, describe)
}

#[derive(Default, Deserialize, JsonSchema)]
struct Fields {
    #[schemars(required)]
    service_code: Option<ServiceCode>,
    lat: Option<Latitude>,
    long: Option<Longitude>,
    address_string: Option<Text<500>>,
    address_id: Option<Text<100>>,
    description: Option<Text<4000>>,
}

/// This is not in GeoReport, in which an address alone asks for nothing.
#[derive(Default, Deserialize, JsonSchema)]
struct Wish {
    /// Sends the reporter a receipt and each public update, at `email` or `phone`.
    notify: Option<Channel>,
}

async fn create(call: Call, Extension(album): Extension<Album>) -> Result<Reply, Problem> {
    let params = posted(&call).await?;
    let sender = key_id(&call, &params, Role::Client).await?;
    let configuration = call.store().settings::<Configuration>().await?;
    let (mut submission, uploads, channel) = read(&call, &params, &configuration).await?;
    let locale = configuration.locale(params.get("locale"));
    (submission.sender, submission.news) =
        (Some(sender), channel.map(|it| (it, locale.to_string())));
    call.commit_once(Service::Issues, || async {
        let mut submission = submission.clone();
        submission.pictures = uploads.keep(&album).await?;
        let plan = submission.plan(&configuration, call.now);
        let record = format!("issues/{}", plan.outcome.id);
        Ok(call.audited(plan, "create", record, &[]).map(|case| {
            let (status, request) = (created(&configuration), ServiceRequest::new(&call, &case));
            let url = call.url(&format!("/open311/v2/requests/{}", case.id));
            reply(&call, status, "service_requests", &[request]).header(header::LOCATION, url)
        }))
    })
    .await
}

fn describe(operation: Operation) -> Operation {
    let operation = operation
        .does("Make a service request")
        .key(Role::Client)
        .note("It needs lat with long, address_string or address_id. A service's questions are answered as attribute[CODE].")
        .note("The key may also be the parameter api_key.")
        .idempotent()
        .takes_all::<Fields>()
        .takes_all::<Reporter>()
        .takes_all::<Wish>()
        .examples(&[("service_code", "pothole"), ("lat", "37.4027"), ("long", "-121.9768")]);
    gives_created::<Vec<ServiceRequest>>(
        Uploads::describe(operation),
        "The request, in a list of one.",
    )
}

fn attribute_fault(attribute: &Attribute, rule: &Rule) -> Fault {
    let name = format!("attribute[{}]", attribute.code);
    Fault::worded(format!("/{name}"), format!("{name} {rule}"))
}

async fn read(
    call: &Call,
    params: &Params,
    settings: &Settings,
) -> Result<(Submission, Uploads, Option<Channel>), Problem> {
    const UNKNOWN: Problem =
        Problem::NotFound("service: the codes are at /open311/v2/services.json");
    let Reading { value, mut faults, .. } = params.read::<Fields>();
    let (fields, reporter) = (value.unwrap_or_default(), params.read::<Reporter>());
    let wish = params.read::<Wish>();
    reporter.faults.into_iter().chain(wish.faults).for_each(|fault| faults.push(fault));
    let (reporter, channel) =
        (reporter.value.unwrap_or_default(), wish.value.unwrap_or_default().notify);
    if channel.is_some_and(|channel| reporter.contact(channel).is_none()) {
        faults.add("/notify", "needs email for an email, or phone for a text");
    }
    let code = faults.require("/service_code", fields.service_code.clone());
    let mut report = Report {
        position: position(&fields, settings, &mut faults),
        description: fields.description,
        address: fields.address_string,
        address_id: fields.address_id,
        reporter,
        ..Report::default()
    };
    report.find_pin(call.store(), settings).await?;
    let (service, districts) = match &code {
        Some(code) => Submission::look_up(call.store(), code, report.position).await?,
        None => Default::default(),
    };
    if code.is_some() && service.is_none() {
        return Err(UNKNOWN);
    }
    if service.as_ref().is_some_and(ServiceDefinition::is_retired) {
        faults.add("/service_code", "is a retired service, which takes no reports");
    }
    let attributes = service.as_ref().map(ServiceDefinition::for_apps).map(|service| {
        let given = service.with_plain_dates(answers(params), &settings.default_locale);
        service.check_answers(given, &mut faults, attribute_fault)
    });
    let uploads = Uploads::read(params, &mut faults).await?;
    faults.into_result()?;
    report.attributes = attributes.unwrap_or_default();
    let mut submission = Submission::new(report, Pictures::default(), service, None);
    submission.districts = districts;
    Ok((submission.named_after_service(), uploads, channel))
}

fn position(fields: &Fields, settings: &Settings, faults: &mut Faults) -> Option<Position> {
    if fields.lat.is_none() && fields.long.is_none() {
        let has_address = fields.address_string.is_some() || fields.address_id.is_some();
        if !has_address
            && !["/lat", "/long", "/address_string", "/address_id"]
                .iter()
                .any(|field| faults.concerns(field))
        {
            faults.add("/lat", "and long, address_string or address_id is required");
        }
        return None;
    }
    let (latitude, longitude) =
        (faults.require("/lat", fields.lat), faults.require("/long", fields.long));
    let position = Position { latitude: latitude?, longitude: longitude? };
    if !settings.serves(position) {
        faults.add("/lat", "and long are outside the areas that this provider serves");
    }
    Some(position)
}
