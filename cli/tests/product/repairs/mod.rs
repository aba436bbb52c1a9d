mod raise;

use serde_json::{Value, json};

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
