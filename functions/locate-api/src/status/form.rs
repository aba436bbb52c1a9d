//! `GET /tickets`: asks an excavator for a ticket's number and phone.

use askama::Template;
use axum::http::{StatusCode, header};
use pages::{Control, ErrorSummary, Field};
use web::{Call, Operation, Params, Problem, Reply, Visitor, segment};

use super::visitor;

/// Each field's name, its control, its label's message id, and the message id of its error when
/// empty.
const FIELDS: [(&str, Control, &str, &str); 2] = [
    ("number", Control::TEXT, "dig-number", "dig-number-missing"),
    ("phone", Control::Line("tel", Some("tel")), "dig-phone", "dig-phone-missing"),
];

#[derive(Template)]
#[template(path = "form.html")]
pub(super) struct TicketForm<'a> {
    visit: Visitor<'a>,
    questions: [Question; 2],
}

struct Question {
    name: &'static str,
    control: Control,
    label: String,
    answer: Option<String>,
    error: Option<String>,
}

impl<'a> TicketForm<'a> {
    /// An empty field is an error only if `is_sent` says that the form was submitted.
    pub(super) fn new(visit: Visitor<'a>, params: &Params, is_sent: bool) -> Self {
        let questions = FIELDS.map(|(name, control, label, missing)| {
            let answer = params.get(name).map(str::to_owned);
            let error = (is_sent && answer.is_none()).then(|| visit.text(missing));
            Question { name, control, label: visit.text(label), answer, error }
        });
        Self { visit, questions }
    }

    fn fields(&self) -> impl Iterator<Item = Field<'_>> {
        self.questions.iter().map(|Question { name, control, label, answer, error }| Field {
            values: Vec::from_iter(answer.as_deref()),
            error: error.as_deref(),
            ..Field::new(name, label, *control)
        })
    }

    fn summary(&self) -> ErrorSummary {
        let errors =
            self.fields().filter_map(|field| Some((Some(field.id()), field.error?.to_owned())));
        ErrorSummary { language: self.visit.language, errors: errors.collect() }
    }
}

#[derive(Template)]
#[template(path = "ask.html")]
struct AskPage<'a> {
    visit: Visitor<'a>,
    form: TicketForm<'a>,
}

pub(crate) async fn ask(call: Call) -> Result<Reply, Problem> {
    let (params, visit) = (call.query_params()?, visitor(&call));
    let reply = if let (Some(number), Some(phone)) = (params.get("number"), params.get("phone")) {
        Reply::see_other(visit.link(
            &format!("/tickets/{}/status", segment(number)),
            Params::default().with("phone", phone),
        ))
    } else {
        let is_sent =
            FIELDS.iter().any(|(name, ..)| params.pairs.iter().any(|(sent, _)| sent == name));
        let question = visit.text("dig-question");
        let (status, title) = match is_sent {
            true => (StatusCode::BAD_REQUEST, format!("{} {question}", visit.text("form-error"))),
            false => (StatusCode::OK, question),
        };
        visit.page(
            status,
            &title,
            &AskPage { visit, form: TicketForm::new(visit, &params, is_sent) },
        )
    };
    Ok(reply.header(header::CACHE_CONTROL, "no-store"))
}

pub(crate) fn describe(operation: Operation) -> Operation {
    operation
        .does("The excavator's page")
        .takes::<String>("number", "Ticket number")
        .takes::<String>("phone", "Phone number on the ticket")
        .takes::<String>("locale", "The page's language, in place of the browser's.")
        .answers(200, "A form.")
        .as_a("text/html")
        .answers(303, "With both parameters, on to the ticket's status.")
}
