//! The form for answering one ticket or several.

use askama::Template;
use locate::{MemberCopy, Ticket};
use messages::Language;
use pages::{Choice, Control, ErrorSummary, Field};
use validation::Faults;
use web::Params;

use super::Desk;

#[derive(Template)]
#[template(path = "desk/form.html")]
pub(super) struct Form<'a> {
    desk: &'a Desk,
    copies: &'a [MemberCopy],
    /// What has been sent, if the form is shown again.
    sent: &'a Params,
    /// Each points at its field's name.
    pub(super) faults: Faults,
    /// Each possible code, its label and its hint.
    answers: Vec<(&'a str, String, &'static str)>,
}

/// The values of a group of checkboxes, or the one value of any other field.
pub(super) fn values<'a>(params: &'a Params, name: &str) -> Vec<&'a str> {
    let is_own = |sent: &str| {
        sent.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('['))
    };
    params
        .pairs
        .iter()
        .filter(|(sent, value)| is_own(sent) && !value.is_empty())
        .map(|(_, value)| &**value)
        .collect()
}

impl<'a> Form<'a> {
    pub(super) fn new(desk: &'a Desk, copies: &'a [MemberCopy], sent: &'a Params) -> Self {
        let each: Vec<_> =
            copies.iter().map(|copy| copy.ticket.possible_answers(&desk.settings)).collect();
        let suits_all = |code: &str| {
            each.iter().all(|possible| possible.iter().any(|(it, _)| it.code.is(code)))
        };
        let answers = each.first().into_iter().flatten().filter(|(it, _)| suits_all(&it.code)).map(
            |(it, is_safe)| {
                let label = it.meaning().map_or_else(
                    || it.code.to_string(),
                    |meaning| format!("{meaning} ({})", it.code),
                );
                (&*it.code, label, if *is_safe { "Lets them dig" } else { "They must not dig yet" })
            },
        );
        Self { desk, copies, sent, faults: Faults::default(), answers: answers.collect() }
    }

    /// The revision that the clerk first saw, so that a form which is shown again cannot answer for
    /// work that they have not read.
    fn revision(&self, index: &usize, ticket: &Ticket) -> String {
        self.sent
            .get(&format!("revision[{index}]"))
            .map_or_else(|| ticket.revision().to_string(), str::to_owned)
    }

    fn field<'b>(&'b self, name: &str, label: &'b str, control: Control, hint: &str) -> Field<'b> {
        Field {
            values: values(self.sent, name),
            error: self
                .faults
                .iter()
                .find(|fault| fault.pointer == name)
                .map(|fault| &*fault.message),
            hint: Some(hint.to_owned()).filter(|hint| !hint.is_empty()),
            ..Field::new(name, label, control)
        }
    }

    /// Those that still lack a final answer are ticked, or all if none does.
    fn facilities(&self, index: &usize, ticket: &'a Ticket) -> Vec<Field<'_>> {
        let Some(member) = ticket.member(&self.desk.member) else { return Vec::new() };
        let named = || member.facilities.iter().filter_map(|it| Some((it, it.name.as_deref()?)));
        let mut boxes = self.field(
            &format!("facility[{index}]"),
            "Which of your facilities?",
            Control::Boxes,
            "",
        );
        boxes.choices =
            named().map(|(_, name)| Choice { value: name, label: name, hint: None }).collect();
        if self.sent.get("token").is_none() {
            let is_open = |it| {
                !member.owes(&self.desk.settings)
                    || !ticket.standing(it, &self.desk.settings).is_final
            };
            boxes.values = named().filter(|(it, _)| is_open(*it)).map(|(_, name)| name).collect();
        }
        let hint = "Such as water, sewer. Put commas between them.";
        let typed =
            self.field(&format!("named[{index}]"), "Name your facilities", Control::TEXT, hint);
        [(!boxes.choices.is_empty()).then_some(boxes), member.names_its_own().then_some(typed)]
            .into_iter()
            .flatten()
            .collect()
    }

    fn action(&self) -> Field<'_> {
        let choices = self.answers.iter().map(|(value, label, hint)| Choice {
            value,
            label,
            hint: Some(hint),
        });
        Field {
            choices: choices.collect(),
            ..self.field("action", "What is your answer?", Control::Radios, "")
        }
    }

    fn optional<'b>(
        &'b self,
        name: &str,
        label: &'b str,
        control: Control,
        hint: &str,
    ) -> Field<'b> {
        Field { optional: Some("optional"), ..self.field(name, label, control, hint) }
    }

    fn for_excavator(&self) -> Vec<Field<'_>> {
        // A page cannot refill a file input.
        let hint = if self.sent.files.is_empty() {
            "The excavator sees these. Up to 4 MB in all."
        } else {
            "Your files were not kept. Choose them again."
        };
        let files = self.optional("photo", "Photos or PDFs", Control::Files, hint);
        let note = self.optional(
            "note",
            "Note for the excavator",
            Control::Lines,
            "Anybody with the ticket's number and phone can read it.",
        );
        [note].into_iter().chain(self.desk.settings.accept_attachments.then_some(files)).collect()
    }

    fn more(&self) -> Vec<Field<'_>> {
        let respondent = self.optional(
            "respondent",
            "Your name",
            Control::Line("text", Some("name")),
            "For the centre's record.",
        );
        let own = [
            self.optional(
                "comment",
                "Comment",
                Control::Lines,
                "Only you and the centre see this.",
            ),
            self.optional(
                "agreed",
                "Later date agreed",
                Control::Line("date", None),
                "Only if the excavator has agreed. Your answer is then due by the end of that day.",
            ),
        ];
        own.into_iter().chain((!self.desk.clerk.is_person).then_some(respondent)).collect()
    }

    pub(super) fn summary(&self) -> ErrorSummary {
        let entry = |fault: &validation::Fault| {
            let id = Some(Field::new(&fault.pointer, "", Control::TEXT).id())
                .filter(|id| !id.is_empty());
            (id, fault.message.clone())
        };
        ErrorSummary {
            language: Language::english(),
            errors: self.faults.iter().map(entry).collect(),
        }
    }
}
