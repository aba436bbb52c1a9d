//! `POST /2025/response`

use axum::Extension;
use photos::Album;
use positive_response::revised::{Document, read_for_work, reply};
pub use positive_response::revised::{Response, read};
use web::{LARGE_BODY, Operation, Router};

pub fn routes() -> Router {
    let respond = |call, album: Option<Extension<Album>>| {
        crate::respond(call, album.map(|album| album.0), LARGE_BODY, read_for_work, reply)
    };
    Router::new().post("/response", respond, describe)
}

fn describe(operation: Operation) -> Operation {
    operation
        .does("Respond to a ticket, in the 2025 format")
        .idempotent()
        .json::<Response>()
        .sample(r#"{"ticketNumber": "DEMO-1002", "memberCode": "GAS01", "facilityList": ["Gas"], "action": "MARKED"}"#)
        .gives::<Document>(201, "Accepted whole.")
        .gives::<Document>(202, "Accepted, but something was discarded.")
        .refuses(400, "The JSON is malformed, or a field is missing or unknown.")
        .refuses(409, "A value is wrong, or the response is a duplicate.")
        .refuses(422, "The ticket, member or facility does not match.")
}
