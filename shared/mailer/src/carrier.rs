//! Whatever takes a finished message.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use notices::Address;
use serde::Serialize;

use crate::{Aws, Email};

/// The most messages that a tray keeps.
const TRAY_SIZE: usize = 500;

#[derive(Debug, Clone, Serialize)]
#[serde(tag = "channel", rename_all = "lowercase")]
pub enum Message {
    Email(Email),
    Text { from: String, to: Address, text: String },
}

/// Why a message was not taken. Staff and the log get these words, so none quotes the provider's own
/// message, which can have the address in it.
#[derive(Debug, thiserror::Error)]
pub(crate) enum SendError {
    #[error("the provider could not be reached")]
    Unreachable,
    #[error("the provider did not answer in time")]
    TimedOut,
    #[error("the provider cannot send now ({0})")]
    Unavailable(String),
    /// The same message would be refused again.
    #[error("the provider refused it ({0})")]
    Refused(String),
}

#[derive(Clone)]
pub enum Carrier {
    Aws(Aws),
    Tray(Tray),
}

impl Carrier {
    pub(crate) async fn send(&self, message: Message, patience: Duration) -> Result<(), SendError> {
        match self {
            Self::Aws(aws) => aws.send(&message, patience).await,
            Self::Tray(tray) => {
                let mut kept = tray.0.lock().unwrap_or_else(PoisonError::into_inner);
                kept.push_front(message);
                kept.truncate(TRAY_SIZE);
                Ok(())
            }
        }
    }
}

/// Keeps the latest messages in memory, and sends nothing.
#[derive(Clone, Default)]
pub struct Tray(Arc<Mutex<VecDeque<Message>>>);

impl Tray {
    /// Newest first.
    pub fn messages(&self) -> Vec<Message> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).iter().cloned().collect()
    }
}
