//! One address that hears of one subject.

use jiff::Timestamp;
use messages::Language;
use serde::{Deserialize, Serialize};
use store::{Error, Service, Store, Stored, digest, random_token};

use crate::{Address, Interest, Joiner, Origin, Subject};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Consent {
    Unconfirmed,
    Given,
    /// The recipient has unsubscribed from this subject.
    Withdrawn,
    /// The record no longer has this address.
    Dropped,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Recipient {
    pub subject: Subject,
    pub address: Address,
    pub origin: Origin,
    pub consent: Consent,
    /// An all-clear may have reached them, and no stop has been sent since.
    pub was_told_clear: bool,
    /// `None` for the record's own person.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub interest: Option<Interest>,
    /// The id of a record that they have been made a follower of, because it replaces this one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub moved_to: Option<String>,
    pub(crate) since: Timestamp,
    language: String,
    /// Proves that a link came from one of our messages. 84 bits, since a text has little room.
    secret: String,
}

impl Recipient {
    pub(crate) const ID_LENGTH: usize = 10;

    pub(crate) fn new(
        subject: &Subject,
        address: Address,
        joiner: &Joiner,
        now: Timestamp,
    ) -> Self {
        Self {
            subject: subject.clone(),
            address,
            origin: joiner.origin,
            consent: if joiner.origin == Origin::Typed {
                Consent::Unconfirmed
            } else {
                Consent::Given
            },
            was_told_clear: false,
            interest: None,
            moved_to: None,
            since: now,
            language: joiner.language.clone(),
            secret: digest(&[random_token()], 14),
        }
    }

    /// Unique among its subject's recipients.
    pub fn id(&self) -> String {
        self.address.id(Self::ID_LENGTH)
    }

    pub fn language(&self) -> &'static Language {
        Language::find(&self.language).unwrap_or(Language::english())
    }

    /// Whoever has this may act as the recipient.
    pub fn token(&self) -> String {
        format!("{}{}{}", self.subject.id(), self.id(), self.secret)
    }

    /// The path of the page on which the recipient confirms or unsubscribes.
    pub fn link(&self) -> String {
        format!("/notices/{}/{}", self.subject.service, self.token())
    }

    pub async fn by_token(
        store: &Store,
        service: Service,
        token: &str,
        now: Timestamp,
    ) -> Result<Option<Stored<Self>>, Error> {
        let ids = token.split_at_checked(Subject::ID_LENGTH);
        let Some((subject, id)) =
            ids.and_then(|(it, rest)| Some((it, rest.get(..Self::ID_LENGTH)?)))
        else {
            return Ok(None);
        };
        let found = store.get::<Self>(&Self::key_of(service, subject, id)).await?;
        // Digests are compared, so that the time taken says nothing of the secret.
        let is_right = |it: &Self| digest(&[it.token()], 43) == digest(&[token], 43);
        Ok(found.filter(|it| is_right(it) && it.is_current(now)))
    }

    /// DynamoDB deletes an item up to some days after it has expired.
    pub fn is_current(&self, now: Timestamp) -> bool {
        store::Record::expires(self).is_none_or(|end| now < end)
    }
}
