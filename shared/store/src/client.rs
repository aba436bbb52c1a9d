use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::env;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use aws_sdk_dynamodb::config::retry::RetryConfig;
use aws_sdk_dynamodb::config::timeout::TimeoutConfig;
use aws_sdk_dynamodb::config::{
    BehaviorVersion, Builder, Credentials, Region, StalledStreamProtectionConfig,
};
use aws_sdk_dynamodb::{Client, Config};
use futures_util::future::BoxFuture;

use crate::record::Item;
use crate::{Error, Key, Loader, Service, Table};

/// DynamoDB normally answers in milliseconds, so it is better to retry a call that takes this long.
/// The invocation's deadline limits the total time, including retries.
const ATTEMPT_TIMEOUT: Duration = Duration::from_secs(5);
const MAX_ATTEMPTS: u32 = 4;

/// A future that calls the SDK. Unless it is boxed, it is large, and is compiled again in every crate that awaits it.
pub(crate) type Call<'a, T> = BoxFuture<'a, Result<T, Error>>;

type Cache = HashMap<(TypeId, String), (Instant, Arc<dyn Any + Send + Sync>)>;

/// A handle on one deployment's tables. Cloning is cheap.
#[derive(Clone)]
pub struct Store {
    pub(crate) client: Client,
    prefix: Arc<str>,
    pub(crate) is_local: bool,
    cache_for: Duration,
    cache: Arc<Mutex<Cache>>,
    /// What [`Self::read_ahead`] found at each key.
    pub(crate) read_ahead: Arc<HashMap<Key, Option<Item>>>,
    pub(crate) loader: Option<Arc<dyn Loader>>,
}

impl Store {
    /// The table prefix of a local store. A deployment uses its stack's name instead.
    pub const LOCAL_PREFIX: &str = "civicline";

    /// Opens the tables named `<prefix>-keys`, `<prefix>-locate` and so on.
    pub fn new(config: Builder, prefix: &str) -> Self {
        let retries = RetryConfig::standard().with_max_attempts(MAX_ATTEMPTS);
        let config = config
            .behavior_version(BehaviorVersion::latest())
            // The attempt timeout below already catches a stalled reply, so we need no extra timer
            // for each body.
            .stalled_stream_protection(StalledStreamProtectionConfig::disabled())
            .retry_config(retries.with_initial_backoff(Duration::from_millis(50)))
            .timeout_config(
                TimeoutConfig::builder().operation_attempt_timeout(ATTEMPT_TIMEOUT).build(),
            );
        let client = Client::from_conf(config.build());
        let is_local = prefix == Self::LOCAL_PREFIX;
        Self {
            client,
            prefix: prefix.into(),
            is_local,
            cache_for: Duration::ZERO,
            cache: Arc::default(),
            read_ahead: Arc::default(),
            loader: None,
        }
    }

    /// Opens the store that a Lambda function's environment describes. Lambda always puts the
    /// credentials there, so the SDK's chain of other providers would only slow a cold start.
    pub fn from_env() -> Result<Self, Error> {
        let var = |name: &str| env::var(name).ok().filter(|value| !value.is_empty());
        let need = |name| var(name).ok_or_else(|| Error::Failed(format!("{name} is not set")));
        let endpoint = var("AWS_ENDPOINT_URL_DYNAMODB").or_else(|| var("AWS_ENDPOINT_URL"));
        let is_on_aws = endpoint.is_none();
        let config = match endpoint {
            Some(endpoint) if endpoint.starts_with("http://") => local_config(&endpoint),
            endpoint => {
                let (id, secret) = (need("AWS_ACCESS_KEY_ID")?, need("AWS_SECRET_ACCESS_KEY")?);
                let credentials =
                    Credentials::new(id, secret, var("AWS_SESSION_TOKEN"), None, "env");
                let region = need("AWS_REGION")?;
                let https = crate::tls::amazon_only_client(&region, var("AWS_CA_BUNDLE"))?;
                let mut config = Config::builder().region(Region::new(region));
                config.set_endpoint_url(endpoint);
                config.credentials_provider(credentials).http_client(https)
            }
        };
        let mut store =
            Self::new(config, var("TABLE_PREFIX").as_deref().unwrap_or(Self::LOCAL_PREFIX));
        // A stack on AWS may be named like the local prefix, and must not count as local.
        store.is_local &= !is_on_aws;
        let seconds = var("CACHE_SECONDS").and_then(|seconds| seconds.parse().ok());
        Ok(store.caching(Duration::from_secs(seconds.unwrap_or(0))))
    }

    /// Caches API keys and settings for `cache_for`, instead of reading them on every request.
    pub fn caching(self, cache_for: Duration) -> Self {
        Self { cache_for, ..self }
    }

    /// The service whose table has this name.
    pub fn service_of(&self, table_name: &str) -> Option<Service> {
        Service::ALL.into_iter().find(|service| self.name(Table::Of(*service)) == table_name)
    }

    /// A short hash that is the same for every handle on tables of the same names.
    pub fn fingerprint(&self) -> String {
        crate::digest(&[&*self.prefix], 12)
    }

    pub(crate) fn name(&self, table: Table) -> String {
        format!("{}-{}", self.prefix, table.name())
    }

    /// Returns the cached value for `id` if it is still fresh, and otherwise runs `load`. Misses
    /// are not cached, so that requests with made-up API keys cannot fill the memory.
    pub(crate) async fn cached<T: Any + Send + Sync>(
        &self,
        id: &str,
        load: impl Future<Output = Result<Option<T>, Error>>,
    ) -> Result<Option<Arc<T>>, Error> {
        let slot = (TypeId::of::<T>(), id.to_owned());
        let cache = || self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        let kept = cache().get(&slot).filter(|(at, _)| at.elapsed() < self.cache_for).cloned();
        if let Some((_, value)) = kept {
            return Ok(value.downcast().ok());
        }
        let value = load.await?.map(Arc::new);
        if let Some(value) = &value {
            cache().insert(slot, (Instant::now(), value.clone()));
        }
        Ok(value)
    }
}

/// The client configuration for a DynamoDB engine on this machine, which needs no real credentials.
pub fn local_config(endpoint: &str) -> Builder {
    Config::builder()
        .behavior_version(BehaviorVersion::latest())
        .endpoint_url(endpoint)
        .region(Region::from_static("us-east-1"))
        .credentials_provider(Credentials::new("local", "local", None, None, "local"))
        .http_client(aws_smithy_http_client::Builder::new().build_http())
}
