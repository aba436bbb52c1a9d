use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use jiff::Timestamp;
use registry::Jurisdiction;
use serde_json::Value;
use store::Rejection;

use crate::import::{Importer, Kind};
use crate::target::Target;

/// Store the records in JSON files. Bad ones are reported, and do not stop the others
#[derive(Args)]
pub(super) struct Import {
    kind: Kind,
    /// Files that each hold one record or a list of them
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Whose offenders these are, such as GA
    #[arg(long, value_name = "ID", required_if_eq("kind", "offenders"))]
    jurisdiction: Option<Jurisdiction>,
    #[command(flatten)]
    target: Target,
}

impl Import {
    pub(super) async fn run(self) -> Result<()> {
        let store = self.target.open().await?;
        let importer = Importer { store: &store, kind: self.kind, jurisdiction: self.jurisdiction };
        let (mut stored, mut refused) = (0, 0);
        for file in &self.files {
            let records = match super::read_json(file)? {
                Value::Array(records) => records,
                record => vec![record],
            };
            for (record, number) in records.iter().zip(1..) {
                match importer.store(record, Timestamp::now()).await {
                    Ok(()) => stored += 1,
                    Err(Rejection::Store(error)) => return Err(error.into()),
                    Err(reason) => {
                        refused += 1;
                        eprintln!("{}: record {number}: {reason}", file.display());
                    }
                }
            }
        }
        super::print(format_args!("{stored} stored, {refused} refused"))?;
        ensure!(refused == 0, "some records were refused: mend them and run the import again");
        Ok(importer.finish().await?)
    }
}
