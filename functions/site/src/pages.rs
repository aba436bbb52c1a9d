//! `GET /` and `GET /console`

use ::pages::Sources;
use askama::Template;
use axum::http::StatusCode;
use store::{ApiKey, Role};
use web::{Call, Frame, Reply};

use crate::catalogue;

#[derive(Template)]
#[template(path = "home.html")]
struct Home<'a> {
    call: &'a Call,
    is_demo: bool,
}

pub(crate) async fn home(call: Call) -> Reply {
    let is_demo = !demo_keys(&call).await.is_empty();
    crate::frame(&call).page(StatusCode::OK, "Public services", &Home { call: &call, is_demo })
}

/// The demo's staff keys that work here. A deployed store refuses them all without looking.
async fn demo_keys(call: &Call) -> Vec<String> {
    let mut keys = Vec::new();
    for entry in catalogue::entries(call) {
        let secret = ApiKey::demo_secret(entry.service, Role::Staff);
        keys.extend(matches!(call.store().api_key(&secret).await, Ok(Some(_))).then_some(secret));
    }
    keys
}

#[derive(Template)]
#[template(path = "console.html")]
struct Console {
    root: String,
    script: &'static str,
    indexes: Vec<String>,
    demo_keys: Vec<String>,
}

pub(crate) async fn console(call: Call) -> Reply {
    let indexes =
        catalogue::entries(&call).map(|entry| call.url(&format!("/manage/{}", entry.service)));
    let console = Console {
        root: call.url(""),
        script: &crate::console_script::SCRIPT.name,
        indexes: indexes.collect(),
        demo_keys: demo_keys(&call).await,
    };
    // Map tiles come from wherever a service's settings say, which this function cannot read.
    let images =
        if console.root.starts_with("https:") { "https:" } else { "https: http:" }.to_owned();
    let frame = Frame {
        sources: Sources { images, ..Sources::default() },
        ..Frame::new(&call, "Civicline", "/")
    };
    frame.page(StatusCode::OK, "Staff console", &console)
}
