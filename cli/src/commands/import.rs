use anyhow::Result;
use clap::Args;

use crate::target::Target;

/// Store the records in JSON, CSV, xlsx or GeoReport XML files. Bad rows are reported, and do not stop the others
#[derive(Args)]
pub(super) struct Import {
    #[command(flatten)]
    options: imports::Options,
    #[command(flatten)]
    target: Target,
}

impl Import {
    pub(super) async fn run(self) -> Result<()> {
        let (options, service) = (&self.options, self.options.kind.service());
        options.check()?;
        let store = self.target.open_for_import(service).await?;
        if !options.dry_run {
            // First, so that an import which is killed half way is in the trail too.
            let names: Vec<_> = options
                .files
                .iter()
                .filter_map(|file| file.file_name()?.to_str())
                .take(20)
                .collect();
            let entry = crate::audit::entry(service, "import", &options.collection());
            entry.with_note(names.join(", ")).store(&store).await?;
        }
        self.options.run(store).await
    }
}
