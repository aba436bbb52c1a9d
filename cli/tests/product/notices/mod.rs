//! Emails and texts, as the local tray gets them.

mod consent;
mod limits;
mod provider;
mod residents;

use serde_json::{Value, json};
use store::Service::{self, Issues};

use crate::app::{TestApp, each, with};

pub(crate) const OLA: &str = "ola@example.org";

impl TestApp {
    /// Runs the worker, and returns all that an address has been sent, oldest first.
    pub(crate) async fn inbox(&self, address: &str) -> Vec<Value> {
        self.drain().await;
        let all = self.anyone().get("/local/notices.json").await.is(200).json;
        all.as_array().unwrap().iter().rev().filter(|it| it["to"] == address).cloned().collect()
    }

    /// The subjects of the emails that an address has been sent.
    pub(crate) async fn subjects(&self, address: &str) -> Vec<String> {
        let emails = self.inbox(address).await;
        emails.iter().map(|email| email["subject"].as_str().unwrap().to_owned()).collect()
    }

    /// The link for confirming and unsubscribing in an address's latest email.
    pub(crate) async fn consent_link(&self, address: &str) -> String {
        self.inbox(address).await.last().unwrap()["unsubscribe"].as_str().unwrap().to_owned()
    }

    pub(crate) async fn choose(&self, link: &str, choice: &str) {
        self.anyone().request("POST", link).form(&json!({"choice": choice})).await.is(303);
    }

    /// One field of each of a service's notices, as staff see them, oldest first.
    pub(crate) async fn notices(&self, service: Service, field: &str) -> Vec<Value> {
        let list = self.staff(service).get(&format!("/manage/{service}/notices?_num=200")).await;
        list.is(200).items(field).into_iter().rev().collect()
    }

    async fn resend_latest(&self) {
        let list = self.staff(Issues).get("/manage/issues/notices").await.is(200).json;
        let link = each(&list["_links"]["item"], "/href").remove(0);
        self.staff(Issues).act(link.as_str().unwrap(), "resend", json!({})).await.is(204);
    }

    /// Reports on the residents' form, asking for emails, and returns the issue's id.
    pub(crate) async fn report_as_resident(&self, change: Value) -> String {
        let form = json!({"service_code": "pothole", "address_string": "Elm Row", "description": "Deep", "email": OLA, "notify": "email"});
        let sent = self
            .anyone()
            .request("POST", "/open311/report")
            .form(&with(form, change))
            .await
            .is(303);
        sent.header("location").split(['/', '?']).nth_back(1).unwrap().to_owned()
    }

    /// Reports by an app that has a key, asking for emails.
    pub(crate) async fn report_by_app(&self) -> String {
        self.send_request(json!({"email": OLA, "notify": "email"})).await
    }
}
