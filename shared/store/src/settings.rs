use std::sync::Arc;

use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use validation::{Fault, Faults, Typing};

use crate::{Error, Guard, Key, Plan, Record, Rejection, Service, Store, Table};

/// As JSON. It leaves room within a DynamoDB item for the item's own overhead.
const MAX_BYTES: usize = 250_000;

/// What an operator can set for one service. Until they do, the defaults apply.
pub trait Settings:
    Default + Clone + Serialize + DeserializeOwned + JsonSchema + Send + Sync + 'static
{
    const SERVICE: Service;

    /// Checks the rules that span fields.
    fn check(&self, _faults: &mut Faults) {}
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

impl Store {
    /// A service's settings, perhaps from the cache.
    pub async fn settings<S: Settings>(&self) -> Result<Arc<S>, Error> {
        let load = async { Ok(Some(self.current_settings().await?.0)) };
        Ok(self.cached("", load).await?.unwrap_or_default())
    }

    /// A service's settings as they are now, and the guard that they stay so.
    pub async fn current_settings<S: Settings>(&self) -> Result<(S, Guard), Error> {
        let stored = self.get::<Saved<S>>(&key(S::SERVICE)).await?;
        let guard = Guard::of(stored.as_ref());
        Ok((stored.map(|stored| stored.record.0).unwrap_or_default(), guard))
    }

    /// Plans to merge `patch` into a service's settings, as RFC 7386 describes.
    pub async fn patch_settings<S: Settings>(&self, patch: &Value) -> Result<Plan<S>, Rejection> {
        let (current, guard) = self.current_settings::<S>().await?;
        let mut document = serde_json::to_value(current).map_err(Error::failed)?;
        json_patch::merge(&mut document, patch);
        if document.to_string().len() > MAX_BYTES {
            return Err(Fault::new("", format_args!("must be at most {MAX_BYTES} bytes")).into());
        }
        let settings: S = validation::read(&document, Typing::Strict).exact()?;
        let mut faults = Faults::default();
        settings.check(&mut faults);
        faults.into_result()?;
        let mut plan = Plan::new();
        plan.put(&Saved(settings.clone()), guard);
        Ok(plan.yielding(settings))
    }
}
