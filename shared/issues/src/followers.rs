//! Residents who follow an issue. Each is a recipient of its notices, and the token in their link is
//! all the account that they have.

use std::collections::HashSet;

use jiff::{SignedDuration, Timestamp};
use notices::{
    Consent, Interest, Joiner, News, Origin, Recipient, Status as Sending, Thread, Weight, Welcome,
};
use store::{Error, Plan, Store, Stored, digest};
use validation::Text;

use crate::news::{MOVED, WELCOME};
use crate::{Case, Comments, Flag, Occasion, Stage, Status, Step};

/// Moving one follower changes one item, and so does taking them in. A transaction has 100.
const MOVED_AT_ONCE: usize = 40;
/// For one follower on one issue, so that nobody can bury its history.
const COMMENTS_PER_DAY: usize = 5;

impl Case {
    /// How many people besides the reporter have said that it affects them.
    pub fn affected(&self) -> u32 {
        self.handling.affected
    }

    /// Plans to invite an address to follow it, or to send a follower their link again.
    pub fn follow(
        mut self,
        contact: String,
        language: String,
        interest: Interest,
        now: Timestamp,
    ) -> Plan {
        let joiner = Joiner { contact, language, origin: Origin::Typed };
        self.welcome(WELCOME, vec![joiner], Welcome { interest, is_confirmed: false }, now)
    }

    fn welcome(
        &mut self,
        event: &str,
        joiners: Vec<Joiner>,
        welcome: Welcome,
        now: Timestamp,
    ) -> Plan {
        self.handling.has_followers = true;
        let mut plan = self.relist();
        let news = News::of(self.subject(), now).saying(event, "", Weight::Ordinary);
        news.welcoming(joiners, welcome).add_to(&mut plan);
        plan
    }

    /// Plans to count a follower among those whom it affects, or to stop doing so.
    pub fn set_interest(
        &self,
        follower: Stored<Recipient>,
        interest: Interest,
        now: Timestamp,
    ) -> Plan {
        let mut plan = follower.changed(|it| it.interest = it.interest.and(Some(interest)));
        // The job that this starts counts them again.
        News::of(self.subject(), now).add_to(&mut plan);
        plan
    }

    /// Whether a follower has made as many comments as a day allows.
    pub async fn has_heard_enough_from(
        &self,
        store: &Store,
        follower: &Recipient,
        now: Timestamp,
    ) -> Result<bool, Error> {
        let (author, since) = (author(follower), now - SignedDuration::from_hours(24));
        let steps = self.steps(store).await?;
        Ok(steps.iter().filter(|step| step.by == author && step.at > since).count()
            >= COMMENTS_PER_DAY)
    }

    /// Plans a follower's comment. With `disputes_status` they say that an open issue is fixed, or
    /// that a closed one is not.
    ///
    /// Only the reporter's word changes the status, and only if it is not held. Anybody else's flags the
    /// issue, because a stranger must not be able to take a hazard off a crew's list.
    pub fn comment(
        mut self,
        by: &Recipient,
        note: Option<Text<4000>>,
        disputes_status: bool,
        occasion: &Occasion,
    ) -> Plan<Step> {
        let (stage, flag) = match self.status {
            Status::Open => (Stage::Fixed, Flag::SaidToBeFixed),
            Status::Closed => (Stage::Reopen, Flag::SaidNotToBeFixed),
        };
        let configuration = occasion.configuration;
        let is_held =
            configuration.comments == Comments::Held || configuration.hold == crate::Hold::Reports;
        let decides = disputes_status && by.interest.is_none() && !is_held && !self.is_erased;
        let claim = (disputes_status && !decides).then_some(stage);
        self.handling.flags.extend(claim.map(|_| flag));
        let step = Step::new(
            &self,
            if decides { stage } else { self.status.into() },
            &author(by),
            occasion.now,
        );
        self.record(step.with_note(note, true).into_comment().claiming(claim, is_held), occasion)
    }
}

/// It comes from their secret, so nothing links it to their address once that is erased.
fn author(follower: &Recipient) -> String {
    format!("resident {}", digest(&[follower.token()], 8))
}

/// Brings an issue up to date with its recipients, after they have been sent what was due.
pub(crate) async fn follow_up(store: &Store, id: &str, now: Timestamp) -> Result<(), Error> {
    while store.commit(|| next_change(store, id, now)).await? {}
    Ok(())
}

/// Yields whether there may be more to do.
async fn next_change(store: &Store, id: &str, now: Timestamp) -> Result<Plan<bool>, Error> {
    let case = Case::find(store, id).await?;
    let Some(mut case) = case.filter(|it| it.handling.has_followers || it.duplicate_of.is_some())
    else {
        return Ok(Plan::nothing(false));
    };
    let thread = Thread::load(store, &case.subject()).await?;
    let original = match &case.duplicate_of {
        Some(original) => Case::find(store, original).await?.filter(Case::is_public),
        None => None,
    };
    if let Some(plan) = original.and_then(|original| move_followers(&case, &thread, original, now))
    {
        return Ok(plan.yielding(true));
    }
    let affected = thread.recipients.iter().filter(|it| {
        it.interest == Some(Interest::IsAffected) && it.consent != Consent::Unconfirmed
    });
    let people: HashSet<_> = affected.map(|it| it.address.person()).collect();
    case.handling.affected = people.len().try_into().unwrap_or(u32::MAX);
    Ok(case.relist().yielding(false))
}

/// Plans to move some of a duplicate's recipients to the original, if any is ready. Each is first told
/// that it is a duplicate, and one who has yet to confirm is moved when they do. They still hear of the
/// duplicate, in case it is reopened.
fn move_followers(
    duplicate: &Case,
    thread: &Thread,
    mut original: Case,
    now: Timestamp,
) -> Option<Plan> {
    let is_waiting = |who: &Recipient| {
        thread.notices.iter().any(|it| it.status == Sending::Waiting && it.recipient == who.id())
    };
    let interest = |who: &Recipient| who.interest.unwrap_or(Interest::IsAffected);
    let mut ready = thread
        .recipients
        .iter()
        .filter(|who| {
            let has_moved = who.moved_to.as_ref().is_some_and(|id| original.id.is(id));
            who.consent == Consent::Given
                && !has_moved
                && duplicate.is_told_to(who)
                && !is_waiting(who)
        })
        .peekable();
    let shared = interest(ready.peek()?);
    let (mut plan, mut joiners) = (Plan::new(), Vec::new());
    for who in ready.filter(|who| interest(who) == shared).take(MOVED_AT_ONCE) {
        let (contact, language) =
            (who.address.as_str().to_owned(), who.language().tag().to_owned());
        joiners.push(Joiner { contact, language, origin: who.origin });
        plan.include(who.clone().changed(|it| it.moved_to = Some(original.id.to_string())));
    }
    let welcome = Welcome { interest: shared, is_confirmed: true };
    plan.include(original.welcome(MOVED, joiners, welcome, now));
    Some(plan)
}
