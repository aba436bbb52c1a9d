//! What a document does to a ticket. A new ticket is a revision of a blank one.

use jiff::Timestamp;
use serde_json::Value;
use store::Rejection;
use validation::{Faults, Text};

use super::harmless::difference;
use super::kind::{Kind, Kinds};
use crate::change::{Change, ChangeContext};
use crate::codes::{Codes, REPLACED};
use crate::document::{Outline, Reported};
use crate::ticket::{Hold, MemberCode, version_order};
use crate::{OpenTicket, Settings, Ticket, TicketNumber};

pub(crate) const CHANGED: &str = "The revision changed";

/// How many of a ticket's documents are recognised when they come again.
const MAX_REMEMBERED_DOCUMENTS: usize = 200;

/// Whether a document also acts on the other tickets that it names. A resent copy does not, because
/// the original already has.
#[derive(Debug, PartialEq)]
pub(crate) enum Reach {
    OwnTicket,
    NamedTickets,
}

impl Change {
    /// Applies a document. If it is refused, discard this change and call [`Self::refuse`] on a
    /// fresh one.
    pub(crate) fn revise(
        &mut self,
        sent: &OpenTicket,
        at: &ChangeContext,
    ) -> Result<Reach, Rejection> {
        let (ticket, number) = (&self.ticket, sent.number());
        let is_older = sent.is_older_than(ticket);
        match ticket.documents.iter().position(|digest| *digest == sent.digest) {
            Some(0) => return Ok(self.repeat_latest(sent, at)),
            None if ticket.is_cancelled && sent.is_export() => return Ok(Reach::OwnTicket),
            Some(_) if is_older || ticket.is_void(at.settings) => return Ok(Reach::OwnTicket),
            Some(_) => return Ok(self.repeat_earlier(sent, at)),
            None if ticket.is_void(at.settings) => {
                let why = format!("ticket {number} is cancelled, which is final");
                return Err(Rejection::Conflict(why));
            }
            None => {}
        }
        let reach = if sent.words().kinds(at.settings).contains(&Kind::Cancel) {
            // A cancellation takes effect even if the rest of the document is invalid, so try the
            // rest on a copy.
            let mut trial = self.clone();
            if !is_older && trial.take(sent, at).is_ok() {
                *self = trial;
            }
            self.cancel(None, at);
            self.restore_marks(sent);
            if sent.is_export() { Reach::OwnTicket } else { Reach::NamedTickets }
        } else if is_older {
            return Err(Rejection::Conflict(sent.why_older(ticket)));
        } else {
            sent.faults.clone().into_result()?;
            self.supersede(sent, at)?
        };
        self.ticket.remember(sent, 0);
        Ok(reach)
    }

    /// Makes the document the ticket's latest, and reopens the ticket unless that is harmless.
    fn supersede(&mut self, sent: &OpenTicket, at: &ChangeContext) -> Result<Reach, Faults> {
        let is_first = self.ticket.documents.is_empty();
        let is_resend = sent.is_resend_of(&self.ticket, at.settings);
        let (before, old) = (self.ticket.clone(), sent.comparable(&self.document, &self.ticket));
        self.take(sent, at)?;

        let was = &before.particulars;
        let changed = |what: &str| format!("{CHANGED} {what}.");
        let why = if before.holds.iter().any(|hold| hold.ends_with_a_revision()) {
            Some("The revision settled what the work is.".to_owned())
        } else if is_first {
            None
        } else if let Some(place) = difference(&old, &self.document, &at.settings.harmless_fields) {
            Some(changed(&place))
        } else if sent.words().change_the_work(&was.words, at.settings)
            || before.is_no_dig(at.settings) != self.ticket.is_no_dig(at.settings)
        {
            Some(changed("the kind of ticket"))
        } else if before.has_lapsed(at.settings, at.now)
            && !self.ticket.has_lapsed(at.settings, at.now)
        {
            Some("The ticket was renewed after it had expired.".to_owned())
        } else {
            None
        };
        if !sent.is_before(self.ticket.refused_version.as_deref()) {
            self.ticket.holds.retain(|hold| !hold.ends_with_a_revision());
            self.ticket.refused_version = None;
        }
        let mut alarms = sent.words().alarms(at.settings);
        self.ticket.particulars.heeded.extend(&alarms);
        if let Some(why) = why {
            self.reopen(|_| true, Some(why), at);
            alarms.retain(|kind| !matches!(kind, Kind::Remark | Kind::NoResponse));
        } else if is_resend {
            alarms.clear();
        }
        let is_news = !is_resend || self.ticket.revision > before.revision;
        self.apply_alarms(&alarms, sent, at);
        self.restore_marks(sent);
        // Restore an export's answers only into a new ticket. If the ticket was reopened here
        // before it arrived, that takes precedence.
        let is_brand_new = is_first && before.revision == 0;
        if let Some(state) = sent.marks().and_then(|it| it.state.clone()).filter(|_| is_brand_new) {
            state.restore(&mut self.ticket);
            self.ticket.check_room()?;
        }
        Ok(if is_news && !sent.is_export() { Reach::NamedTickets } else { Reach::OwnTicket })
    }

