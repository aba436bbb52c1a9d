use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Store, Stored, random_digits};

use crate::{Note, Reference, Repair, Slot};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Status {
    Open,
    Completed,
    Cancelled,
}

/// One job for one supplier.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct WorkOrder {
    pub reference: Reference,
    pub repair: Reference,
    pub property: Reference,
    pub sor_code: Reference,
    pub supplier: Reference,
    pub status: Status,
    pub raised_at: Timestamp,
    pub target: Timestamp,
    pub closed_at: Option<Timestamp>,
    pub appointment: Option<Slot>,
    pub notes: Vec<Note>,
}

/// A random eight-digit reference. A counter would be a single item that every new repair competes
/// to write. If the number is taken, the transaction's guard fails and the repair is planned again.
pub(crate) fn new_reference() -> Reference {
    Reference::known(random_digits(8))
}

impl Repair {
    pub async fn work_orders(&self, store: &Store) -> Result<Vec<Stored<WorkOrder>>, store::Error> {
        let keys: Vec<_> =
            self.orders.iter().map(|line| WorkOrder::key_of(&line.work_order_reference)).collect();
        store.get_each(&keys).await
    }
}
