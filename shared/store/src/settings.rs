use std::sync::Arc;

use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use validation::{Faults, Typing, Webhook};

use crate::record::decode;
use crate::{Error, Key, Plan, Record, Rejection, Service, Store, Stored, Table};

/// As JSON. It leaves room within a DynamoDB item for the item's own overhead.
const MAX_BYTES: usize = 250_000;

/// What an operator can set for one service. Until they do, the defaults apply.
pub trait Settings:
    Default + Clone + Serialize + DeserializeOwned + JsonSchema + Send + Sync + 'static
{
    const SERVICE: Service;

    /// Checks the rules that span fields.
    fn check(&self, _faults: &mut Faults) {}

    /// The field `webhook`, if the service has one and it is set.
    fn webhook(&mut self) -> Option<&mut Webhook> {
        None
    }

    /// The settings as anybody may read them back.
    fn redacted(&self) -> Self {
        let mut settings = self.clone();
        settings.webhook().into_iter().for_each(|webhook| webhook.secret = None);
        settings
    }

    /// These settings with a JSON merge patch (RFC 7386) applied.
    fn merged(&self, patch: &Value) -> Result<Self, Faults> {
        let mut document = serde_json::to_value(self).unwrap_or_default();
        json_patch::merge(&mut document, patch);
        validation::read(&document, Typing::Strict).exact()
    }
}

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
struct Saved<S>(S);

impl<S: Settings> Record for Saved<S> {
    fn key(&self) -> Key {
        key(S::SERVICE)
    }
}

fn key(service: Service) -> Key {
    Key::new(Table::Of(service), "settings", "settings")
}

impl<S: Settings> Stored<S> {
    /// Plans to store `settings` in place of these. A secret that is left out stays as it is.
    pub fn replace(&self, mut settings: S) -> Result<Plan<S>, Faults> {
        let mut faults = Faults::default();
        if let Some(webhook) = settings.webhook().filter(|webhook| webhook.secret.is_none()) {
            let held = self.record.clone().webhook().and_then(|held| held.secret.take());
            webhook.secret = faults.require("/webhook/secret", held);
        }
        if serde_json::to_vec(&settings).is_ok_and(|json| json.len() > MAX_BYTES) {
            faults.add("", format_args!("must be at most {MAX_BYTES} bytes"));
        }
        settings.check(&mut faults);
        faults.into_result()?;
        let mut plan = Plan::new();
        plan.put(&Saved(settings.clone()), self.unchanged());
        Ok(plan.yielding(settings))
    }
}

impl Store {
    /// A service's settings, perhaps from the cache.
    pub async fn settings<S: Settings>(&self) -> Result<Arc<S>, Error> {
        let load = async { Ok(Some(self.current_settings().await?.record)) };
        Ok(self.cached("", load).await?.unwrap_or_default())
    }

    /// A service's settings as they are now.
    pub async fn current_settings<S: Settings>(&self) -> Result<Stored<S>, Error> {
        let stored = self.item(&key(S::SERVICE)).await?.as_ref().map(decode).transpose()?;
        Ok(stored.unwrap_or_else(|| Stored::derived(S::default())))
    }

    /// Plans to merge `patch` into a service's settings.
    pub async fn patch_settings<S: Settings>(&self, patch: &Value) -> Result<Plan<S>, Rejection> {
        let held = self.current_settings::<S>().await?;
        Ok(held.replace(held.merged(patch)?)?)
    }

    /// A service's webhook as it is now, for code that serves every service.
    pub async fn webhook(&self, service: Service) -> Result<Option<Webhook>, Error> {
        #[derive(Deserialize)]
        struct Part {
            webhook: Option<Webhook>,
        }
        let stored = self.item(&key(service)).await?.as_ref().map(decode::<Part>).transpose()?;
        Ok(stored.and_then(|stored| stored.record.webhook))
    }
}
