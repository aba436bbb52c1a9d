use jiff::Timestamp;
use store::digest;
use validation::Moment;

use super::check::Response;
use crate::codes::Codes;
use crate::extras::Shown;
use crate::facility::State;
use crate::{Entry, FullEntry, Ticket};

/// Eight characters (48 bits) are enough, because a digest is only compared with the few others of
/// one facility.
const DIGEST_LENGTH: usize = 8;

impl Response<'_> {
    /// The state that this response produces, before it is merged with the earlier one.
    pub(crate) fn state(&self, now: Timestamp) -> State {
        let references = self.references.iter().map(|reference| {
            digest(&[reference.name.as_deref().unwrap_or_default(), &reference.url], DIGEST_LENGTH)
        });
        State {
            comment: self.comment.as_ref().map(|comment| digest(&[comment], DIGEST_LENGTH)),
            wkt: self.wkt.as_deref().map(|wkt| digest(&[wkt], DIGEST_LENGTH)),
            geo_json: self.geo_json.as_deref().map(|json| digest(&[json], DIGEST_LENGTH)),
            references: references.collect(),
            shown: Shown::of(&self.extras, DIGEST_LENGTH),
            ..State::new(self.code.code.clone(), now)
        }
    }
}

impl State {
    pub(crate) fn already_says(&self, new: &Self) -> bool {
        self.action == new.action
            && (new.comment.is_none() || new.comment == self.comment)
            && (new.wkt.is_none() || new.wkt == self.wkt)
            && (new.geo_json.is_none() || new.geo_json == self.geo_json)
            && new.references.iter().all(|reference| self.references.contains(reference))
            && self.shown.includes(&new.shown)
    }

    /// A response with the same action keeps whatever details it does not replace.
    fn following(mut self, earlier: Option<Self>) -> Self {
        if let Some(earlier) = earlier.filter(|earlier| earlier.action == self.action) {
            self.comment = self.comment.or(earlier.comment);
            self.wkt = self.wkt.or(earlier.wkt);
            self.geo_json = self.geo_json.or(earlier.geo_json);
            self.shown = self.shown.or(earlier.shown);
            if self.references.is_empty() {
                (self.references, self.references_in) = (earlier.references, earlier.references_in);
            }
        }
        self
    }
}

impl Ticket {
    /// Applies a response and returns its history entry.
    pub(super) fn record(
        &mut self,
        response: Response,
        codes: &Codes,
        by: &str,
        now: Timestamp,
    ) -> FullEntry {
        let (mut state, party) = (response.state(now), response.party.clone());
        self.add_named(&party);
        let is_past_due = self
            .member(&party.member)
            .and_then(|it| self.due_from(it))
            .is_some_and(|due| due < now);
        let entry = Entry {
            is_late: is_past_due && self.facilities_of(&party).any(|f| f.settled_at.is_none()),
            comment: response.comment,
            session: response.session,
            references: response.references,
            wkt: response.wkt,
            geo_json: response.geo_json,
            ..self.entry(state.action.clone(), vec![response.party], by, now)
        };
        state.references_in = (!state.references.is_empty()).then(|| entry.id.clone());
        state.shown.place_in(&entry.id);
        for facility in self.facilities_of(&party) {
            facility.was_blocked |= facility.voices.has_answered_here && !facility.allows(codes);
            let own = state.clone().following(facility.voices.here.take());
            facility.voices.answer(own);
            facility.note_answer(codes);
        }
        if let Some(Moment::Instant(agreed)) = response.extras.agreed_due {
            let own = self.members.iter_mut().filter(|member| member.code == party.member);
            own.for_each(|member| member.agreed_due = Some(agreed));
        }
        FullEntry { entry, extras: response.extras }
    }
}
