//! What a service remembers of an address, whatever the subject. It holds only a hash of the
//! address, and erasure leaves it, because forgetting a block would start the messages again.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use store::{Error, Service, Store, Stored};

use crate::table::LIFETIME;
use crate::{Address, Subject};

/// The most subjects that one invitation covers. They are confirmed in one transaction.
const MAX_INVITED: usize = 20;

/// Why nothing more is sent to an address. A later one in this list outranks an earlier.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Block {
    Unsubscribed,
    Bounced,
    Complained,
}

impl Block {
    pub fn reason(self) -> &'static str {
        match self {
            Self::Unsubscribed => "the recipient has unsubscribed",
            Self::Bounced => "mail to the address has bounced",
            Self::Complained => "the recipient has reported a message as spam",
        }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Mailbox {
    pub(crate) service: Service,
    pub(crate) id: String,
    pub block: Option<Block>,
    /// When it was sent an invitation that is still unanswered.
    pub(crate) invited_at: Option<Timestamp>,
    /// The subjects that wait for the answer.
    pub invited_to: Vec<Subject>,
}

impl Mailbox {
    pub async fn load(
        store: &Store,
        service: Service,
        address: &Address,
    ) -> Result<Stored<Self>, Error> {
        let (block, invited_at, invited_to) = Default::default();
        let blank = Self { service, id: address.id(22), block, invited_at, invited_to };
        let held = store.get(&store::Record::key(&blank)).await?;
        Ok(held.unwrap_or_else(|| Stored::derived(blank)))
    }

    pub fn add_block(&mut self, block: Block) {
        self.block = self.block.max(Some(block));
    }

    /// Adds a subject to those that wait, and returns whether an invitation is to be sent. It is not
    /// while an earlier one can still be answered.
    pub(crate) fn invite(&mut self, subject: &Subject, now: Timestamp) -> bool {
        let is_first = self.invited_at.is_none_or(|at| at + LIFETIME <= now);
        if is_first {
            (self.invited_at, self.invited_to) = (Some(now), Vec::new());
        }
        if self.invited_to.len() < MAX_INVITED && !self.invited_to.contains(subject) {
            self.invited_to.push(subject.clone());
        }
        is_first
    }
}
