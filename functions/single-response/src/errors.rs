use axum::http::StatusCode;
use serde::Serialize;
use web::{Call, Problem, Reply};

/// The standard's one document, for notes and for faults.
pub(crate) fn document(status: StatusCode, validation: Vec<String>) -> Reply {
    #[derive(Serialize)]
    struct Document {
        validation: Vec<String>,
    }
    Reply::json(status, &Document { validation })
}

/// The standard has no 400: whatever is wrong with a response is 409.
pub fn error_form(_: &Call, problem: &Problem) -> Reply {
    let status = match problem {
        Problem::Invalid(_) => StatusCode::CONFLICT,
        other => other.status(),
    };
    document(status, problem.faults().messages())
}
