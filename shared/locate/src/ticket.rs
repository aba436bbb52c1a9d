use std::collections::BTreeSet;

use jiff::{SignedDuration, Timestamp};
use serde::{Deserialize, Serialize};
use store::ApiKey;
use validation::{Code, Text, Zone};

use crate::codes::Action;
use crate::document::{DocumentRef, Outline};
use crate::excavator::Excavator;
use crate::rule::kind::{Kinds, Words};
use crate::webhook::WebhookState;
use crate::{Entry, Facility, Party};

pub type TicketNumber = Code<25>;
pub type MemberCode = Code<40>;

/// What a ticket's latest revision says about the work.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Particulars {
    pub version: Option<Text<25>>,
    /// The standard type of the latest revision.
    pub kind: Option<Text<50>>,
    /// For planning only, which a later update or re-mark does not change.
    pub is_design: bool,
    pub is_test: bool,
    pub address: Option<String>,
    pub place: Option<Text<200>>,
    pub phones: Vec<Text<40>>,
    pub response_due: Option<Timestamp>,
    pub legal_on: Option<Timestamp>,
    pub expires_on: Option<Timestamp>,
    /// `words` has the type fields of the latest revision, and `work` those of the latest revision
    /// that described the work.
    #[serde(default)]
    pub(crate) words: Words,
    #[serde(default)]
    pub(crate) work: Words,
    /// The alarms among `words` that have been acted on.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub(crate) heeded: Kinds,
    /// The zone in which the latest document's times without an offset were read.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) zone: Option<Zone>,
    /// Only from format 1, which kept no document: digests of the work site and its geometry.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) site: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) geometry: Option<String>,
}

/// A notice of planned digging, with the current answer of every member that was notified.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Ticket {
    pub number: TicketNumber,
    pub created_on: Timestamp,
    #[serde(deserialize_with = "crate::format_1::particulars")]
    pub particulars: Particulars,
    pub is_cancelled: bool,
    #[serde(deserialize_with = "crate::format_1::members")]
    pub members: Vec<Member>,
    /// Members that have left, or that only the centre's history names. They may yet be listed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) former: Vec<Member>,
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub(crate) holds: BTreeSet<Hold>,
    /// The highest version that was refused. A document with a lower version cannot end the
    /// resulting hold.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) refused_version: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) replaced_by: Option<TicketNumber>,
    /// Updates under other numbers that named it before it had arrived.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) updated_by: Vec<TicketNumber>,
    /// How many times the ticket has been reopened. The next two fields give the time and version
    /// of the last reopening.
    #[serde(default)]
    pub(crate) revision: u32,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) reopened_at: Option<Timestamp>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) reopened_in: Option<Text<25>>,
    /// Digests of the latest documents that were taken in, latest first.
    pub(crate) documents: Vec<String>,
    #[serde(default)]
    pub(crate) kept: Option<DocumentRef>,
    /// The excavator's details have been taken out of that document.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_erased: bool,
    /// False for a ticket of format 1, until its history has been read.
    #[serde(default)]
    pub(crate) has_voices: bool,
    /// How many history entries the service has numbered.
    pub(crate) entries: u32,
    pub(crate) last_entry_at: Option<Timestamp>,
    /// The next of its members' deadlines that the sweeper has not seen pass.
    pub(crate) deadline: Option<Timestamp>,
    /// Whether every facility had a final answer at the last change.
    pub(crate) is_complete: bool,
    /// How many events the webhook has been sent.
    pub(crate) events: u32,
    #[serde(default)]
    pub(crate) told: WebhookState,
    #[serde(default)]
    pub(crate) excavator: Excavator,
    /// How often it has been announced to its members.
    #[serde(default)]
    pub(crate) announcements: u32,
    #[serde(default)]
    pub(crate) outline: Outline,
}

/// A utility that the centre notified.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Member {
    pub code: MemberCode,
    /// [`Self::full_name`], cut to 100 characters.
    pub name: Option<Text<100>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) long_name: Option<Text<300>>,
    pub facilities: Vec<Facility>,
    /// The centre listed the member without facilities, so its responses name them.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) names_its_own: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_dropped: bool,
    /// The ticket's place in the member's list of outstanding tickets, while it has one.
    pub(crate) listed_at: Option<String>,
    /// A later deadline that it has agreed with the excavator.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) agreed_due: Option<Timestamp>,
}

impl Member {
    pub(crate) fn new(code: MemberCode, unnamed: Facility) -> Self {
        Self {
            code,
            name: None,
            long_name: None,
            facilities: vec![unnamed],
            names_its_own: true,
            is_dropped: false,
            listed_at: None,
            agreed_due: None,
        }
    }

    pub fn full_name(&self) -> Option<&str> {
        self.long_name.as_deref().or(self.name.as_deref())
    }

    /// Whether it is on the ticket only until it answers safely or is released.
    pub fn is_dropped(&self) -> bool {
        self.is_dropped
    }