    /// Takes the document's particulars, members and history.
    fn take(&mut self, sent: &OpenTicket, at: &ChangeContext) -> Result<(), Faults> {
        let whole = sent.merged_with(&sent.comparable(&self.document, &self.ticket))?;
        // A ticket of format 1 kept no document, so there is nothing to compare this one with.
        let earlier = Some(&self.document).filter(|_| self.ticket.kept.is_some());
        self.ticket.outline = Outline::of(&whole, earlier);
        (self.document, self.is_document_new) = (whole, true);
        sent.name_contacts(&mut self.ticket.excavator);
        sent.describe(&mut self.ticket, at.settings)?;
        let codes = Codes::for_ticket(&self.ticket, at.settings);
        if !sent.members().is_empty() {
            self.ticket.list(sent.members(), &codes);
        }
        self.take_history(sent.history(&self.ticket, at.settings), at)
    }

    fn take_history(&mut self, history: Vec<Reported>, at: &ChangeContext) -> Result<(), Faults> {
        let codes = Codes::for_ticket(&self.ticket, at.settings);
        self.ticket.check_count(&history)?;
        self.ticket.hear(&history, &codes, at.now);
        self.ticket.retire_dropped_members(&codes, at.now);
        self.imported = history.into_iter().map(|reported| reported.entry).collect();
        Ok(self.ticket.check_room()?)
    }

    /// Applies only the objections in a document's history, and only if the whole history would
    /// leave the ticket with a new objection.
    fn take_objections(&mut self, sent: &OpenTicket, at: &ChangeContext) {
        let (codes, mut history) =
            (Codes::for_ticket(&self.ticket, at.settings), sent.history(&self.ticket, at.settings));
        let mut trial = self.clone();
        let is_news = trial.take_history(history.clone(), at).is_ok()
            && !trial
                .ticket
                .objections(at.settings)
                .is_subset(&self.ticket.objections(at.settings));
        history.retain(|reported| !codes.is_safe(&reported.entry.action));
        trial = self.clone();
        if is_news && !self.ticket.is_cancelled && trial.take_history(history, at).is_ok() {
            *self = trial;
        }
    }

    /// Handles a repeat of the latest document. It changes nothing, unless it has an alarm that the
    /// settings did not recognise the first time.
    fn repeat_latest(&mut self, sent: &OpenTicket, at: &ChangeContext) -> Reach {
        let unheeded = &sent.words().alarms(at.settings) - &self.ticket.particulars.heeded;
        if unheeded.is_empty() || self.ticket.is_cancelled {
            return Reach::OwnTicket;
        }
        self.apply_alarms(&unheeded, sent, at);
        self.ticket.particulars.heeded.extend(unheeded);
        Reach::NamedTickets
    }

    /// Handles a repeat of an earlier document. It could be a delayed copy or a return to the
    /// earlier work, so the ticket is held if the work differs.
    fn repeat_earlier(&mut self, sent: &OpenTicket, at: &ChangeContext) -> Reach {
        let (words, settings) = (sent.words(), at.settings);
        let is_other_kind = words.describes_work(settings)
            && words.change_the_work(&self.ticket.particulars.work, settings);
        if is_other_kind || self.differs_from(sent, &settings.harmless_fields) {
            self.hold(Hold::Repeat, "An earlier document for other work came again.", at);
        }
        self.apply_alarms_unless_resent(sent, at)
    }

    /// Applies the effects of a refused document, which can stop digging but never make a ticket
    /// clear.
    pub(crate) fn refuse(
        &mut self,
        sent: &OpenTicket,
        why: &Rejection,
        at: &ChangeContext,
    ) -> Reach {
        self.take_objections(sent, at);
        let reach = self.apply_alarms_unless_resent(sent, at);
        if !sent.is_older_than(&self.ticket) {
            let refused = &mut self.ticket.refused_version;
            if sent.version().is_some()
                && sent.version() != refused.as_deref()
                && !sent.is_before(refused.as_deref())
            {
                (*refused, self.is_touched) = (sent.version().map(str::to_owned), true);
            }
            self.hold(Hold::Unreadable, &format!("A revision was refused: {why}"), at);
        } else if self.has_changes() {
            self.ticket.remember(sent, 1);
        }
        reach
    }

    /// Applies a document that names this ticket but has another number. `is_taken` says whether
    /// that document was accepted.
    pub(crate) fn apply_naming_document(
        &mut self,
        sent: &OpenTicket,
        is_taken: bool,
        at: &ChangeContext,
    ) {
        let (number, kinds) = (sent.number(), sent.words().kinds(at.settings));
        self.apply_alarms(&kinds, sent, at);
        let is_awaited = self.ticket.documents.is_empty();
        if kinds.contains(&Kind::Update) && !kinds.contains(&Kind::Correction) && is_awaited {
            // Whether the work differs will be known when this ticket arrives.
            if is_taken && !self.ticket.updated_by.contains(number) {
                self.ticket.updated_by.push(number.clone());
                self.is_touched = true;
            }
            return;
        }
        let is_other_work = kinds.contains(&Kind::Correction)
            || kinds.contains(&Kind::Update)
                && self.differs_from(sent, &at.settings.harmless_between_tickets());
        if is_other_work && is_taken {
            self.replace(number, at);
        } else if is_other_work && !is_awaited && self.ticket.replaced_by.is_none() {
            self.hold(
                Hold::Unreadable,
                &format!("Ticket {number}, which names it, was refused."),
                at,
            );
        }
    }

