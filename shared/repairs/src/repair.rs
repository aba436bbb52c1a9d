use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Error, Store};
use validation::{Email, Phone, Text};

use crate::{Note, Reference};

/// N normal, U urgent, I immediate, E emergency, G gas servicing, Z and V empty homes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum Priority {
    N,
    U,
    I,
    E,
    G,
    Z,
    V,
}

impl Priority {
    /// Whether it cannot wait for an appointment.
    pub fn is_emergency(self) -> bool {
        matches!(self, Self::I | Self::E)
    }
}

/// Whom to call about a repair.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Contact {
    pub name: Text<200>,
    pub telephone_number: Phone,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) email_address: Option<Email>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub callback_time: Option<Text<200>>,
}

impl Contact {
    pub fn new(name: Text<200>, telephone_number: Phone, email_address: Option<Email>) -> Self {
        Self { name, telephone_number, email_address, callback_time: None }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Repair {
    pub reference: Reference,
    pub property: Reference,
    pub problem: Text<4000>,
    pub priority: Priority,
    /// Absent once it has been erased.
    pub contact: Option<Contact>,
    pub orders: Vec<OrderLine>,
    pub raised_at: Timestamp,
    pub cancelled_at: Option<Timestamp>,
    pub notes: Vec<Note>,
}

impl Repair {
    /// Returns the total number of a home's repairs and one page of them, newest first. Contacts
    /// are removed, because they may belong to a previous tenant.
    pub async fn history(
        store: &Store,
        home: &Reference,
        offset: usize,
        limit: usize,
    ) -> Result<(usize, Vec<Self>), Error> {
        let home = &crate::Property::spelling(store, home).await?;
        let (mut counter, mut cursor) =
            (store.cursor(Self::at(home)), store.cursor(Self::at(home)));
        cursor.skip(offset).await?;
        let repairs = cursor.readable::<Self>(limit).await?.into_iter().flatten();
        let repairs = repairs.map(|(_, stored)| Self { contact: None, ..stored.record }).collect();
        Ok((counter.skip(usize::MAX).await?, repairs))
    }
}

/// The main facts of a work order, kept with its repair so that one read shows both.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct OrderLine {
    pub work_order_reference: Reference,
    pub sor_code: Reference,
    pub supplier_reference: Reference,
}
