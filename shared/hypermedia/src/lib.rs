//! The framework behind the staff API under `/manage`, so that every service follows the same
//! conventions.
//!
//! A service describes each [`Resource`]: what it shows, and how it is loaded and listed. Its
//! [`Operations`] say what can be done to it, each as a function that returns a plan. [`Api`] then
//! supplies the routes, HAL, links, paging, OPTIONS, schemas, ETags, outcome reports, side-effect
//! notification and printing.
//!
//! - `resource` and `operations` are what a service implements, and `context` is the request that
//!   its functions receive.
//! - `api` and `methods` build the routes, and `describe` documents them for the API reference.
//! - `collection`, `item`, `write` and `many` handle the requests, with `window` for paging.
//! - `representation`, `options` and `outcome` build the replies.
//! - `access` finds out who is calling and what they may do, and `auditing` records what they did.
//! - `index`, `overview`, `schemas`, `settings`, `deliveries`, `notices`, `rights`, `audit`, `data_requests` and `retention`
//!   are ready-made resources.

mod access;
mod api;
mod audit;
mod auditing;
mod collection;
mod context;
mod data_requests;
mod deliveries;
mod describe;
mod export;
mod index;
mod item;
mod many;
mod methods;
mod notices;
mod operations;
mod options;
mod outcome;
mod overview;
mod period;
mod representation;
mod resource;
mod retention;
mod rights;
mod schemas;
mod settings;
mod window;
mod write;

pub use access::{signed_in_key, signed_in_keys};
pub use api::Api;
pub use context::Context;
pub use data_requests::{Holder, Holding};
pub use index::{Locality, Section};
pub use operations::{NoInput, Operations, Planned, Saved, Verbatim};
pub use outcome::Effects;
pub use overview::{Attention, Overview};
pub use period::Period;
pub use resource::{Found, Listed, NoFilter, Resource};
pub use settings::{SettingsOf, settings, settings_saved_by};
pub use staff::Level;
pub use window::Window;

/// The name of the cookie of a person who is signed in.
pub const SESSION_COOKIE: &str = staff::Session::COOKIE;
