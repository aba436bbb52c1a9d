//! Makes a push of an 811 ticket for each of its members.

use super::Kind;

pub(super) const KIND: Kind = Kind {
    name: locate::ANNOUNCE,
    lane: |_| "",
    run: |work, task| Box::pin(locate::dispatch(&work.app.store, task, work.app.clock.now())),
};
