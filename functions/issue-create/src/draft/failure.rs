use askama::Template;
use serde::Serialize;
use web::{Problem, Reply};

use super::Visit;

#[derive(Serialize)]
struct Failure<'a> {
    locale: &'a str,
    code: u16,
    description: String,
}

#[derive(Template)]
#[template(path = "failure.html")]
struct FailurePage<'a> {
    visit: &'a Visit,
    messages: Vec<String>,
}

impl Visit {
    pub(super) fn failure(&self, problem: &Problem) -> Reply {
        let text = self.text;
        let messages = match problem {
            // Handlers word these themselves, because they name fields.
            Problem::Invalid(faults) => faults.messages(),
            Problem::Unauthorized => vec![text.unauthorized.clone()],
            Problem::Forbidden(_) => vec![text.forbidden.clone()],
            Problem::NotFound(_) => vec![text.not_found.clone()],
            Problem::MethodNotAllowed => vec![text.method_not_allowed.clone()],
            Problem::KeyReused => vec![text.key_reused.clone()],
            Problem::TooLarge(_) => vec![text.too_large.clone()],
            Problem::RateLimited { .. } => vec![text.rate_limited.clone()],
            _ => vec![text.failed.clone()],
        };
        let status = problem.status();
        let failure = Failure {
            locale: &self.locale,
            code: status.as_u16(),
            description: messages.join(" "),
        };
        self.reply(status, "error", &failure, &FailurePage { visit: self, messages })
    }
}
