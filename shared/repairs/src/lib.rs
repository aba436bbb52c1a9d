//! Housing repairs: a landlord's homes, the repairs raised on them, and the resulting work orders
//! and appointments. Functions that make a change return a `store::Plan` for the caller to commit.
//!
//! - `reference`, `supplier`, `alert` and `questions` define the data that the landlord loads first.
//! - `raise` turns a request into a [`Repair`] (in `repair`) with a [`WorkOrder`] (in `work_order`)
//!   for each job, and `import` brings in earlier ones.
//! - A [`RepairFile`] (in `file`) is a repair with its orders and its [`Progress`]. Every change goes
//!   through one, so that they stay in step. `changes` has what can be done to it, and `staff` the
//!   same as single functions.
//! - `target` works out when work is due, from `settings` and the working days in `calendar`.
//! - `schedule` lists the slots that a supplier offers, and `booking` books them.
//! - `hazard` keeps cases under Awaab's Law, and `report` counts what was done in time.
//! - `tenant` has the tenant's private link, and `news` words the emails and texts.
//! - `table` defines the keys and index listings, and `catch_up` lists older repairs.

mod alert;
mod booking;
mod calendar;
mod catch_up;
mod changes;
mod erasure;
mod figures;
mod file;
mod hazard;
mod import;
mod in_use;
mod news;
mod progress;
mod questions;
mod raise;
mod reference;
mod repair;
mod report;
mod schedule;
mod settings;
mod staff;
mod supplier;
mod table;
mod target;
mod tenant;
mod work_order;

pub use alert::Alert;
pub use booking::{book, unbook, visits};
pub use catch_up::{catch_up, check_caught_up};
pub use erasure::{Residents, redact};
pub use figures::Figures;
pub use file::RepairFile;
pub use hazard::{
    Duty, DutyKind, Finding, Hazard, HazardKind, Investigation, Milestone, NewHazard,
    NewInvestigation, NewMilestone, Outcome, Step, WATCH, warn,
};
pub use import::PastRepair;
pub use in_use::Needed;
pub use progress::{MissedVisit, Progress, Stage};
pub use questions::{Answer, Questions};
pub use raise::{NewOrder, NewRepair, raise};
pub use reference::{Account, Property, Reference, SorCode, UPRN_DIGITS};
pub use repair::{Contact, OrderLine, Priority, Repair};
pub use report::Performance;
pub use schedule::{Offer, Slot, available, offers};
pub use settings::Settings;
pub use staff::{
    NewNote, Note, add_note, add_order, cancel, cancel_orders, complete, erase_contact, has_room,
};
pub use supplier::Supplier;
pub use work_order::{Status, WorkOrder};
