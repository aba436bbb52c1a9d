mod draft;
mod filters;
mod georeport;
mod peers;
mod search;

use quick_xml::events::Event;
use serde_json::{Value, json};
use store::Service::Issues;
use validation::{Typing, Zone};

use crate::app::{TestApp, with};

/// A draft report that is accepted.
pub(crate) fn form() -> Value {
    json!({"summary": "Deep pothole", "tags": "pothole, road", "display_name": "Imani", "lat": 37.4027, "lng": -121.9768})
}

const REQUESTS: &str = "/open311/v2/requests.json";

/// A GeoReport request that the demo store accepts.
fn request() -> Value {
    json!({"api_key": "demo-issues-client", "service_code": "pothole", "lat": 37.4027, "long": -121.9768})
}

impl TestApp {
    async fn import(&self, request: Value) {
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
