//! The verdict. Digging may start only if nothing is in the way.

use std::collections::BTreeSet;

use jiff::{SignedDuration, Timestamp};
use messages::Language;
use schemars::JsonSchema;
use serde::Serialize;
use validation::Zone;

use super::kind::Kind;
use crate::codes::{Codes, is_imposed};
use crate::facility::State;
use crate::ticket::Hold;
use crate::{Facility, Member, MemberCode, Reason, Settings, Ticket};

/// One thing that keeps a ticket from being clear.
#[derive(Debug, Clone, PartialEq, Serialize, JsonSchema)]
#[non_exhaustive]
pub struct Obstacle {
    pub cause: Cause,
    /// The member that it is about, if it is about one.
    pub member: Option<MemberCode>,
    pub reason: String,
    /// What would lift it.
    pub remedy: &'static str,
    #[serde(skip)]
    pub(crate) nearest: Reason,
    #[serde(skip)]
    pub wording: Wording,
}

/// What a page needs to say an obstacle in another language. The API's own words are English.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Wording {
    /// The ids of two messages.
    pub reason: &'static str,
    pub remedy: &'static str,
    /// The reason's variables.
    pub values: Vec<(&'static str, String)>,
}

/// Later releases may add causes. Every one of them means "do not dig".
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Cause {
    Cancelled,
    Replaced,
    Held,
    Expired,
    Design,
    Type,
    Test,
    NoMembers,
    NotLegal,
    Unanswered,
    Objection,
}

/// The id of a message, and its English.
type Remedy = (&'static str, &'static str);

const NEW_TICKET: Remedy = ("remedy-new-ticket", "Ask the centre for a ticket to dig.");
const OTHER_TICKET: Remedy = ("remedy-other-ticket", "Check that ticket in place of this one.");
const RENEW: Remedy =
    ("remedy-renew", "Ask the centre to renew the ticket. Every utility must then answer again.");
const SET_TYPE: Remedy =
    ("remedy-type", "Ask the centre to change the type, or to set what it means.");
const NOTIFY: Remedy = ("remedy-notify", "Ask the centre to notify the utilities.");
const ADD_DATE: Remedy = ("remedy-date", "Ask the centre to add that date.");
const WAIT: Remedy = ("remedy-wait", "Wait until then.");
const RESEND: Remedy =
    ("remedy-resend", "The centre must send the ticket afresh, or its staff must lift the hold.");
const LIFT: Remedy = ("remedy-lift", "The centre's staff must lift the hold.");
const ANSWER: Remedy = ("remedy-answer", "The utility must answer that it is safe to dig.");
const ANSWER_OR_RELEASE: Remedy = (
    "remedy-answer-or-release",
    "The utility must answer that it is safe, or the centre must release it.",
);

impl Obstacle {
    fn new(cause: Cause, reason: Reason, (remedy_id, remedy): Remedy) -> Self {
        let (id, values) = reason.message();
        let wording = Wording { reason: id, remedy: remedy_id, values };
        Self { cause, member: None, reason: reason.to_string(), remedy, nearest: reason, wording }
    }

    /// One for which [`Reason`] has no variant. `id` names its message.
    fn worded(cause: Cause, id: &'static str, reason: String, remedy: Remedy) -> Self {
        let nearest = Reason::NotSafe("The centre".to_owned(), format!("\"{reason}\""));
        Self::new(cause, nearest, remedy).reworded(id, reason)
    }

    fn reworded(self, id: &'static str, reason: String) -> Self {
        Self { reason, wording: Wording { reason: id, values: Vec::new(), ..self.wording }, ..self }
    }

    fn with(mut self, variable: &'static str, value: impl ToString) -> Self {
        self.wording.values.push((variable, value.to_string()));
        self
    }
}

