//! `GET /tickets/{number}/files/{name}`: a photo or PDF that came with a response.

use axum::Extension;
use axum::http::{StatusCode, header};
use axum::response::Response;
use locate::{Attached, Entry, FullEntry, Settings, Ticket, TicketNumber};
use photos::Album;
use schemars::JsonSchema;
use serde::Serialize;
use web::{Call, Operation, Path, Problem, Reply, segment};

use crate::desk::Clerk;

const UNKNOWN: Problem = Problem::NotFound("file");

pub(crate) fn url(call: &Call, ticket: &str, name: &str) -> String {
    call.url(&format!("/tickets/{}/files/{name}", segment(ticket)))
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct FileLink {
    pub(crate) name: Option<String>,
    pub(crate) mime_type: &'static str,
    pub(crate) url: String,
}

impl FileLink {
    /// `query` is added to each URL.
    pub(crate) fn all(call: &Call, entry: &FullEntry, query: &str) -> Vec<Self> {
        let link = |file: &Attached| Self {
            name: file.title.as_deref().map(str::to_owned),
            mime_type: file.media_type(),
            url: url(call, &entry.ticket, &file.name) + query,
        };
        entry.extras.files.iter().map(link).collect()
    }

    pub(crate) fn is_photo(&self) -> bool {
        self.mime_type.starts_with("image/")
    }
}

/// The excavator may have any of a ticket's files, and a member only its own.
pub(crate) async fn show(
    call: Call,
    Extension(album): Extension<Album>,
    Path((number, name)): Path<(TicketNumber, String)>,
) -> Result<Response, Problem> {
    let (store, params) = (call.store(), call.query_params()?);
    let clerk = match params.get("phone") {
        Some(phone) => {
            let settings = store.settings::<Settings>().await?;
            call.limit_address("status", settings.status_checks_per_minute.get()).await?;
            Ticket::load(store, &number).await?.filter(|it| it.has_phone(phone)).ok_or(UNKNOWN)?;
            None
        }
        None => Some(Clerk::of(&call).await?),
    };
    let history = store.all::<FullEntry>(Entry::of(&number)).await?;
    let is_open = |entry: &FullEntry| {
        clerk.as_ref().is_none_or(|it| entry.seen_by(&it.reader).next().is_some())
    };
    let mut files =
        history.iter().filter(|entry| is_open(entry)).flat_map(|entry| &entry.extras.files);
    let file = files.find(|file| file.name == name).ok_or(UNKNOWN)?;
    let bytes = album
        .get(&name)
        .await
        .map_err(|error| if error.is_missing() { UNKNOWN } else { Problem::failed(error) })?;
    // A PDF is a member's own bytes, so it must never be opened as a part of this site.
    let disposition = if file.media_type() == "application/pdf" { "attachment" } else { "inline" };
    Ok(Reply::empty(StatusCode::OK)
        .header(header::CACHE_CONTROL, "private, no-cache")
        .header(header::CONTENT_DISPOSITION, disposition)
        .header(header::CONTENT_SECURITY_POLICY, "sandbox")
        .with_bytes(file.media_type(), bytes))
}

pub(crate) fn describe(operation: Operation) -> Operation {
    operation
        .does("Fetch a photo or PDF of a response")
        .optional_key()
        .takes::<String>(
            "phone",
            "One of the excavator's numbers. Without it, a member gets its own files.",
        )
        .answers(200, "The file.")
        .as_a("image/jpeg")
        .as_a("application/pdf")
}
