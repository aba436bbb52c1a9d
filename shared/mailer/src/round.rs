//! Works through one subject's news and notices.

use std::collections::HashSet;
use std::time::Duration;

use jiff::{SignedDuration, Timestamp};
use notices::{Author, Consent, Queue, Round, Status, Subject, Thread, Weight};
use store::{Error, Guard, Plan, Record, Store, Task};
use tokio::time::Instant;

use crate::Post;
use crate::sending::Outcome;

/// A worker starts no notice after `TURN`, and a provider has at most 15 seconds to answer. So the
/// lease outlasts the last attempt.
const LEASE: SignedDuration = SignedDuration::from_secs(45);
const TURN: Duration = Duration::from_secs(15);

pub struct Mailer<'a> {
    pub store: &'a Store,
    pub post: &'a Post,
    pub now: &'a (dyn Fn() -> Timestamp + Sync),
    /// No notice is started after this time. The rest stay due.
    pub last_start: Instant,
    /// How long the provider has to answer.
    pub patience: Duration,
}

impl Mailer<'_> {
    /// Sends what is due for a task's subject, unless another worker is doing that.
    pub async fn run<A: Author>(&self, task: &Task) -> Result<(), Error> {
        // The worker that is started for news that arrives meanwhile finds our lease and stops. So we
        // look again after giving the lease up.
        while Instant::now() < self.last_start {
            let Some(lease) = self.store.commit(|| self.claim(task)).await? else { break };
            let end = self.last_start.min(Instant::now() + TURN);
            let queue = Queue::load(self.store, task.service, &task.id).await?;
            for news in queue.news.iter().filter(|news| news.is_due((self.now)())) {
                self.store
                    .commit(|| news.fan_out(self.store, &self.post.senders, (self.now)()))
                    .await?;
            }
            let next = self.send_waiting::<A>(&lease, end).await?;
            A::follow_up(self.store, &lease.subject, (self.now)()).await?;
            self.store.commit(|| self.release(&lease, next.as_ref())).await?;
        }
        Ok(())
    }

    async fn claim(&self, task: &Task) -> Result<Plan<Option<Round>>, Error> {
        let (queue, now) = (Queue::load(self.store, task.service, &task.id).await?, (self.now)());
        let Some(subject) = queue.due_subject(now).cloned() else { return Ok(Plan::nothing(None)) };
        let (lease, mut plan) =
            (Round { subject, due_at: now + LEASE, is_leased: true }, Plan::new());
        plan.put(&lease, Guard::of(queue.round.as_ref()));
        Ok(plan.yielding(Some(lease)))
    }

    async fn release(&self, lease: &Round, next: Option<&Round>) -> Result<Plan, Error> {
        let (held, mut plan) = (self.store.get::<Round>(&lease.key()).await?, Plan::new());
        match (held.filter(|held| held.due_at == lease.due_at), next) {
            (Some(held), Some(next)) => plan.put(next, held.unchanged()),
            (Some(held), None) => plan.delete(held.key(), held.unchanged()),
            (None, _) => {}
        }
        Ok(plan)
    }

    /// Sends the notices that are due, and returns the next round if any is left.
    async fn send_waiting<A: Author>(
        &self,
        lease: &Round,
        end: Instant,
    ) -> Result<Option<Round>, Error> {
        let subject: &Subject = &lease.subject;
        let round = |due_at| Round { subject: subject.clone(), due_at, is_leased: false };
        let thread = Thread::load(self.store, subject).await?;
        let (mut held_up, mut times) = (HashSet::new(), Vec::new());
        for notice in thread.notices.iter().filter(|notice| notice.status == Status::Waiting) {
            let (weight, now) = (notice.event.weight, (self.now)());
            let is_unconfirmed = thread
                .recipient(&notice.recipient)
                .is_some_and(|to| to.consent == Consent::Unconfirmed);
            let is_behind_another = held_up.contains(&notice.recipient) && !weight.is_urgent();
            if is_unconfirmed && weight != Weight::Invitation || is_behind_another {
                continue;
            }
            let outcome = match notice.due_at.filter(|due| *due > now) {
                Some(due) => Outcome::Waiting(due),
                None if Instant::now() >= end => return Ok(Some(round(now))),
                None => self.send::<A>(notice).await?,
            };
            match outcome {
                Outcome::Settled => {}
                Outcome::Waiting(due) => {
                    held_up.insert(&notice.recipient);
                    times.push(due);
                }
                // The provider may still be at it. We keep the lease, so that no stop can overtake it.
                Outcome::AllClearInDoubt => return Ok(Some(lease.clone())),
            }
        }
        Ok(times.into_iter().min().map(round))
    }
}
