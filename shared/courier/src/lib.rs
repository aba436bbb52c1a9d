//! Sends the callbacks, webhooks and forwarded issues that services queue in the `outbox` crate. A
//! message may arrive more than once, but an older one is never sent after its replacement.
//!
//! [`Courier::deliver`] takes a lease on a delivery, sends it and records the result. `message`
//! builds the HTTP request, `signature` signs it if it is a webhook, and `client` sends it while
//! refusing private addresses. `ticket` posts an 811 ticket to a member.

mod client;
mod message;
mod signature;
mod ticket;

use std::time::Duration;

use jiff::{SignedDuration, Timestamp};
use outbox::{Delivery, Lease, Status};
use store::{Error, Guard, Job, Plan, Record, Store};
use validation::AllowedHosts;

use client::SendError;
pub use ticket::Undelivered;

/// Much longer than an attempt can take. After a timeout we keep the lease until it expires, which
/// gives the receiver time to finish that request before we send another.
const LEASE_DURATION: SignedDuration = SignedDuration::from_secs(45);

pub struct Courier<'a> {
    pub store: &'a Store,
    pub allowed_hosts: &'a AllowedHosts,
    pub now: &'a (dyn Fn() -> Timestamp + Sync),
    /// How long a receiver has to answer.
    pub patience: Duration,
}

impl Courier<'_> {
    /// Tries to send the delivery, if it is due and no other worker holds its lease.
    pub async fn deliver(&self, job: &Job) -> Result<(), Error> {
        while let Some((delivery, lease)) = self.store.commit(|| self.claim(job)).await? {
            let error = self.send(&delivery).await?.err();
            let (id, service) = (&delivery.id, delivery.service.name());
            tracing::info!(delivery = id, service, error = error.as_ref().map(ToString::to_string));
            // If the delivery was replaced while we were sending, the worker started for the new
            // one found our lease and stopped. So we loop and send the new one ourselves.
            match self
                .store
                .commit(|| self.record_attempt(&delivery, &lease, error.as_ref()))
                .await?
            {
                None => continue,
                // An alarm in the deployment template matches this exact log message.
                Some(Status::Failed) => {
                    tracing::warn!(delivery = id, service, "gave up a delivery")
                }
                Some(_) => {}
            }
            break;
        }
        Ok(())
    }

    async fn claim(&self, job: &Job) -> Result<Plan<Option<(Delivery, Lease)>>, Error> {
        let now = (self.now)();
        let delivery = self.store.get::<Delivery>(&job.key()).await?;
        let Some(delivery) = delivery
            .filter(|d| d.status == Status::Pending && (d.attempts == 0 || d.due_at <= now))
        else {
            return Ok(Plan::nothing(None));
        };
        let lease =
            Lease { service: job.service, delivery: job.id.clone(), until: now + LEASE_DURATION };
        let held = self.store.get::<Lease>(&lease.key()).await?;
        if held.as_ref().is_some_and(|held| held.until > now) {
            return Ok(Plan::nothing(None));
        }
        let mut plan = Plan::new();
        plan.put(&lease, Guard::of(held.as_ref()));
        plan.check(job.key(), delivery.unchanged());
        Ok(plan.yielding(Some((delivery.record, lease))))
    }

    async fn send(&self, delivery: &Delivery) -> Result<Result<(), SendError>, Error> {
        let recipients = match delivery.team() {
            Some(team) => store::Recipients {
                webhook: self.store.team_webhook(delivery.service, team).await?,
                ..Default::default()
            },
            None => self.store.recipients(delivery.service).await?,
        };
        let Some(request) = message::request(delivery, recipients, (self.now)()) else {
            return Ok(Err(SendError::NoRecipient));
        };
        let host = request.url.authority();
        let response = match request.send(self.allowed_hosts, self.patience).await {
            Ok(response) => response,
            Err(error) => return Ok(Err(error)),
        };
        if let Some(copy) = message::remote_copy(delivery, host, response).await {
            self.store.put(&copy).await?;
        }
        Ok(Ok(()))
    }

    /// Plans to record an attempt. The outcome is the new status, or `None` if the delivery was
    /// replaced or removed while it was being sent.
    async fn record_attempt(
        &self,
        sent: &Delivery,
        lease: &Lease,
        error: Option<&SendError>,
    ) -> Result<Plan<Option<Status>>, Error> {
        let mut plan = Plan::new();
        // Keep the lease after a timeout, because the receiver may still be handling the request.
        if !matches!(error, Some(SendError::TimedOut)) {
            plan.delete(lease.key(), Guard::None);
        }
        let current = self.store.get::<Delivery>(&sent.key()).await?;
        let Some(current) = current.filter(|current| current.message_id == sent.message_id) else {
            return Ok(plan.yielding(None));
        };
        let mut delivery = current.record.clone();
        delivery.attempted(error.map(ToString::to_string), (self.now)());
        plan.put(&delivery, current.unchanged());
        Ok(plan.yielding(Some(delivery.status)))
    }
}
