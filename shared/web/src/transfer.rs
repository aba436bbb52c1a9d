//! Sends fewer bytes: nothing if the caller has the reply already, and gzip if it accepts that.

use std::io::Write;

use axum::body::{Body, Bytes, HttpBody, to_bytes};
use axum::http::header::{
    ACCEPT_ENCODING, CACHE_CONTROL, CONTENT_ENCODING, CONTENT_LENGTH, CONTENT_TYPE, COOKIE, ETAG,
    IF_NONE_MATCH, SET_COOKIE, VARY,
};
use axum::http::{HeaderMap, HeaderName, HeaderValue, Method, StatusCode};
use axum::response::{IntoResponse, Response};
use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use flate2::Compression;
use flate2::write::GzEncoder;
use sha2::{Digest, Sha256};

use crate::{Call, Problem};

/// A shorter body fits one packet as it is.
const MIN_COMPRESSED: u64 = 1024;
/// The levels above this take twice the time to save a few more parts in a hundred.
const LEVEL: Compression = Compression::new(3);

pub(crate) async fn shrink(call: &Call, response: Response) -> Response {
    let is_long = response.body().size_hint().lower() >= MIN_COMPRESSED;
    if response.status() != StatusCode::OK || call.method != Method::GET && !is_long {
        return response;
    }
    let (mut parts, body) = response.into_parts();
    let body = match to_bytes(body, usize::MAX).await {
        Ok(body) => body,
        Err(error) => return Problem::failed(error).into_response(),
    };
    let headers = &mut parts.headers;
    let etag = (call.method == Method::GET).then(|| add_validator(call, headers, &body)).flatten();
    let is_compressible = is_long && may_compress(call, headers);
    if is_compressible {
        let others = text(headers, VARY).split(", ").filter(|name| !name.is_empty());
        let names = Vec::from_iter(others.chain(["Accept-Encoding"])).join(", ");
        if let Ok(names) = names.try_into() {
            headers.insert(VARY, names);
        }
    }
    let held = call.header(IF_NONE_MATCH).unwrap_or_default().split(',');
    let mut held = held.map(|tag| tag.trim().trim_start_matches("W/"));
    if etag.is_some_and(|etag| held.any(|tag| tag == "*" || tag == etag)) {
        headers.remove(CONTENT_TYPE);
        headers.remove(CONTENT_LENGTH);
        parts.status = StatusCode::NOT_MODIFIED;
        return Response::from_parts(parts, Body::empty());
    }
    let is_wanted =
        is_compressible && accepts_gzip(call.header(ACCEPT_ENCODING).unwrap_or_default());
    let Some(compressed) = is_wanted.then(|| gzip(&body).ok()).flatten() else {
        return Response::from_parts(parts, body.into());
    };
    headers.insert(CONTENT_ENCODING, HeaderValue::from_static("gzip"));
    headers.insert(CONTENT_LENGTH, compressed.len().into());
    Response::from_parts(parts, compressed.into())
}

fn text(headers: &HeaderMap, name: HeaderName) -> &str {
    headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or_default()
}

/// Gives a reply that may be kept an `ETag`, unless its route does that. A cache must ask before each
/// use unless the route says otherwise, so what staff hide is gone from it at once.
fn add_validator(call: &Call, headers: &mut HeaderMap, body: &Bytes) -> Option<String> {
    let is_personal = call.key_id.get().is_some() || headers.contains_key(SET_COOKIE);
    let usual = if is_personal { "private, no-cache" } else { "no-cache" };
    headers.entry(CACHE_CONTROL).or_insert(HeaderValue::from_static(usual));
    if headers.contains_key(ETAG) || text(headers, CACHE_CONTROL).contains("no-store") {
        return None;
    }
    let etag = format!("\"{}\"", BASE64_URL_SAFE_NO_PAD.encode(&Sha256::digest(body)[..16]));
    // It is weak because it stands for the compressed reply too.
    headers.insert(ETAG, format!("W/{etag}").try_into().ok()?);
    Some(etag)
}

/// The size of a compressed reply shows whether text that the caller chose is like a secret in it. Another
/// site can choose that text for a browser, and somebody on the network can see the size (BREACH).
///
/// So only two kinds are compressed: what anybody may read, and the standards' data for a caller
/// with no cookie, which no other site can make a browser fetch in its user's name. That leaves out
/// pages with a private link or a session, and the staff API, which shows signing secrets.
fn may_compress(call: &Call, headers: &HeaderMap) -> bool {
    let media_type = text(headers, CONTENT_TYPE).split(';').next().unwrap_or_default();
    let is_data = media_type.ends_with("json") || media_type.ends_with("xml");
    let is_text = is_data || media_type.starts_with("text/") || media_type.ends_with("javascript");
    let caching = text(headers, CACHE_CONTROL);
    let is_public =
        call.method == Method::GET && !caching.contains("private") && !caching.contains("no-store");
    let is_for_a_program = is_data
        && call.header(COOKIE).is_none()
        && !call.path.trim_start_matches('/').starts_with("manage");
    is_text && !headers.contains_key(SET_COOKIE) && (is_public || is_for_a_program)
}

fn accepts_gzip(accept_encoding: &str) -> bool {
    let accept_encoding = accept_encoding.to_ascii_lowercase();
    let is_accepted = |name| {
        let mut codings =
            accept_encoding.split(',').map(|it| it.split_once(';').unwrap_or((it, "")));
        let (_, weight) = codings.find(|(coding, _)| coding.trim() == name)?;
        Some(weight.trim().strip_prefix("q=").is_none_or(|q| q.parse().is_ok_and(|q: f32| q > 0.0)))
    };
    is_accepted("gzip").or_else(|| is_accepted("*")).unwrap_or(false)
}

fn gzip(body: &[u8]) -> std::io::Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), LEVEL);
    encoder.write_all(body)?;
    encoder.finish()
}

#[cfg(test)]
mod tests {
    #[test]
    fn gzip_must_be_accepted_with_some_weight() {
        for header in ["gzip", "br, GZip;q=0.5", "*", "deflate, gzip ; q=1"] {
            assert!(super::accepts_gzip(header), "{header}");
        }
        for header in ["", "identity", "br", "gzip;q=0", "*, gzip;q=0.0", "*;q=0", "gzip;q=x"] {
            assert!(!super::accepts_gzip(header), "{header}");
        }
    }
}
