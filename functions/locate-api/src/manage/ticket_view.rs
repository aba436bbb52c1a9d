use locate::{Facility, FacilityName, Member, MemberCode, Ticket, TicketNumber};
use schemars::JsonSchema;
use serde::Serialize;
use validation::{Stamp, Text};

use super::Context;

/// A notice of digging, and where each member's facilities stand.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct TicketView {
    ticket_number: TicketNumber,
    version: Option<Text<25>>,
    #[serde(rename = "type")]
    kind: Option<Text<50>>,
    is_test: bool,
    address: Option<String>,
    place: Option<Text<200>>,
    excavator_phones: Vec<Text<40>>,
    created_on: Stamp,
    response_due: Option<Stamp>,
    legal_on: Option<Stamp>,
    expires_on: Option<Stamp>,
    cancelled: bool,
    clear_to_dig: bool,
    /// Those in the key's scope.
    members: Vec<MemberView>,
}

#[derive(Serialize, JsonSchema)]
struct MemberView {
    code: MemberCode,
    name: Option<Text<100>>,
    facilities: Vec<FacilityView>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct FacilityView {
    /// Null where the member answers for itself as a whole.
    name: Option<FacilityName>,
    action: Option<String>,
    at: Option<Stamp>,
    first_answered_at: Option<Stamp>,
}

impl TicketView {
    pub(super) fn new(ticket: &Ticket, context: &Context) -> Self {
        let particulars = ticket.particulars.clone();
        let members = ticket.members.iter().filter(|member| context.key.covers(&member.code));
        Self {
            ticket_number: ticket.number.clone(),
            version: particulars.version,
            kind: particulars.kind,
            is_test: particulars.is_test,
            address: particulars.address,
            place: particulars.place,
            excavator_phones: particulars.phones,
            created_on: Stamp(ticket.created_on),
            response_due: particulars.response_due.map(Stamp),
            legal_on: particulars.legal_on.map(Stamp),
            expires_on: particulars.expires_on.map(Stamp),
            cancelled: ticket.is_cancelled,
            clear_to_dig: ticket.reasons_not_to_dig(&context.settings, context.now()).is_empty(),
            members: members.map(member).collect(),
        }
    }
}

fn member(member: &Member) -> MemberView {
    let facility = |facility: &Facility| FacilityView {
        name: facility.name.clone(),
        action: facility.state.as_ref().map(|state| state.action.to_string()),
        at: facility.state.as_ref().map(|state| Stamp(state.at)),
        first_answered_at: facility.answered_at.map(Stamp),
    };
    let facilities = member.facilities.iter().map(facility).collect();
    MemberView { code: member.code.clone(), name: member.name.clone(), facilities }
}
