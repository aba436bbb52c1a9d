//! Stores one record, through the same rules as the API.

use issues::{Address, DistrictRecord, RequestImport, RequestRecord, ServiceDefinition};
use jiff::Timestamp;
use locate::{MemberProfile, OpenTicket, ResponseCode};
use registry::{Jurisdiction, Offender};
use repairs::{Account, Answer, PastRepair, Property, SorCode, Supplier};
use serde::de::DeserializeOwned;
use serde_json::Value;
use store::{IMPORT, Key, Plan, Record, Rejection, Store};
use tokio::sync::OnceCell;
use validation::{Fault, Faults, Moment, Reading, Rule, Typing, Zone};

use super::digits::padded;
use super::fields::Cell;
use super::kind::Kind;
use super::outcome::{Effect, Outcome, exported};
use super::output::Output;
use super::row::Row;

pub struct Importer {
    pub(crate) store: Store,
    pub(crate) kind: Kind,
    pub(crate) jurisdiction: Option<Jurisdiction>,
    /// The zone for times without an offset. It overrides the service's own zone.
    pub(crate) zone: Option<Zone>,
    /// Whether a service that is created because a request names it starts out retired.
    pub(crate) retires_new_services: bool,
    /// Whether a stored value stays where a file has no column for it.
    pub(crate) keeps_missing: bool,
    pub(crate) output: Output,
    requests: OnceCell<RequestImport>,
}

impl Importer {
    pub fn new(store: Store, kind: Kind, jurisdiction: Option<Jurisdiction>) -> Self {
        let (zone, retires_new_services, keeps_missing, output, requests) = Default::default();
        Self {
            store,
            kind,
            jurisdiction,
            zone,
            retires_new_services,
            keeps_missing,
            output,
            requests,
        }
    }

    pub async fn plan(&self, record: &Value, now: Timestamp) -> Result<Plan<Outcome>, Rejection> {
        self.plan_from(&self.store, record, now).await
    }

    /// A handle on the store from which to plan these rows for the first time.
    pub(super) async fn read_ahead(&self, rows: &[Row]) -> Result<Store, store::Error> {
        if self.kind != Kind::Requests {
            return Ok(self.store.clone());
        }
        let requests: Vec<_> = rows.iter().filter_map(|row| read(&row.record).ok()).collect();
        RequestImport::read_ahead(&self.store, &requests).await
    }

    pub(super) async fn plan_from(
        &self,
        store: &Store,
        record: &Value,
        now: Timestamp,
    ) -> Result<Plan<Outcome>, Rejection> {
        Ok(match self.kind {
            Kind::Services => {
                let service = read::<ServiceDefinition>(record)?;
                service.check()?;
                match ServiceDefinition::find(store, &service.service_code).await? {
                    Some(stored) => overwrite(service.in_place_of(&stored)),
                    None => overwrite(service),
                }
            }
            Kind::Suppliers => {
                let supplier = read::<Supplier>(record)?;
                supplier.check()?;
                overwrite(supplier)
            }
            Kind::Members => {
                let member = read::<MemberProfile>(record)?;
                let held = store.get::<MemberProfile>(&member.key()).await?;
                overwrite(member.in_place_of(held.as_deref())?)
            }
            Kind::ResponseCodes | Kind::Questions | Kind::Districts => {
                return Err(Rejection::Conflict("these are stored as a whole table".to_owned()));
            }
            Kind::Repairs => {
                let zone = self.zone.clone().unwrap_or(self.service_zone().await?);
                let plan = read::<PastRepair>(record)?.plan(store, &zone, now).await?;
                let effect = if plan.is_empty() { Effect::Unchanged } else { Effect::Changed };
                plan.map(|is_new| Outcome::Effect(if is_new { Effect::Added } else { effect }))
            }
            Kind::Addresses => {
                let address = read::<Address>(record)?;
                address.plan()?.yielding(Outcome::Record(exported(address)))
            }
            Kind::Properties => overwrite(read::<Property>(record)?),
            Kind::SorCodes => overwrite(read::<SorCode>(record)?),
            Kind::Accounts => overwrite(read::<Account>(record)?),
            Kind::Tickets => {
                let plan = locate::receive(store, &self.ticket(record)?, IMPORT, now).await?;
                plan.map(|received| match received {
                    _ if received.is_new => Outcome::Effect(Effect::Added),
                    _ if received.is_repeat => Outcome::Effect(Effect::Unchanged),
                    _ => Outcome::Effect(Effect::Changed),
                })
            }
            Kind::Requests => {
                let start = async || {
                    let zone = self.zone.clone().unwrap_or(self.service_zone().await?);
                    RequestImport::new(store, zone, self.retires_new_services).await
                };
                let plan =
                    self.requests.get_or_try_init(start).await?.plan(store, read(record)?).await?;
                let is_unchanged = plan.is_empty();
                plan.map(|issue| Outcome::Request {
                    record: exported(RequestRecord::from(issue)),
                    is_unchanged,
                })
            }
            // `Review` has already counted the additions and changes, so this effect is a
            // placeholder.
            Kind::Offenders => {
                let plan = registry::save(store, self.jurisdiction()?, &read(record)?, IMPORT, now)
                    .await?;
                plan.yielding(Outcome::Effect(Effect::Unchanged))
            }
        })
    }

    fn ticket(&self, record: &Value) -> Result<OpenTicket, Faults> {
        Ok(OpenTicket::read_leniently(record)?.in_zone(self.zone.clone()))
    }

