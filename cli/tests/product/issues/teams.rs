//! Routing, staff's lists, and what a team can reach.

use base64::prelude::{BASE64_STANDARD, Engine};
use civicline::Engine as Store;
use issues::Configuration;
use serde_json::{Value, json};
use store::Role::Staff;
use store::Service::Issues;

use super::photo;
use crate::app::{TestApp, with};
use crate::receiver::Receiver;
use crate::request::Caller;

const LIST: &str = "/manage/issues/issues";
const CREW: &str = "crew@example.org";

fn path(id: &str) -> String {
    format!("{LIST}/{id}")
}

/// Potholes in the north go to one team, other potholes to a second, and nothing else to any.
async fn city() -> TestApp {
    let app = TestApp::new().await;
    let teams =
        json!({"north": {"name": "Roads North"}, "roads": {"name": "Roads", "email": CREW}});
    let routing = json!([
        {"team": "north", "services": ["pothole"], "districts": ["north"]},
        {"team": "roads", "services": ["POTHOLE", "shelter"]},
    ]);
    app.set::<Configuration>(json!({"teams": teams, "routing": routing})).await;
    let staff = app.staff(Issues);
    staff.patch("/manage/issues/services/pothole", &json!({"target_days": 2})).await.is(200);
    let shelter = json!({"service_code": "shelter", "service_name": "Shelter", "type": "blackbox"});
    staff.post("/manage/issues/services", &shelter).await.is(201);
    app
}

async fn listed(caller: &Caller, query: &str) -> Vec<Value> {
    caller.get(&format!("{LIST}?{query}")).await.is(200).items("id")
}

async fn public(app: &TestApp, id: &str) -> Value {
    app.anyone().get(&format!("/open311/v2/requests/{id}.json")).await.is(200).json[0].take()
}

#[tokio::test]
async fn the_first_rule_that_fits_gives_the_agency_and_the_service_gives_the_expected_time() {
    let app = city().await;
    // It is Wednesday 10 June in Los Angeles, so two working days end on Friday.
    let friday = json!("2026-06-13T06:59:59Z");
    for (change, agency, expected) in [
        (json!({"lat": 37.41}), json!("Roads North"), &friday),
        (json!({}), json!("Roads"), &friday),
        (
            json!({"lat": null, "long": null, "address_string": "300 foundry st"}),
            json!("Roads North"),
            &friday,
        ),
        (json!({"lat": null, "long": null, "address_string": "Nowhere"}), json!("Roads"), &friday),
        (json!({"service_code": "graffiti"}), Value::Null, &Value::Null),
    ] {
        let shown = public(&app, &app.send_request(change).await).await;
        assert_eq!(
            (&shown["agency_responsible"], &shown["expected_datetime"]),
            (&agency, expected)
        );
    }
    let wrong = json!({"routing": [{"team": "nobody"}]});
    let refused = app.staff(Issues).patch("/manage/issues/settings", &wrong).await.is(400);
    assert!(refused.text.contains("routing.0.team"), "{refused:?}");
}

#[tokio::test]
async fn a_team_is_told_by_email_and_webhook_and_learns_nothing_private_by_email() {
    let (app, receiver) = (city().await, Receiver::start().await);
    app.set::<Configuration>(json!({"teams": {"north": receiver.as_webhook()}})).await;
    // The secret survives a change that leaves it out, and is never shown.
    let settings = app
        .staff(Issues)
        .patch("/manage/issues/settings", &json!({"name": "A"}))
        .header("accept", "application/hal+json");
    assert!(settings.await.is(200).json["teams"]["north"]["webhook"].get("secret").is_none());

    let id = app
        .send_request(json!({"lat": 37.41, "description": "By the mill", "last_name": "Voss"}))
        .await;
    app.drain().await;
    app.staff(Issues).act(&path(&id), "assign", json!({"team": "ROADS"})).await.is(204);
    app.drain().await;
    let teams = receiver.events(&id).into_iter().map(|it| json!([it["type"], it["data"]["team"]]));
    assert_eq!(
        Value::from_iter(teams),
        json!([["issue.assigned", "north"], ["issue.assigned", "roads"]])
    );
    app.send_request(json!({"service_code": "shelter", "description": "In the doorway"})).await;
    let inbox = app.inbox(CREW).await;
    assert_eq!(inbox[0]["subject"], format!("For your team: report {id}, Pothole"));
    let text = inbox[0]["text"].as_str().unwrap();
    assert!(
        text.contains("By the mill") && text.contains(&format!("/console#{}\n", path(&id))),
        "{text}"
    );
    let all = json!(inbox).to_string();
    assert!(inbox.len() == 2 && !all.contains("Voss") && !all.contains("doorway"), "{all}");
    app.set_status(&id, "fixed").await;
    assert_eq!(app.inbox(CREW).await.len(), 2);
    app.post_update(&app.client(Issues), &id, "reopen", json!({})).await.is(201);
    assert_eq!(app.inbox(CREW).await.len(), 3);
}

