mod appointments;
mod lookups;
mod raise;

use serde_json::{Value, json};
use store::Service::Repairs;

use crate::app::{TestApp, each, with};

/// A repair that the demo store accepts.
pub(crate) fn request() -> Value {
    json!({
        "propertyReference": "00078345",
        "problemDescription": "The fan has stopped",
        "priority": "N",
        "contact": {"name": "Zoë Quill", "telephoneNumber": "+44 (0)7700 900123"},
        "workOrders": [{"sorCode": "20090190"}],
    })
}

impl TestApp {
    /// Raises a repair, and returns its reference and those of its work orders.
    pub(crate) async fn raise(&self, change: Value) -> (String, Vec<String>) {
        let repair =
            self.client(Repairs).post("/v1/repairs", &with(request(), change)).await.is(201).json;
        let text = |value: &Value| value.as_str().unwrap().to_owned();
        let orders = each(&repair["workOrders"], "/workOrderReference");
        (text(&repair["repairRequestReference"]), orders.iter().map(text).collect())
    }
}
