//! One page of questions.

use pages::{Choice, Control, ErrorSummary, Field};
use repairs::{Offer, Slot};
use web::Params;

use super::{Site, slot_value};

/// More would make a page that is long to scroll through on a phone.
const FIRST_SLOTS: usize = 10;

pub(super) struct Question {
    pub(super) name: String,
    pub(super) label: String,
    pub(super) control: Control,
    pub(super) hint: Option<String>,
    /// The word for "optional", if it is.
    pub(super) optional: Option<String>,
    /// Each value, its label and any hint.
    pub(super) choices: Vec<(String, String, Option<String>)>,
    pub(super) error: Option<String>,
    /// The answer in words, for the page on which they are all checked.
    pub(super) answer: Option<String>,
}

impl Question {
    pub(super) fn new(name: &str, label: String, control: Control) -> Self {
        let (hint, optional, choices, error, answer) = Default::default();
        Self { name: name.to_owned(), label, control, hint, optional, choices, error, answer }
    }

    /// Offers `choices`, and returns the index of the one that was chosen.
    pub(super) fn choose(
        &mut self,
        site: &Site,
        params: &Params,
        choices: Vec<(String, String, Option<String>)>,
    ) -> Option<usize> {
        let chosen = choices.iter().position(|(value, ..)| params.get(&self.name) == Some(value));
        self.answer = chosen.map(|index| choices[index].1.clone());
        self.error = chosen.is_none().then(|| site.text("tenant-choose"));
        self.choices = choices;
        chosen
    }

    /// Asks for one of the slots on offer, and says whether later ones have been left out. The slot is
    /// `Some(None)` if the tenant has chosen `other`, which is the id of that choice's message.
    pub(super) fn slot(
        site: &Site,
        params: &Params,
        offers: &[Offer],
        other: Option<&str>,
    ) -> (Self, Option<Option<Slot>>, bool) {
        let chosen =
            offers.iter().position(|offer| params.get("slot") == Some(&slot_value(offer.slot)));
        let shows_all =
            params.get("later").is_some() || chosen.is_some_and(|index| index >= FIRST_SLOTS);
        let shown = &offers[..if shows_all { offers.len() } else { offers.len().min(FIRST_SLOTS) }];
        let choices =
            shown.iter().map(|offer| (slot_value(offer.slot), site.span(offer.slot), None));
        let other = other.map(|id| ("none".to_owned(), site.text(id), None));
        let mut question = Self::new("slot", site.text("tenant-slot"), Control::Radios);
        question.hint = Some(site.text("tenant-slot-hint"));
        let index = question.choose(site, params, choices.chain(other).collect());
        if index.is_none() && params.get("slot").is_some() {
            question.error = Some(site.text("tenant-slot-gone"));
        }
        (
            question,
            index.map(|index| shown.get(index).map(|offer| offer.slot)),
            shown.len() < offers.len(),
        )
    }

    pub(super) fn field<'a>(&'a self, params: &'a Params) -> Field<'a> {
        let choices = self.choices.iter().map(|(value, label, hint)| Choice {
            value,
            label,
            hint: hint.as_deref(),
        });
        Field {
            optional: self.optional.as_deref(),
            hint: self.hint.clone(),
            choices: choices.collect(),
            values: Vec::from_iter(params.get(&self.name)),
            error: self.error.as_deref(),
            ..Field::new(&self.name, &self.label, self.control)
        }
    }
}

pub(super) struct Step {
    pub(super) id: String,
    /// Without one, its only question is the page's heading.
    pub(super) title: Option<String>,
    pub(super) questions: Vec<Question>,
    pub(super) has_later_slots: bool,
}

impl Step {
    pub(super) fn of(question: Question) -> Self {
        Self {
            id: question.name.clone(),
            title: None,
            questions: vec![question],
            has_later_slots: false,
        }
    }

    pub(super) fn title(&self) -> &str {
        self.title.as_deref().or(self.questions.first().map(|it| &*it.label)).unwrap_or_default()
    }

    pub(super) fn is_answered(&self) -> bool {
        self.questions.iter().all(|question| question.error.is_none())
    }

    /// For a page that the tenant has not sent yet.
    pub(super) fn hide_errors(&mut self) {
        self.questions.iter_mut().for_each(|question| question.error = None);
    }

    pub(super) fn fields<'a>(&'a self, params: &'a Params) -> Vec<Field<'a>> {
        let field = |question: &'a Question| Field {
            is_heading: self.title.is_none(),
            ..question.field(params)
        };
        self.questions.iter().map(field).collect()
    }

    pub(super) fn summary(&self, site: &Site, params: &Params) -> ErrorSummary {
        let errors = self
            .fields(params)
            .into_iter()
            .filter_map(|it| Some((Some(it.id()), it.error?.to_owned())));
        ErrorSummary { language: site.visit.language, errors: errors.collect() }
    }
}
