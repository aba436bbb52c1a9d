//! Housing repairs: a landlord's homes, the repairs raised on them, and the work that follows.

mod calendar;
mod close;
mod raise;
mod reference;
mod repair;
mod settings;
mod table;
mod target;
mod work_order;

pub use close::{Cancellation, cancel, close};
pub use raise::{NewOrder, NewRepair, raise};
pub use reference::{Property, Reference, SorCode};
pub use repair::{Contact, OrderLine, Priority, Repair};
pub use settings::Settings;
pub use work_order::{Status, WorkOrder};
