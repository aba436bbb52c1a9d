use std::io::{BufWriter, ErrorKind, stdout};

use anyhow::Result;
use clap::Args;
use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use registry::Jurisdiction;

use crate::export::{Exported, Format, export};
use crate::target::Target;
use imports::Kind;

/// Write every record of a kind to standard output. Import reads most kinds back
#[derive(Args)]
pub(super) struct Export {
    #[arg(value_parser = kind())]
    kind: Exported,
    #[arg(long, default_value = "jsonl")]
    format: Format,
    /// Whose offenders to export [default: every hosted jurisdiction's]
    #[arg(long, value_name = "ID")]
    jurisdiction: Option<Jurisdiction>,
    #[command(flatten)]
    target: Target,
}

fn kind() -> impl TypedValueParser<Value = Exported> {
    let others = [PossibleValue::new("responses")
        .help("The history of every ticket, which cannot be imported")];
    let names =
        Kind::value_variants().iter().filter_map(ValueEnum::to_possible_value).chain(others);
    PossibleValuesParser::new(names).map(|name| match Kind::from_str(&name, false) {
        Ok(kind) => Exported::Importable(kind),
        Err(_) => Exported::Responses,
    })
}

impl Export {
    pub(super) async fn run(self) -> Result<()> {
        let (deployment, service) = (self.target.open().await?, self.kind.service());
        deployment.require_whole(service).await?;
        // A service that is switched off keeps its data, if it has a table.
        match deployment.require(service).await {
            Err(off) if deployment.lacks_table(service).await => return Err(off),
            Err(off) => eprintln!("Note: {off}."),
            Ok(()) => {}
        }
        let store = deployment.store;
        crate::audit::note_reading(&store, service, "export", &self.kind.collection()).await;
        match export(&store, self.kind, self.jurisdiction, self.format, BufWriter::new(stdout()))
            .await
        {
            // The reader, such as `head`, closed the pipe. That isn't an error.
            Err(error)
                if error
                    .downcast_ref()
                    .is_some_and(|e: &std::io::Error| e.kind() == ErrorKind::BrokenPipe) =>
            {
                Ok(())
            }
            outcome => outcome,
        }
    }
}
