//! Turns HTTP requests into payload 2.0 events, and functions' replies into HTTP responses.

use std::collections::BTreeMap;
use std::net::SocketAddr;

use anyhow::Result;
use axum::Json;
use axum::body::{Body, to_bytes};
use axum::extract::{ConnectInfo, Request, State};
use axum::http::request::Parts;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use base64::prelude::{BASE64_STANDARD, Engine};
use percent_encoding::percent_decode_str;
use serde::Deserialize;
use serde_json::{Value, json};
use tokio::net::TcpListener;

use super::Local;
use super::routes::Route;

/// Lambda's limit for an event, and for a reply.
const MAX_PAYLOAD: usize = 6 << 20;
/// The gateway's limits for a body, and for the request line and headers together.
const MAX_BODY: usize = 10 << 20;
const MAX_HEAD: usize = 10_240;
/// An HTTP API base64-encodes every body except these types and `text/*`. AWS publishes no list, so
/// this one comes from the tests on AWS that ministackorg/ministack reports in its pull request
/// 766.
const TEXT_TYPES: [&str; 3] = ["application/json", "application/xml", "application/javascript"];

pub(super) async fn serve(local: Local, listener: TcpListener) -> Result<()> {
    let router = super::tray::routes().fallback(handle).with_state(local);
    Ok(axum::serve(listener, router.into_make_service_with_connect_info::<SocketAddr>()).await?)
}

async fn handle(
    State(local): State<Local>,
    ConnectInfo(peer): ConnectInfo<SocketAddr>,
    request: Request,
) -> Response {
    // Spawn the work so that it continues if the caller hangs up, as a Lambda invocation does.
    let outcome = tokio::spawn(async move { forward(&local, peer, request).await }).await;
    outcome.unwrap_or(Err(StatusCode::INTERNAL_SERVER_ERROR)).unwrap_or_else(|status| {
        (status, Json(json!({"message": status.canonical_reason()}))).into_response()
    })
}

/// Passes a request to its function. An `Err` is a status that the gateway itself replies with.
async fn forward(
    local: &Local,
    peer: SocketAddr,
    request: Request,
) -> Result<Response, StatusCode> {
    let (parts, body) = request.into_parts();
    let body = to_bytes(body, MAX_BODY).await.map_err(|_| StatusCode::PAYLOAD_TOO_LARGE)?;
    let headers: usize =
        parts.headers.iter().map(|(name, value)| name.as_str().len() + value.len()).sum();
    if parts.uri.to_string().len() + headers > MAX_HEAD {
        return Err(StatusCode::URI_TOO_LONG);
    }
    // An HTTP API decodes the path first, so an escaped question mark ends the path.
    let path = percent_decode_str(parts.uri.path()).decode_utf8_lossy();
    let path = path.split('?').next().unwrap_or_default();
    let (route, function) =
        local.wiring.routes.find(parts.method.as_str(), path).ok_or(StatusCode::NOT_FOUND)?;
    let event = event(route, path, &parts, &body, peer);
    if event.to_string().len() > MAX_PAYLOAD {
        return Err(StatusCode::PAYLOAD_TOO_LARGE);
    }
    function.invoke(local, event).await.and_then(response).map_err(|error| {
        tracing::error!(%error, function = function.name, "the invocation failed");
        StatusCode::INTERNAL_SERVER_ERROR
    })
}

fn event(route: &Route, path: &str, parts: &Parts, body: &[u8], peer: SocketAddr) -> Value {
    let mut headers = BTreeMap::new();
    for name in parts.headers.keys() {
        let values = parts
            .headers
            .get_all(name)
            .iter()
            .map(|value| String::from_utf8_lossy(value.as_bytes()));
        headers.insert(name.as_str(), values.collect::<Vec<_>>().join(","));
    }
    // An HTTP API moves cookies out of the headers, both ways.
    let cookies = headers.remove(header::COOKIE.as_str());
    let cookies = cookies.as_deref().map(|all| Vec::from_iter(all.split(';').map(str::trim)));
    headers.insert("x-forwarded-proto", "http".to_owned());
    let content_type = headers.get(header::CONTENT_TYPE.as_str()).map_or("", String::as_str);
    // Only the content type decides the encoding, so a text body loses any bytes that aren't UTF-8.
    let media_type = content_type.split(';').next().unwrap_or_default().trim().to_lowercase();
    let is_text = media_type.starts_with("text/") || TEXT_TYPES.contains(&&*media_type);
    let text = is_text.then(|| String::from_utf8_lossy(body).into_owned());
    let route_key = route.key();
    json!({
        "version": "2.0",
        "routeKey": route_key,
        "rawPath": path,
        "rawQueryString": parts.uri.query().unwrap_or_default(),
        "headers": headers,
        "cookies": cookies,
        "requestContext": {
            "domainName": headers.get("host"),
            "http": {"method": parts.method.as_str(), "path": path, "sourceIp": peer.ip()},
            "routeKey": route_key,
            "stage": "$default",
            "timeEpoch": jiff::Timestamp::now().as_millisecond(),
        },
        "body": text.unwrap_or_else(|| BASE64_STANDARD.encode(body)),
        "isBase64Encoded": !is_text,
    })
}

fn response(reply: Value) -> Result<Response> {
    #[derive(Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Reply {
        status_code: u16,
        headers: BTreeMap<String, String>,
        #[serde(default)]
        cookies: Vec<String>,
        body: Option<String>,
        is_base64_encoded: bool,
    }
    anyhow::ensure!(reply.to_string().len() <= MAX_PAYLOAD, "the reply is over Lambda's limit");
    let reply: Reply = serde_json::from_value(reply)?;
    let body = reply.body.unwrap_or_default();
    let body =
        if reply.is_base64_encoded { BASE64_STANDARD.decode(body)? } else { body.into_bytes() };
    let response = Response::builder().status(reply.status_code);
    let response = reply
        .headers
        .into_iter()
        .chain(reply.cookies.into_iter().map(|cookie| (header::SET_COOKIE.to_string(), cookie)))
        .fold(response, |response, (name, value)| response.header(name, value));
    Ok(response.body(Body::from(body))?)
}