    /// Whether the centre listed it without facilities, so that its responses name them.
    pub fn names_its_own(&self) -> bool {
        self.names_its_own
    }

    pub(crate) fn rename(&mut self, name: Option<&Text<300>>) {
        self.name = name.and_then(|name| Text::cut(name));
        self.long_name = name.filter(|long| self.name.as_deref() != Some(long)).cloned();
    }
}

/// Why a ticket is stopped, whatever its answers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Hold {
    Damage,
    /// A revision was refused.
    Unreadable,
    /// An earlier document, for other work, came again.
    Repeat,
    /// The ticket's type is now an alarm, but the settings did not say so when the document
    /// arrived.
    Unheeded,
}

impl Ticket {
    /// A ticket that no document has described yet.
    pub(crate) fn blank(number: &TicketNumber, now: Timestamp) -> Self {
        Self {
            number: number.clone(),
            created_on: now,
            particulars: Particulars::default(),
            is_cancelled: false,
            members: Vec::new(),
            former: Vec::new(),
            holds: BTreeSet::new(),
            refused_version: None,
            replaced_by: None,
            updated_by: Vec::new(),
            revision: 0,
            reopened_at: None,
            reopened_in: None,
            documents: Vec::new(),
            kept: None,
            is_erased: false,
            has_voices: true,
            entries: 0,
            last_entry_at: None,
            deadline: None,
            is_complete: false,
            events: 0,
            told: WebhookState::default(),
            excavator: Excavator::default(),
            announcements: 0,
            outline: Outline::default(),
        }
    }

    /// How often it has been reopened. A response may say which revision it is for.
    pub fn revision(&self) -> u32 {
        self.revision
    }

    pub(crate) fn facilities(&self) -> impl Iterator<Item = (&Member, &Facility)> {
        self.members.iter().flat_map(|member| member.facilities.iter().map(move |it| (member, it)))
    }

    pub fn member(&self, code: &str) -> Option<&Member> {
        self.members.iter().find(|member| member.code.is(code))
    }

    /// Whether a key may act for any of the ticket's members.
    pub fn concerns(&self, key: &ApiKey) -> bool {
        key.covers("*") || self.members.iter().any(|member| key.covers(&member.code))
    }

    /// When a member's answer is due: at `responseDue`, or at a later time that it has agreed.
    pub fn due_from(&self, member: &Member) -> Option<Timestamp> {
        self.particulars.response_due.max(member.agreed_due)
    }

    pub fn is_live(&self, now: Timestamp) -> bool {
        !self.is_cancelled && !self.is_expired(now)
    }

    pub(crate) fn is_expired(&self, now: Timestamp) -> bool {
        self.particulars.expires_on.is_some_and(|expiry| expiry < now)
    }

    /// The facilities that a party names.
    pub(crate) fn facilities_of(&mut self, party: &Party) -> impl Iterator<Item = &mut Facility> {
        let member = self.members.iter_mut().filter(|member| member.code == party.member);
        member.flat_map(|member| &mut member.facilities).filter(|it| it.is_among(&party.facilities))
    }

    /// Starts the next entry of the history.
    pub(crate) fn entry(
        &mut self,
        action: Action,
        parties: Vec<Party>,
        by: &str,
        now: Timestamp,
    ) -> Entry {
        self.entries += 1;
        // Keep entry times strictly increasing. Of two concurrent requests, the first to start may
        // commit last, and an export has only the times to order a batch's responses.
        let next = self.last_entry_at.map(|last| last + SignedDuration::from_micros(1));
        let at = *self.last_entry_at.insert(next.map_or(now, |next| next.max(now)));
        Entry::new(&self.number, format!("{:06}", self.entries), action, parties, by, at)
    }

    /// The facilities that `choose` accepts, by member. It may change them as it goes.
    pub(crate) fn choose(
        &mut self,
        choose: impl Fn(&MemberCode, &mut Facility) -> bool,
    ) -> Vec<Party> {
        let mut parties = Vec::new();
        for Member { code, facilities, .. } in &mut self.members {
            let mut party = None;
            for facility in facilities {
                if choose(code, facility) {
                    party.get_or_insert_with(Vec::new).extend(facility.name.clone());
                }
            }
            parties.extend(party.map(|facilities| Party { member: code.clone(), facilities }));
        }
        parties
    }
}

/// Orders `9` before `10`, `1.9` before `1.10` and `00A` before `01A`, and `1.0` as `1`.
pub(crate) fn version_order(version: &str) -> Vec<(u64, String)> {
    let parts = version.trim_start_matches(['v', 'V']).split('.').map(|part| {
        let rest = part.trim_start_matches(|c: char| c.is_ascii_digit());
        (part[..part.len() - rest.len()].parse().unwrap_or(0), rest.to_uppercase())
    });
    let mut parts: Vec<_> = parts.collect();
    while parts.pop_if(|part| *part == (0, String::new())).is_some() {}
    parts
}