#[tokio::test]
async fn a_report_moves_through_the_lists() {
    let app = city().await;
    let (staff, crew) = (app.staff(Issues), app.scoped(Issues, Staff, "roads").await);
    let id = app.send_request(json!({"service_code": "graffiti"})).await;
    let lists = async || {
        let mut found = Vec::new();
        for name in ["unassigned", "myTeams", "mine", "overdue"] {
            let caller = if name == "unassigned" { &staff } else { &crew };
            found.extend(
                listed(caller, &format!("{name}=true")).await.contains(&json!(id)).then_some(name),
            );
        }
        found
    };
    assert_eq!(lists().await, ["unassigned"]);
    staff.act(&path(&id), "correct", json!({"serviceCode": "pothole"})).await.is(204);
    assert_eq!(lists().await, ["myTeams"]);
    crew.act(&path(&id), "take", json!({})).await.is(204);
    app.advance("96h");
    assert_eq!(lists().await, ["myTeams", "mine", "overdue"]);
    // Somebody has it, so a correction does not route it again.
    staff
        .act(&path(&id), "correct", json!({"position": {"latitude": 37.41, "longitude": -121.97}}))
        .await
        .is(204);
    app.set_status(&id, "fixed").await;
    assert_eq!(lists().await, ["myTeams"]);
    app.set_status(&id, "reopen").await;
    staff.act(&path(&id), "assign", json!({})).await.is(204);
    assert_eq!(lists().await, ["unassigned"]);
    assert_eq!(public(&app, &id).await["agency_responsible"], Value::Null);
    staff.act(&path(&id), "hide", json!({})).await.is(204);
    assert_eq!(lists().await.len(), 0);
}

#[tokio::test]
async fn a_team_reaches_only_its_own_reports_on_any_route() {
    let app = city().await;
    let (own, other) =
        (app.scoped(Issues, Staff, "roads").await, app.scoped(Issues, Staff, "north").await);
    let form =
        json!({"service_code": "shelter", "address_string": "Elm Row", "description": "A doorway"});
    let sent = app
        .client(Issues)
        .request("POST", super::REQUESTS)
        .multipart(&form, Some(("media", &photo(1))));
    let sent = sent.await.is(201).json[0].take();
    let (id, media) =
        (sent["service_request_id"].as_str().unwrap(), sent["media_url"].as_str().unwrap());
    app.set_status(id, "planned").await;
    app.drain().await;
    for (caller, is_theirs) in [(&own, true), (&other, false)] {
        for target in [
            path(id),
            path(id) + "/updates",
            format!("/open311/v2/requests/{id}.json"),
            media.to_owned(),
        ] {
            assert_eq!(caller.get(&target).await.status == 200, is_theirs, "{target}");
        }
        for query in ["", "q=doorway", "team=roads", "hidden=true", "serviceCode=shelter"] {
            assert_eq!(listed(caller, query).await == [id], is_theirs, "{query}");
        }
        let updates = caller.get(&format!("{}?service_request_id={id}", super::UPDATES)).await;
        assert_eq!(updates.text.contains(id), is_theirs);
        assert_eq!(app.post_update(caller, id, "open", json!({})).await.status == 201, is_theirs);
    }
    app.post_update(&other, "1001", "closed", json!({})).await.is(403);
    assert_eq!(listed(&app.staff(Issues), "q=DOORWAY+elm").await, [id]);
}

