mod batch;
mod clear;
mod deadlines;
mod desk;
mod documents;
mod excavator;
mod extras;
mod history;
mod intake;
mod member_copy;
mod model;
mod pushes;
mod reading;
mod response;
mod revised;
mod scale;
mod stops;
mod upgrade;

use locate::{Intake, OpenTicket, Ticket};
use serde_json::{Value, json};
use store::Rejection;

use crate::app::TestApp;
pub(crate) use extras::with_files;

/// A response that the demo store accepts.
pub(crate) fn response() -> Value {
    json!({"ticket": "200131-001002", "code": "XYZ01", "facilities": ["Water"], "action": "MARKED"})
}

fn answer(ticket: &str, member: &str, facility: &str, action: &str) -> Value {
    json!({"ticket": ticket, "code": member, "facilities": [facility], "action": action})
}

fn member(code: &str, facilities: &[&str]) -> Value {
    let facilities: Vec<_> = facilities.iter().map(|name| json!({"typeName": name})).collect();
    json!({"memberId": code, "facilityTypeList": facilities})
}

impl TestApp {
    /// A ticket that is legal already and due tomorrow, with a gas and a water member.
    pub(crate) fn ticket(&self, number: &str) -> Value {
        json!({
            "header": {"ticketNumber": number, "ticketVersion": 1, "standardType": "Normal"},
            "workSite": {"fullAddress": "5 Cañada Road"},
            "timeline": {
                "createdOn": self.in_hours(-48),
                "legalOn": self.in_hours(-1),
                "responseDue": self.in_hours(24),
                "expiresOn": self.in_hours(240),
            },
            "excavator": {"phoneNumber": "(770) 555-0142"},
            "memberList": [member("GAS", &["Gas"]), member("WAT", &["Water", "Sewer"])],
        })
    }

    pub(crate) async fn take_in(&self, document: &Value) -> Result<Intake, Rejection> {
        let document = OpenTicket::read(document)?;
        self.store().commit(|| locate::take_in(self.store(), &document, "test", self.now())).await
    }

    async fn stored(&self, number: &str) -> Ticket {
        Ticket::load(self.store(), &number.parse().unwrap()).await.unwrap().unwrap().record
    }

    /// Each facility's present code, or `-`.
    async fn states(&self, number: &str) -> Vec<String> {
        let facilities =
            self.stored(number).await.members.into_iter().flat_map(|member| member.facilities);
        facilities
            .map(|facility| facility.state.map_or("-".to_owned(), |state| state.action.to_string()))
            .collect()
    }

    async fn history(&self, number: &str) -> Vec<Value> {
        let items = self.items(store::Service::Locate).await.into_iter();
        let entries = items.filter(|item| item["sk"].as_str().unwrap().starts_with("history#"));
        let mut entries: Vec<_> =
            entries.map(|item| item["data"].clone()).filter(|e| e["ticket"] == number).collect();
        entries.sort_by_key(|entry| entry["id"].to_string());
        entries
    }
}

impl TestApp {
    async fn respond(&self, ticket: &str, member: &str, facility: &str, action: &str) {
        self.client(store::Service::Locate)
            .post("/response", &answer(ticket, member, facility, action))
            .await
            .is(204);
    }

    /// Answers for every facility of [`Self::ticket`].
    async fn mark_all(&self, number: &str) {
        for (member, facility) in [("GAS", "Gas"), ("WAT", "Water"), ("WAT", "Sewer")] {
            self.respond(number, member, facility, "MARKED").await;
        }
    }

    async fn status(&self, number: &str) -> Value {
        self.client(store::Service::Locate)
            .get(&format!("/tickets/{number}/status?phone=7705550142"))
            .await
            .is(200)
            .json
    }

    async fn outstanding(&self, member: &str) -> Vec<Value> {
        let list = self
            .client(store::Service::Locate)
            .get(&format!("/members/{member}/outstanding"))
            .await
            .is(200);
        crate::app::each(&list.json["tickets"], "/ticket")
    }
}
