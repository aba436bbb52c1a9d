//! Export: every record of a kind, in the shape that its import takes.

mod repairs;
mod responses;
mod writer;

use std::io::Write;

use ::repairs::{Account, Property, Questions, Repair, RepairFile, SorCode, Supplier};
use anyhow::Result;
use issues::{Address, Case, District, Issue, RequestRecord, ServiceDefinition, ServiceType};
use locate::{Entry, MemberProfile, Ticket};
use registry::{Jurisdiction, Registered};
use store::{Range, Record, Service, Store};

use imports::Kind;
pub(crate) use writer::Format;
use writer::Writer;

const PAGE_SIZE: usize = 400;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Exported {
    Importable(Kind),
    Responses,
}

impl Exported {
    pub(crate) fn collection(self) -> String {
        match self {
            Self::Importable(kind) => kind.collection(),
            Self::Responses => "responses".to_owned(),
        }
    }

    pub(crate) fn service(self) -> Service {
        match self {
            Self::Importable(kind) => kind.service(),
            Self::Responses => Service::Locate,
        }
    }
}

pub(crate) async fn export(
    store: &Store,
    what: Exported,
    jurisdiction: Option<Jurisdiction>,
    format: Format,
    output: impl Write,
) -> Result<()> {
    use Exported::Importable;
    let columns = match what {
        Importable(Kind::Repairs) => repairs::COLUMNS.into(),
        Importable(kind) => kind.columns(),
        Exported::Responses => responses::COLUMNS.into(),
    };
    let mut out = Writer::new(output, format, columns)?;
    let history = async |ticket: &Ticket| store.all::<Entry>(Entry::of(&ticket.number)).await;
    match what {
        Importable(Kind::Services) => {
            each(store, ServiceType::all(), async |it: ServiceDefinition| out.write(&it)).await?
        }
        Importable(Kind::Districts) => {
            each(store, District::all(), async |it: District| {
                out.write(&it.with_outline(store).await?)
            })
            .await?
        }
        Importable(Kind::Addresses) => {
            each(store, Address::all(), async |it: Address| out.write(&it)).await?
        }
        Importable(Kind::Members) => {
            each(store, MemberProfile::all(), async |it: MemberProfile| out.write(&it.redacted()))
                .await?
        }
        Importable(Kind::ResponseCodes) => {
            let settings = store.current_settings::<locate::Settings>().await?;
            settings.response_codes.iter().try_for_each(|code| out.write(code))?
        }
        Importable(Kind::Properties) => {
            each(store, Property::all(), async |it: Property| out.write(&it)).await?
        }
        Importable(Kind::SorCodes) => {
            each(store, SorCode::all(), async |it: SorCode| out.write(&it)).await?
        }
        Importable(Kind::Suppliers) => {
            each(store, Supplier::all(), async |it: Supplier| out.write(&it)).await?
        }
        Importable(Kind::Accounts) => {
            each(store, Account::all(), async |it: Account| out.write(&it)).await?
        }
        Importable(Kind::Requests) => {
            let mut cursor = store.cursor(Issue::newest(None, None, None).reversed());
            while let Some(issues) = cursor.records(PAGE_SIZE).await? {
                for case in Case::complete(store, issues).await? {
                    out.write(&RequestRecord::from(case?))?;
                }
            }
        }
        Importable(Kind::Offenders) => {
            let hosted = store.current_settings::<registry::Settings>().await?.record.jurisdictions;
            // An import with refused rows can leave records in a jurisdiction that isn't hosted, so
            // export it anyway.
            if let Some(id) = jurisdiction.as_ref().filter(|id| !hosted.contains_key(*id)) {
                eprintln!("Note: {id} is not hosted, so it may have no records.");
            }
            for id in jurisdiction.map_or_else(|| hosted.into_keys().collect(), |one| vec![one]) {
                each(store, Registered::all(&id), async |it: Registered| out.write(&it.offender))
                    .await?;
            }
        }
        Importable(Kind::Tickets) => {
            each(store, Ticket::newest().reversed(), async |it: Ticket| {
                locate::export(store, &it.number).await?.iter().try_for_each(|it| out.write(it))
            })
            .await?;
        }
        Exported::Responses => {
            let write = async |it: Ticket| {
                responses::rows(&history(&it).await?).try_for_each(|row| out.write(&row))
            };
            each(store, Ticket::newest().reversed(), write).await?;
        }
        Importable(Kind::Repairs) => {
            let mut cursor = store.cursor(Repair::newest().reversed());
            while let Some(page) = cursor.records(PAGE_SIZE).await? {
                RepairFile::of_each(store, page)
                    .await?
                    .iter()
                    .try_for_each(|it| out.write(&repairs::row(it)))?;
            }
        }
        Importable(Kind::Questions) => {
            Questions::load(store).await?.answers.iter().try_for_each(|it| out.write(it))?
        }
    }
    out.finish()
}

/// Calls `write` for each record in `range`. An unreadable record fails the export, because
/// skipping it would make an incomplete export look complete.
async fn each<T: Record>(
    store: &Store,
    range: Range,
    mut write: impl AsyncFnMut(T) -> Result<()>,
) -> Result<()> {
    let mut cursor = store.cursor(range);
    while let Some(records) = cursor.records(PAGE_SIZE).await? {
        for stored in records {
            write(stored.record).await?;
        }
    }
    Ok(())
}
