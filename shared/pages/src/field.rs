//! One question of a form, with what was typed and what is wrong with it.

use askama::Template;

#[derive(Clone, Copy, PartialEq)]
pub enum Control {
    /// An input of this type, and what a browser may fill it with.
    Line(&'static str, Option<&'static str>),
    Lines,
    Photo,
    /// Several photos or PDFs.
    Files,
    Radios,
    Boxes,
    /// Only something to read.
    Notice,
}

impl Control {
    pub const TEXT: Self = Self::Line("text", None);
}

pub struct Choice<'a> {
    pub value: &'a str,
    pub label: &'a str,
    pub hint: Option<&'a str>,
}

#[derive(Template)]
#[template(path = "field.html")]
pub struct Field<'a> {
    pub name: String,
    pub label: &'a str,
    /// The word for "optional", if it is.
    pub optional: Option<&'a str>,
    pub hint: Option<String>,
    pub control: Control,
    pub choices: Vec<Choice<'a>>,
    pub values: Vec<&'a str>,
    pub error: Option<&'a str>,
    /// Whether its label is the page's heading, as it is for a page with one question.
    pub is_heading: bool,
}

impl<'a> Field<'a> {
    /// An empty field with no hint, choices or error.
    pub fn new(name: &str, label: &'a str, control: Control) -> Self {
        let (optional, hint, choices, values, error, is_heading) = Default::default();
        Self {
            name: name.to_owned(),
            label,
            optional,
            hint,
            control,
            choices,
            values,
            error,
            is_heading,
        }
    }

    /// Its element's id. A name can have spaces and brackets, so those are written in hex.
    pub fn id(&self) -> String {
        let spell = |byte: u8| match byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("_{byte:02X}"),
        };
        self.name.bytes().map(spell).collect()
    }

    fn value(&self) -> &str {
        self.values.first().copied().unwrap_or_default()
    }

    fn is_chosen(&self, choice: &Choice) -> bool {
        self.values.iter().any(|value| value.eq_ignore_ascii_case(choice.value))
    }

    fn described_by(&self) -> String {
        let parts = [self.hint.as_ref().map(|_| "hint"), self.error.map(|_| "error")];
        parts
            .into_iter()
            .flatten()
            .map(|part| format!("{}-{part}", self.id()))
            .collect::<Vec<_>>()
            .join(" ")
    }
}
