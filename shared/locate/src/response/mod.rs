//! A member's response: checked against its ticket, then recorded.

mod check;
mod record;

use jiff::Timestamp;
use store::{ApiKey, Plan, Store};
use validation::Rule;

use crate::change::{Change, ChangeContext};
use crate::codes::Codes;
use crate::rule::stale::{RETRY_WINDOW, Work};
use crate::{Entry, ForWork, FullEntry, Settings, Submission, Ticket, TicketNumber};
pub(crate) use check::Response;

/// Eight of the largest history entries and their ticket fit a transaction's 4 MB.
pub const ENTRIES_PER_COMMIT: usize = 8;

/// The notes on what was discarded from an accepted response, or why it was refused.
pub type Verdict = Result<Vec<String>, Vec<Refusal>>;

/// Why a response was refused. If the standard prescribes a wording, the message begins with it.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("{0}")]
    Malformed(String),
    #[error("ticket not found")]
    NoTicket,
    #[error("this key may not respond for member {0}")]
    OutOfScope(String),
    #[error("ticket is cancelled")]
    Cancelled,
    #[error("ticket has expired")]
    Expired,
    #[error("invalid member code: {0:.40} is not on this ticket")]
    NoMember(String),
    #[error("invalid facility type: {0:.60} is not among this member's facilities on this ticket")]
    NoFacility(String),
    #[error("invalid action: {0:.40} is not among the codes at /response-codes")]
    UnknownAction(String),
    #[error("invalid action: only the centre writes {0}")]
    SystemAction(String),
    #[error("comments exceed allowable length of {0} characters")]
    CommentTooLong(u16),
    #[error("a comment is required with {0}")]
    CommentRequired(String),
    #[error("invalid reference: number {0} {1}")]
    BadReference(usize, Rule),
    #[error("{0} {1}")]
    OverLimit(&'static str, Rule),
    #[error("invalid geometry: it {0}")]
    BadGeometry(Rule),
    #[error("Duplicate responses are not allowed")]
    Duplicate,
}

/// Plans up to [`ENTRIES_PER_COMMIT`] responses to one ticket, each seeing those before it.
pub async fn respond(
    store: &Store,
    submissions: &[&Submission],
    key: &ApiKey,
    now: Timestamp,
) -> Result<Plan<Vec<Verdict>>, store::Error> {
    let responses: Vec<_> =
        submissions.iter().map(|submission| (*submission, Work::default())).collect();
    plan(store, &responses, key, now).await
}

/// Like [`respond`], for responses that may say which version or revision they are for.
pub async fn respond_to_work(
    store: &Store,
    responses: &[&ForWork],
    key: &ApiKey,
    now: Timestamp,
) -> Result<Plan<Vec<Verdict>>, store::Error> {
    let responses = responses.iter().map(|it| {
        (
            &it.submission,
            Work {
                version: it.ticket_version.as_deref(),
                revision: it.revision,
                extras: Some(&it.extras),
            },
        )
    });
    plan(store, &Vec::from_iter(responses), key, now).await
}

async fn plan(
    store: &Store,
    responses: &[(&Submission, Work<'_>)],
    key: &ApiKey,
    now: Timestamp,
) -> Result<Plan<Vec<Verdict>>, store::Error> {
    let settings = store.settings::<Settings>().await?;
    let stored = match responses.first().and_then(|(first, _)| first.ticket_number()) {
        Some(number) => Ticket::load(store, &number).await?,
        None => None,
    };
    let Some(mut change) = stored.map(Change::to) else {
        let refuse = |(it, _): &(&Submission, Work)| {
            check::check(it, None, &settings, key, now).map(|it| it.1)
        };
        return Ok(Plan::nothing(responses.iter().map(refuse).collect()));
    };
    change.ticket.complete_from_history(store, &settings).await?;
    change.ticket.recall_objectors(&Codes::for_ticket(&change.ticket, &settings));
    let may_be_retry = |(submission, _): &(&Submission, _)| {
        // Always check a batch, because an earlier response in it may be the objection that a retry
        // would undo.
        submission.session.is_some()
            && (responses.len() > 1 || change.ticket.was_blocked(submission, &settings))
    };
    let mut recent = Vec::new();
    if responses.iter().any(may_be_retry) {
        let stored =
            store.all::<Entry>(Entry::since(&change.ticket.number, now - RETRY_WINDOW)).await?;
        recent.extend(stored.into_iter().map(|entry| entry.record));
    }
    let at = ChangeContext { settings: &settings, by: &key.id, now };
    let verdicts =
        responses.iter().map(|(it, work)| change.respond(it, work, &recent, key, &at)).collect();
    let plan =
        if change.has_changes() { change.plan(&settings, now).yielding(()) } else { Plan::new() };
    Ok(plan.yielding(verdicts))
}

impl Change {
    /// Validates and records one response. `recent` is the ticket's history of the last day, and
    /// may be empty if the response cannot be a stale retry.
    pub(crate) fn respond(
        &mut self,
        submission: &Submission,
        work: &Work,
        recent: &[Entry],
        key: &ApiKey,
        at: &ChangeContext,
    ) -> Verdict {
        let (mut response, mut notes) =
            check::check(submission, Some(&self.ticket), at.settings, key, at.now)?;
        if let Some((extras, member)) = work.extras.zip(self.ticket.member(&response.party.member))
        {
            response.extras = extras.clone();
            let note = response.extras.settle_date(&self.ticket, member, at.settings, at.now);
            notes.extend(note.map_err(|it| vec![it])?);
        }
        let codes = Codes::for_ticket(&self.ticket, at.settings);
        self.ticket
            .admit(&response, work, recent.iter().chain(&self.history), &codes)
            .map_err(|it| vec![it])?;
        let FullEntry { entry, extras } = self.ticket.record(response, &codes, at.by, at.now);
        self.extras.insert(entry.id.clone(), extras);
        self.history.push(entry);
        Ok(notes)
    }
}

impl Submission {
    /// The ticket that it names, if any ticket could have that number.
    pub fn ticket_number(&self) -> Option<TicketNumber> {
        self.ticket.as_ref()?.parse().ok()
    }
}
