//! `/local/notices`: the emails and texts that this server would have sent. No deployed stack has it.

use std::net::SocketAddr;

use askama::Template;
use axum::extract::{ConnectInfo, FromRequestParts};
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::Html;
use axum::routing::get;
use axum::{Json, Router};
use mailer::{Caps, Carrier, Message, Post, Tray};
use notices::{Address, Senders, TextSender};

use super::Local;

/// The page shows this many, and the JSON all that the tray has.
const SHOWN: usize = 30;

pub(super) fn post(tray: &Tray) -> Post {
    let senders = Senders {
        email: Address::email("notices@civicline.example"),
        text: Some(TextSender { name: "Civicline".to_owned(), country: None }),
    };
    let root = "http://127.0.0.1:3000".to_owned();
    Post { senders, carrier: Carrier::Tray(tray.clone()), caps: Caps::default(), root }
}

pub(super) fn routes() -> Router<Local> {
    Router::new()
        .route("/local/notices", get(page))
        .route("/local/notices.json", get(async |Messages(messages)| Json(messages)))
}

/// Only for a caller on this machine, because the messages have private links.
#[derive(Template)]
#[template(path = "tray.html")]
struct Messages(Vec<Message>);

impl FromRequestParts<Local> for Messages {
    type Rejection = StatusCode;

    async fn from_request_parts(parts: &mut Parts, local: &Local) -> Result<Self, StatusCode> {
        let peer = parts.extensions.get::<ConnectInfo<SocketAddr>>();
        let is_here = peer.is_some_and(|peer| peer.ip().to_canonical().is_loopback());
        is_here.then(|| Self(local.tray.messages())).ok_or(StatusCode::FORBIDDEN)
    }
}

async fn page(messages: Messages) -> Result<Html<String>, StatusCode> {
    messages.render().map(Html).map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)
}
