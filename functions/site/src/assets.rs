//! `GET /assets/{name}`

use std::convert::Infallible;

use axum::http::{StatusCode, header};
use web::{Operation, Path, Problem, Reply};

use crate::console_script;

const STYLE: &str = "text/css; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";

macro_rules! embed {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../assets/", $name)))),*] };
}

const FILES: &[(&str, &str)] = embed![
    "style.css",
    "addresses.js",
    "console.css",
    "desk.js",
    "map.js",
    "photo.js",
    "pins.js",
    "place.js",
    "services.js",
    "try.js",
    "console/actions.js",
    "console/api.js",
    "console/charts.js",
    "console/controls.js",
    "console/dom.js",
    "console/fields.js",
    "console/files.js",
    "console/form.js",
    "console/json.js",
    "console/list.js",
    "console/lookups.js",
    "console/main.js",
    "console/map.js",
    "console/menu.js",
    "console/operation.js",
    "console/outcome.js",
    "console/overview.js",
    "console/record.js",
    "console/reduce.js",
    "console/route.js",
    "console/selection.js",
    "console/session.js",
    "console/sign-in.js",
    "console/timeline.js",
    "console/values.js",
    "console/words.js"
];

pub(crate) fn source(name: &str) -> Option<&'static str> {
    FILES.iter().find(|(own, _)| *own == name).map(|(_, text)| *text)
}

pub(crate) async fn show(Path(name): Path<String>) -> Result<Reply, Problem> {
    let console = name.starts_with("console-").then(|| &*console_script::SCRIPT);
    // Any `console-` name gets the current script, because a page that was loaded just before an
    // upgrade still asks for the old name.
    let text = console
        .map(|script| &*script.text)
        .or_else(|| source(&name))
        .ok_or(Problem::NotFound("file"))?;
    let content_type = if name.ends_with(".css") { STYLE } else { SCRIPT };
    let cache = match console {
        Some(script) if script.name == name => "public, max-age=31536000, immutable",
        // Other files keep their names across releases, so browsers may cache them only briefly.
        _ => "public, max-age=300",
    };
    Ok(Reply::written(StatusCode::OK, content_type, Ok::<_, Infallible>(text.to_owned()))
        .header(header::CACHE_CONTROL, cache))
}

pub(crate) fn describe(operation: Operation) -> Operation {
    operation
        .does("A stylesheet or script of the pages")
        .example("name", "style.css")
        .answers(200, "The file.")
        .as_a("text/css")
        .as_a("text/javascript")
}
