//! What a restore learns by reading all of its origin before it writes anything.

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail, ensure};
use staff::Right;
use store::{ApiKey, Service};

use crate::tables::{Item, KEYS};

/// The phase of a restore in which an item is written.
#[derive(PartialEq)]
pub(super) enum Stage {
    /// Settings that govern how the rest is read: which codes allow digging, and which services are
    /// private.
    First,
    Middle,
    /// Items that must not take effect on partial data: jobs, searches, and the settings that make a registry
    /// searchable.
    Last,
    /// People's rights. Like keys, they must not let anybody in until all else is stored.
    Access,
}

pub(super) fn stage(table: &str, item: &Item) -> Stage {
    match item.text("pk") {
        "settings" if table == Service::Registry.name() => Stage::Last,
        "settings" | "services" => Stage::First,
        Right::PARTITION => Stage::Access,
        "data-requests" | "retention" => Stage::Last,
        partition if partition.starts_with("job#") => Stage::Last,
        _ => Stage::Middle,
    }
}

/// The table that an item must have come from, if it is one of that table's main records.
fn expected_table(item: &Item) -> Option<&'static str> {
    Some(match item.text("pk").split('#').next()? {
        "keys" => KEYS,
        "ticket" => Service::Locate.name(),
        "issue" | "services" => Service::Issues.name(),
        "repair" | "property" | "sor-code" | "supplier" => Service::Repairs.name(),
        "offenders" => Service::Registry.name(),
        _ => return None,
    })
}

pub(super) type ByTable = BTreeMap<String, Vec<Item>>;

/// A summary of the origin. It holds the first and last stages' items, which are small enough for
/// memory, and only counts the middle stage's.
#[derive(Default)]
pub(super) struct Contents {
    /// A description that uniquely identifies this origin.
    pub(super) identity: String,
    pub(super) services: Vec<Service>,
    pub(super) first: ByTable,
    pub(super) last: ByTable,
    pub(super) rights: ByTable,
    pub(super) keys: Vec<ApiKey>,
    /// The number of items that are not keys.
    pub(super) items: u64,
    pub(super) photos: u64,
}

impl Contents {
    /// Fails if the item cannot be restored into `table`.
    pub(super) fn add(&mut self, table: String, item: Item) -> Result<()> {
        let service = Service::ALL.into_iter().find(|service| service.name() == table);
        let is_later = item.text("format").parse().is_ok_and(|format: u32| format > store::FORMAT);
        ensure!(
            (service.is_some() || table == KEYS) && !is_later,
            "it was stored by a later release of Civicline, which must restore it"
        );
        if let Some(home) = expected_table(&item).filter(|home| *home != table) {
            bail!("it holds records of {home}, not of {table}");
        }
        let Some(service) = service else {
            ensure!(
                expected_table(&item).is_some(),
                "it has something other than keys in its table of keys"
            );
            let key = serde_json::from_str(item.text("data")).ok();
            self.keys.push(key.context("a key cannot be read")?);
            return Ok(());
        };
        // An audit trail alone does not make a service one that has data.
        if !item.is_audit() && !self.services.contains(&service) {
            self.services.push(service);
        }
        self.items += 1;
        match stage(&table, &item) {
            Stage::First => self.first.entry(table).or_default().push(item),
            Stage::Middle => {}
            Stage::Access => self.rights.entry(table).or_default().push(item),
            Stage::Last => self.last.entry(table).or_default().push(item),
        }
        Ok(())
    }

    /// Leaves out webhooks, peers and waiting deliveries, so that the copy calls none of them.
    pub(super) fn leave_out_recipients(&mut self) -> Result<()> {
        // A centre that has kept every default has no settings, and the default is to tell excavators.
        if self.services.contains(&Service::Locate) {
            self.first
                .entry(Service::Locate.to_string())
                .or_insert_with(|| vec![Item::blank_settings()]);
        }
        for (table, items) in self.first.iter_mut().chain(&mut self.last) {
            let before = items.len();
            items.retain(|item| !item.text("pk").starts_with("job#delivery#"));
            self.items -= (before - items.len()) as u64;
            for item in items.iter_mut().filter(|item| item.text("pk") == "settings") {
                let mut settings: serde_json::Map<_, _> = serde_json::from_str(item.text("data"))?;
                settings.retain(|name, _| {
                    !["webhook", "peers", "inviteReportersBefore", "hazardEmails"]
                        .contains(&&**name)
                });
                let teams = settings.get_mut("teams").and_then(|teams| teams.as_object_mut());
                for team in teams.into_iter().flatten().filter_map(|(_, it)| it.as_object_mut()) {
                    team.retain(|name, _| name == "name");
                }
                if table == Service::Locate.name() {
                    settings.insert("excavatorNotices".to_owned(), "nobody".into());
                }
                item.set_text("data", serde_json::to_string(&settings)?);
            }
        }
        Ok(())
    }
}
