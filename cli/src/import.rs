//! Stores one record of a file, through the same rules as the API.

use clap::ValueEnum;
use jiff::Timestamp;
use locate::OpenTicket;
use registry::Jurisdiction;
use repairs::{Property, SorCode};
use serde::de::DeserializeOwned;
use serde_json::Value;
use store::{IMPORT, Rejection, Store};
use validation::{Fault, Faults, Rule, Typing};

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum Kind {
    /// 811 tickets, in Open Ticket JSON
    Tickets,
    /// A city's kinds of report, as GeoReport lists them
    Services,
    /// A city's past reports
    Requests,
    /// A landlord's homes
    Properties,
    /// A landlord's schedule of rates
    SorCodes,
    /// Who does a landlord's repairs, and when
    Suppliers,
    /// A landlord's rent accounts
    Accounts,
    /// A jurisdiction's public registry
    Offenders,
}

pub(crate) struct Importer<'a> {
    pub(crate) store: &'a Store,
    pub(crate) kind: Kind,
    pub(crate) jurisdiction: Option<Jurisdiction>,
}

impl Importer<'_> {
    pub(crate) async fn store(&self, record: &Value, now: Timestamp) -> Result<(), Rejection> {
        let store = self.store;
        match self.kind {
            Kind::Tickets => {
                let ticket = OpenTicket::read(record)?;
                store.commit(|| locate::take_in(store, &ticket, IMPORT, now)).await.map(drop)
            }
            Kind::Services => {
                let service: issues::ServiceType = read(record)?;
                service.check()?;
                Ok(store.put(&service).await?)
            }
            Kind::Requests => {
                let (request, settings) =
                    (read(record)?, store.settings::<issues::Settings>().await?);
                store.commit(|| issues::import(store, &request, &settings.time_zone)).await
            }
            Kind::Properties => Ok(store.put(&read::<Property>(record)?).await?),
            Kind::SorCodes => Ok(store.put(&read::<SorCode>(record)?).await?),
            Kind::Accounts => Ok(store.put(&read::<repairs::Account>(record)?).await?),
            Kind::Suppliers => {
                let supplier: repairs::Supplier = read(record)?;
                supplier.check()?;
                Ok(store.put(&supplier).await?)
            }
            Kind::Offenders => {
                let (jurisdiction, offender) = (self.jurisdiction()?, read(record)?);
                store
                    .commit(|| registry::save(store, jurisdiction, &offender, IMPORT, now))
                    .await
                    .map(drop)
            }
        }
    }

    /// Ends an import that had no fault. Only then may a jurisdiction be searched, because a
    /// registry with records missing would clear people wrongly.
    pub(crate) async fn finish(&self) -> Result<(), Rejection> {
        if self.kind == Kind::Offenders {
            let jurisdiction = self.jurisdiction()?;
            self.store.commit(|| registry::host(self.store, jurisdiction)).await?;
        }
        Ok(())
    }

    fn jurisdiction(&self) -> Result<&Jurisdiction, Fault> {
        self.jurisdiction.as_ref().ok_or_else(|| Fault::new("/--jurisdiction", Rule::Required))
    }
}

fn read<T: DeserializeOwned>(record: &Value) -> Result<T, Faults> {
    validation::read(record, Typing::Loose).whole()
}
