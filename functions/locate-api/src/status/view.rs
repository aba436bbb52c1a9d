//! Everything that an excavator is shown. Members' comments are private, so they have no field
//! here.

use locate::{Facility, FullEntry, Member, Obstacle, Reference, Settings, Site, Ticket};
use schemars::JsonSchema;
use serde::Serialize;
use validation::Stamp;
use web::{Call, escape};

use crate::files::FileLink;

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Status<'a> {
    pub(super) ticket: &'a str,
    pub(super) clear_to_dig: bool,
    pub(super) reasons: Vec<String>,
    /// The same reasons, each with what would lift it.
    pub(super) obstacles: Vec<Obstacle>,
    /// How often the ticket has been reopened.
    pub(super) revision: u32,
    pub(super) address: Option<&'a str>,
    pub(super) place: Option<&'a str>,
    pub(super) response_due: Option<Stamp>,
    pub(super) legal_on: Option<Stamp>,
    pub(super) expires_on: Option<Stamp>,
    pub(super) checked_at: Stamp,
    pub(super) members: Vec<MemberStatus<'a>>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct MemberStatus<'a> {
    pub(super) code: &'a str,
    pub(super) name: Option<&'a str>,
    /// The centre no longer lists it, but its answer is still needed.
    pub(super) dropped: bool,
    /// Whom to ring if its line is hit.
    pub(super) damage_phone: Option<String>,
    /// A later deadline that it has agreed.
    pub(super) agreed_due: Option<Stamp>,
    pub(super) facilities: Vec<FacilityStatus<'a>>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct FacilityStatus<'a> {
    pub(super) name: Option<&'a str>,
    pub(super) code: Option<&'a str>,
    pub(super) meaning: Option<&'a str>,
    pub(super) at: Option<Stamp>,
    #[serde(rename = "final")]
    pub(super) is_final: bool,
    pub(super) safe_to_dig: bool,
    /// It missed the deadline, and still has no final answer.
    pub(super) late: bool,
    pub(super) references: &'a [Reference],
    /// What the member has written for the excavator.
    pub(super) note: Option<&'a str>,
    pub(super) attachments: Vec<FileLink>,
}

impl<'a> Status<'a> {
    /// `entries` are the history entries that hold the facilities' references, notes and files.
    pub(super) fn new(
        ticket: &'a Ticket,
        entries: &'a [FullEntry],
        site: &Site,
        settings: &'a Settings,
        (call, phone): (&Call, &str),
    ) -> Self {
        let (now, query) = (call.now, format!("?phone={}", escape(phone)));
        let facility = |facility: &'a Facility| {
            let standing = ticket.standing(facility, settings);
            let state = standing.state;
            let [references, note, files] =
                state.map(|state| state.entries_among(entries)).unwrap_or_default();
            FacilityStatus {
                name: facility.name.as_deref(),
                code: state.map(|state| &*state.action),
                meaning: state.and_then(|state| settings.code(&state.action)?.meaning()),
                at: state.map(|state| Stamp(state.at)),
                is_final: standing.is_final,
                safe_to_dig: standing.is_safe,
                late: standing.is_late,
                references: references.map_or(&[], |entry| &entry.references),
                note: note.and_then(|entry| entry.extras.excavator_note.as_deref()),
                attachments: files
                    .map(|entry| FileLink::all(call, entry, &query))
                    .unwrap_or_default(),
            }
        };
        let member = |member: &'a Member| MemberStatus {
            code: &member.code,
            name: member.full_name(),
            dropped: member.is_dropped(),
            damage_phone: site.damage_phone(&member.code),
            agreed_due: ticket
                .due_from(member)
                .filter(|due| Some(*due) != ticket.particulars.response_due)
                .map(Stamp),
            facilities: member.facilities.iter().map(facility).collect(),
        };
        let (obstacles, particulars) = (ticket.obstacles(settings, now), &ticket.particulars);
        Self {
            ticket: &ticket.number,
            clear_to_dig: obstacles.is_empty(),
            reasons: obstacles.iter().map(|obstacle| obstacle.reason.clone()).collect(),
            obstacles,
            revision: ticket.revision(),
            address: particulars.address.as_deref(),
            place: particulars.place.as_deref(),
            response_due: particulars.response_due.map(Stamp),
            legal_on: particulars.legal_on.map(Stamp),
            expires_on: particulars.expires_on.map(Stamp),
            checked_at: Stamp(now),
            members: ticket.members.iter().map(member).collect(),
        }
    }
}
