mod appointments;
pub(crate) mod hazards;
mod landlord;
mod lookups;
mod raise;
mod resident_site;
mod suppliers;
pub(crate) mod tenant;

use serde_json::{Value, json};
use store::Service::Repairs;

use crate::app::{TestApp, each, with};
use crate::request::Answer;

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

impl TestApp {
    /// A record of the staff API, by its path under `/manage/repairs/`.
    async fn record(&self, path: &str) -> Value {
        self.staff(Repairs).get(&format!("/manage/repairs/{path}")).await.is(200).json
    }

    async fn act_on(&self, path: &str, action: &str, input: Value) -> Answer {
        self.staff(Repairs).act(&format!("/manage/repairs/{path}"), action, input).await
    }

    async fn repairs_listed(&self, query: &str) -> Vec<Value> {
        let list = self.staff(Repairs).get(&format!("/manage/repairs/repairs?{query}")).await;
        list.is(200).items("repairRequestReference")
    }

    /// Books an order's first free slot, and returns it.
    async fn book_first(&self, order: &str) -> Value {
        let (client, order) = (self.client(Repairs), format!("/v1/work_orders/{order}"));
        let slots = client.get(&format!("{order}/available_appointments")).await.is(200).json;
        client.post(&format!("{order}/appointments"), &slots["results"][0]).await.is(201).json
    }
}
