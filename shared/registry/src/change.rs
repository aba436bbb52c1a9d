//! Changing the registry.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::json;
use store::{Guard, Plan, Rejection, Store, Stored};

use crate::offender::OffenderId;
use crate::table::Registered;
use crate::{Jurisdiction, Offender, Settings};

/// That a record was changed, when and by which key. It never holds what the record said.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Change {
    pub jurisdiction: Jurisdiction,
    pub offender: OffenderId,
    pub kind: ChangeKind,
    pub by: String,
    pub at: Timestamp,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ChangeKind {
    Created,
    Updated,
    Removed,
}

/// Plans to store a record in place of any with its id.
pub async fn save(
    store: &Store,
    jurisdiction: &Jurisdiction,
    offender: &Offender,
    by: &str,
    now: Timestamp,
) -> Result<Plan, Rejection> {
    let held = store.get::<Registered>(&Registered::key_of(jurisdiction, &offender.id)).await?;
    Ok(replace(jurisdiction, held.as_ref(), offender, by, now)?)
}

fn replace(
    jurisdiction: &Jurisdiction,
    held: Option<&Stored<Registered>>,
    offender: &Offender,
    by: &str,
    now: Timestamp,
) -> Result<Plan, validation::Faults> {
    offender.check(jurisdiction)?;
    let offender = Offender { jurisdiction_id: Some(jurisdiction.clone()), ..offender.clone() };
    let mut plan = Plan::new();
    if held.is_some_and(|held| held.offender == offender) {
        return Ok(plan);
    }
    let kind = if held.is_some() { ChangeKind::Updated } else { ChangeKind::Created };
    let (jurisdiction, id) = (jurisdiction.clone(), offender.id.clone());
    let record = Registered::new(jurisdiction.clone(), offender, held.map(|held| &held.record));
    record.entries().for_each(|entry| plan.point(entry));
    plan.put(&record, Guard::of(held));
    plan.put(&Change { jurisdiction, offender: id, kind, by: by.to_owned(), at: now }, Guard::None);
    held.into_iter().flat_map(|held| held.entries()).for_each(|entry| plan.tidy(entry.at));
    Ok(plan)
}

/// Plans to answer for a jurisdiction, with the default settings unless it has its own.
pub async fn host(store: &Store, jurisdiction: &Jurisdiction) -> Result<Plan<Settings>, Rejection> {
    store.patch_settings(&json!({"jurisdictions": {&**jurisdiction: {}}})).await
}
