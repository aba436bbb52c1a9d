//! The kinds of record.

use clap::ValueEnum;
use store::Service;

use super::fields::{self, Field};

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
pub enum Kind {
    /// 811 tickets, in Open Ticket JSON
    Tickets,
    /// An 811 centre's members, and where their tickets go
    Members,
    /// An 811 centre's whole table of response codes
    ResponseCodes,
    /// A city's kinds of report, as GeoReport lists them
    Services,
    /// A city's reports
    Requests,
    /// All of a city's districts, in GeoJSON
    Districts,
    /// A city's addresses, with their coordinates
    Addresses,
    /// A landlord's homes
    Properties,
    /// A landlord's schedule of rates
    SorCodes,
    /// Who does a landlord's repairs, and when
    Suppliers,
    /// A landlord's rent accounts
    Accounts,
    /// A landlord's open and past repairs
    Repairs,
    /// All the questions that a landlord's tenants are asked
    Questions,
    /// A jurisdiction's public registry
    Offenders,
}

impl Kind {
    /// Returns this kind's fields. The first is the record's id.
    pub(super) fn fields(self) -> &'static [Field] {
        match self {
            Self::Tickets => fields::TICKETS,
            Self::Members => fields::MEMBERS,
            Self::ResponseCodes => fields::RESPONSE_CODES,
            Self::Services => fields::SERVICES,
            Self::Requests => fields::REQUESTS,
            Self::Districts => fields::DISTRICTS,
            Self::Addresses => fields::ADDRESSES,
            Self::Properties => fields::PROPERTIES,
            Self::SorCodes => fields::SOR_CODES,
            Self::Suppliers => fields::SUPPLIERS,
            Self::Accounts => fields::ACCOUNTS,
            Self::Repairs => fields::REPAIRS,
            Self::Questions => fields::QUESTIONS,
            Self::Offenders => fields::OFFENDERS,
        }
    }

    /// What the staff API calls its records.
    pub fn collection(self) -> String {
        match self {
            Self::Requests => "issues".to_owned(),
            Self::ResponseCodes => "settings".to_owned(),
            kind => kind.to_possible_value().map(|it| it.get_name().to_owned()).unwrap_or_default(),
        }
    }

    pub fn service(self) -> Service {
        match self {
            Self::Tickets | Self::Members | Self::ResponseCodes => Service::Locate,
            Self::Services | Self::Requests | Self::Districts | Self::Addresses => Service::Issues,
            Self::Properties
            | Self::SorCodes
            | Self::Suppliers
            | Self::Accounts
            | Self::Repairs
            | Self::Questions => Service::Repairs,
            Self::Offenders => Service::Registry,
        }
    }

    /// Whether this kind's records follow a standard of their own, so the import never guesses at
    /// or repairs their values.
    pub(super) fn is_document(self) -> bool {
        matches!(self, Self::Tickets | Self::Offenders)
    }

    /// Builds the error message for a file that has no column for some required fields.
    pub(super) fn advice(self, missing: &[&Field], headers: &str) -> String {
        let names = Vec::from_iter(missing.iter().map(|field| field.name));
        let first = names.first().unwrap_or(&"FIELD");
        let remedy = match self {
            Self::Tickets => "a ticket is read only as Open Ticket JSON, or as a table with each of its parts as JSON in a cell".to_owned(),
            Self::Offenders => format!("name one with --column {first}=HEADER. A field with parts is JSON in one cell, but offenders may also come as the three files X-offenders.csv, X-names.csv and X-addresses.csv"),
            _ if *first == self.fields()[0].name => format!("name one with --column {first}=HEADER"),
            _ => format!("name one with --column {first}=HEADER, or give every row a value with --set {first}=VALUE"),
        };
        format!("it has no column for {} among {headers}: {remedy}", names.join(", "))
    }

    /// The JSON keys under which API replies and uploads list this kind of record.
    pub(super) fn list_keys(self) -> &'static [&'static str] {
        match self {
            Self::Tickets => &["tickets"],
            Self::Members => &["members"],
            Self::ResponseCodes => &["responseCodes"],
            Self::Services => &["services"],
            Self::Requests => &["requests", "service_requests"],
            Self::Districts => &["districts", "features"],
            Self::Addresses => &["addresses", "features"],
            Self::Properties => &["properties"],
            Self::SorCodes => &[],
            Self::Suppliers => &["suppliers"],
            Self::Accounts => &["accounts"],
            Self::Repairs => &["repairs"],
            Self::Questions => &["answers"],
            Self::Offenders => &["offenders"],
        }
    }

    pub fn columns(self) -> Vec<&'static str> {
        self.fields().iter().map(|field| field.name).collect()
    }
}
