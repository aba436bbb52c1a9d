mod apps;
mod corrections;
mod draft;
mod filters;
mod followers;
mod georeport;
mod peers;
mod places;
mod private;
mod search;
mod teams;
mod updates;

use quick_xml::events::Event;
use serde_json::{Value, json};
use store::Service::Issues;
use validation::{Typing, Zone};

use crate::app::{TestApp, with};
use crate::request::{Caller, Request};

/// A draft report that is accepted.
pub(crate) fn form() -> Value {
    json!({"summary": "Deep pothole", "tags": "pothole, road", "display_name": "Imani", "lat": 37.4027, "lng": -121.9768})
}

const REQUESTS: &str = "/open311/v2/requests.json";
const UPDATES: &str = "/open311/v2/servicerequestupdates.json";

/// A GeoReport request that the demo store accepts.
fn request() -> Value {
    json!({"api_key": "demo-issues-client", "service_code": "pothole", "lat": 37.4027, "long": -121.9768})
}

/// Photos of different shades have different names.
pub(crate) fn photo(shade: u8) -> Vec<u8> {
    let mut png = std::io::Cursor::new(Vec::new());
    let picture = image::RgbImage::from_pixel(2, 2, image::Rgb([shade * 50; 3]));
    picture.write_to(&mut png, image::ImageFormat::Png).unwrap();
    png.into_inner()
}

/// Each public route, in each format, that shows an open pothole at the place of [`request`], if it
/// has `word` and an update.
pub(crate) fn public_routes(id: &str, word: &str) -> Vec<String> {
    let routes = [
        "v1/issue{}".to_owned(),
        format!("v1/issue/{id}{{}}"),
        format!("v1/search{{}}?query={word}"),
        "v1/find{}?bounding_box=37,-122,38,-121".to_owned(),
        "v2/requests{}?extensions=true".to_owned(),
        format!("v2/requests{{}}?q={word}&lat=37.4027&long=-121.9768"),
        "v2/requests{}?updated_after=2001-01-01&service_code=pothole".to_owned(),
        format!("v2/requests{{}}?service_request_id={id}"),
        format!("v2/requests/{id}{{}}?extensions=true"),
        "v2/servicerequestupdates{}?extensions=true".to_owned(),
        format!("v2/servicerequestupdates{{}}?service_request_id={id}"),
    ];
    let formats =
        |route: String| [".json", ".xml", ".html"].map(|suffix| route.replace("{}", suffix));
    let nearby = "report?step=2&service_code=pothole&lat=37.4027&long=-121.9768".to_owned();
    routes
        .into_iter()
        .flat_map(formats)
        .chain([
            nearby,
            "pins.json?bounding_box=37,-122,38,-121".to_owned(),
            format!("follow?issue={id}"),
            format!("flag?issue={id}"),
        ])
        .map(|route| format!("/open311/{route}"))
        .collect()
}

impl TestApp {
    /// Makes a GeoReport request with the client key, and returns its id.
    pub(crate) async fn send_request(&self, change: Value) -> String {
        let sent = self.anyone().request("POST", REQUESTS).form(&with(request(), change));
        sent.await.is(201).json[0]["service_request_id"].as_str().unwrap().to_owned()
    }

    pub(crate) fn post_update(&self, by: &Caller, id: &str, status: &str, more: Value) -> Request {
        by.request("POST", UPDATES)
            .form(&with(json!({"service_request_id": id, "status": status}), more))
    }

    pub(crate) async fn import(&self, request: Value) {
        let (request, zone) =
            (validation::read(&request, Typing::Loose).whole().unwrap(), Zone::known("UTC"));
        self.store().commit(|| issues::import(self.store(), &request, &zone)).await.unwrap();
    }

    /// Reports an issue, and returns its id.
    pub(crate) async fn report(&self, change: Value) -> String {
        let put = self
            .client(Issues)
            .request("PUT", "/open311/v1/issue.json")
            .form(&with(form(), change));
        put.await.is(201).json["id"].as_str().unwrap().to_owned()
    }

    pub(crate) async fn set_status(&self, id: &str, status: &str) {
        let issue = format!("/manage/issues/issues/{id}");
        self.staff(Issues).act(&issue, "change-status", json!({"status": status})).await.is(204);
    }
}

/// The text of every element at a path such as `issue/tags/tag`. Fails on XML that is not well formed.
fn xml(document: &str, path: &str) -> Vec<String> {
    assert!(!document.contains(|c: char| c < ' ' && !c.is_ascii_whitespace()));
    let mut reader = quick_xml::Reader::from_str(document);
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut found) = (Vec::new(), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) => {
                open.push(tag.name().as_ref().to_owned());
                if open.join("/") == path {
                    let text = reader.read_text(tag.name()).unwrap();
                    found.push(quick_xml::escape::unescape(&text).unwrap().into_owned());
                    open.pop();
                }
            }
            Event::End(_) => drop(open.pop()),
            Event::Eof => return found,
            _ => {}
        }
    }
}