    /// Records that a ticket's row was refused, because the stored ticket must not go on showing as
    /// clear to dig. For other kinds, a refused row stores nothing.
    pub(super) async fn note_refusal(
        &self,
        record: &Value,
        faults: &Faults,
    ) -> Result<(), store::Error> {
        let Some(Ok(ticket)) = (self.kind == Kind::Tickets).then(|| self.ticket(record)) else {
            return Ok(());
        };
        let why = Rejection::Invalid(faults.clone());
        match locate::note_refusal(&self.store, &ticket, &why, IMPORT, Timestamp::now()).await {
            // The row's fault already reports the unreadable record, and later rows must still be
            // tried.
            Err(store::Error::Unreadable { .. }) => Ok(()),
            outcome => outcome,
        }
    }

    /// Whether the record has a time without an offset, and the operator has not named its zone.
    pub(super) fn assumes_zone(&self, record: &Value) -> bool {
        let times = self.kind.fields().iter().filter(|field| field.cell == Cell::Time);
        let mut times = times.filter_map(|field| record[field.name].as_str()?.parse().ok());
        match self.kind {
            _ if self.zone.is_some() => false,
            Kind::Tickets => self.ticket(record).is_ok_and(|ticket| ticket.needs_zone()),
            _ => times.any(|time| !matches!(time, Moment::Instant(_))),
        }
    }

    /// The service's time zone, which applies when the operator names none.
    pub(crate) async fn service_zone(&self) -> Result<Zone, store::Error> {
        Ok(match self.kind {
            Kind::Tickets => self.store.settings::<locate::Settings>().await?.time_zone.clone(),
            Kind::Repairs => self.store.settings::<repairs::Settings>().await?.time_zone.clone(),
            _ => self.store.settings::<issues::Settings>().await?.time_zone.clone(),
        })
    }

    /// Whether this kind's writes are unconditional, so that they can be batched.
    pub(super) fn only_overwrites(&self) -> bool {
        !matches!(self.kind, Kind::Tickets | Kind::Requests | Kind::Repairs | Kind::Offenders)
    }

    /// Returns the keys that a row's record may be stored under, best first.
    pub(super) fn keys(&self, row: &Row) -> Vec<Key> {
        if let Some(address) = self.address(&row.record) {
            return vec![address.key()];
        }
        let id = self.id(&row.record);
        // A short UPRN may have been stored padded to eight digits, as other references are.
        let filled = padded(&id, 8).filter(|_| row.has_uprn);
        [id].iter().chain(&filled).flat_map(|id| self.kind.keys(id)).collect()
    }

    /// Returns the id in a normal form, so that all rows about the same record compare equal.
    pub(super) fn subject(&self, record: &Value) -> String {
        if let Some(address) = self.address(record) {
            return address.id();
        }
        let id = self.id(record).to_uppercase();
        let is_uprn = self.kind == Kind::Properties && id.len() == repairs::UPRN_DIGITS;
        if is_uprn { id.trim_start_matches('0').to_owned() } else { id }
    }

    /// An address has no id, and is told from others by several of its fields.
    fn address(&self, record: &Value) -> Option<Address> {
        (self.kind == Kind::Addresses).then(|| read(record).ok())?
    }

    pub(super) fn id(&self, record: &Value) -> String {
        let id = &record[self.kind.fields()[0].name];
        let id = if self.kind == Kind::Tickets { &id["ticketNumber"] } else { id };
        validation::read(id, Typing::Loose).value.unwrap_or_default()
    }

    pub(super) fn jurisdiction(&self) -> Result<&Jurisdiction, Fault> {
        self.jurisdiction.as_ref().ok_or_else(|| Fault::new("/--jurisdiction", Rule::Required))
    }
}

impl Kind {
    /// Validates a record, and returns its faults and its unknown keys.
    pub(super) fn read(self, record: &Value) -> Reading<()> {
        fn check<T: DeserializeOwned>(record: &Value) -> Reading<()> {
            let Reading { value, faults, unknown } = validation::read::<T>(record, Typing::Loose);
            Reading { value: value.map(drop), faults, unknown }
        }
        match self {
            // Don't report a ticket's unknown keys: most of an Open Ticket document is for other
            // systems.
            Self::Tickets => {
                Reading { value: None, faults: Faults::default(), unknown: Vec::new() }
            }
            Self::Members => check::<MemberProfile>(record),
            Self::ResponseCodes => check::<ResponseCode>(record),
            Self::Services => check::<ServiceDefinition>(record),
            Self::Requests => check::<RequestRecord>(record),
            Self::Districts => check::<DistrictRecord>(record),
            Self::Addresses => check::<Address>(record),
            Self::Properties => check::<Property>(record),
            Self::SorCodes => check::<SorCode>(record),
            Self::Suppliers => check::<Supplier>(record),
            Self::Accounts => check::<Account>(record),
            Self::Repairs => check::<PastRepair>(record),
            Self::Questions => check::<Answer>(record),
            Self::Offenders => check::<Offender>(record),
        }
    }
}

fn read<T: DeserializeOwned>(record: &Value) -> Result<T, Faults> {
    validation::read(record, Typing::Loose).whole()
}

fn overwrite(record: impl Record) -> Plan<Outcome> {
    let mut plan = Plan::new();
    plan.prepare(&record);
    plan.yielding(Outcome::Record(exported(record)))
}
