//! What keeps notices from pestering people, or from running up a bill.

use jiff::civil::{Time, time};
use jiff::{SignedDuration, Timestamp};
use notices::{Origin, Recipient, Weight};
use store::{Error, Store};
use validation::Zone;

use crate::var;

/// When an ordinary text may be sent. US law allows calls and texts in these hours.
const DAYTIME: std::ops::Range<Time> = time(8, 0, 0, 0)..time(21, 0, 0, 0);
/// For all the spellings of one person's address together.
const INVITATIONS_PER_PERSON: u32 = 2;
const DAY: i64 = 24 * 60 * 60;

/// The most notices in a UTC day. Urgent ones are not counted.
#[derive(Debug, Clone, Copy)]
pub struct Caps {
    pub per_recipient: u32,
    pub per_stack: u32,
}

impl Default for Caps {
    fn default() -> Self {
        Self { per_recipient: 50, per_stack: 10_000 }
    }
}

impl Caps {
    pub(crate) fn from_env() -> Self {
        let (number, default) = (|name| var(name)?.parse().ok(), Self::default());
        Self {
            per_recipient: number("NOTICES_PER_RECIPIENT").unwrap_or(default.per_recipient),
            per_stack: number("NOTICES_PER_DAY").unwrap_or(default.per_stack),
        }
    }

    /// Counts a notice, and returns why it cannot be sent today if it is over a cap.
    pub(crate) async fn count(
        self,
        store: &Store,
        to: &Recipient,
        weight: Weight,
        now: Timestamp,
    ) -> Result<Option<&'static str>, Error> {
        let is_over = async |counter: &str, whose: &str, cap| {
            Ok::<_, Error>(store.count_daily(&[counter, whose], now).await? > cap)
        };
        let (person, is_invitation) = (to.address.person(), weight == Weight::Invitation);
        if is_invitation && is_over("invitations", &person, INVITATIONS_PER_PERSON).await?
            || to.origin != Origin::Listed
                && is_over("notices", &person, self.per_recipient).await?
        {
            return Ok(Some("the recipient has had as many as a day allows"));
        }
        // Anybody can cause an invitation, so they may use only half of the stack's allowance.
        if is_invitation && is_over("invitations", "", self.per_stack.div_ceil(2)).await?
            || is_over("notices", "", self.per_stack).await?
        {
            // An alarm in the deployment template matches this exact log message.
            tracing::warn!("reached the daily cap of notices");
            return Ok(Some("the deployment has sent as many as a day allows"));
        }
        Ok(None)
    }
}

/// When the caps start afresh.
pub(crate) fn tomorrow(now: Timestamp) -> Timestamp {
    now + SignedDuration::from_secs(DAY - now.as_second() % DAY)
}

/// When daytime next begins, or `None` if it is daytime.
pub(crate) fn morning(zone: &Zone, now: Timestamp) -> Option<Timestamp> {
    let local = zone.to_datetime(now);
    let day = match local.time() {
        time if time < DAYTIME.start => local.date(),
        time if time >= DAYTIME.end => local.date().tomorrow().ok()?,
        _ => return None,
    };
    zone.to_timestamp(day.to_datetime(DAYTIME.start)).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn morning_is_at_eight_by_the_local_clock_also_when_it_changes() {
        for (now, next) in [
            ("2026-03-28T20:59:00Z", None),
            ("2026-03-28T21:00:00Z", Some("2026-03-29T07:00:00Z")),
            ("2026-03-29T06:59:00Z", Some("2026-03-29T07:00:00Z")),
            ("2026-03-29T07:00:00Z", None),
        ] {
            let morning = morning(&Zone::known("Europe/London"), now.parse().unwrap());
            assert_eq!(morning, next.map(|time| time.parse().unwrap()), "{now}");
        }
    }
}
