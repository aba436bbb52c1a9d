use std::collections::BTreeSet;

use locate::{Facility, FacilityName, Member, MemberCode, Obstacle, Ticket, TicketNumber};
use schemars::JsonSchema;
use serde::Serialize;
use validation::{Position, Stamp, Text};

use super::Context;

/// A notice of digging, and where each member's facilities stand.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct TicketView {
    #[schemars(extend("x-role" = "id"))]
    ticket_number: TicketNumber,
    #[schemars(extend("x-role" = "folded"))]
    version: Option<Text<25>>,
    #[serde(rename = "type")]
    kind: Option<Text<50>>,
    /// The first of these that is true of it.
    #[schemars(title = "Status", extend("x-role" = "status", "x-tones" = {"clear-to-dig": "go", "on-hold": "stop", "overdue": "stop", "cancelled": "done", "expired": "done", "not-clear": "warn"}))]
    state: State,
    #[schemars(extend("x-role" = "badge", "x-tones" = {"true": "stop"}))]
    emergency: bool,
    /// The members in the key's scope that stand in the way of its being clear.
    waiting_for: BTreeSet<MemberCode>,
    #[schemars(extend("x-role" = "place"))]
    position: Option<Position>,
    #[schemars(title = "Test", extend("x-role" = "badge", "x-tones" = {"true": "done"}))]
    is_test: bool,
    #[schemars(extend("x-role" = "title"))]
    address: Option<String>,
    place: Option<Text<200>>,
    excavator_phones: Vec<Text<40>>,
    #[schemars(title = "Created", extend("x-role" = "event"))]
    created_on: Stamp,
    #[schemars(extend("x-role" = "deadline"))]
    response_due: Option<Stamp>,
    legal_on: Option<Stamp>,
    expires_on: Option<Stamp>,
    #[schemars(extend("x-role" = "folded"))]
    cancelled: bool,
    /// How often it has been reopened.
    revision: u32,
    #[schemars(extend("x-role" = "folded"))]
    held: bool,
    #[schemars(extend("x-role" = "folded"))]
    clear_to_dig: bool,
    /// Why it is not clear, and what would lift that. None is about a member outside the key's scope.
    #[schemars(title = "Why it is not clear")]
    obstacles: Vec<Obstacle>,
    /// Those in the key's scope.
    members: Vec<MemberView>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
enum State {
    Cancelled,
    Expired,
    OnHold,
    ClearToDig,
    Overdue,
    NotClear,
}

#[derive(Serialize, JsonSchema)]
struct MemberView {
    code: MemberCode,
    name: Option<String>,
    /// A revision has dropped it. It stays until it has answered safely or is released.
    dropped: bool,
    facilities: Vec<FacilityView>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct FacilityView {
    /// Null where the member is listed without facilities, and has yet to name one.
    name: Option<FacilityName>,
    action: Option<String>,
    at: Option<Stamp>,
    first_answered_at: Option<Stamp>,
}

impl TicketView {
    pub(super) fn new(ticket: &Ticket, context: &Context) -> Self {
        let particulars = ticket.particulars.clone();
        let members = ticket.members.iter().filter(|member| context.key.covers(&member.code));
        let (clear_to_dig, obstacles) = verdict(ticket, context);
        let (now, held) = (context.now(), ticket.is_held(&context.settings));
        let state = match () {
            () if ticket.is_cancelled => State::Cancelled,
            () if !ticket.is_live(now) => State::Expired,
            () if held => State::OnHold,
            () if clear_to_dig => State::ClearToDig,
            () if ticket.awaited_by().is_some_and(|due| due <= now) => State::Overdue,
            () => State::NotClear,
        };
        let awaited = obstacles.iter().filter(|_| ticket.is_live(now));
        Self {
            ticket_number: ticket.number.clone(),
            state,
            emergency: ticket.is_emergency(&context.settings),
            waiting_for: awaited.filter_map(|it| it.member.clone()).collect(),
            position: ticket.position(),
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
            revision: ticket.revision(),
            held,
            clear_to_dig,
            obstacles,
            members: members.map(|it| member(it, ticket, context)).collect(),
        }
    }
}

/// Returns whether the ticket is clear, and the obstacles that the key may see. Obstacles outside
/// the key's scope still count towards the answer.
pub(super) fn verdict(ticket: &Ticket, context: &Context) -> (bool, Vec<Obstacle>) {
    let mut obstacles = ticket.obstacles(&context.settings, context.now());
    let is_clear = obstacles.is_empty();
    obstacles.retain(|it| it.member.as_ref().is_none_or(|code| context.key.covers(code)));
    (is_clear, obstacles)
}

fn member(member: &Member, ticket: &Ticket, context: &Context) -> MemberView {
    let facility = |facility: &Facility| {
        let late = facility.state.as_ref().filter(|state| state.action.is("LATE"));
        let state = late.or(ticket.standing(facility, &context.settings).state);
        FacilityView {
            name: facility.name.clone(),
            action: state.map(|state| state.action.to_string()),
            at: state.map(|state| Stamp(state.at)),
            first_answered_at: facility.answered_at.map(Stamp),
        }
    };
    MemberView {
        code: member.code.clone(),
        name: member.full_name().map(str::to_owned),
        dropped: member.is_dropped(),
        facilities: member.facilities.iter().map(facility).collect(),
    }
}
