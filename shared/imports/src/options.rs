//! What the operator asks of an import, and the running of it.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use encoding_rs::Encoding;
use futures_util::future::LocalBoxFuture;
use registry::Jurisdiction;
use store::Store;
use validation::Zone;

use crate::dates::DateOrder;
use crate::guards::Intent;
use crate::output::Output;
use crate::overrides::Overrides;
use crate::reading::Reading;
use crate::{Importer, Kind};

#[derive(Args)]
pub struct Options {
    pub kind: Kind,
    /// JSON, JSON Lines, GeoJSON, CSV, TSV, xlsx or GeoReport XML. docs/run/import.md has the fields of each kind
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,
    /// Only report what would be stored and refused
    #[arg(long)]
    pub dry_run: bool,
    #[command(flatten)]
    overrides: Overrides,
    /// Keep each stored value for which the files have no column
    #[arg(long)]
    keep_missing: bool,
    /// How to read a date such as 03/04/2026, where the file does not show it
    #[arg(long, ignore_case = true)]
    date_order: Option<DateOrder>,
    /// The zone of times without an offset, such as America/New_York [default: the service's]
    #[arg(long, value_name = "ZONE", value_parser = |name: &str| Zone::try_from(name.to_owned()))]
    time_zone: Option<Zone>,
    /// The files' encoding, where it is not Unicode or Windows-1252
    #[arg(long, value_name = "LABEL", value_parser = |label: &str| Encoding::for_label(label.as_bytes()).ok_or("not a known encoding"))]
    encoding: Option<&'static Encoding>,
    /// Take short zip codes and references as they are
    #[arg(long)]
    no_restore_zeros: bool,
    /// Make each service that only the requests name a retired one, which takes no new reports
    #[arg(long)]
    retire_new_services: bool,
    /// Whose offenders these are, such as GA
    #[arg(long, value_name = "ID", required_if_eq("kind", "offenders"))]
    jurisdiction: Option<Jurisdiction>,
    /// Also remove the jurisdiction's offenders that the files lack, if no row is refused
    #[arg(long, requires = "jurisdiction")]
    replace: bool,
    /// Go ahead although over a tenth of them would be lost, or the files seem another jurisdiction's
    #[arg(long, requires = "jurisdiction")]
    force: bool,
}

impl Options {
    /// Fails if a flag is not for the kind.
    pub fn check(&self) -> Result<()> {
        let (kind, jurisdiction, retires_new_services) =
            (self.kind, &self.jurisdiction, self.retire_new_services);
        ensure!(
            !retires_new_services || kind == Kind::Requests,
            "--retire-new-services is only for requests"
        );
        ensure!(
            jurisdiction.is_none() || kind == Kind::Offenders,
            "--jurisdiction is only for offenders"
        );
        ensure!(
            !self.keep_missing
                || !matches!(
                    kind,
                    Kind::Tickets
                        | Kind::Offenders
                        | Kind::ResponseCodes
                        | Kind::Repairs
                        | Kind::Questions
                        | Kind::Districts
                ),
            "--keep-missing is not for this kind, whose records are always whole"
        );
        Ok(())
    }

    /// The path under `/manage/<service>/` of what it changes, for the audit trail.
    pub fn collection(&self) -> String {
        let whose = self.jurisdiction.as_ref().map(|id| format!("jurisdictions/{id}/"));
        whose.unwrap_or_default() + &self.kind.collection()
    }

    /// The future is boxed so that it is compiled once, here.
    pub fn run(self, store: Store) -> LocalBoxFuture<'static, Result<()>> {
        Box::pin(self.run_to(store, Output::Terminal))
    }

    pub(crate) fn reading(&self, output: Output) -> Reading {
        Reading {
            kind: self.kind,
            files: self.files.clone(),
            overrides: self.overrides.clone(),
            date_order: self.date_order,
            encoding: self.encoding,
            restores_zeros: !self.no_restore_zeros,
            output,
        }
    }

    pub(crate) async fn run_to(self, store: Store, output: Output) -> Result<()> {
        let reading = self.reading(output.clone());
        let Self { kind, dry_run, jurisdiction, retire_new_services: retires_new_services, .. } =
            self;
        let store = store.caching(std::time::Duration::from_secs(30));
        let mut importer = Importer::new(store, kind, jurisdiction);
        (importer.zone, importer.retires_new_services) = (self.time_zone, retires_new_services);
        importer.keeps_missing = self.keep_missing;
        importer.output = output.clone();
        if kind == Kind::Offenders {
            let intent =
                Intent { replaces: self.replace, is_forced: self.force, is_dry_run: dry_run };
            return importer.import_offenders(reading, intent).await;
        }
        if kind == Kind::ResponseCodes {
            return importer.import_codes(reading, dry_run).await;
        }
        if kind == Kind::Districts {
            return importer.import_districts(reading, dry_run).await;
        }
        if kind == Kind::Questions {
            return importer.import_questions(reading, dry_run).await;
        }
        let tally = importer.run(reading, dry_run).await?;
        if tally.without_zone > 0 {
            let (count, zone) = (tally.without_zone, String::from(importer.service_zone().await?));
            output.note(format_args!(
                "Note: times without an offset were read as {zone}, the service's time zone (rows: {count}). If they are in another, use --time-zone."
            ));
        }
        tally.print(&output, dry_run)?;
        tally.check()?;
        if kind == Kind::SorCodes {
            output.note(format_args!(
                "Note: a code's work orders get appointments only once its supplier is imported too."
            ));
        }
        Ok(())
    }
}
