//! Callbacks and webhooks, from the transaction that causes one until it arrives or is given up.
//!
//! A delivery's key is its target and subject. Newer news therefore replaces what is still
//! waiting, and a [`Lease`] on that key keeps two workers from sending old and new at once.

mod delivery;
mod table;

pub use delivery::{Delivery, Message, Status};
pub use table::{Lease, RemoteCopy};
