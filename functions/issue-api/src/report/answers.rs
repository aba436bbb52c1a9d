//! Reads the report form, and turns each fault into a message for the resident.

use std::str::FromStr;

use issues::{Address, Attribute, Report, Reporter, ServiceDefinition, ServiceType};
use notices::{Channel, Senders};
use open311::draft::Visit;
use open311::georeport::answers;
use validation::{Fault, Faults, Position, Rule, Text};

/// If the provider has no services, a report has no service name for its title, so we use this many
/// characters of the description.
const SUMMARY_LENGTH: usize = 80;
const MAX_SUGGESTIONS: usize = 6;

pub(super) struct Answers<'a> {
    visit: &'a Visit,
    pub(super) service: Option<&'a ServiceDefinition>,
    /// The service, with only the questions that a resident is asked.
    pub(super) resident_service: Option<ServiceType>,
    pub(super) report: Report,
    /// How the resident wants news of the report, if they do.
    pub(super) channel: Option<Channel>,
    /// Each fault points at its field's name, or at `place` if it is about the location as a whole.
    pub(super) faults: Faults,
    /// The listed addresses that the resident may have meant.
    pub(super) suggestions: Vec<Address>,
}

impl<'a> Answers<'a> {
    /// Reads the form's first step: the service and the location.
    pub(super) fn read_subject(visit: &'a Visit, services: &'a [ServiceDefinition]) -> Self {
        let (text, code) = (&visit.text.site, visit.params.get("service_code").unwrap_or_default());
        let service = services.iter().find(|service| service.service_code.is(code));
        let resident_service = service.map(ServiceDefinition::for_residents);
        let mut answers = Self {
            visit,
            service,
            resident_service,
            report: Report::default(),
            channel: None,
            faults: Faults::default(),
            suggestions: Vec::new(),
        };
        if service.is_none() && !services.is_empty() {
            answers.refuse("service_code", &text.choose_service);
        }
        answers.report = Report {
            service_code: service.map(|service| service.service_code.clone()),
            service_name: service.map(|service| service.service_name.clone()),
            address: answers.optional("address_string", Text::from_str),
            position: answers.position(),
            ..Report::default()
        };
        answers
    }

    fn position(&mut self) -> Option<Position> {
        let (text, is_given) =
            (&self.visit.text.site, |name| self.visit.params.get(name).is_some());
        if !is_given("lat") && !is_given("long") {
            if !is_given("address_string") {
                self.refuse("place", &text.give_place);
            }
            return None;
        }
        let (latitude, longitude) =
            (self.required("lat", str::parse), self.required("long", str::parse));
        let position = Position { latitude: latitude?, longitude: longitude? };
        if !self.visit.settings.serves(position) {
            self.refuse("place", &text.outside);
        }
        Some(position)
    }

    /// Finds the pin of an address, or the address of a pin.
    pub(super) async fn complete_place(&mut self) -> Result<(), store::Error> {
        let (store, report) = (self.visit.call.store(), &mut self.report);
        report.find_pin(store, &self.visit.settings).await?;
        if let (Some(pin), None) = (report.position, &report.address) {
            report.address = Address::near(store, pin).await?.and_then(|it| Text::cut(&it.address));
        }
        Ok(())
    }

    pub(super) async fn suggest_places(&mut self) -> Result<(), store::Error> {
        if let (None, Some(typed)) = (self.report.position, &self.report.address) {
            self.suggestions =
                Address::suggest(self.visit.call.store(), typed, MAX_SUGGESTIONS).await?;
            self.suggestions.retain(|it| self.visit.settings.serves(it.position()));
        }
        Ok(())
    }

    pub(super) fn read_details(&mut self) {
        let visit = self.visit;
        if let Some((service, resident_service)) = self.service.zip(self.resident_service.as_ref())
        {
            let to_fault = |attribute: &Attribute, rule: &Rule| {
                fault(visit, &super::field::name_of(attribute), rule)
            };
            let mut given = resident_service
                .with_plain_dates(answers(&visit.params), &visit.settings.default_locale);
            // We drop answers to questions that only apps may answer, because this form does not
            // validate them.
            given.retain(|code, _| {
                !service.attributes.iter().any(|it| it.automated.is_some() && it.code.is(code))
            });
            self.report.attributes =
                resident_service.check_answers(given, &mut self.faults, to_fault);
        }
        self.report.description = self.required("description", Text::from_str);
        let summary = self.report.description.as_ref().filter(|_| self.service.is_none());
        self.report.summary =
            summary.and_then(|text| format!("{:.SUMMARY_LENGTH$}", &**text).parse().ok());
        self.report.reporter = Reporter {
            first_name: self.optional("first_name", Text::from_str),
            last_name: self.optional("last_name", Text::from_str),
            email: self.optional("email", |text| text.to_owned().try_into()),
            phone: self.optional("phone", Text::from_str),
            ..Reporter::default()
        };
        self.read_channel();
    }

    fn read_channel(&mut self) {
        let (channel, field, message) = match self.visit.params.get("notify") {
            Some("email") => (Channel::Email, "email", "report-notify-bad-email"),
            Some("text") => (Channel::Text, "phone", "report-notify-bad-phone"),
            _ => return,
        };
        let address =
            self.report.reporter.contact(channel).and_then(|it| Senders::current().address(it));
        self.channel = address.map(|address| address.channel()).filter(|own| *own == channel);
        if self.channel.is_none() && !self.faults.concerns(field) {
            self.refuse(field, &self.visit.language().text(message));
        }
    }

    pub(super) fn refuse(&mut self, name: &str, message: &str) {
        self.faults.push(Fault::worded(name, message));
    }

    fn optional<T>(&mut self, name: &str, parse: fn(&str) -> Result<T, Rule>) -> Option<T> {
        // A browser sends a line break as CRLF, but counts it as one character for length limits.
        let value = parse(&self.visit.params.get(name)?.replace("\r\n", "\n"));
        value.map_err(|rule| self.faults.push(fault(self.visit, name, &rule))).ok()
    }

    fn required<T>(&mut self, name: &str, parse: fn(&str) -> Result<T, Rule>) -> Option<T> {
        if self.visit.params.get(name).is_none() {
            self.faults.push(fault(self.visit, name, &Rule::Required));
        }
        self.optional(name, parse)
    }
}

fn fault(visit: &Visit, name: &str, rule: &Rule) -> Fault {
    Fault::worded(name, visit.language().advice(rule))
}
