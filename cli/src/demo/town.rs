//! What the parts of the invented town's history share. Its dice are seeded, so it is the same town
//! each time. It keeps clear of the members, homes, suppliers and codes of the examples.

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use futures_util::{StreamExt, TryStreamExt, stream};
use imports::{Importer, Kind};
use jiff::{SignedDuration, Timestamp};
use serde_json::{Value, json};
use store::{ApiKey, Role, Service, Store};

use super::{city, digs, landlord};
use crate::Local;

/// Twelve weeks, which is what an overview shows.
pub(super) const HOURS: f64 = 12.0 * 7.0 * 24.0;
const CONCURRENCY: usize = 8;

pub(super) struct Town<'a> {
    local: &'a Local,
    service: Service,
    pub(super) store: Store,
    pub(super) now: Timestamp,
    pub(super) dice: Rng,
    /// The service's part of `town.json`.
    pub(super) data: Value,
}

pub(super) async fn add(local: &Local, service: Service) -> Result<()> {
    let data =
        serde_json::from_str::<Value>(include_str!("../../demo/town.json"))?[service.name()].take();
    let (store, now) = (local.app.store.clone(), local.app.clock.now());
    crate::commands::apply_settings(&store, service, data.get("settings")).await?;
    let town = Town { local, service, store, now, dice: Rng::with_seed(7), data };
    let added = match service {
        Service::Locate => digs::add(town).await,
        Service::Issues => city::add(town).await,
        Service::Repairs => landlord::add(town).await,
        Service::Registry => add_imports(town).await,
    };
    added.with_context(|| format!("the history of {service}"))
}

/// Each of the registry's jurisdictions has had an import that succeeded.
async fn add_imports(town: Town<'_>) -> Result<()> {
    let store = &town.store;
    for (id, hours) in [("DC", 5.0), ("GA", 29.0)] {
        let (id, at) = (id.parse()?, town.ago(hours));
        store.commit(|| registry::begin_import(store, &id, 2, true, at)).await?;
        store.commit(|| registry::end_import(store, &id, at, true, at)).await?;
    }
    Ok(())
}

impl Town<'_> {
    pub(super) fn ago(&self, hours: f64) -> Timestamp {
        self.now - SignedDuration::from_secs((hours * 3600.0) as i64)
    }

    pub(super) fn list(&self, name: &str) -> Vec<Value> {
        self.data[name].as_array().cloned().unwrap_or_default()
    }

    /// One of a list's items. Those at its start come up more often.
    pub(super) fn pick(&mut self, list: &Value) -> Value {
        let length = list.as_array().map_or(0, Vec::len);
        list[(self.dice.f64().powf(1.3) * length as f64) as usize].clone()
    }

    pub(super) fn any(&mut self, name: &str) -> Value {
        self.pick(&self.data[name].clone())
    }

    /// Imports records, each at its own time.
    pub(super) async fn import(
        &self,
        kind: Kind,
        records: impl IntoIterator<Item = (Value, Timestamp)>,
    ) -> Result<()> {
        let importer = &Importer::new(self.store.clone(), kind, None);
        let commits = stream::iter(records).map(async |(record, at)| {
            self.store.commit(|| importer.plan(&record, at)).await.map(drop)
        });
        Ok(commits.buffer_unordered(CONCURRENCY).try_collect().await?)
    }

    /// Imports one of the lists in `town.json` as it is.
    pub(super) async fn import_list(&self, kind: Kind, name: &str) -> Result<()> {
        self.import(kind, self.list(name).into_iter().map(|record| (record, self.now))).await
    }

    /// Sends a request with the service's staff key, and returns the JSON of its reply.
    pub(super) async fn send(&self, method: &str, target: &str, body: Value) -> Result<Value> {
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let key = ApiKey::demo_secret(self.service, Role::Staff);
        let event = json!({
            "version": "2.0", "rawPath": path, "rawQueryString": query, "isBase64Encoded": false,
            "headers": {"host": "localhost", "x-api-key": key, "accept": "application/hal+json"},
            "requestContext": {"domainName": "localhost", "stage": "$default", "timeEpoch": 0, "http": {"method": method, "path": path, "sourceIp": "127.0.0.1"}},
            "body": if body.is_null() { String::new() } else { body.to_string() },
        });
        let (_, reply) = self.local.replay(event).await?;
        ensure!(reply["statusCode"].as_u64() < Some(400), "{method} {target}: {}", reply["body"]);
        Ok(reply["body"].as_str().and_then(|body| body.parse().ok()).unwrap_or_default())
    }

    /// Runs an action on a record, which is named by its path under the service.
    pub(super) async fn act(&self, record: &str, action: &str, input: Value) -> Result<()> {
        let path = format!("/manage/{}/{record}/operations/{action}/execute", self.service);
        self.send("POST", &path, input).await.map(drop)
    }
}

pub(super) fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

pub(super) fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_default()
}