impl Ticket {
    /// An obstacle's reason, in a language.
    pub fn explain(
        &self,
        obstacle: &Obstacle,
        language: &Language,
        zone: &Zone,
        now: Timestamp,
    ) -> String {
        // The only time that a reason mentions is when digging becomes legal.
        let legal_on =
            self.particulars.legal_on.map(|time| ("time", language.time(time, zone, now)));
        let values = obstacle.wording.values.iter().cloned().chain(legal_on);
        language.format(obstacle.wording.reason, values.map(|(name, value)| (name, value.into())))
    }

    /// Digging may start only if there is none.
    pub fn obstacles(&self, settings: &Settings, now: Timestamp) -> Vec<Obstacle> {
        use Cause::*;
        let (particulars, codes) = (&self.particulars, Codes::for_ticket(self, settings));
        if self.is_void(settings) {
            return vec![Obstacle::new(Cancelled, Reason::Cancelled, NEW_TICKET)];
        }
        let kinds = self.kinds_of_work(settings);
        let unknown = particulars.work.unknown_type(settings);
        let too_early = particulars.legal_on.filter(|legal| *legal > now);
        let own = [
            self.replaced_by.as_ref().map(|number| {
                let reason = format!("The ticket has been replaced by {number}.");
                Obstacle::worded(Replaced, "obstacle-replaced", reason, OTHER_TICKET)
                    .with("number", number)
            }),
            self.is_expired(now).then(|| Obstacle::new(Expired, Reason::Expired, RENEW)),
            self.is_too_old(settings, now).then(|| {
                let days = settings.ticket_life_days;
                let reason =
                    format!("The ticket has expired: it became legal over {days} days ago.");
                Obstacle::new(Expired, Reason::Expired, RENEW)
                    .reworded("obstacle-too-old", reason)
                    .with("days", days)
            }),
            kinds
                .contains(&Kind::Design)
                .then(|| Obstacle::new(Design, Reason::Design, NEW_TICKET)),
            unknown.or(kinds.contains(&Kind::Other).then_some("Other")).map(|word| {
                let reason = format!("The ticket's type, {word}, is not known to allow digging.");
                Obstacle::worded(Type, "obstacle-type", reason, SET_TYPE).with("type", word)
            }),
            particulars.is_test.then(|| Obstacle::new(Test, Reason::Test, NEW_TICKET)),
            self.members.is_empty().then(|| Obstacle::new(NoMembers, Reason::NoMembers, NOTIFY)),
            particulars
                .legal_on
                .is_none()
                .then(|| Obstacle::new(NotLegal, Reason::NoLegalTime, ADD_DATE)),
            too_early.map(|legal| {
                let reason = Reason::NotYetLegal(settings.time_zone.show(legal));
                Obstacle::new(NotLegal, reason, WAIT)
            }),
        ];
        let holds = self.holds(settings).into_iter().map(Hold::obstacle);
        let facilities = self.facilities().filter_map(|(member, it)| it.obstacle(member, &codes));
        let objectors = self.former.iter().filter(|member| member.objects(&codes));
        let unlisted = objectors.flat_map(|member| {
            member.facilities.iter().filter_map(|it| it.obstacle(member, &codes))
        });
        holds.chain(own.into_iter().flatten()).chain(facilities).chain(unlisted).collect()
    }

    /// Whether it is cancelled, or its type has since come to mean that.
    pub(super) fn is_void(&self, settings: &Settings) -> bool {
        self.is_cancelled || self.particulars.words.kinds(settings).contains(&Kind::Cancel)
    }

    pub fn is_held(&self, settings: &Settings) -> bool {
        !self.holds(settings).is_empty()
    }

    /// A word can come to mean an alarm after its document has been taken in as harmless.
    pub(crate) fn holds(&self, settings: &Settings) -> BTreeSet<Hold> {
        if self.is_void(settings) {
            return BTreeSet::new();
        }
        let particulars = &self.particulars;
        let is_unheeded = !particulars.words.alarms(settings).is_subset(&particulars.heeded);
        self.holds.iter().copied().chain(is_unheeded.then_some(Hold::Unheeded)).collect()
    }

