//! From a gateway event to a router and back. Lambda and the local server both come through here.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::http::{HeaderValue, Request, header};
use axum::response::{IntoResponse, Response};
use futures_util::FutureExt;
use lambda_http::aws_lambda_events::apigw::ApiGatewayV2httpRequest;
use lambda_http::request::LambdaRequest;
use lambda_http::{Adapter, LambdaEvent, service_fn};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use serde::Serialize;
use store::Store;
use tokio::time::{Instant, timeout};
use tower::{Service, ServiceExt};

use crate::call::Details;
use crate::escape::to_percent_escapes;
use crate::{App, Call, Router, RuntimeError, cors, deadline, init_logs, transfer};

/// An HTTP API event in payload format 2.0.
pub type Event = LambdaEvent<ApiGatewayV2httpRequest>;

/// Characters that a gateway may pass on unescaped, but that are not valid in a URI's path.
const UNSAFE: &AsciiSet =
    &CONTROLS.add(b' ').add(b'"').add(b'#').add(b'<').add(b'>').add(b'?').add(b'`');

/// The time limit for warming up. Lambda allows ten seconds for start-up, and if warming up times
/// out the first request opens the connection instead.
const WARM_UP_TIME: Duration = Duration::from_secs(2);

/// Serves `router` until Lambda ends the process. `warm_up` opens the connection to the store while
/// the function starts, when Lambda gives it a whole core for the handshake.
pub async fn run<T>(
    router: Router,
    warm_up: impl AsyncFnOnce(&Store) -> T,
) -> Result<(), RuntimeError> {
    init_logs(std::io::stderr);
    let app = App::from_env()?;
    drop(timeout(WARM_UP_TIME, warm_up(&app.store)).await);
    lambda_runtime::run(service_fn(|event| invoke(&app, &router, event))).await
}

/// Answers one event with a reply in the gateway's format.
pub async fn invoke(
    app: &App,
    router: &Router,
    mut event: Event,
) -> Result<impl Serialize + use<>, Infallible> {
    let details = take_details(app, &mut event);
    let service = service_fn(|request: lambda_http::Request| {
        let (parts, body) = request.into_parts();
        let (headers, body) = (parts.headers, Bytes::copy_from_slice(&body));
        respond(Call(Arc::new(Details { headers, body, ..details.clone() })), router).map(Ok)
    });
    let payload = LambdaRequest::ApiGatewayV2(event.payload);
    let reply = Adapter::from(service).call(LambdaEvent::new(payload, event.context));
    reply.await
}

/// Moves the host, path and query out of the event, because `lambda_http` panics on a URL that it
/// cannot parse.
fn take_details(app: &App, event: &mut Event) -> Details {
    let (request, context) = (&mut event.payload, &event.context);
    request.headers.remove(header::HOST);
    request.request_context.stage = None;
    let domain = request.request_context.domain_name.take().unwrap_or_default();
    let scheme = if request.headers.get("x-forwarded-proto").is_some_and(|s| s == "http") {
        "http"
    } else {
        "https"
    };
    let origin = app.public_url.clone().unwrap_or_else(|| format!("{scheme}://{domain}"));
    Details {
        app: app.clone(),
        id: context.request_id.clone(),
        now: app.clock.now(),
        deadline: deadline(context),
        method: request.request_context.http.method.clone(),
        path: utf8_percent_encode(
            &request.raw_path.replace("/".into()).unwrap_or_default(),
            UNSAFE,
        )
        .to_string(),
        query: request.raw_query_string.replace(String::new()).unwrap_or_default(),
        headers: Default::default(),
        body: Bytes::new(),
        origin: origin.trim_end_matches('/').to_owned(),
        source: request.request_context.http.source_ip.take().unwrap_or_default(),
        route: Default::default(),
        key_id: Default::default(),
        staff: Default::default(),
    }
}

async fn respond(call: Call, router: &Router) -> Response {
    let started = Instant::now();
    let mut response = match cors::preflight(&call) {
        Some(reply) => reply.into_response(),
        None => transfer::shrink(&call, route(&call, router).await).await,
    };
    let headers = response.headers_mut();
    cors::allow(headers);
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    if let Ok(id) = HeaderValue::from_str(&call.id) {
        headers.insert("x-request-id", id);
    }
    tracing::info!(
        id = call.id,
        method = call.method.as_str(),
        route = call.route.get(),
        status = response.status().as_u16(),
        ms = started.elapsed().as_micros() as f64 / 1000.0,
        key = call.key_id.get(),
    );
    response
}

async fn route(call: &Call, router: &Router) -> Response {
    let mut request = Request::new(Body::empty());
    *request.method_mut() = call.method.clone();
    *request.uri_mut() =
        format!("/{}", to_percent_escapes(call.path.trim_matches('/'))).parse().unwrap_or_default();
    request.extensions_mut().insert(call.clone());
    router.inner.clone().oneshot(request).await.into_response()
}
