//! Gives every failure under a router one error form, whatever caused it.

use std::sync::Arc;

use axum::Router;
use axum::extract::{MatchedPath, Request};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::{Next, from_fn};
use axum::response::{IntoResponse, Response};
use tokio::time::timeout_at;

use crate::{Call, Problem, Reply};

/// Answers unknown paths, wrong methods, time-outs and handlers' problems with `form`.
pub fn with_errors(routes: Router, form: fn(&Call, &Problem) -> Reply) -> Router {
    wording_errors(routes.fallback(unrouted), form)
}

/// The same, for routes that share their part of the paths with another standard.
pub fn wording_errors(routes: Router, form: fn(&Call, &Problem) -> Reply) -> Router {
    routes.layer(from_fn(move |call: Call, request, next| async move {
        attempt(&call, request, next, |problem| form(&call, problem)).await
    }))
}

pub async fn unrouted() -> Problem {
    Problem::NotFound("resource")
}

/// The inside of [`with_errors`], for a standard whose errors depend on more than the call.
pub async fn attempt(
    call: &Call,
    request: Request,
    next: Next,
    form: impl FnOnce(&Problem) -> Reply,
) -> Response {
    if let Some(route) = request.extensions().get::<MatchedPath>() {
        call.route.get_or_init(|| route.as_str().to_owned());
    }
    let response = timeout_at(call.deadline, next.run(request)).await;
    let mut response = response.unwrap_or_else(|_| Problem::TimedOut.into_response());
    let problem = match response.extensions_mut().remove::<Arc<Problem>>() {
        Some(problem) => problem,
        None if response.status() == StatusCode::METHOD_NOT_ALLOWED => {
            Problem::MethodNotAllowed.into()
        }
        None => return response,
    };
    let mut worded = form(&problem).into_response();
    let headers = worded.headers_mut();
    headers
        .extend(response.headers_mut().remove(header::ALLOW).map(|allow| (header::ALLOW, allow)));
    headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    match &*problem {
        Problem::Unauthorized => {
            drop(headers.insert(header::WWW_AUTHENTICATE, HeaderValue::from_static("Bearer")))
        }
        Problem::RateLimited { seconds } => {
            drop(headers.insert(header::RETRY_AFTER, (*seconds).into()))
        }
        Problem::Failed(cause) => tracing::error!(id = call.id, cause, "request failed"),
        _ => {}
    }
    worded
}
