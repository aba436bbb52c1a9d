mod conventions;
pub(crate) mod crawl;
mod editing;
mod imports;
mod overview;
mod paging;
pub(crate) mod tallies;

use serde_json::{Value, json};

const HAL: &str = "application/vnd.hal+json";
const HOME: &str = "/manage/repairs/properties/00078345";

fn property(reference: &str) -> Value {
    json!({"propertyReference": reference, "address": "1 New Row", "postcode": "E1 1AA"})
}
