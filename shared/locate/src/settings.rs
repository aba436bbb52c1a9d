use std::collections::BTreeMap;
use std::num::{NonZeroU16, NonZeroU32};

use pages::MapSettings;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::Service;
use validation::{Faults, List, Rule, Text, Webhook, Zone, fold};

use crate::ResponseCode;
use crate::codes::{LATE, REMARK};
use crate::excavator::Audience;
use crate::rule::kind::Kind;

/// The highest allowed comment limit. An entry with such a comment, both geometries and the longest
/// references still fits in a DynamoDB item.
const MAX_COMMENT: i32 = 10_000;

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct Settings {
    /// The codes that members answer with. Each state has its own.
    #[schemars(extend("x-group" = "Response codes"))]
    pub response_codes: List<ResponseCode, 1, 200>,
    /// The most characters in a comment.
    #[schemars(extend("x-group" = "Responses"))]
    pub(crate) comment_max_length: u16,
    /// Whether a response's references are kept.
    #[schemars(extend("x-group" = "Responses"))]
    pub(crate) accept_references: bool,
    /// Whether a response's geometry is kept.
    #[schemars(extend("x-group" = "Responses"))]
    pub(crate) accept_geometry: bool,
    /// The zone of dates that come without an offset.
    #[schemars(extend("x-group" = "Tickets"))]
    pub time_zone: Zone,
    /// How many tickets one network address may look up in a minute.
    #[schemars(extend("x-group" = "Excavators"))]
    pub status_checks_per_minute: NonZeroU32,
    /// The standard type that each of the centre's own words stands for.
    #[schemars(extend("x-group" = "Tickets"))]
    pub(crate) ticket_kinds: BTreeMap<Text<300>, Kind>,
    /// More custom fields that name another ticket, as previousTicketNumber does.
    #[schemars(extend("x-group" = "Tickets"))]
    pub(crate) ticket_number_fields: List<Text<100>, 0, 20>,
    /// Custom fields that a revision may change without reopening its ticket.
    #[schemars(extend("x-group" = "Tickets"))]
    pub(crate) harmless_fields: List<Text<100>, 0, 200>,
    /// How long after it becomes legal a ticket without a date of expiry can be clear.
    #[schemars(extend("x-group" = "Tickets"))]
    pub(crate) ticket_life_days: NonZeroU16,
    /// Whether photos and PDFs that come inside a response are kept, and shown to the excavator.
    #[schemars(extend("x-group" = "Responses"))]
    pub accept_attachments: bool,
    /// Which of a ticket's own contacts are told when it is clear, stopped or overdue.
    #[schemars(extend("x-group" = "Excavators"))]
    pub(crate) excavator_notices: Audience,
    #[schemars(extend("x-group" = "Map"))]
    pub map: MapSettings,
    /// Where overdue, complete, reopened and stopped tickets are announced.
    #[schemars(extend("x-group" = "Other systems"))]
    pub webhook: Option<Webhook>,
}

impl Settings {
    pub fn code(&self, action: &str) -> Option<&ResponseCode> {
        self.response_codes.iter().find(|code| code.code.is(action))
    }

    /// The custom fields in which a document names another ticket.
    pub(crate) fn naming_fields(&self) -> impl Iterator<Item = Text<100>> {
        let usual = ["previousTicketNumber", "originalTicketNumber"].map(Text::cut);
        usual.into_iter().flatten().chain(self.ticket_number_fields.iter().cloned())
    }

    /// The fields to ignore when comparing a ticket with one that names it. The fields that hold
    /// the other ticket's number always differ, so they are ignored too.
    pub(crate) fn harmless_between_tickets(&self) -> Vec<Text<100>> {
        self.naming_fields().chain(self.harmless_fields.iter().cloned()).collect()
    }
}

impl Default for Settings {
    #[expect(clippy::expect_used, reason = "the file is compiled in, and every test reads it")]
    fn default() -> Self {
        let codes = serde_json::from_str(include_str!("response_codes.json"));
        Self {
            response_codes: codes.expect("the default response codes are valid"),
            comment_max_length: 1000,
            accept_references: true,
            accept_geometry: true,
            time_zone: Zone::known("America/New_York"),
            status_checks_per_minute: const { NonZeroU32::new(120).unwrap() },
            ticket_kinds: BTreeMap::new(),
            ticket_number_fields: List::default(),
            harmless_fields: List::default(),
            ticket_life_days: const { NonZeroU16::new(30).unwrap() },
            accept_attachments: false,
            excavator_notices: Audience::All,
            map: MapSettings::default(),
            webhook: None,
        }
    }
}

impl store::Settings for Settings {
    const SERVICE: Service = Service::Locate;

    fn webhook(&mut self) -> Option<&mut Webhook> {
        self.webhook.as_mut()
    }

    fn check(&self, faults: &mut Faults) {
        if i32::from(self.comment_max_length) > MAX_COMMENT {
            faults.add("/commentMaxLength", Rule::Range(0, MAX_COMMENT));
        }
        let mut words = std::collections::BTreeSet::new();
        for word in self.ticket_kinds.keys().filter(|word| !words.insert(fold(word))) {
            faults.add("/ticketKinds", format_args!("has {word} twice, in different spellings"));
        }
        for (index, code) in self.response_codes.iter().enumerate() {
            let pointer = format!("/responseCodes/{index}/code");
            if self.response_codes[..index].iter().any(|earlier| earlier.code == code.code) {
                faults.add(&pointer, "is listed twice");
            }
            // If these codes were final, an overdue or reopened ticket would count as answered.
            if code.definition.is_final && [LATE, REMARK].iter().any(|own| code.code.is(own)) {
                faults.add(
                    &pointer,
                    "is written by the service for an open facility, so it cannot be final",
                );
            }
        }
    }
}
