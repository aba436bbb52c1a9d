use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde_json::Value;
use store::{Service, Store};

use crate::target::Target;

/// Print a service's settings, after merging a file into them if one is given
#[derive(Args)]
pub(super) struct Settings {
    #[arg(value_parser = super::service(), ignore_case = true)]
    service: Service,
    /// A JSON merge patch (RFC 7386): null restores a default. Use - for standard input
    file: Option<PathBuf>,
    #[command(flatten)]
    target: Target,
}

impl Settings {
    pub(super) async fn run(self) -> Result<()> {
        let patch = self.file.as_deref().map(super::read_json).transpose()?;
        let settings = apply(&self.target.open().await?, self.service, patch.as_ref()).await?;
        super::print(format_args!("{settings:#}"))
    }
}

/// Merges `patch` into a service's settings, and returns them.
pub(crate) async fn apply(store: &Store, service: Service, patch: Option<&Value>) -> Result<Value> {
    match service {
        Service::Locate => apply_to::<locate::Settings>(store, patch).await,
        Service::Issues => apply_to::<issues::Settings>(store, patch).await,
        Service::Repairs => apply_to::<repairs::Settings>(store, patch).await,
        Service::Registry => apply_to::<registry::Settings>(store, patch).await,
    }
}

async fn apply_to<S: store::Settings>(store: &Store, patch: Option<&Value>) -> Result<Value> {
    let settings = match patch {
        Some(patch) => store.commit(|| store.patch_settings::<S>(patch)).await?,
        None => store.current_settings().await?.0,
    };
    Ok(serde_json::to_value(settings)?)
}
