//! `POST /open311/v2/requests`

use axum::Extension;
use axum::http::{Method, header};
use issues::{
    Attribute, Configuration, Report, Reporter, ServiceCode, ServiceDefinition, Settings,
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
    let (report, service, uploads, channel) = read(&call, &params, &configuration).await?;
    let locale = configuration.locale(params.get("locale"));
    call.commit_once(Service::Issues, || async {
        let pictures = uploads.keep(&album).await?;
        let mut submission =
            Submission::new(report.clone(), pictures, service.clone(), Some(sender.clone()));
        submission.news = channel.map(|channel| (channel, locale.to_string()));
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
) -> Result<(Report, Option<ServiceDefinition>, Uploads, Option<Channel>), Problem> {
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
    let service = match faults.require("/service_code", fields.service_code.as_ref()) {
        Some(code) => Some(ServiceDefinition::find(call.store(), code).await?.ok_or(UNKNOWN)?),
        None => None,
    };
    if service.as_ref().is_some_and(ServiceDefinition::is_retired) {
        faults.add("/service_code", "is a retired service, which takes no reports");
    }
    let position = position(&fields, settings, &mut faults);
    let attributes = service.as_ref().map(ServiceDefinition::for_apps).map(|service| {
        let given = service.with_plain_dates(answers(params), &settings.default_locale);
        service.check_answers(given, &mut faults, attribute_fault)
    });
    let uploads = Uploads::read(params, &mut faults).await?;
    faults.into_result()?;
    let report = Report {
        service_code: service.as_ref().map(|service| service.service_code.clone()),
        service_name: service.as_ref().map(|service| service.service_name.clone()),
        description: fields.description,
        attributes: attributes.unwrap_or_default(),
        position,
        address: fields.address_string,
        address_id: fields.address_id,
        reporter,
        ..Report::default()
    };
    Ok((report, service, uploads, channel))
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
