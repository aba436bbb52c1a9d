//! Invented data that makes the examples in the standards, the docs and `events/` work. `town` adds a
//! history around them, so that the console has something to show.

mod city;
mod digs;
mod landlord;
mod town;

use anyhow::{Context, Result};
use futures_util::future::try_join_all;
use imports::{Importer, Kind};
use jiff::{SignedDuration, Timestamp};
use serde_json::Value;
use store::{ApiKey, Guard, Plan, Record, Role, Service, Store};
use tracing::instrument::WithSubscriber;
use tracing::subscriber::NoSubscriber;

use crate::Local;

const FILES: [(Kind, &str); 10] = [
    (Kind::Members, include_str!("../../demo/members.json")),
    (Kind::Tickets, include_str!("../../demo/tickets.json")),
    (Kind::Services, include_str!("../../demo/services.json")),
    (Kind::Requests, include_str!("../../demo/requests.json")),
    (Kind::Addresses, include_str!("../../demo/addresses.json")),
    (Kind::Properties, include_str!("../../demo/properties.json")),
    (Kind::SorCodes, include_str!("../../demo/sor-codes.json")),
    (Kind::Suppliers, include_str!("../../demo/suppliers.json")),
    (Kind::Accounts, include_str!("../../demo/accounts.json")),
    (Kind::Offenders, include_str!("../../demo/offenders.json")),
];

impl Local {
    /// Adds the demo keys, and fills each service that has nothing stored.
    pub async fn add_demo(&self) -> Result<()> {
        self.add_examples().await.map(drop)
    }

    /// Like [`Self::add_demo`], and gives each service that it fills some months of history.
    pub async fn add_town(&self) -> Result<()> {
        let filled = self.add_examples().await?;
        let histories = filled.into_iter().map(|service| town::add(self, service));
        // The log would have a line for each request that makes the history.
        try_join_all(histories).with_subscriber(NoSubscriber::new()).await.map(drop)
    }

    /// Returns the services that were empty.
    async fn add_examples(&self) -> Result<Vec<Service>> {
        let (store, now, mut filled) = (&self.app.store, self.app.clock.now(), Vec::new());
        for service in Service::ALL {
            for role in [Role::Client, Role::Staff] {
                let secret = ApiKey::demo_secret(service, role);
                add_key(store, ApiKey::new(&secret, service, role, &secret, now)).await?;
            }
            if self.engine.is_empty(service).await? {
                fill(store, service, now)
                    .await
                    .with_context(|| format!("the {service} demo data"))?;
                filled.push(service);
            }
        }
        Ok(filled)
    }
}

/// Adds a key unless it already exists, so that a revoked key stays revoked.
async fn add_key(store: &Store, key: ApiKey) -> Result<(), store::Error> {
    let add = || async {
        let mut plan = Plan::new();
        if store.get::<ApiKey>(&key.key()).await?.is_none() {
            plan.put(&key, Guard::Absent);
        }
        Ok(plan)
    };
    store.commit(add).await
}

async fn fill(store: &Store, service: Service, now: Timestamp) -> Result<()> {
    let settings: Value = serde_json::from_str(include_str!("../../demo/settings.json"))?;
    crate::commands::apply_settings(store, service, settings.get(service.name())).await?;
    for (kind, text) in FILES.into_iter().filter(|(kind, _)| kind.service() == service) {
        for mut record in serde_json::from_str::<Vec<Value>>(text)? {
            resolve_relative_times(now, &mut record)?;
            let jurisdiction = record["jurisdictionId"].as_str().map(str::parse).transpose()?;
            let importer = Importer::new(store.clone(), kind, jurisdiction);
            store.commit(|| importer.plan(&record, now)).await?;
        }
    }
    if service == Service::Issues {
        let mut districts = issues::DistrictMap::default();
        for district in serde_json::from_str::<Vec<_>>(include_str!("../../demo/districts.json"))? {
            districts.add(district).map_err(validation::Faults::from)?;
        }
        store.write_entries(&districts.plan(store).await?).await?;
        for reply in serde_json::from_str::<Vec<issues::SavedReply>>(include_str!(
            "../../demo/replies.json"
        ))? {
            store.put(&reply).await?;
        }
    }
    if service == Service::Repairs {
        let mut questions = repairs::Questions::default();
        questions.answers = serde_json::from_str(include_str!("../../demo/questions.json"))?;
        questions.check(store).await?;
        store.put(&questions).await?;
    }
    Ok(())
}

/// Replaces each relative time, such as `now+48h`, with a timestamp.
fn resolve_relative_times(now: Timestamp, value: &mut Value) -> Result<()> {
    match value {
        Value::Array(items) => {
            items.iter_mut().try_for_each(|item| resolve_relative_times(now, item))?
        }
        Value::Object(fields) => {
            fields.values_mut().try_for_each(|field| resolve_relative_times(now, field))?
        }
        Value::String(text) if text.starts_with("now") => {
            *text = format!("{:.0}", now + text["now".len()..].parse::<SignedDuration>()?);
        }
        _ => {}
    }
    Ok(())
}
