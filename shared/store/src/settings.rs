use std::collections::BTreeMap;
use std::sync::Arc;

use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use validation::{Code, Faults, Peer, Typing, WebUrl, Webhook};

use crate::record::decode;
use crate::{Error, Key, Plan, Record, Rejection, Service, Store, Stored, Table};

/// The largest size of a service's settings as JSON. It leaves room in a DynamoDB item for
/// overhead.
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

    /// The field `peers`, if the service has one.
    fn peers(&mut self) -> impl Iterator<Item = (&Code<40>, &mut Peer)> {
        std::iter::empty()
    }

    /// The `webhook` of each entry of the field `teams` that has one, if the service has teams.
    fn team_webhooks(&mut self) -> impl Iterator<Item = (&Code<40>, &mut Webhook)> {
        std::iter::empty()
    }

    /// A copy without the webhooks' secrets or the peers' API keys, which is safe to show.
    fn redacted(&self) -> Self {
        let mut settings = self.clone();
        settings.webhook().into_iter().for_each(|webhook| webhook.secret = None);
        settings.team_webhooks().for_each(|(_, webhook)| webhook.secret = None);
        settings.peers().for_each(|(_, peer)| peer.api_key = None);
        settings
    }

    /// The URLs that these settings make the service call, each with the JSON pointer of its field.
    fn targets(&self) -> Vec<(String, WebUrl)> {
        let mut settings = self.clone();
        let webhook =
            settings.webhook().map(|webhook| ("/webhook/url".to_owned(), webhook.url.clone()));
        let peers =
            settings.peers().map(|(name, peer)| (format!("/peers/{name}/url"), peer.url.clone()));
        let mut targets: Vec<_> = webhook.into_iter().chain(peers).collect();
        let teams = settings.team_webhooks();
        targets
            .extend(teams.map(|(team, it)| (format!("/teams/{team}/webhook/url"), it.url.clone())));
        targets
    }

    /// These settings with a JSON merge patch (RFC 7386) applied.
    fn merged(&self, patch: &Value) -> Result<Self, Faults> {
        let mut document = serde_json::to_value(self).unwrap_or_default();
        validation::json::merge(&mut document, patch);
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
        let mut held = self.record.clone();
        for (team, webhook) in settings.team_webhooks().filter(|(_, it)| it.secret.is_none()) {
            let same = held.team_webhooks().find(|(own, _)| *own == team);
            let secret = same.and_then(|(_, held)| held.secret.take());
            webhook.secret = faults.require(&format!("/teams/{team}/webhook/secret"), secret);
        }
        for (name, peer) in settings.peers().filter(|(_, peer)| peer.api_key.is_none()) {
            // Keep the stored key only if the URL is unchanged. Otherwise somebody could learn the
            // key by pointing the peer at their own server.
            let same = held.peers().find(|(own, held)| *own == name && held.url == peer.url);
            peer.api_key = same.and_then(|(_, held)| held.api_key.take());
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

    /// Reads a service's settings, bypassing the cache.
    pub async fn current_settings<S: Settings>(&self) -> Result<Stored<S>, Error> {
        let stored = self.item(&key(S::SERVICE)).await?.as_ref().map(decode).transpose()?;
        Ok(stored.unwrap_or_else(|| Stored::derived(S::default())))
    }

    /// Plans to merge `patch` into a service's settings.
    pub async fn patch_settings<S: Settings>(&self, patch: &Value) -> Result<Plan<S>, Rejection> {
        let held = self.current_settings::<S>().await?;
        Ok(held.replace(held.merged(patch)?)?)
    }

    /// Reads a service's current webhook and peers, without needing to know its settings type.
    pub async fn recipients(&self, service: Service) -> Result<Recipients, Error> {
        let stored = self.item(&key(service)).await?.as_ref().map(decode).transpose()?;
        Ok(stored.map(|stored| stored.record).unwrap_or_default())
    }

    /// Reads one team's current webhook, in the same way.
    pub async fn team_webhook(
        &self,
        service: Service,
        team: &str,
    ) -> Result<Option<Webhook>, Error> {
        #[derive(Deserialize)]
        struct Teams {
            #[serde(default)]
            teams: BTreeMap<Code<40>, Recipients>,
        }
        let stored = self.item(&key(service)).await?.as_ref().map(decode::<Teams>).transpose()?;
        Ok(stored.and_then(|mut it| it.record.teams.remove(&Code::known(team))?.webhook))
    }
}

/// The part of any service's settings that deliveries need.
#[derive(Default, Deserialize)]
#[serde(default)]
pub struct Recipients {
    pub webhook: Option<Webhook>,
    pub peers: BTreeMap<Code<40>, Peer>,
}
