//! A member as the centre lists it.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Error, Store};
use validation::{Email, Faults, Phone, Secret, Text, WebUrl};

use crate::{MemberCode, Ticket};

/// A utility, how to reach it, and where its tickets go.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct MemberProfile {
    pub code: MemberCode,
    pub name: Text<300>,
    pub contact_name: Option<Text<200>>,
    /// Gets the daily audit, unless tickets go by email.
    pub email: Option<Email>,
    pub phone: Option<Phone>,
    /// Shown to excavators, for a ticket that has no such number of its own.
    pub damage_phone: Option<Phone>,
    /// Gets each ticket as a readable email.
    pub ticket_email: Option<Email>,
    /// Gets each ticket as Open Ticket JSON, in place of an email.
    pub webhook_url: Option<WebUrl>,
    /// Signs what the webhook is sent. It is never shown again.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub webhook_secret: Option<Secret>,
    /// The language of its emails, such as es.
    pub language: Option<Text<35>>,
}

impl MemberProfile {
    /// Checks it, and keeps the secret of the profile that it replaces, unless the webhook has moved.
    pub fn in_place_of(mut self, held: Option<&Self>) -> Result<Self, Faults> {
        let mut faults = Faults::default();
        if self.ticket_email.is_some() && self.webhook_url.is_some() {
            faults.add("/ticketEmail", "cannot be given with webhookUrl");
        }
        faults.into_result()?;
        let held = held.filter(|held| held.webhook_url == self.webhook_url);
        self.webhook_secret = self.webhook_secret.or(held.and_then(|it| it.webhook_secret.clone()));
        Ok(self)
    }

    /// A copy without the secret, which is safe to show.
    pub fn redacted(&self) -> Self {
        Self { webhook_secret: None, ..self.clone() }
    }

    /// The profiles of those of a ticket's members that have one.
    pub async fn of_ticket(store: &Store, ticket: &Ticket) -> Result<Vec<Self>, Error> {
        let keys: Vec<_> = ticket.members.iter().map(|member| Self::key_of(&member.code)).collect();
        Ok(store.get_each(&keys).await?.into_iter().map(|stored| stored.record).collect())
    }
}
