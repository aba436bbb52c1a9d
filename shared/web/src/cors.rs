//! Any site may call the API: keys travel in headers that a page must set itself, never in cookies.
//! This is done here because the gateway's own CORS would swallow every OPTIONS request.

use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, header};

use crate::{Call, Reply};

/// The answer to a browser's preflight, if the call is one.
pub(crate) fn preflight(call: &Call) -> Option<Reply> {
    call.header(header::ACCESS_CONTROL_REQUEST_METHOD)
        .filter(|_| call.method == Method::OPTIONS)?;
    let reply = Reply::empty(StatusCode::NO_CONTENT)
        .header(header::ACCESS_CONTROL_ALLOW_METHODS, "*")
        // The wildcard leaves out this one header.
        .header(header::ACCESS_CONTROL_ALLOW_HEADERS, "authorization, *")
        .header(header::ACCESS_CONTROL_MAX_AGE, "7200");
    Some(reply)
}

pub(crate) fn allow(headers: &mut HeaderMap) {
    headers.insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, HeaderValue::from_static("*"));
    headers.insert(header::ACCESS_CONTROL_EXPOSE_HEADERS, HeaderValue::from_static("*"));
}
