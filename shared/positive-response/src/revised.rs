//! The revision of April 2025. It needs its own path, because its 201 means "accepted whole" while
//! the original's means that something was discarded.

use axum::http::StatusCode;
use locate::{ForWork, InlineFile, Link, Refusal, Submission, Verdict};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use validation::{List, Moment, Reading, Text, Typing};
use web::{Call, ErrorForm, Operation, Problem, Reply};

use crate::Version;

/// The note of a response that has inline files. Whoever keeps them takes it out again.
pub const INLINE_DISCARDED: &str =
    "Response accepted, but inline attachments are not supported and have been discarded";

/// A member's answer for some of its facilities.
// The required fields are optional here, so that a response that lacks one is still checked.
#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Response {
    #[schemars(required)]
    ticket_number: Option<String>,
    #[schemars(required)]
    member_code: Option<String>,
    #[schemars(required)]
    facility_list: Option<List<String, 1, 300>>,
    #[schemars(required)]
    action: Option<String>,
    comment: Option<String>,
    #[serde(alias = "session:")]
    session: Option<Value>,
    #[serde(default)]
    attachment_list: Vec<Attachment>,
    #[serde(default)]
    geometry: Geometry,
    /// The version of the ticket that this answers. It is refused if the ticket was reopened since.
    ticket_version: Option<Version>,
    /// The same, by the service's own count of reopenings.
    revision: Option<u32>,
    /// Who is answering. The excavator is not shown this.
    respondent: Option<Text<255>>,
    /// Shown to the excavator, unlike `comment`.
    excavator_note: Option<Text<1000>>,
    /// A later deadline for this member, which the excavator has agreed.
    agreed_due: Option<Moment>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Attachment {
    #[schemars(length(max = 200))]
    name: Option<String>,
    #[serde(rename = "mimeType")]
    _mime_type: Option<String>,
    url: Option<String>,
    /// The file itself, in base64.
    value: Option<String>,
}

#[derive(Default, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Geometry {
    wkt: Option<String>,
    geo_json: Option<Value>,
}

/// Like [`read_for_work`], but drops the ticket version and revision that the response refers to.
pub fn read(document: &Value) -> Submission {
    read_for_work(document).submission
}

/// Reads one response, alone or from a batch. Unlike the original, it refuses unknown fields.
pub fn read_for_work(document: &Value) -> ForWork {
    let Reading { value, mut faults, unknown } =
        validation::read::<Response>(document, Typing::Strict);
    unknown.into_iter().for_each(|pointer| faults.add(pointer, "is not a known field"));
    let Some(response) = value else {
        return Submission { faults, ..Submission::default() }.for_work(None, None);
    };
    let mut attachments = response.attachment_list;
    if attachments.iter().any(|file| file.url.is_none() && file.value.is_none()) {
        faults.add("/attachmentList", "must have a url or a value in each attachment");
    }
    let inline = attachments
        .iter_mut()
        .filter_map(|it| Some(InlineFile::new(it.name.clone(), it.value.take()?)));
    let inline_files: Vec<_> = inline.collect();
    let submission = Submission {
        ticket: faults.require("/ticketNumber", response.ticket_number),
        member: faults.require("/memberCode", response.member_code),
        facilities: faults
            .require("/facilityList", response.facility_list)
            .map(|list| list.to_vec()),
        action: faults.require("/action", response.action),
        comment: response.comment,
        session: response.session.map(crate::session),
        references: attachments
            .into_iter()
            .filter_map(|file| Some(Link { name: file.name, url: file.url? }))
            .collect(),
        wkt: response.geometry.wkt,
        geo_json: response.geometry.geo_json,
        faults,
        notes: Vec::from_iter((!inline_files.is_empty()).then(|| INLINE_DISCARDED.to_owned())),
    };
    let mut work =
        submission.for_work(response.ticket_version.map(|version| version.0), response.revision);
    (work.extras.respondent, work.extras.excavator_note) =
        (response.respondent, response.excavator_note);
    work.extras.agreed_due = response.agreed_due;
    work.inline_files = inline_files;
    work
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Document {
    status: Status,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    message_list: Vec<String>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Status {
    Success,
    Failed,
    Invalid,
    Unprocessable,
}

/// The reply to one response.
pub fn reply(verdict: &Verdict) -> Reply {
    let (code, status) = match verdict {
        Ok(notes) if notes.is_empty() => (StatusCode::CREATED, Status::Success),
        Ok(_) => (StatusCode::ACCEPTED, Status::Success),
        Err(refusals) => refusal_status(refusals),
    };
    let message_list = verdict.clone().unwrap_or_else(|refusals| crate::messages(&refusals));
    Reply::json(code, &Document { status, message_list })
}

/// Chooses the status for the most serious refusal. A key that is out of scope comes first, then a
/// malformed document, then an unknown ticket, member or facility, and last a bad value.
fn refusal_status(refusals: &[Refusal]) -> (StatusCode, Status) {
    let any = |is: fn(&Refusal) -> bool| refusals.iter().any(is);
    if any(|refusal| matches!(refusal, Refusal::OutOfScope(_))) {
        (StatusCode::FORBIDDEN, Status::Failed)
    } else if any(|refusal| matches!(refusal, Refusal::Malformed(_))) {
        (StatusCode::BAD_REQUEST, Status::Failed)
    } else if any(|refusal| {
        matches!(refusal, Refusal::NoTicket | Refusal::NoMember(_) | Refusal::NoFacility(_))
    }) {
        (StatusCode::UNPROCESSABLE_ENTITY, Status::Unprocessable)
    } else {
        (StatusCode::CONFLICT, Status::Invalid)
    }
}

pub(crate) const ERRORS: ErrorForm =
    ErrorForm { word: failure, describe: Operation::fails_with::<Document> };

fn failure(_: &Call, problem: &Problem) -> Reply {
    let status =
        if matches!(problem, Problem::KeyReused) { Status::Invalid } else { Status::Failed };
    Reply::json(problem.status(), &Document { status, message_list: problem.faults().messages() })
}
