//! `POST /response`

pub use positive_response::original::{Document, Response, document, read};
use positive_response::original::{read_for_work, reply};
use web::{Operation, Router, SMALL_BODY};

pub fn routes() -> Router {
    Router::new().post(
        "/response",
        |call| crate::respond(call, None, SMALL_BODY, read_for_work, reply),
        describe,
    )
}

fn describe(operation: Operation) -> Operation {
    operation
        .does("Respond to a ticket")
        .idempotent()
        .json::<Response>()
        .sample(r#"{"ticket": "DEMO-1001", "code": "GAS01", "facilities": ["Gas"], "action": "MARKED"}"#)
        .answers(204, "Accepted whole.")
        .gives::<Document>(201, "Accepted, but something was discarded.")
        .refuses(403, "The key is not for this member.")
        .refuses(404, "There is no such ticket.")
        .refuses(409, "The response is wrong in any other way, or is a duplicate.")
}
