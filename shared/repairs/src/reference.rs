//! What a landlord loads before anybody raises a repair.

use std::num::NonZeroU16;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use validation::{Code, Postcode, Text};

/// An identifier. It is text, so leading zeros count.
pub type Reference = Code<40>;

/// A home.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Property {
    pub property_reference: Reference,
    pub address: Text<200>,
    pub postcode: Postcode,
    /// Whether the landlord repairs it.
    #[serde(default = "yes")]
    pub maintainable: bool,
}

fn yes() -> bool {
    true
}

/// A job in the schedule of rates.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SorCode {
    pub sor_code: Reference,
    pub description: Text<1000>,
    /// Who does the job.
    pub supplier_reference: Reference,
    /// In minutes.
    pub duration: Option<NonZeroU16>,
    /// A deadline that applies where it is sooner than the priority's.
    pub target_working_days: Option<u8>,
}
