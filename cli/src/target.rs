//! The store that a command works on: a folder, or a deployed stack.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use object_store::ObjectStore;
use object_store::local::LocalFileSystem;
use store::{Service, Store};

use crate::Engine;
use crate::backup::Unfinished;
use crate::stack::{Description, Stack};
use crate::tables::{KEYS, Tables};

pub(crate) const DEFAULT_DATA: &str = ".civicline";

#[derive(Args)]
#[command(next_help_heading = "Store")]
pub(crate) struct Target {
    /// The folder of the local store
    #[arg(long, value_name = "DIR", default_value = DEFAULT_DATA, global = true)]
    data: PathBuf,
    /// A deployed stack instead, reached with your AWS credentials and region
    #[arg(long, value_name = "NAME", conflicts_with = "data", global = true)]
    stack: Option<String>,
}

/// An open connection to a [`Target`].
pub(crate) struct Deployment {
    pub(crate) store: Store,
    pub(crate) tables: Tables,
    /// `None` for a local store.
    pub(crate) stack: Option<Stack>,
    /// `None` for a stack.
    engine: Option<Engine>,
    folder: PathBuf,
}

impl Target {
    /// Makes a local store if there is none.
    pub(crate) async fn open(&self) -> Result<Deployment> {
        let folder = self.data.clone();
        let Some(name) = &self.stack else {
            if !folder.exists() {
                eprintln!(
                    "Making a new store in {}. If `serve` runs elsewhere, name its store with --data.",
                    std::path::absolute(&folder)?.display()
                );
            }
            let engine = Engine::open(&folder).await?;
            let tables = Tables::new(store::local_config(&engine.endpoint), Store::LOCAL_PREFIX);
            return Ok(Deployment {
                store: engine.store(),
                tables,
                stack: None,
                engine: Some(engine),
                folder,
            });
        };
        let stack = Stack::new(name).await?;
        let (store, tables) =
            (Store::new((&stack.config).into(), name), Tables::new((&stack.config).into(), name));
        if let Err(error) = store.ping().await {
            let is_absent = matches!(tables.describe(&tables.name(KEYS)).await, Ok(None));
            ensure!(
                !is_absent,
                "there is no Civicline stack named {name} in {}: check the name, and your region and account",
                stack.region
            );
            return Err(error).with_context(|| format!("cannot read the stack {name}: check your credentials, and HTTPS_PROXY if you need one"));
        }
        Ok(Deployment { store, tables, stack: Some(stack), engine: None, folder })
    }

    /// Opens the target without creating it, so that a read-only command doesn't mistake a mistyped
    /// folder for an empty store.
    pub(crate) async fn open_existing(&self) -> Result<Deployment> {
        ensure!(
            self.stack.is_some() || self.data.join("store.db").exists(),
            "there is no store in {}",
            self.data.display()
        );
        self.open().await
    }

    /// Opens the store in order to change a service. Fails if that service is switched off or half
    /// restored.
    pub(crate) async fn open_service(&self, service: Service) -> Result<Store> {
        let deployment = self.open().await?;
        deployment.require(service).await?;
        Ok(deployment.store)
    }

    /// Like [`Self::open_service`], with a quicker way to write to a local store.
    pub(crate) async fn open_for_import(&self, service: Service) -> Result<Store> {
        let deployment = self.open().await?;
        deployment.require(service).await?;
        deployment.engine.map_or(Ok(deployment.store), |engine| engine.store_for_imports())
    }
}

impl Deployment {
    pub(crate) async fn describe(&self) -> Result<Option<Description>> {
        match &self.stack {
            Some(stack) => stack.describe().await,
            None => Ok(None),
        }
    }

    /// Fails if a service is half restored, because it must not be read or changed until the
    /// restore ends.
    pub(crate) async fn require_whole(&self, service: Service) -> Result<()> {
        match Unfinished::find(&self.store).await? {
            Some(mark) if mark.services.contains(&service) => {
                bail!("the store has only a part of {}: finish that restore first", mark.origin)
            }
            _ => Ok(()),
        }
    }

    /// Fails unless a service is whole and switched on.
    pub(crate) async fn require(&self, service: Service) -> Result<()> {
        self.require_whole(service).await?;
        // If CloudFormation can't be asked, check for the table instead. Commands that use only the
        // tables then need no other permissions.
        let is_off = match self.describe().await {
            Ok(Some(description)) => !description.is_on(service),
            _ => self.lacks_table(service).await,
        };
        ensure!(
            !is_off,
            "{service} is switched off in this stack: deploy it with {}=true",
            Description::switch(service)
        );
        Ok(())
    }

    /// Whether the service has no table. That happens in a stack that an earlier release deployed
    /// with the service switched off.
    pub(crate) async fn lacks_table(&self, service: Service) -> bool {
        matches!(self.tables.describe(&self.tables.name(service.name())).await, Ok(None))
    }

    /// Opens the photo store. `bucket` overrides the bucket that the stack names.
    pub(crate) async fn photos(&self, bucket: Option<&str>) -> Result<Arc<dyn ObjectStore>> {
        let Some(stack) = &self.stack else {
            let folder = self.folder.join("photos");
            std::fs::create_dir_all(&folder)?;
            return Ok(Arc::new(LocalFileSystem::new_with_prefix(folder)?.with_fsync(true)));
        };
        if let Some(bucket) = bucket {
            return stack.bucket(bucket);
        }
        match stack.describe().await?.as_ref().and_then(Description::photo_bucket) {
            Some(bucket) => stack.bucket(bucket),
            None => bail!(
                "the stack does not say where its photos are: name their bucket with --photo-bucket. `aws s3 ls` lists it as {}-photos-…",
                stack.name.to_lowercase()
            ),
        }
    }
}
