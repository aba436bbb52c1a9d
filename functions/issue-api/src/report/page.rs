use askama::Template;
use axum::http::{StatusCode, header};
use issues::{Address, Attribute, Case, ServiceDefinition};
use notices::{Channel, Senders};
use open311::draft::{FOLLOW, Map, REPORT, Visit};
use pages::{Choice, Control, ErrorSummary, Field};
use web::{Params, Reply};

use super::Answers;
use super::{field, groups};

/// The fields of the first step.
const SUBJECT: [&str; 4] = ["service_code", "address_string", "lat", "long"];

#[derive(Template)]
#[template(path = "report.html")]
pub(super) struct ReportPage<'a> {
    pub(super) visit: &'a Visit,
    pub(super) services: &'a [ServiceDefinition],
    pub(super) answers: Answers<'a>,
    pub(super) nearby: Vec<Case>,
    /// Whether the form is on its second step, which asks for the details.
    pub(super) is_detailed: bool,
}

impl ReportPage<'_> {
    pub(super) fn reply(&self, status: StatusCode) -> Reply {
        let text = &self.visit.text.site;
        let title = if status.is_success() {
            text.report.clone()
        } else {
            format!("{} {}", text.error, text.report)
        };
        let query =
            if self.is_detailed { self.subject().with("step", "2") } else { self.subject() };
        let visit = self.visit.shown_at(REPORT, query);
        visit.page(status, &title, self).header(header::CACHE_CONTROL, "no-store")
    }

    /// Whether the form is on its second step and the first step's answers are all valid.
    fn is_settled(&self) -> bool {
        self.is_detailed && SUBJECT.iter().chain(&["place"]).all(|name| self.error(name).is_none())
    }

    fn subject(&self) -> Params {
        let pairs = self.visit.params.pairs.iter().filter(|(name, _)| SUBJECT.contains(&&**name));
        Params { pairs: pairs.cloned().collect(), files: Vec::new() }
            .with("locale", &self.visit.locale)
    }

    fn first_step(&self) -> String {
        self.visit.call.url(&self.subject().on(REPORT))
    }

    /// The second step again, for an address that the resident may have meant.
    fn choosing(&self, address: &Address) -> String {
        let query = self.subject().with("address_string", &address.label()).with("step", "2");
        let query =
            query.with("lat", &address.lat.to_string()).with("long", &address.long.to_string());
        self.visit.call.url(&query.on(REPORT))
    }

    fn is_chosen(&self, service: &ServiceDefinition) -> bool {
        self.answers.service.is_some_and(|own| own.service_code == service.service_code)
    }

    fn has_chosen(&self, services: &[&ServiceDefinition]) -> bool {
        services.iter().any(|service| self.is_chosen(service))
    }

    fn map(&self) -> Map<'_> {
        Map { visit: self.visit, issues: Vec::new() }
    }

    fn error(&self, name: &str) -> Option<&str> {
        self.answers.faults.iter().find(|fault| fault.pointer == name).map(|fault| &*fault.message)
    }

    fn summary(&self) -> ErrorSummary {
        let own = [
            self.service(),
            self.address(),
            self.field("place", &self.visit.text.site.place, Control::TEXT),
        ];
        let fields: Vec<_> = own
            .into_iter()
            .chain(self.coordinates())
            .chain(self.details())
            .chain(self.contact())
            .collect();
        let entries = self.answers.faults.iter().map(|fault| {
            match fields.iter().find(|field| field.name == fault.pointer) {
                Some(field) => (Some(field.id()), format!("{} – {}", field.label, fault.message)),
                None => (None, fault.message.clone()),
            }
        });
        ErrorSummary { language: self.visit.language(), errors: entries.collect() }
    }

    fn field<'a>(&'a self, name: &str, label: &'a str, control: Control) -> Field<'a> {
        let is_own = |sent: &str| {
            sent.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('['))
        };
        let values = self
            .visit
            .params
            .pairs
            .iter()
            .filter(|(sent, _)| is_own(sent))
            .map(|(_, value)| &**value);
        Field {
            values: values.collect(),
            error: self.error(name),
            ..Field::new(name, label, control)
        }
    }

    fn service(&self) -> Field<'_> {
        let choices = self.services.iter().map(|service| Choice {
            value: &service.service_code,
            label: &service.service_name,
            hint: service.description.as_deref(),
        });
        Field {
            choices: choices.collect(),
            ..self.field("service_code", &self.visit.text.site.what, Control::Radios)
        }
    }

    fn address(&self) -> Field<'_> {
        self.field(
            "address_string",
            &self.visit.text.site.address,
            Control::Line("text", Some("off")),
        )
    }

    fn coordinates(&self) -> [Field<'_>; 2] {
        let text = &self.visit.text.site;
        [
            self.field("lat", &text.latitude, Control::TEXT),
            self.field("long", &text.longitude, Control::TEXT),
        ]
    }

    /// Returns `warning`, which says that an answer is public. For a private service it returns the
    /// hint that the report is private.
    fn privacy_hint<'a>(&'a self, warning: &'a str) -> &'a str {
        let is_private = self.answers.service.is_some_and(ServiceDefinition::is_private);
        if is_private { &self.visit.text.site.private_hint } else { warning }
    }

    fn question<'a>(&'a self, attribute: &'a Attribute) -> Field<'a> {
        let text = &self.visit.text.site;
        let choices = attribute.values.iter().map(|choice| Choice {
            value: &choice.key,
            label: &choice.name,
            hint: None,
        });
        let hints = attribute
            .datatype_description
            .as_deref()
            .into_iter()
            .chain(attribute.public.then_some(self.privacy_hint(&text.public_hint)));
        Field {
            optional: (!attribute.required).then_some(&text.optional),
            hint: Some(hints.collect::<Vec<_>>().join(" ")).filter(|hint| !hint.is_empty()),
            choices: choices.collect(),
            ..self.field(
                &field::name_of(attribute),
                attribute.label(),
                field::control_for(attribute),
            )
        }
    }

    fn details(&self) -> Vec<Field<'_>> {
        let text = &self.visit.text.site;
        let mut questions: Vec<_> = self
            .answers
            .resident_service
            .iter()
            .flat_map(|service| service.attributes.iter().zip(1..))
            .collect();
        questions.sort_by_key(|(attribute, place)| attribute.order.unwrap_or(*place));
        // A page cannot refill a file input, so the resident has to choose the photo again.
        let is_lost = !self.visit.params.files.is_empty() && self.error("photo").is_none();
        let photo = Field {
            optional: Some(&text.optional),
            hint: Some(
                if is_lost { &text.photo_again } else { self.privacy_hint(&text.photo_hint) }
                    .to_owned(),
            ),
            ..self.field("photo", &text.photo, Control::Photo)
        };
        let description = Field {
            hint: Some(self.privacy_hint(&text.public_hint).to_owned()),
            ..self.field("description", &text.description, Control::Lines)
        };
        questions
            .into_iter()
            .map(|(attribute, _)| self.question(attribute))
            .chain([description, photo])
            .collect()
    }

    fn contact(&self) -> Vec<Field<'_>> {
        let text = &self.visit.text.site;
        let own = [
            self.field("first_name", &text.first_name, Control::Line("text", Some("given-name"))),
            self.field("last_name", &text.last_name, Control::Line("text", Some("family-name"))),
            self.field("email", &text.email, Control::Line("email", Some("email"))),
            self.field("phone", &text.phone, Control::Line("tel", Some("tel"))),
        ];
        own.into_iter().chain(self.notify()).collect()
    }

    /// The offer of news, by each channel that has a sender.
    fn notify(&self) -> Option<Field<'_>> {
        let text = &self.visit.text.site;
        let ways = [
            (Channel::Email, "email", &text.notify_email),
            (Channel::Text, "text", &text.notify_text),
        ];
        let ways = ways.into_iter().filter(|(channel, ..)| Senders::current().has(*channel));
        let choices = ways.map(|(_, value, label)| (value, label)).chain([("no", &text.notify_no)]);
        let choices: Vec<_> =
            choices.map(|(value, label)| Choice { value, label, hint: None }).collect();
        let (hint, field) =
            (Some(text.notify_hint.clone()), self.field("notify", &text.notify, Control::Radios));
        (choices.len() > 1).then_some(Field { choices, hint, ..field })
    }
}
