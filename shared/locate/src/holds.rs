//! The list of tickets that are on hold.

use jiff::{SignedDuration, Timestamp};
use store::{Backfill, Error, Plan, Purpose, Service, Store, Stored, instant};
use tokio::time::Instant;

use crate::{Settings, Ticket};

/// New settings can put a ticket on hold without touching it. The tickets of this long are looked at.
const LOOK_BACK: SignedDuration = SignedDuration::from_hours(366 * 24);

impl Ticket {
    pub(crate) fn list_hold(&self, earlier: Option<&Self>, settings: &Settings, plan: &mut Plan) {
        if let Some(earlier) = earlier.filter(|it| it.is_held(settings)) {
            plan.tidy(earlier.held_entry().at);
        }
        // A plan does not delete what it also writes.
        if self.is_held(settings) {
            plan.point(self.held_entry());
        }
    }
}

/// Lists the holds that an upgrade or new settings have brought, until `until`.
pub async fn list_holds(store: &Store, now: Timestamp, until: Instant) -> Result<(), Error> {
    let settings = &store.current_settings::<Settings>().await?.record;
    let purpose = Purpose::new("#holds", &format!("{:?}", settings.ticket_kinds));
    let visit = |tickets: Vec<Stored<Ticket>>| async move {
        let mut plan = Plan::new();
        tickets.iter().filter(|it| it.is_held(settings)).for_each(|it| plan.point(it.held_entry()));
        store.write_entries(&plan).await
    };
    let range = Ticket::newest().from(&instant(now - LOOK_BACK));
    Backfill::run(store, (Service::Locate, purpose, range), (now, until), visit).await
}
