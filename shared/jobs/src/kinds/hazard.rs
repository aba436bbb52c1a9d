//! Warns a landlord's staff of a hazard case's deadlines.

use super::Kind;

pub(super) const KIND: Kind = Kind {
    name: repairs::WATCH,
    lane: |_| "",
    run: |work, task| Box::pin(repairs::warn(&work.app.store, task, work.app.clock.now())),
};
