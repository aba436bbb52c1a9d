//! Imports through the staff API. How files are read is tested with the command, in `files`.

use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::{Value, json};
use store::Service::{self, Issues, Locate, Registry, Repairs};

use crate::app::{TestApp, with};
use crate::cloud::{Fault, Weather};
use crate::request::Request;

const HOMES: &str =
    "Ref,address,postcode\n00090001,1 Reed Row,E8 1HH\n00090002,2 Reed Row,nowhere\n";
const HOME: &str = "/manage/repairs/properties/00090001";

impl TestApp {
    pub(crate) fn upload(&self, service: Service, kind: &str, file: &str, more: Value) -> Request {
        let upload = json!({"kind": kind, "file": BASE64_STANDARD.encode(file)});
        let request =
            self.staff(service).post(&format!("/manage/{service}/imports"), &with(upload, more));
        request.header("accept", "application/hal+json")
    }

    fn upload_homes(&self, trial: bool) -> Request {
        let more = json!({"trial": trial, "flags": ["--column=propertyReference=Ref"]});
        self.upload(Repairs, "properties", HOMES, more)
    }

    /// Leaves a service with the record of one trial.
    pub(crate) async fn try_import(&self, service: Service) {
        let kind = ["members", "services", "properties", "offenders"][service as usize];
        let more = json!({"trial": true, "jurisdiction": (service == Registry).then_some("DC")});
        self.upload(service, kind, "[]", more).await.is(201);
    }
}

#[tokio::test]
async fn a_trial_says_what_a_run_then_does() {
    let app = TestApp::new().await;
    let staff = app.staff(Repairs);
    let trial = app.upload_homes(true).await.is(201);
    assert!(trial.json["notes"].to_string().contains("postcode"), "{}", trial.text);
    staff.get(HOME).await.is(404);

    let run = app.upload_homes(false).await.is(201);
    assert_eq!(
        (&run.json["outcome"], &run.json["notes"]),
        (&json!("failed"), &trial.json["notes"])
    );
    assert!(!run.text.contains(&*std::env::temp_dir().to_string_lossy()), "{}", run.text);
    assert_eq!(staff.get(HOME).await.is(200).json["address"], "1 Reed Row");
    let trail = staff.get("/manage/repairs/audit?action=import").await.is(200);
    assert_eq!(trail.items("name"), ["demo-repairs-staff"]);

    // Its notes can quote a row, so they last only a day.
    assert_eq!(staff.get("/manage/repairs/imports").await.items("kind").len(), 2);
    app.advance("24h");
    assert!(staff.get("/manage/repairs/imports").await.items("kind").is_empty());
    staff.get(run.link("self").unwrap()).await.is(404);
}

#[tokio::test]
async fn an_upload_reaches_no_other_service_no_file_of_the_servers_and_removes_nobody() {
    let app = TestApp::new().await;
    let before = app.items(Registry).await;
    app.upload(Issues, "offenders", "[]", json!({"jurisdiction": "DC"})).await.is(400);
    for flag in ["Cargo.toml", "-", "--", "--replace", "--force", "--data=x", "--help", "--x"] {
        let more = json!({"jurisdiction": "DC", "flags": [flag]});
        let refused = app.upload(Registry, "offenders", "[]", more).await.is(400);
        assert!(refused.text.contains("flags"), "{flag}: {}", refused.text);
    }
    assert_eq!(app.items(Registry).await, before);
}

#[tokio::test]
async fn a_file_that_is_too_long_for_a_request_is_left_to_the_command() {
    let app = TestApp::new().await;
    let rows = String::from_iter((0..=1000).map(|n| format!("M{n},Member {n}\n")));
    let long =
        app.upload(Locate, "members", &format!("code,name\n{rows}"), json!({})).await.is(201);
    assert!(long.json["result"].to_string().contains("over 1000 rows"), "{}", long.text);
    app.staff(Locate).get("/manage/locate/members/M0").await.is(404);
    let large = app.upload(Locate, "members", &" ".repeat((1 << 20) + 1), json!({})).await;
    assert!(large.status >= 400 && large.text.contains("1 MB"), "{}", large.text);
}

#[tokio::test]
async fn a_failure_of_the_store_is_not_blamed_on_the_file_and_can_be_retried() {
    let app = TestApp::new().await;
    app.cloud.state().weather = Weather::of(|call| {
        let is_row =
            call.operation.contains("Write") && call.request.to_string().contains("Reed Row");
        is_row.then_some(Fault::ServerError)
    });
    let failed = app.upload_homes(false).await;
    assert!(failed.status >= 500, "{failed:?}");
    app.cloud.state().weather = Weather::default();
    app.upload_homes(false).await.is(201);
    app.staff(Repairs).get(HOME).await.is(200);
}
