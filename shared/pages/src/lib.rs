//! The parts that every service's web pages are made of.
//!
//! [`Layout`] is the frame around a page, with the [`Organisation`]'s name, logo, colour and links.
//! A form is made of [`Field`]s, with an [`ErrorSummary`] above them if any is wrong, and [`Map`]
//! shows places. Each is an Askama template, which a page's own template writes with `|safe`.
//! Their words and dates come from the `messages` crate. They know nothing of HTTP: `web::Frame`
//! turns a layout into a reply.
//!
//! This crate is internal to Civicline: its items may change in any release, except
//! [`MapSettings`], which `issues` re-exports.

mod error_summary;
mod field;
mod layout;
mod map;
mod map_settings;
mod organisation;

pub use error_summary::ErrorSummary;
pub use field::{Choice, Control, Field};
pub use layout::{Layout, Link, Sources};
pub use map::{Map, Pin};
pub use map_settings::{MapSettings, TileUrl};
pub use organisation::{Colour, Organisation};
