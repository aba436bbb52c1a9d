//! Rent accounts, the schedule of rates and suppliers: lists that staff edit just as they are stored.

use std::marker::PhantomData;

use hypermedia::{Effects, Found, Listed, NoFilter, Operations, Resource, Window};
use repairs::{Account, Needed, Reference, Settings, SorCode, Supplier};
use schemars::JsonSchema;
use store::{Key, Page, Plan, Range, Record, Stored};
use validation::Faults;
use web::{Problem, escape};

use super::Context;
use super::work_orders::WorkOrders;

/// Everything that differs between the three lists, so that they can share one [`Resource`] impl.
pub(super) trait Entry: Record + Clone + JsonSchema + 'static {
    const PATH: &str;
    const NAME: &str;
    const TITLE: &str;
    /// The fields that a list shows. The first is the record's id.
    const SUMMARY: &[&str];
    const ALL: fn() -> Range;
    const KEY: fn(&Reference) -> Key;
    const CHECK: fn(&Self) -> Result<(), Faults> = |_| Ok(());
    const IS_PRIVATE: bool = false;
    /// How open work can need one.
    const NEEDED: Option<fn(&Reference) -> Needed<'_>> = None;

    fn reference(&self) -> &Reference;

    fn links(&self, _: &Context) -> Vec<(&'static str, String)> {
        Vec::new()
    }
}

impl Entry for Account {
    const PATH: &str = "accounts";
    const NAME: &str = "account";
    const TITLE: &str = "Accounts";
    const IS_PRIVATE: bool = true;
    const SUMMARY: &[&str] = &["parisReferenceNumber", "address", "postcode"];
    const ALL: fn() -> Range = Self::all;
    const KEY: fn(&Reference) -> Key = Self::key_of;

    fn reference(&self) -> &Reference {
        &self.paris_reference_number
    }
}

impl Entry for SorCode {
    const PATH: &str = "sor-codes";
    const NAME: &str = "sor-code";
    const TITLE: &str = "Schedule of rates";
    const SUMMARY: &[&str] = &["sorCode", "description", "supplierReference"];
    const NEEDED: Option<fn(&Reference) -> Needed<'_>> = Some(|code| Needed::Code(code));
    const ALL: fn() -> Range = Self::all;
    const KEY: fn(&Reference) -> Key = Self::key_of;

    fn reference(&self) -> &Reference {
        &self.sor_code
    }
}

impl Entry for Supplier {
    const PATH: &str = "suppliers";
    const NAME: &str = "supplier";
    const TITLE: &str = "Suppliers";
    const SUMMARY: &[&str] = &["supplierReference", "name"];
    const ALL: fn() -> Range = Self::all;
    const KEY: fn(&Reference) -> Key = Self::key_of;
    const CHECK: fn(&Self) -> Result<(), Faults> = Self::check;
    const NEEDED: Option<fn(&Reference) -> Needed<'_>> =
        Some(|supplier| Needed::Supplier(supplier));

    fn reference(&self) -> &Reference {
        &self.supplier_reference
    }

    fn links(&self, context: &Context) -> Vec<(&'static str, String)> {
        vec![(
            "visits",
            format!("{}?visitsOf={}", context.collection::<WorkOrders>(), escape(self.reference())),
        )]
    }
}

pub(super) struct List<T>(PhantomData<T>);

pub(super) fn resource<T: Entry>() -> Operations<List<T>> {
    Operations::checked_data(T::SUMMARY[0], T::CHECK).delete(
        |context, entry: Stored<T>| async move {
            if let Some(needed) = T::NEEDED {
                needed(entry.reference()).refuse(context.store()).await?;
            }
            Ok(deletion(&entry))
        },
    )
}

pub(super) fn deletion(held: &Stored<impl Record>) -> Plan<Effects> {
    let mut plan = Plan::default();
    plan.delete(held.key(), held.unchanged());
    plan
}

impl<T: Entry> Resource for List<T> {
    const PATH: &'static str = T::PATH;
    const NAME: &'static str = T::NAME;
    const TITLE: &'static str = T::TITLE;
    const IS_PRIVATE: bool = T::IS_PRIVATE;
    type Settings = Settings;
    type Record = T;
    type View = T;

    fn id(entry: &T) -> String {
        entry.reference().to_string()
    }

    fn view(_: &Context, entry: &T) -> T {
        entry.clone()
    }

    async fn enter(context: &Context) -> Result<(), Problem> {
        context.require_full_scope()
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        context.find(id, T::KEY).await
    }

    fn links(context: &Context, entry: &T) -> Vec<(&'static str, String)> {
        entry.links(context)
    }
}

impl<T: Entry> Listed for List<T> {
    const SUMMARY: &[&str] = T::SUMMARY;
    type Filter = NoFilter;

    async fn list(context: &Context, _: NoFilter, window: &Window) -> Result<Page<T>, Problem> {
        window.read(context.store(), T::ALL(), |_| true).await
    }
}
