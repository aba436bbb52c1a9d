//! HAL documents, their headers, and conditional requests.

use axum::http::{StatusCode, header};
use serde::Serialize;
use serde_json::{Map, Value};
use store::digest;
use web::{Call, Problem, Reply};

use crate::options::Options;

/// The API conventions spell the charset `utf8`, without a hyphen.
pub(crate) const JSON: &str = "application/json; charset=utf8";
const HAL: &str = "application/hal+json; charset=utf8";
const VENDOR_HAL: &str = "application/vnd.hal+json; charset=utf8";
/// The relations that the `Link` header repeats.
const NAVIGATION: [&str; 6] = ["self", "up", "type", "first", "prev", "next"];

/// The HAL content type, if `Accept` prefers one to plain JSON.
pub(crate) fn hal_type(call: &Call) -> Option<&'static str> {
    // Ties go to the earliest offer. The dummy first offer makes a wildcard mean plain JSON, and
    // HAL comes next so that it wins when the caller lists it and JSON equally.
    call.preferred([
        ("application/any", None),
        ("application/vnd.hal+json", Some(VENDOR_HAL)),
        ("application/hal+json", Some(HAL)),
        ("application/json", None),
    ])
}

#[derive(Default, Serialize)]
pub(crate) struct Link {
    pub(crate) href: String,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) templated: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) title: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) section: Option<crate::Section>,
    /// `history` on a link to the collection that is a record's history.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) name: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) summary: Option<Map<String, Value>>,
}

#[derive(Serialize)]
pub(crate) struct Representation {
    #[serde(flatten)]
    fields: Map<String, Value>,
    #[serde(rename = "_links")]
    links: Map<String, Value>,
    #[serde(rename = "_options")]
    pub(crate) options: Options,
}

pub(crate) fn fields(view: &impl Serialize) -> Map<String, Value> {
    match serde_json::to_value(view) {
        Ok(Value::Object(fields)) => fields,
        _ => Map::new(),
    }
}

impl Representation {
    pub(crate) fn new(view: &impl Serialize, options: Options) -> Self {
        let href = options.href.clone();
        Self { fields: fields(view), links: Map::new(), options }.link("self", href)
    }

    pub(crate) fn link(self, relation: &str, href: impl Into<Option<String>>) -> Self {
        match href.into() {
            Some(href) => self.relate(relation, Link { href, ..Link::default() }),
            None => self,
        }
    }

    /// Adds a [`Link`] or a list of them.
    pub(crate) fn relate(mut self, relation: &str, links: impl Serialize) -> Self {
        self.links.insert(relation.to_owned(), serde_json::to_value(links).unwrap_or_default());
        self
    }

    pub(crate) fn link_header(&self) -> String {
        let links = NAVIGATION
            .iter()
            .filter_map(|rel| Some((rel, self.links.get(*rel)?["href"].as_str()?)));
        links.map(|(rel, href)| format!("<{href}>; rel=\"{rel}\"")).collect::<Vec<_>>().join(", ")
    }

    pub(crate) fn etag(&self) -> String {
        etag(&serde_json::to_vec(self).unwrap_or_default())
    }

    pub(crate) fn reply(&self, status: StatusCode, content_type: &str) -> Reply {
        let reply = Reply::written(status, content_type, serde_json::to_string(self));
        let etag = etag(reply.body.as_bytes());
        cacheable(reply, &etag).header(header::LINK, self.link_header())
    }

    /// Answers a GET.
    pub(crate) fn fetched(&self, call: &Call) -> Result<Reply, Problem> {
        self.fetched_as(call, hal_type(call).unwrap_or(JSON))
    }

    pub(crate) fn fetched_as(&self, call: &Call, content_type: &str) -> Result<Reply, Problem> {
        Ok(unmodified(call, &self.etag())?
            .unwrap_or_else(|| self.reply(StatusCode::OK, content_type)))
    }
}

pub(crate) fn etag(bytes: &[u8]) -> String {
    format!("\"{}\"", digest(&[bytes], 22))
}

/// Adds headers that let only the caller cache the reply, and make it revalidate before each use.
pub(crate) fn cacheable(reply: Reply, etag: &str) -> Reply {
    reply
        .header(header::ETAG, etag)
        .header(header::VARY, "Accept")
        .header(header::CACHE_CONTROL, "private, no-cache")
}

/// Whether a conditional header matches `etag`, which is `None` if the resource does not exist.
fn matches_etag(header: &str, etag: Option<&str>) -> bool {
    etag.is_some_and(|etag| header.split(',').map(str::trim).any(|tag| tag == "*" || tag == etag))
}

/// Fails if `If-Match` does not match. Otherwise returns whether `If-None-Match` matches.
fn evaluate_preconditions(call: &Call, etag: Option<&str>) -> Result<bool, Problem> {
    if call.header(header::IF_MATCH).is_some_and(|tags| !matches_etag(tags, etag)) {
        return Err(Problem::Stale);
    }
    Ok(call
        .header(header::IF_NONE_MATCH)
        .is_some_and(|tags| matches_etag(&tags.replace("W/", ""), etag)))
}

/// The 304 for a GET, if the caller has this version.
pub(crate) fn unmodified(call: &Call, etag: &str) -> Result<Option<Reply>, Problem> {
    Ok(evaluate_preconditions(call, Some(etag))?
        .then(|| cacheable(Reply::empty(StatusCode::NOT_MODIFIED), etag)))
}

/// Checks the conditions on a write.
pub(crate) fn check_conditions(call: &Call, etag: Option<&str>) -> Result<(), Problem> {
    if evaluate_preconditions(call, etag)? { Err(Problem::Stale) } else { Ok(()) }
}
