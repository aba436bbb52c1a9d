//! What a resident hears of a street report.

use civicline::Engine;
use issues::Configuration;
use serde_json::json;
use store::Service::{self, Issues};

use super::OLA;
use crate::app::TestApp;
use crate::cloud::{Snapshot, Wire};
use crate::command::Folder;

#[tokio::test]
async fn a_reporter_who_asks_gets_a_receipt_and_every_public_update_in_order() {
    let app = TestApp::new().await;
    let id = app.report_by_app().await;
    let issue = format!("/manage/issues/issues/{id}");
    for change in [
        json!({"status": "planned", "note": "Ring Dana first"}),
        json!({"status": "planned", "note": "Only for staff"}),
        json!({"status": "fixed", "note": "Filled <b>today</b>", "public": true}),
    ] {
        app.staff(Issues).act(&issue, "change-status", change).await.is(204);
    }
    let comment = json!({"update_id": "c", "description": "Buy my pills"});
    app.post_update(&app.client(Issues), &id, "reopen", comment).await.is(201);
    let subjects =
        ["We have your report #", "Report #: Planned", "Report #: Fixed", "Report #: Reopened"];
    assert_eq!(app.subjects(OLA).await, subjects.map(|it| it.replace('#', &id)));
    let inbox = app.inbox(OLA).await;
    let all = json!(inbox).to_string();
    assert!(!["Dana", "Only for staff", "pills"].iter().any(|words| all.contains(words)), "{all}");
    let [text, html] = ["text", "html"].map(|part| inbox[2][part].as_str().unwrap());
    assert!(text.contains("> Filled <b>today</b>") && !html.contains("<b>"), "{text}");
    assert!(text.contains(&format!("{}/open311/v1/issue/{id}?locale=en", app.url)));
    assert_eq!(inbox[2]["from"][0], "City of Alderbrook");
    let of_issue = app.staff(Issues).get(&issue).await.link("notices").unwrap().to_owned();
    assert_eq!(app.staff(Issues).get(&of_issue).await.items("status"), ["sent"; 4]);
}

#[tokio::test]
async fn an_address_alone_asks_for_nothing_and_a_wish_needs_an_address() {
    let app = TestApp::new().await;
    app.set_status(&app.send_request(json!({"email": OLA})).await, "fixed").await;
    app.set_status(&app.report_as_resident(json!({"notify": "no"})).await, "fixed").await;
    assert_eq!(app.inbox(OLA).await.len(), 0);
    let form = json!({"service_code": "pothole", "address_string": "Elm Row", "description": "Deep", "notify": "text"});
    let refused = app.anyone().request("POST", "/open311/report").form(&form).await.is(400);
    assert!(refused.text.contains("Enter a mobile number"));
    let refused =
        app.client(Issues).request("POST", "/open311/v2/requests.json").form(&form).await.is(400);
    assert!(refused.text.contains("notify needs"), "{refused:?}");
}

#[tokio::test]
async fn a_notice_is_worded_when_it_is_sent_so_nothing_redacted_or_hidden_goes_out() {
    let app = TestApp::new().await;
    let [redacted, hidden] = [app.report_by_app().await, app.report_by_app().await];
    let staff = app.staff(Issues);
    let [first, second] = [&redacted, &hidden].map(|id| format!("/manage/issues/issues/{id}"));
    staff
        .act(
            &first,
            "change-status",
            json!({"status": "fixed", "note": "By Dana Voss", "public": true}),
        )
        .await
        .is(204);
    staff.act(&first, "redact", json!({"words": ["Dana Voss"]})).await.is(204);
    staff.act(&second, "hide", json!({})).await.is(204);
    let inbox = json!(app.inbox(OLA).await).to_string();
    assert!(
        inbox.contains("Fixed") && !inbox.contains("Voss") && !inbox.contains(&hidden),
        "{inbox}"
    );
}

#[tokio::test]
async fn an_earlier_reporter_is_invited_only_if_the_operator_chooses_and_an_import_sends_nothing() {
    let app = TestApp::new().await;
    let id = app.send_request(json!({"email": OLA})).await;
    app.set::<Configuration>(json!({"inviteReportersBefore": "2026-06-11"})).await;
    app.import(json!({"service_request_id": "old", "service_code": "pothole", "requested_datetime": "2025-01-01", "status": "closed", "email": OLA})).await;
    assert_eq!(app.inbox(OLA).await.len(), 0);
    app.set_status(&id, "planned").await;
    app.set_status(&id, "fixed").await;
    assert_eq!(app.subjects(OLA).await, ["Confirm that you want messages from City of Alderbrook"]);
    app.advance("48h");
    app.set_status(&app.send_request(json!({"email": "later@example.org"})).await, "fixed").await;
    assert_eq!(app.inbox("later@example.org").await.len(), 0);
}

#[tokio::test]
async fn a_data_request_exports_and_erases_a_persons_notices() {
    let app = TestApp::new().await;
    let id = app.report_by_app().await;
    let link = app.consent_link(OLA).await;
    // This one has not been handled yet.
    app.report_by_app().await;
    let opened = app
        .staff(Issues)
        .post("/manage/issues/data-requests", &json!({"contact": OLA}))
        .await
        .is(201);
    let url = opened.header("location");
    let export = app.staff(Issues).get(url).header("accept", "application/jsonl").await.is(200);
    assert!(export.text.contains("issue.received"), "{export:?}");
    app.erase(Issues, url).await;
    app.set_status(&id, "fixed").await;
    assert_eq!(app.inbox(OLA).await.len(), 1);
    app.anyone().get(&link).await.is(404);
    assert!(!json!(app.items(Issues).await).to_string().contains(OLA));
}

#[tokio::test]
async fn retention_and_the_erase_action_take_the_recipient_with_the_reporter() {
    let app = TestApp::new().await;
    let (staff, [closed, open]) =
        (app.staff(Issues), [app.report_by_app().await, app.report_by_app().await]);
    app.set_status(&closed, "fixed").await;
    app.drain().await;
    staff.act(&format!("/manage/issues/issues/{open}"), "erase", json!({})).await.is(204);
    app.advance("72h");
    staff.act("/manage/issues/retention", "preview", json!({"days": 2})).await.is(204);
    staff.act("/manage/issues/retention", "switch-on", json!({})).await.is(204);
    app.sweep_after("1s").await;
    assert!(!json!(app.items(Issues).await).to_string().contains(OLA));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_restore_sends_nothing_that_was_waiting_and_a_drill_has_no_recipient() {
    let (app, folder) = (TestApp::new().await, Folder::new());
    let id = app.report_by_app().await;
    app.report_as_resident(json!({"email": "held@example.org"})).await;
    app.drain().await;
    app.set_status(&id, "fixed").await;
    let wire =
        async |name| Wire::to(&Engine::open(&folder.0.path().join(name)).await.unwrap().endpoint);
    let table = format!("civicline-{}", Service::Issues);
    wire("old")
        .await
        .restore(&table, &Snapshot::new(), &app.cloud.engine.snapshot(&table).await)
        .await;
    folder.run("backup file --data old").unwrap();
    for (name, flag, recipients) in [("new", "", 2), ("drill", " --drill", 0)] {
        folder.run(&format!("restore file --data {name}{flag}")).unwrap();
        let items = wire(name).await.snapshot(&table).await;
        assert_eq!(items.keys().filter(|(_, sk)| sk.starts_with("recipient#")).count(), recipients);
        let all = format!("{items:?}");
        assert!(!all.contains("job#notices") && !all.contains("notices#Waiting"));
    }
}