    /// Compares a ticket that has just arrived with an update of it that came first.
    pub(crate) fn compare_with_update(
        &mut self,
        number: &TicketNumber,
        update: &Value,
        at: &ChangeContext,
    ) {
        let harmless = at.settings.harmless_between_tickets();
        let update = OpenTicket::read_leniently(update);
        if update.map_or(true, |update| self.differs_from(&update, &harmless)) {
            self.replace(number, at);
        }
    }

    fn replace(&mut self, by: &TicketNumber, at: &ChangeContext) {
        if !self.ticket.is_cancelled && self.ticket.replaced_by.is_none() {
            self.ticket.replaced_by = Some(by.clone());
            self.note(REPLACED, format!("Replaced by {by}."), at);
        }
    }

    fn differs_from(&self, sent: &OpenTicket, harmless: &[Text<100>]) -> bool {
        let held = sent.comparable(&self.document, &self.ticket);
        sent.merged_with(&held).map_or(true, |new| difference(&held, &new, harmless).is_some())
    }

    fn apply_alarms_unless_resent(&mut self, sent: &OpenTicket, at: &ChangeContext) -> Reach {
        if sent.is_resend_of(&self.ticket, at.settings) {
            return Reach::OwnTicket;
        }
        self.apply_alarms(&sent.words().kinds(at.settings), sent, at);
        Reach::NamedTickets
    }

    /// Acts on each alarm in `kinds`: cancels, holds or reopens the ticket.
    fn apply_alarms(&mut self, kinds: &Kinds, sent: &OpenTicket, at: &ChangeContext) {
        let source = Some(format!("By ticket {}.", sent.number()));
        let source = source.filter(|_| *sent.number() != self.ticket.number);
        if kinds.contains(&Kind::Cancel) {
            self.cancel(source.clone(), at);
        }
        if kinds.contains(&Kind::Damage) {
            self.hold(Hold::Damage, &format!("Ticket {} reports damage.", sent.number()), at);
        }
        if kinds.contains(&Kind::Remark) {
            self.reopen(|_| true, source, at);
        } else if kinds.contains(&Kind::NoResponse) {
            let names_any = self.ticket.members.iter().any(|member| sent.is_for(&member.code));
            self.reopen(|code: &MemberCode| !names_any || sent.is_for(code), source, at);
        }
    }

    /// Restores an export's holds and replacement, which its answers alone would not show.
    fn restore_marks(&mut self, sent: &OpenTicket) {
        let Some(marks) = sent.marks() else { return };
        self.ticket.holds.extend(&marks.holds);
        self.ticket.replaced_by = self.ticket.replaced_by.take().or(marks.replaced_by.clone());
    }
}

impl OpenTicket {
    fn is_older_than(&self, ticket: &Ticket) -> bool {
        self.is_before(ticket.particulars.version.as_deref())
    }

    fn is_before(&self, version: Option<&str>) -> bool {
        let versions = self.version().zip(version);
        versions.is_some_and(|(sent, held)| version_order(sent) < version_order(held))
    }

    fn why_older(&self, ticket: &Ticket) -> String {
        let (sent, held) = (self.version(), ticket.particulars.version.as_deref());
        let (sent, held) = (sent.unwrap_or_default(), held.unwrap_or_default());
        format!("version {sent} of ticket {} is older than {held}", ticket.number)
    }

    /// Whether the document is marked as a resend and has the ticket's current kind and version. An
    /// export counts as a resend too, even in a store that does not have the ticket yet.
    fn is_resend_of(&self, ticket: &Ticket, settings: &Settings) -> bool {
        let held = &ticket.particulars;
        let is_same_version = self.version().is_none_or(|sent| {
            held.version.as_deref().is_some_and(|held| version_order(held) == version_order(sent))
        });
        let is_same_kind = self.words().alarms(settings).is_subset(&held.heeded);
        match ticket.documents.is_empty() {
            true => self.is_export(),
            false => {
                (self.is_export() || self.words().says_resend()) && is_same_version && is_same_kind
            }
        }
    }
}

impl Ticket {
    /// Inserts the document's digest at `place` among the known documents, where 0 is the latest.
    fn remember(&mut self, sent: &OpenTicket, place: usize) {
        self.documents.insert(place.min(self.documents.len()), sent.digest.clone());
        self.documents.truncate(MAX_REMEMBERED_DOCUMENTS);
    }

    /// Whether it has expired or, without a date of expiry, grown too old.
    pub(crate) fn has_lapsed(&self, settings: &Settings, now: Timestamp) -> bool {
        self.is_expired(now) || self.is_too_old(settings, now)
    }
}
