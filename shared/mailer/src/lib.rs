//! Sends the emails and texts that services queue in the `notices` crate, each at least once.
//!
//! [`Mailer::run`] is the job. It takes a subject's lease, and sends its notices in order (`round`).
//! `sending` decides what becomes of one notice, within the `limits`. `email` and `text` lay out its
//! words, and a [`Carrier`] takes the result: `aws` for SES and SNS, or a [`Tray`] on this machine.
//! `feedback` takes in SES's bounces and complaints.
//!
//! This crate is internal to Civicline: its items may change in any release.

mod aws;
mod carrier;
mod email;
mod feedback;
mod limits;
mod round;
mod sending;
mod text;

use std::env;

use notices::Senders;

pub use aws::Aws;
pub use carrier::{Carrier, Message, Tray};
pub use email::Email;
pub use feedback::take_feedback;
pub use limits::Caps;
pub use round::Mailer;

/// How a deployment sends its notices.
#[derive(Clone)]
pub struct Post {
    pub senders: Senders,
    pub carrier: Carrier,
    pub caps: Caps,
    /// The URL of the site's root, for links.
    pub root: String,
}

impl Post {
    /// Reads the variables that the template sets.
    pub fn from_env() -> Self {
        let root = var("PUBLIC_URL").or_else(|| var("API_URL")).unwrap_or_default();
        Self {
            senders: Senders::current().clone(),
            carrier: Carrier::Aws(Aws::from_env()),
            caps: Caps::from_env(),
            root: root.trim_end_matches('/').to_owned(),
        }
    }
}

fn var(name: &str) -> Option<String> {
    env::var(name).ok().filter(|value| !value.is_empty())
}
