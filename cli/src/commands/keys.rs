use std::num::NonZeroU32;

use anyhow::{Context, Result, ensure};
use clap::{Args, Subcommand};
use jiff::Timestamp;
use registry::Jurisdiction;
use store::{ApiKey, Guard, Plan, Role, Service, Store};
use validation::{Code, Text};

use super::{one_of, print, service};
use crate::audit::entry;
use crate::target::{Deployment, Target};

/// Create, list and revoke API keys
#[derive(Args)]
pub(super) struct Keys {
    #[command(flatten)]
    target: Target,
    #[command(subcommand)]
    action: Action,
}

#[derive(Subcommand)]
enum Action {
    /// Print a new key. Only its hash is stored, so it cannot be shown again
    Create(Create),
    /// List the keys, without their secrets
    List,
    /// Stop a key from working
    Revoke {
        /// The key's id, from `keys list`, or the key itself
        id: String,
    },
}

#[derive(Args)]
struct Create {
    /// locate is 811, and issues is Open311
    #[arg(long, value_parser = service(), ignore_case = true)]
    service: Service,
    /// Staff may also do all that a client may
    #[arg(long, value_parser = one_of([("client", Role::Client), ("staff", Role::Staff)]), ignore_case = true)]
    role: Role,
    /// Who the key is for
    #[arg(long)]
    name: Text<100>,
    /// Member codes for locate, teams for issues, suppliers for repairs, jurisdictions for registry, or '*' for all
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    scope: Vec<Code<40>>,
    /// Answer 429 past this many requests a minute
    #[arg(long, value_name = "N")]
    per_minute: Option<NonZeroU32>,
}

impl Keys {
    pub(super) async fn run(self) -> Result<()> {
        let deployment = self.target.open().await?;
        let store = &deployment.store;
        match self.action {
            Action::Create(create) => {
                deployment.require(create.service).await?;
                create.run(store).await
            }
            Action::List => list(store).await,
            Action::Revoke { id } => revoke(&deployment, &id).await,
        }
    }
}

impl Create {
    async fn run(self, store: &Store) -> Result<()> {
        self.check_scope()?;
        let secret = ApiKey::secret();
        let mut key = ApiKey::new(&secret, self.service, self.role, &self.name, Timestamp::now());
        key.per_minute = self.per_minute;
        if !self.scope.is_empty() {
            key.scope = self.scope;
        }
        save(store, &key, "create").await?;
        eprintln!("Created key {}. Copy it now: it cannot be shown again.", key.id);
        print(secret)
    }

    fn check_scope(&self) -> Result<()> {
        let (service, mut named) = (self.service, self.scope.iter().filter(|scope| !scope.is("*")));
        if service == Service::Issues && self.role == Role::Client {
            ensure!(
                named.next().is_none(),
                "an {service} client key has no scope: leave out --scope"
            );
        }
        let needs_scope = matches!(service, Service::Locate | Service::Registry);
        ensure!(
            !needs_scope || !self.scope.is_empty(),
            "a {service} key needs --scope: the member codes or jurisdictions that it is for, or '*' for all"
        );
        for scope in named.filter(|_| service == Service::Registry) {
            scope.parse::<Jurisdiction>().with_context(|| format!("--scope {scope}"))?;
        }
        Ok(())
    }
}

/// Stores a key, with an entry in its service's audit trail.
async fn save(store: &Store, key: &ApiKey, action: &str) -> Result<()> {
    let plan = || async {
        let (entry, mut plan) =
            (entry(key.service, action, &format!("keys/{}", key.id)), Plan::new());
        entry.with_note(format!("{:?} key: {}", key.role, key.name)).add_to(&mut plan);
        plan.put(key, Guard::None);
        Ok(plan)
    };
    store.commit(plan).await
}

async fn list(store: &Store) -> Result<()> {
    let row = |[id, service, role, limit, state, scope, name]: [&str; 7]| {
        print(format_args!(
            "{id:12}  {service:8}  {role:6}  {limit:>10}  {state:7}  {scope:12}  {name}"
        ))
    };
    row(["ID", "SERVICE", "ROLE", "PER MINUTE", "STATE", "SCOPE", "NAME"])?;
    for key in store.api_keys().await? {
        let role = format!("{:?}", key.role).to_lowercase();
        let limit = key.per_minute.map_or("-".to_owned(), |limit| limit.to_string());
        let state = match (key.revoked_at, key.is_paused) {
            (Some(_), _) => "revoked",
            (None, true) => "paused",
            (None, false) => "active",
        };
        let scope = key.scope.iter().map(|scope| &**scope).collect::<Vec<_>>().join(",");
        row([&key.id, key.service.name(), &role, &limit, state, &scope, &key.name])?;
    }
    Ok(())
}

async fn revoke(deployment: &Deployment, id: &str) -> Result<()> {
    let store = &deployment.store;
    let id = store.api_key(id).await?.map_or_else(|| id.to_owned(), |key| key.id.clone());
    let key = store.api_keys().await?.into_iter().find(|key| key.id == id);
    let mut key =
        key.context("that is neither an active key nor the id of one: see `civicline keys list`")?;
    key.revoked_at.get_or_insert_with(Timestamp::now);
    // A stack of format 1 may lack the service's table, and that must not stop a revocation.
    match deployment.lacks_table(key.service).await {
        true => store.put(&key).await?,
        false => save(store, &key, "revoke").await?,
    }
    eprintln!("Revoked key {id} ({}).", key.name);
    Ok(())
}
