//! `GET /v1/CRMAccounts`

use repairs::{Account, Reference};
use serde::Deserialize;
use validation::Postcode;
use web::{Call, Problem, Reply};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Search {
    paris_reference: Reference,
    postcode: Postcode,
}

/// Both must match, so that a reference alone does not give away an address.
pub(crate) async fn list(call: Call) -> Result<Reply, Problem> {
    let (search, window) = crate::list::parameters::<Search>(&call)?;
    let account = call.store().get::<Account>(&Account::key_of(&search.paris_reference)).await?;
    Ok(window.of(account
        .map(|stored| stored.record)
        .filter(|account| account.postcode == search.postcode)
        .into_iter()
        .collect()))
}
