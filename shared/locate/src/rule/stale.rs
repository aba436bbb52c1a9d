//! Responses that say nothing new, or that were given for work that has changed since.

use std::collections::BTreeSet;

use jiff::{SignedDuration, Timestamp};
use store::IMPORT;
use validation::Rule;

use crate::codes::{Codes, is_answer};
use crate::response::Response;
use crate::ticket::version_order;
use crate::{Entry, Extras, Facility, Party, Reference, Refusal, Settings, Submission, Ticket};

/// How long a member's system may go on trying to send a response.
pub(crate) const RETRY_WINDOW: SignedDuration = SignedDuration::from_hours(24);

/// The version or revision of the ticket that a response says it is for, and what it adds.
#[derive(Default)]
pub(crate) struct Work<'a> {
    pub(crate) version: Option<&'a str>,
    pub(crate) revision: Option<u32>,
    pub(crate) extras: Option<&'a Extras>,
}

impl Ticket {
    /// Refuses a response that is a duplicate, a stale retry, or for another revision of the work.
    /// `recent` is the history within [`RETRY_WINDOW`], oldest first.
    pub(crate) fn admit<'a>(
        &self,
        response: &Response,
        work: &Work,
        recent: impl Iterator<Item = &'a Entry>,
        codes: &Codes,
    ) -> Result<(), Refusal> {
        let party = &response.party;
        let held = self.member(&party.member).map_or(&[][..], |member| &member.facilities);
        let named: Vec<_> = held.iter().filter(|it| it.is_among(&party.facilities)).collect();
        let is_safe = codes.is_safe(&response.code.code);
        let adds_a_name =
            named.iter().filter(|it| it.name.is_some()).count() < party.facilities.len();

        // An objection that would take "clear" away skips this check, so it is accepted whichever
        // revision it was for.
        if is_safe || !adds_a_name && !named.iter().any(|facility| facility.allows(codes)) {
            self.check_work(work)?;
        }
        // An objection is a duplicate only if the member has sent it here before. A matching entry
        // in the centre's history is not enough, because the centre can withdraw it.
        let state = response.state(Timestamp::UNIX_EPOCH);
        let is_said = |facility: &&Facility| {
            let is_own = facility.voices.here.as_ref().is_some_and(|own| own.already_says(&state));
            let stands = facility.voices.standing(codes).is_some_and(|it| it.already_says(&state));
            stands && (is_safe || is_own)
        };
        let is_duplicate = !adds_a_name && named.iter().all(is_said);
        let is_blocked = !named.iter().all(|facility| facility.allows(codes));
        if is_duplicate || is_safe && response.is_stale_retry(recent, is_blocked, codes) {
            return Err(Refusal::Duplicate);
        }
        Ok(())
    }

    fn check_work(&self, work: &Work) -> Result<(), Refusal> {
        const REOPENED: Rule = Rule::Form("the present one: the ticket has been reopened since");
        const UNSEEN: Rule = Rule::Form("one that has reached this service: send it again later");
        let sent = work.version.map(version_order);
        let against = |held: Option<&str>| Some(sent.as_ref()?.cmp(&version_order(held?)));
        let revision = work.revision.map(|sent| sent.cmp(&self.revision));
        let faults = [
            (
                "ticketVersion",
                REOPENED,
                against(self.reopened_in.as_deref()).is_some_and(|it| it.is_lt()),
            ),
            (
                "ticketVersion",
                UNSEEN,
                against(self.particulars.version.as_deref()).is_some_and(|it| it.is_gt()),
            ),
            ("revision", REOPENED, revision.is_some_and(|it| it.is_lt())),
            ("revision", UNSEEN, revision.is_some_and(|it| it.is_gt())),
        ];
        let fault = faults.into_iter().find(|(.., is_broken)| *is_broken);
        fault.map_or(Ok(()), |(field, rule, _)| Err(Refusal::OverLimit(field, rule)))
    }

    /// Whether an objection or a reopening has followed one of this member's answers, so that a
    /// retry of that answer could undo it.
    pub(crate) fn was_blocked(&self, submission: &Submission, settings: &Settings) -> bool {
        let codes = Codes::for_ticket(self, settings);
        let member = submission.member.as_ref().and_then(|code| self.member(code));
        let facilities = member.into_iter().flat_map(|member| &member.facilities);
        facilities
            .filter(|it| it.voices.has_answered_here)
            .any(|it| it.was_blocked || !it.allows(&codes))
    }
}

impl Response<'_> {
    /// Whether it was sent before, with the same session, and an objection or a reopening followed.
    fn is_stale_retry<'a>(
        &self,
        recent: impl Iterator<Item = &'a Entry>,
        is_blocked: bool,
        codes: &Codes,
    ) -> bool {
        let mut since = recent.skip_while(|entry| !self.repeats(entry));
        let blocks = |entry: &Entry| {
            let is_its_own = entry.parties.iter().any(|party| party.member == self.party.member);
            is_its_own && is_answer(&entry.action) && !codes.is_safe(&entry.action)
        };
        self.session.is_some() && since.next().is_some() && (is_blocked || since.any(blocks))
    }

    fn repeats(&self, entry: &Entry) -> bool {
        let names = |party: &Party| BTreeSet::from_iter(party.facilities.clone());
        let links = |all: &[Reference]| {
            BTreeSet::from_iter(all.iter().map(|it| (it.name.clone(), it.url.to_string())))
        };
        entry.by != IMPORT
            && (&entry.session, &entry.action, &entry.comment)
                == (&self.session, &self.code.code, &self.comment)
            && entry
                .parties
                .iter()
                .any(|it| it.member == self.party.member && names(it) == names(&self.party))
            && entry.wkt.as_deref() == self.wkt.as_deref()
            && entry.geo_json.as_deref() == self.geo_json.as_deref()
            && links(&entry.references) == links(&self.references)
    }
}
