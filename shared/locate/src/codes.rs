//! Response codes, and what each means on one ticket.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use validation::{Code, List, Text, fold};

use crate::{Settings, Ticket};

/// The codes that the service itself writes.
pub(crate) const LATE: &str = "LATE";
pub(crate) const REMARK: &str = "REMARK";
pub(crate) const CANCEL: &str = "CANCEL";
pub(crate) const HELD: &str = "TICKET_HELD";
pub(crate) const LIFTED: &str = "HOLD_LIFTED";
pub(crate) const REPLACED: &str = "TICKET_REPLACED";
pub(crate) const RELEASED: &str = "MEMBER_RELEASED";

/// A response code, such as MARKED or 1A.
pub(crate) type Action = Code<40>;

/// Whether an entry with this code says anything about a facility's lines.
pub(crate) fn is_answer(action: &Action) -> bool {
    ![LATE, HELD, LIFTED, REPLACED].iter().any(|own| action.is(own))
}

/// Whether only the service writes this code. Members may not use it.
pub(crate) fn is_imposed(action: &Action) -> bool {
    !is_answer(action) || [REMARK, CANCEL, RELEASED].iter().any(|own| action.is(own))
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(from = "Definition", into = "Definition")]
pub struct ResponseCode {
    pub code: Action,
    /// The start of [`Self::meaning`].
    pub description: Option<Text<200>>,
    pub(crate) definition: Definition,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(inline)]
pub(crate) struct Definition {
    code: Action,
    description: Option<Text<1000>>,
    /// The member has nothing more to do.
    #[serde(rename = "final", default)]
    pub(crate) is_final: bool,
    /// Digging may start. A final answer can still forbid it.
    #[serde(default)]
    safe_to_dig: bool,
    #[serde(default)]
    pub(crate) comment_required: bool,
    /// Only the service writes this code.
    #[serde(default)]
    pub(crate) system_only: bool,
    /// The types of ticket that it is for, such as Design. All, if left out.
    #[serde(default, skip_serializing_if = "<[_]>::is_empty")]
    ticket_types: List<Text<60>, 0, 20>,
}

impl ResponseCode {
    /// The whole description.
    pub fn meaning(&self) -> Option<&str> {
        self.definition.description.as_deref()
    }
}

impl From<Definition> for ResponseCode {
    fn from(definition: Definition) -> Self {
        let description = definition.description.as_deref().and_then(Text::cut);
        Self { code: definition.code.clone(), description, definition }
    }
}

impl From<ResponseCode> for Definition {
    fn from(ResponseCode { code, description, definition }: ResponseCode) -> Self {
        let is_as_read = description == definition.description.as_deref().and_then(Text::cut);
        let edited = description.as_deref().and_then(Text::cut);
        let description = if is_as_read { definition.description } else { edited };
        Self { code, description, ..definition }
    }
}

impl Ticket {
    /// The codes that a member may answer it with, each with whether it allows digging.
    pub fn possible_answers<'a>(&self, settings: &'a Settings) -> Vec<(&'a ResponseCode, bool)> {
        let codes = Codes::for_ticket(self, settings);
        let possible = settings
            .response_codes
            .iter()
            .filter(|it| codes.is_member_code(&it.code) && codes.suits(it));
        possible.map(|it| (it, codes.is_safe(&it.code))).collect()
    }
}

/// Classifies codes by the current settings. A code that the settings do not list is neither final
/// nor safe.
pub(crate) struct Codes<'a> {
    settings: &'a Settings,
    /// All the names for the ticket's type, normalised with `fold`.
    types: Vec<String>,
}

impl<'a> Codes<'a> {
    pub(crate) fn for_ticket(ticket: &Ticket, settings: &'a Settings) -> Self {
        let mut codes = Self::for_any_ticket(settings);
        if settings.response_codes.iter().any(|code| !code.definition.ticket_types.is_empty()) {
            let (work, latest) = (&ticket.particulars.work, &ticket.particulars.words);
            let kinds = ticket.kinds_of_work(settings).into_iter().chain(latest.kinds(settings));
            codes.types.extend(kinds.map(|kind| fold(&format!("{kind:?}"))));
            codes.types.extend(work.types().chain(latest.types()).map(fold));
        }
        codes
    }

    /// For use without a ticket. A code that is limited to some ticket types then counts as unsafe.
    pub(crate) fn for_any_ticket(settings: &'a Settings) -> Self {
        Self { settings, types: Vec::new() }
    }

    pub(crate) fn suits(&self, code: &ResponseCode) -> bool {
        let types = &code.definition.ticket_types;
        types.is_empty() || types.iter().any(|name| self.types.contains(&fold(name)))
    }

    pub(crate) fn is_safe(&self, action: &Action) -> bool {
        let is_safe = |code: &ResponseCode| code.definition.safe_to_dig && self.suits(code);
        self.is_final(action)
            && !is_imposed(action)
            && self.settings.code(action).is_some_and(is_safe)
    }

    pub(crate) fn is_final(&self, action: &Action) -> bool {
        self.settings.code(action).is_some_and(|code| code.definition.is_final)
    }

    /// Whether this is a code that members send, rather than one reserved for the service.
    pub(crate) fn is_member_code(&self, action: &Action) -> bool {
        !is_imposed(action)
            && self.settings.code(action).is_none_or(|it| !it.definition.system_only)
    }

    pub(crate) fn is_known_objection(&self, action: &Action) -> bool {
        self.settings.code(action).is_some() && self.is_member_code(action) && !self.is_safe(action)
    }
}