    /// What the work is. An update or a re-mark leaves that as it was.
    pub(crate) fn kinds_of_work(&self, settings: &Settings) -> BTreeSet<Kind> {
        let mut kinds = self.particulars.work.kinds_of_work(settings);
        kinds.extend(self.particulars.words.kinds_of_work(settings).take(&Kind::Other));
        kinds.extend(self.particulars.is_design.then_some(Kind::Design));
        kinds.extend(kinds.is_empty().then_some(Kind::Normal));
        kinds
    }

    /// Whether its type keeps it from being clear.
    pub(super) fn is_no_dig(&self, settings: &Settings) -> bool {
        let kinds = self.kinds_of_work(settings);
        kinds.contains(&Kind::Design)
            || kinds.contains(&Kind::Other)
            || self.particulars.work.unknown_type(settings).is_some()
    }

    pub(super) fn is_too_old(&self, settings: &Settings, now: Timestamp) -> bool {
        self.particulars.expires_on.is_none()
            && self.lapses_at(settings).is_some_and(|end| now > end)
    }

    /// The last moment at which it can be clear.
    pub(crate) fn lapses_at(&self, settings: &Settings) -> Option<Timestamp> {
        let life = SignedDuration::from_hours(24 * i64::from(settings.ticket_life_days.get()));
        self.particulars.expires_on.or_else(|| self.particulars.legal_on?.checked_add(life).ok())
    }

    /// Each objection that stands, as its member, facility and code.
    pub(crate) fn objections(&self, settings: &Settings) -> BTreeSet<String> {
        let codes = Codes::for_ticket(self, settings);
        let objections = self.facilities().filter_map(|(member, facility)| {
            Some(format!(
                "{} {:?} {}",
                member.code,
                facility.name,
                facility.objection(&codes)?.action
            ))
        });
        objections.collect()
    }
}

impl Hold {
    fn obstacle(self) -> Obstacle {
        let (id, why) = match self {
            Self::Damage => ("obstacle-held-damage", "damage or a smell of gas has been reported"),
            Self::Unreadable => {
                ("obstacle-held-unreadable", "the centre sent a change that could not be read")
            }
            Self::Repeat => (
                "obstacle-held-repeat",
                "the centre has sent two different descriptions of the work",
            ),
            Self::Unheeded => {
                ("obstacle-held-unheeded", "the centre sent a notice that has not been acted on")
            }
        };
        let remedy = if self.ends_with_a_revision() { RESEND } else { LIFT };
        Obstacle::worded(Cause::Held, id, format!("The ticket is on hold: {why}."), remedy)
    }

    pub(super) fn ends_with_a_revision(self) -> bool {
        matches!(self, Self::Unreadable | Self::Repeat)
    }
}

impl Facility {
    /// Whether the word that stands is final and safe.
    pub(crate) fn allows(&self, codes: &Codes) -> bool {
        self.voices.standing(codes).is_some_and(|state| codes.is_safe(&state.action))
    }

    /// The word that stands, if it is an answer and is not safe.
    pub(crate) fn objection(&self, codes: &Codes) -> Option<&State> {
        let answer = self.voices.standing(codes).filter(|state| !is_imposed(&state.action));
        answer.filter(|state| !codes.is_safe(&state.action))
    }

    fn obstacle(&self, member: &Member, codes: &Codes) -> Option<Obstacle> {
        if self.allows(codes) {
            return None;
        }
        let owner = member.full_name().unwrap_or(&member.code);
        let who =
            self.name.as_ref().map_or_else(|| owner.to_owned(), |name| format!("{owner} ({name})"));
        let remedy = if member.is_dropped { ANSWER_OR_RELEASE } else { ANSWER };
        let (cause, reason) = match self.objection(codes).map(|state| &state.action) {
            Some(code) if codes.is_final(code) => {
                (Cause::Objection, Reason::NotSafe(who, code.to_string()))
            }
            _ => (Cause::Unanswered, Reason::Unanswered(who)),
        };
        Some(Obstacle { member: Some(member.code.clone()), ..Obstacle::new(cause, reason, remedy) })
    }
}
