//! What visiting staff should know about a home. Tenants are never shown it.

use serde::{Deserialize, Serialize};
use store::{Error, Store};
use validation::{Code, Text};

use crate::Reference;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Alert {
    /// The home's reference, as the home is stored.
    pub property: Reference,
    pub code: Code<40>,
    pub note: Text<1000>,
}

impl Alert {
    pub fn new(property: Reference, code: Code<40>, note: Text<1000>) -> Self {
        Self { property, code, note }
    }

    pub async fn at(store: &Store, home: &Reference) -> Result<Vec<Self>, Error> {
        Ok(store.all(Self::of(home)).await?.into_iter().map(|stored| stored.record).collect())
    }
}
