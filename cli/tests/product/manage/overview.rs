//! What an overview shows, and to whom.

use serde_json::{Value, json};
use store::Role;
use store::Service::{self, Issues, Locate, Registry, Repairs};

use crate::app::{TestApp, each, with};
use crate::request::Caller;

/// The count of each thing that needs attention, which must be the length of the list that it links to.
async fn attention(staff: &Caller, service: Service) -> Value {
    let overview = staff.get(&format!("/manage/{service}/overview")).await.is(200).json;
    let mut counts = json!({});
    for it in overview["attention"].as_array().unwrap() {
        let list = staff.get(&format!("{}&_num=200", it["href"].as_str().unwrap())).await.is(200);
        assert_eq!(it["count"], list.json["_links"]["item"].as_array().unwrap().len(), "{it}");
        counts[it["title"].as_str().unwrap()] = it["count"].clone();
    }
    counts
}

async fn csv(staff: &Caller, service: Service, chart: &str) -> String {
    let target = format!("/manage/{service}/overview?chart={chart}");
    staff.get(&target).header("accept", "text/csv").await.is(200).text
}

#[tokio::test(flavor = "multi_thread")]
async fn the_demo_town_has_work_in_every_service() {
    let app = TestApp::without_demo(civicline::Engine::in_memory().await.unwrap()).await;
    app.local.add_town().await.unwrap();
    app.sweep_after("1m").await;
    for (service, titles) in [
        (Locate, &["Overdue", "Due within 24 hours", "On hold"][..]),
        (Issues, &["Unassigned", "Overdue", "Flagged by residents", "Mine"]),
        (Repairs, &["Open emergencies", "Legal deadlines within 5 days", "Today’s visits"]),
    ] {
        let counts = attention(&app.staff(service), service).await;
        assert!(titles.iter().all(|title| counts[title].as_u64() > Some(0)), "{counts}");
        let weeks = csv(&app.staff(service), service, "weeks").await;
        assert!(weeks.lines().filter(|week| !week.contains(",0,")).count() > 11, "{weeks}");
    }
    assert_eq!(csv(&app.staff(Issues), Issues, "team").await.lines().count(), 6);
    assert!(csv(&app.staff(Registry), Registry, "imports").await.contains("GA: succeeded,29"));
}

#[tokio::test]
async fn a_ticket_is_on_the_held_list_until_its_hold_is_lifted() {
    let app = TestApp::new().await;
    app.store_format_1(Locate).await;
    let staff = app.staff(Locate);
    app.sweep_after("1m").await;
    let before = attention(&staff, Locate).await["On hold"].as_u64().unwrap();
    for ticket in [app.ticket("H"), with(app.ticket("H"), json!({"header": {"action": "Damage"}}))]
    {
        app.take_in(&ticket).await.unwrap();
    }
    assert_eq!(attention(&staff, Locate).await["On hold"], before + 1);
    staff.act("/manage/locate/tickets/H", "lift-hold", json!({"reason": "Mended"})).await.is(204);
    assert_eq!(attention(&staff, Locate).await["On hold"], before);
}

#[tokio::test]
async fn a_scoped_key_gets_only_its_own_figures() {
    let app = TestApp::new().await;
    let teams = json!({"roads": {"name": "=Roads"}, "parks": {"name": "Parks"}});
    let routing = json!([{"team": "roads", "services": ["pothole"]}, {"team": "parks"}]);
    app.set::<issues::Configuration>(json!({"teams": teams, "routing": routing})).await;
    for service in ["pothole", "graffiti", "graffiti"] {
        app.send_request(json!({"service_code": service})).await;
    }
    app.take_in(&app.ticket("T")).await.unwrap();
    app.raise(json!({})).await;
    app.sweep_after("25h").await;
    app.count().await;

    let roads = app.scoped(Issues, Role::Staff, "roads").await;
    assert_eq!(attention(&roads, Issues).await["Open for my teams"], 1);
    let charts = roads.get("/manage/issues/overview").await.json["charts"].take();
    assert_eq!(each(&charts, "/id"), ["weeks", "team"]);
    assert_eq!(csv(&roads, Issues, "weeks").await.lines().last(), Some("2026-06-08,1,0"));
    assert_eq!(
        Vec::from_iter(csv(&roads, Issues, "team").await.lines().skip(1)),
        ["'=Roads,1,0,,"]
    );
    let gas = app.scoped(Locate, Role::Staff, "GAS").await;
    assert_eq!(Vec::from_iter(csv(&gas, Locate, "member").await.lines().skip(1)), ["GAS,1,1,0"]);
    let supplier = app.scoped(Repairs, Role::Staff, "ZZZ").await;
    assert_eq!(supplier.get("/manage/repairs/overview").await.is(200).json["charts"], json!([]));
}

#[tokio::test]
async fn a_citys_open_page_is_off_until_it_is_chosen_and_counts_only_public_reports() {
    let app = TestApp::new().await;
    app.anyone().get("/open311/figures").await.is(404);
    app.set::<issues::Configuration>(json!({"publishFigures": true})).await;
    let staff = app.staff(Issues);
    for (code, kind) in [("shelter", "blackbox"), ("noise", "realtime")] {
        let service = json!({"service_code": code, "service_name": code, "type": kind});
        staff.post("/manage/issues/services", &service).await.is(201);
        app.send_request(json!({"service_code": code})).await;
    }
    app.count().await;
    let published = async || app.anyone().get("/open311/figures").await.is(200).text;
    assert!(published().await.contains("noise") && !published().await.contains("shelter"));
    assert!(csv(&staff, Issues, "service").await.contains("shelter,1,0"));
    let table = app.anyone().get("/open311/figures?chart=service").await.is(200).text;
    assert!(table.contains("noise,1,0") && !table.contains("shelter"), "{table}");

    staff.patch("/manage/issues/services/noise", &json!({"type": "blackbox"})).await.is(200);
    assert!(!published().await.contains("noise"));
    app.count().await;
    assert!(published().await.contains("Pothole") && !published().await.contains("noise"));
}
