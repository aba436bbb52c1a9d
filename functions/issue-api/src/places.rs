//! What the scripts of the residents' site ask for: addresses, and the pins of a map.

use axum::http::{StatusCode, header};
use issues::{Address, Query, Status};
use open311::draft::Visit;
use schemars::JsonSchema;
use serde::Serialize;
use validation::{Latitude, Longitude, Position, Text};
use web::{Operation, PageToken, Problem, Reply, Router};

use crate::draft::{bounding_box, read_filters};
use crate::limit_search;

const MAX_SUGGESTIONS: usize = 8;
/// A map asks for further pages while it has room for more.
const PINS_PER_PAGE: usize = 500;

pub(crate) fn routes() -> Router {
    Router::new().get("/open311/addresses.json", addresses, describe_addresses).get(
        "/open311/pins.json",
        pins,
        describe_pins,
    )
}

#[derive(Serialize, JsonSchema)]
struct Place {
    /// With its town and postcode.
    address: String,
    lat: Latitude,
    long: Longitude,
}

async fn addresses(visit: Visit) -> Result<Reply, Problem> {
    let (store, mut form) = (visit.call.store(), visit.form());
    let typed = form.optional("q", str::parse::<Text<200>>);
    let pin = visit.params.get("q").is_none().then(|| {
        let (latitude, longitude) =
            (form.required("lat", str::parse), form.required("long", str::parse));
        Some(Position { latitude: latitude?, longitude: longitude? })
    });
    form.finish()?;
    limit_search(&visit.call, None, &visit.settings).await?;
    let found = match pin.flatten() {
        Some(pin) => Vec::from_iter(Address::near(store, pin).await?),
        None => {
            Address::suggest(store, typed.as_deref().unwrap_or_default(), MAX_SUGGESTIONS).await?
        }
    };
    let served = found.iter().filter(|it| visit.settings.serves(it.position()));
    let places: Vec<_> =
        served.map(|it| Place { address: it.label(), lat: it.lat, long: it.long }).collect();
    Ok(Reply::json(StatusCode::OK, &places).header(header::CACHE_CONTROL, "public, max-age=300"))
}

#[derive(Serialize, JsonSchema)]
struct Pins {
    pins: Vec<Pin>,
    /// The URL of the older ones.
    next: Option<String>,
}

#[derive(Serialize, JsonSchema)]
struct Pin {
    url: String,
    title: String,
    status: Status,
    lat: Latitude,
    long: Longitude,
}

async fn pins(visit: Visit) -> Result<Reply, Problem> {
    let (call, mut form, mut query) = (&visit.call, visit.form(), Query::default());
    query.bounds = form.required("bounding_box", bounding_box);
    read_filters(&mut form, &mut query);
    let after: Option<PageToken> = form.optional("after", |text| text.to_owned().try_into());
    form.finish()?;
    limit_search(call, None, &visit.settings).await?;
    let page = issues::search(
        call.store(),
        &query,
        after.as_ref().map(PageToken::position),
        PINS_PER_PAGE,
    );
    let (page, services) = tokio::try_join!(page, issues::ServiceDefinition::list(call.store()))?;
    let next = page.next.as_ref().map(|position| {
        call.url(&visit.params.with("after", &PageToken::encode(position)).on(&call.path))
    });
    let pin = |mut issue: issues::Issue| {
        let Position { latitude: lat, longitude: long } = issue.report.position?;
        let service = services.iter().find(|it| it.service_code == issue.report.service());
        let name = service.and_then(|it| it.translation(&visit.locale)?.service_name.clone());
        issue.report.service_name = name.or(issue.report.service_name);
        Some(Pin {
            url: visit.issue_link(&issue),
            title: visit.headline(&issue),
            status: issue.status,
            lat,
            long,
        })
    };
    let pins = Pins { pins: page.records().filter_map(pin).collect(), next };
    // Short, because a report that staff hide must leave the map.
    Ok(Reply::json(StatusCode::OK, &pins).header(header::CACHE_CONTROL, "public, max-age=20"))
}

fn describe_addresses(operation: Operation) -> Operation {
    operation
        .does("Look in the city's list of addresses")
        .optional_key()
        .takes::<Text<200>>("q", "The start of an address.")
        .takes::<Latitude>("lat", "With long, in place of q: a point whose address is wanted.")
        .takes::<Longitude>("long", "With lat.")
        .example("q", "20 Kes")
        .gives::<Vec<Place>>(200, "Up to eight that begin so, or the nearest within 75 metres.")
}

fn describe_pins(operation: Operation) -> Operation {
    operation
        .does("List the pins of a map")
        .optional_key()
        .needs::<String>("bounding_box", "south,west,north,east")
        .takes::<String>("service_code", "Every service, if left out.")
        .takes::<Status>("status", "Both, if left out.")
        .example("bounding_box", "37.40,-121.98,37.41,-121.97")
        .gives::<Pins>(200, "Up to 500, newest first.")
}
