use locate::Settings;
use serde_json::{Value, json};
use store::Service::Locate;

use super::{answer, member};
use crate::app::{TestApp, each, with};
use crate::receiver::Receiver;
use crate::request::race;

fn members(count: usize) -> Value {
    json!({"memberList": (0..count).map(|n| member(&format!("M{n}"), &["Pipe"])).collect::<Value>()})
}

#[tokio::test]
async fn forty_members_at_once_are_all_recorded_and_complete_the_ticket_once() {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    app.set::<Settings>(receiver.as_webhook()).await;
    app.take_in(&with(app.ticket("T"), members(40))).await.unwrap();
    let respond =
        |n| app.client(Locate).post("/response", &answer("T", &format!("M{n}"), "Pipe", "MARKED"));
    assert_eq!(race((0..40).map(respond)).await, [204; 40]);
    assert_eq!(
        (app.history("T").await.len(), &app.status("T").await["clearToDig"]),
        (40, &json!(true))
    );
    app.drain().await;
    let events: Vec<_> = receiver
        .events("T")
        .iter()
        .map(|event| json!([event["type"], event["sequence"]]))
        .collect();
    assert_eq!(events, [json!(["ticket.complete", 1])]);
}

#[tokio::test]
async fn a_ticket_with_a_hundred_members_and_two_thousand_entries_works() {
    let app = TestApp::new().await;
    let answers: Value = (1..=20)
        .map(|h| json!({"responseDate": app.in_hours(-h), "responseCode": "DELAYED"}))
        .collect();
    let history: Value = (0..100).map(|n| json!({"memberId": format!("M{n}"), "facilityTypeList": ["Pipe"], "responseList": answers})).collect();
    let ticket = with(with(app.ticket("T"), members(100)), json!({"responseHistory": history}));
    app.staff(Locate).post("/manage/locate/tickets", &ticket).await.is(201);
    assert_eq!(app.outstanding("M99").await, ["T"]);
    app.respond("T", "M99", "Pipe", "CLEAR").await;
    app.sweep_after("25h").await;
    assert_eq!(app.status("T").await["reasons"].as_array().unwrap().len(), 99);

    let (mut rows, mut next) = (0, json!("/tickets/T/responses?limit=500"));
    while let Some(url) = next.as_str() {
        let page = app.client(Locate).get(url).await.is(200).json;
        (rows, next) = (rows + page["responses"].as_array().unwrap().len(), page["next"].clone());
    }
    assert_eq!(rows, 2000 + 1 + 99);
    app.staff(Locate)
        .get("/manage/locate/tickets/T")
        .header("accept", "application/pdf")
        .await
        .is(200);
    app.staff(Locate).act("/manage/locate/tickets/T", "cancel", json!({})).await.is(204);
    assert!(app.outstanding("M0").await.is_empty());
}

#[tokio::test]
async fn a_batch_of_a_thousand_is_answered_whole() {
    let app = TestApp::new().await;
    for number in 0..20 {
        app.take_in(&app.ticket(&number.to_string())).await.unwrap();
    }
    let entry = |n: usize| {
        with(
            answer(&(n % 20).to_string(), "GAS", "Gas", "PARTIAL"),
            json!({"comment": n.to_string()}),
        )
    };
    let batch = json!({"responses": (0..1000).map(entry).collect::<Value>()});
    let results = app.client(Locate).post("/response/batch", &batch).await.is(200).json;
    assert_eq!(each(&results["responses"], "/result"), ["accepted"; 1000]);
    let comments: Vec<_> = (7..1000).step_by(20).map(|n| n.to_string()).collect();
    assert_eq!(each(&app.history("7").await.into(), "/comment"), comments);
}

#[tokio::test]
async fn the_largest_ticket_that_the_limits_allow_can_be_answered_in_full() {
    let app = TestApp::new().await;
    let long = |n: usize, length| format!("{n:é>length$}");
    let listed = |n| {
        with(
            member(&long(n, 40), &[&long(0, 60), &long(1, 60)]),
            json!({"memberName": long(n, 100)}),
        )
    };
    app.take_in(&with(
        app.ticket("T"),
        json!({"memberList": (0..150).map(listed).collect::<Value>()}),
    ))
    .await
    .unwrap();
    let references: Value =
        (0..20).map(|n| json!({"value": format!("https://example.org/{n}")})).collect();
    let details = json!({"facilities": [long(0, 60), long(1, 60)], "comment": "c", "references": references, "locatedWkt": "POINT(1 2)"});
    let batch: Value =
        (0..150).map(|n| with(answer("T", &long(n, 40), "", "MARKED"), details.clone())).collect();
    let results =
        app.client(Locate).post("/response/batch", &json!({"responses": batch})).await.is(200).json;
    assert_eq!(each(&results["responses"], "/result"), ["accepted"; 150]);
    assert_eq!(app.status("T").await["clearToDig"], true);
}