#[tokio::test]
async fn one_action_on_many_does_what_it_can_once_and_names_the_rest() {
    let app = city().await;
    let crew = app.scoped(Issues, Staff, "roads").await;
    let ids = [app.send_request(json!({})).await, app.send_request(json!({})).await];
    let input = json!({"ids": [ids[0], ids[1], ids[1], "1002", "none"], "reply": "scheduled", "note": "On Monday."});
    for _ in 0..2 {
        let report =
            crew.act(LIST, "reply", input.clone()).header("idempotency-key", "k").await.is(200);
        assert_eq!(report.json["outcome"], "warning");
        assert!(
            report.text.contains("1002 was left as it is") && report.text.contains("none was left")
        );
    }
    for id in &ids {
        let notes = crew.get(&(path(id) + "/updates")).await.items("note");
        assert_eq!(
            notes,
            ["Thank you. We have inspected this, and a crew is scheduled.\n\nOn Monday."]
        );
        assert_eq!(crew.get(&path(id)).await.json["detailedStatus"], "action_scheduled");
    }
    crew.act(LIST, "reply", with(input, json!({"ids": ["1002"]}))).await.is(403);
    assert_eq!(public(&app, "1002").await["status_notes"], Value::Null);
}

#[tokio::test]
async fn staff_take_a_report_by_phone_and_close_it_with_a_photo() {
    let app = city().await;
    app.set::<Configuration>(json!({"hold": "reports"})).await;
    let (staff, caller) = (app.staff(Issues), json!({"email": "ola@example.org"}));
    let call = json!({"serviceCode": "pothole", "description": "Deep", "address": "22 Kestrel Way", "reporter": caller, "notify": "email"});
    let refused = staff
        .post(LIST, &with(call.clone(), json!({"address": null, "notify": "text"})))
        .await
        .is(400);
    assert_eq!(refused.json["messages"].as_array().unwrap().len(), 2, "{refused:?}");
    let made = staff.post(LIST, &call).await.is(201);
    let (url, id) = (made.header("location"), made.header("location").rsplit('/').next().unwrap());
    assert_eq!(public(&app, id).await["long"], -121.9768);
    staff
        .act(url, "change-status", json!({"status": "fixed", "photo": "bm90IGEgcGhvdG8="}))
        .await
        .is(400);
    let input = json!({"status": "fixed", "photo": BASE64_STANDARD.encode(photo(2))});
    staff.act(url, "change-status", input).await.is(204);
    let updates =
        app.anyone().get(&format!("{}?service_request_id={id}", super::UPDATES)).await.json;
    app.anyone().get(updates[0]["media_url"].as_str().unwrap()).await.is(200);
    assert_eq!(
        app.subjects("ola@example.org").await,
        [format!("We have your report {id}"), format!("Report {id}: Fixed")]
    );
}

#[tokio::test]
async fn an_import_takes_the_team_that_it_names_tells_nobody_and_undoes_no_assignment() {
    let app = city().await;
    let row = json!({"service_request_id": "a#1", "service_code": "pothole", "requested_datetime": "2026-01-05", "agency_responsible": "ROADS"});
    app.import(row.clone()).await;
    assert_eq!(listed(&app.staff(Issues), "team=roads").await, ["a#1"]);
    assert_eq!(app.inbox(CREW).await.len(), 0);
    app.staff(Issues).act(LIST, "assign", json!({"ids": ["A#1"], "team": "north"})).await.is(200);
    app.import(with(row, json!({"description": "Wider"}))).await;
    assert_eq!(
        app.staff(Issues).get(&format!("{LIST}?team=north")).await.items("agency"),
        ["Roads North"]
    );
}

#[tokio::test]
async fn the_sweeper_brings_reports_of_format_1_into_the_lists() {
    let app = TestApp::without_demo(Store::in_memory().await.unwrap()).await;
    app.store_format_1(Issues).await;
    let staff = app.key(Issues, Staff, |_| ()).await;
    staff.get(&format!("{LIST}?unassigned=true")).await.is(409);
    app.sweep_after("1m").await;
    let all = staff.get(&format!("{LIST}?status=Open")).await.is(200);
    let shown =
        all.items("id").into_iter().zip(all.items("visibility")).filter(|(_, it)| it != "hidden");
    let open = Vec::from_iter(shown.map(|(id, _)| id));
    assert!(open.len() > 1);
    assert_eq!(listed(&staff, "unassigned=true").await, open);
}
