mod draft;

use quick_xml::events::Event;
use serde_json::{Value, json};

/// A draft report that is accepted.
pub(crate) fn form() -> Value {
    json!({"summary": "Deep pothole", "tags": "pothole, road", "display_name": "Imani", "lat": 37.4027, "lng": -121.9768})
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
