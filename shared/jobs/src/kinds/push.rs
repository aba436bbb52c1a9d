//! Sends an 811 ticket to one member. Each member has a lane of its own.

use courier::{Courier, Undelivered};
use jiff::SignedDuration;
use locate::{MemberCopy, MemberProfile, Push, PushStatus, Settings};
use outbox::Lease;
use store::{Error, Guard, Plan, Record, Stored, Task, digest};
use web::{App, segment};

use super::Kind;
use crate::shift::Work;

/// Much longer than an attempt can take.
const LEASE: SignedDuration = SignedDuration::from_secs(45);

pub(super) const KIND: Kind =
    Kind { name: locate::PUSH, lane: Push::receiver, run: |work, task| Box::pin(run(work, task)) };

async fn run(work: &Work<'_>, task: &Task) -> Result<(), Error> {
    let App { store, clock, .. } = work.app;
    let Some((push, lease)) = store.commit(|| claim(work, task)).await? else { return Ok(()) };
    // The profile is read at each attempt, so correcting it also mends the pushes that are waiting.
    let profile = store.get::<MemberProfile>(&MemberProfile::key_of(&push.member)).await?;
    let posted = match &profile {
        Some(profile) => Box::pin(post(work, &push, profile)).await?,
        None => None,
    };
    let record = || async {
        let (now, mut plan) = (clock.now(), Plan::new());
        if !matches!(&posted, Some(Err(failure)) if failure.has_timed_out) {
            plan.delete(lease.key(), Guard::None);
        }
        let Some(mut held) = store.get::<Push>(&task.key()).await? else {
            return Ok(plan.yielding(None));
        };
        let push = &mut held.record;
        push.attempts += 1;
        match (&posted, profile.as_deref().filter(|it| it.ticket_email.is_some())) {
            (Some(Ok(())), _) => push.settle(PushStatus::Delivered, None),
            (Some(Err(it)), _) if it.is_final => {
                push.settle(PushStatus::Failed, Some(it.reason.clone()))
            }
            (Some(Err(it)), _) => push.retry(it.reason.clone(), it.retry_after, now),
            (None, Some(profile)) => push.hand_over(profile, now, &mut plan),
            (None, None) => push.settle(
                PushStatus::Unaddressed,
                Some("the member has no webhookUrl or ticketEmail".to_owned()),
            ),
        }
        plan.put(&held.record, held.unchanged());
        Ok::<_, Error>(plan.yielding(Some(held.record)))
    };
    store.commit(record).await?.iter().for_each(Push::log);
    Ok(())
}

/// The lease is on the member and ticket, so that two versions of a ticket cannot pass each other.
async fn claim(work: &Work<'_>, task: &Task) -> Result<Plan<Option<(Stored<Push>, Lease)>>, Error> {
    let (store, now) = (&work.app.store, work.app.clock.now());
    let Some(push) = store.get::<Push>(&task.key()).await?.filter(|push| push.is_due(now)) else {
        return Ok(Plan::nothing(None));
    };
    let delivery = digest(&[push.member.canonical(), push.ticket.canonical()], 22);
    let (lease, mut plan) =
        (Lease { service: task.service, delivery, until: now + LEASE }, Plan::new());
    let held = store.get::<Lease>(&lease.key()).await?;
    if held.as_ref().is_some_and(|held| held.until > now) {
        return Ok(Plan::nothing(None));
    }
    plan.put(&lease, Guard::of(held.as_ref()));
    plan.check(task.key(), push.unchanged());
    Ok(plan.yielding(Some((push, lease))))
}

/// `None` if the member has no webhook.
async fn post(
    work: &Work<'_>,
    push: &Push,
    to: &MemberProfile,
) -> Result<Option<Result<(), Undelivered>>, Error> {
    let App { store, allowed_hosts, clock, .. } = work.app;
    let Some(url) = &to.webhook_url else { return Ok(None) };
    let file_url =
        |name: &str| format!("{}/tickets/{}/files/{name}", work.post.root, segment(&push.ticket));
    let copy = MemberCopy::load(store, &push.ticket, |code| push.member.is(code), file_url).await?;
    let copy = copy.ok_or_else(|| Error::Unreadable {
        kind: "push",
        reason: "its ticket is missing".to_owned(),
    })?;
    let body =
        copy.into_json(Some(push), &*store.settings::<Settings>().await?, clock.now()).to_string();
    let courier = Courier { store, allowed_hosts, now: &|| clock.now(), patience: work.patience };
    Ok(Some(courier.post_ticket(url, to.webhook_secret.as_ref(), &push.id, body).await))
}
