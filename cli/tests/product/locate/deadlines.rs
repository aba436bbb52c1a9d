use locate::Settings;
use serde_json::{Value, json};
use store::Service::Locate;

use crate::app::{TestApp, each, with};
use crate::receiver::Receiver;

async fn with_webhook() -> (TestApp, Receiver) {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    app.set::<Settings>(receiver.as_webhook()).await;
    (app, receiver)
}

async fn lates(app: &TestApp, number: &str) -> Vec<Value> {
    let history = app.history(number).await.into_iter();
    history
        .filter(|entry| entry["action"] == "LATE")
        .map(|entry| entry["parties"].clone())
        .collect()
}

#[tokio::test]
async fn sweeps_that_repeat_or_race_write_one_late_and_one_event() {
    let (app, receiver) = with_webhook().await;
    app.take_in(&app.ticket("T")).await.unwrap();
    app.respond("T", "WAT", "Water", "MARKED").await;
    app.respond("T", "GAS", "Gas", "PARTIAL").await;
    app.sweep_after("23h").await;
    assert!(lates(&app, "T").await.is_empty());
    app.advance("2h");
    tokio::join!(app.sweep_after("0s"), app.sweep_after("0s"));
    app.sweep_after("1h").await;
    let parties = json!([{"member": "GAS", "facilities": ["Gas"]}, {"member": "WAT", "facilities": ["Sewer"]}]);
    assert_eq!(lates(&app, "T").await, [parties]);
    assert_eq!(app.states("T").await, ["PARTIAL", "MARKED", "LATE"]);
    assert_eq!(each(&receiver.events("T").into(), "/data/outstanding"), [json!(["GAS", "WAT"])]);
}

#[tokio::test]
async fn no_late_is_written_for_a_ticket_that_is_done_cancelled_or_was_past_due_at_intake() {
    let app = TestApp::new().await;
    app.take_in(&with(app.ticket("PAST"), json!({"timeline": {"responseDue": app.in_hours(-1)}})))
        .await
        .unwrap();
    for number in ["DONE", "CANCELLED", "EXTENDED"] {
        app.take_in(&app.ticket(number)).await.unwrap();
    }
    app.mark_all("DONE").await;
    app.staff(Locate).act("/manage/locate/tickets/CANCELLED", "cancel", json!({})).await.is(204);
    app.take_in(&with(
        app.ticket("EXTENDED"),
        json!({"timeline": {"responseDue": app.in_hours(40)}}),
    ))
    .await
    .unwrap();
    app.sweep_after("25h").await;
    assert!(!json!(app.items(Locate).await).to_string().contains(r#""action":"LATE""#));
    let overdue = app.staff(Locate).get("/manage/locate/tickets?overdue=true").await.is(200);
    assert_eq!(overdue.items("ticketNumber"), ["DEMO-1001", "PAST"]);
}

#[tokio::test]
async fn the_webhook_hears_of_overdue_complete_and_reopened_in_sequence() {
    let (app, receiver) = with_webhook().await;
    app.take_in(&app.ticket("T")).await.unwrap();
    app.sweep_after("25h").await;
    app.drain().await;
    app.mark_all("T").await;
    app.drain().await;
    app.staff(Locate)
        .act("/manage/locate/tickets/T", "remark", json!({"members": ["gas"]}))
        .await
        .is(204);
    app.drain().await;
    assert_eq!(app.states("T").await, ["REMARK", "MARKED", "MARKED"]);
    let events = Value::from(receiver.events("T"));
    assert_eq!(each(&events, "/type"), ["ticket.overdue", "ticket.complete", "ticket.reopened"]);
    assert_eq!(each(&events, "/sequence"), [1, 2, 3]);
}

#[tokio::test]
async fn a_remark_names_members_of_the_ticket_and_may_set_a_new_deadline() {
    let app = TestApp::new().await;
    let remark = |input| app.staff(Locate).act("/manage/locate/tickets/DEMO-1003", "remark", input);
    let refused =
        remark(json!({"members": ["GAS01", "NONE"], "responseDue": "2001-01-01"})).await.is(400);
    assert_eq!(each(&refused.json["messages"], "/context"), ["members.1", "responseDue"]);
    remark(json!({"members": ["GAS01"], "responseDue": app.in_hours(2)})).await.is(204);
    app.sweep_after("3h").await;
    assert_eq!(app.states("DEMO-1003").await, ["LATE", "CLEAR"]);
    app.advance("700h");
    remark(json!({})).await.is(409);
}

#[tokio::test]
async fn a_members_rate_counts_the_deadlines_that_it_met() {
    let app = TestApp::new().await;
    for number in ["A", "B"] {
        app.take_in(&app.ticket(number)).await.unwrap();
    }
    app.mark_all("A").await;
    app.respond("B", "GAS", "Gas", "CLEAR").await;
    app.respond("B", "WAT", "Water", "CLEAR").await;
    app.advance("25h");
    app.respond("B", "WAT", "Sewer", "CLEAR").await;
    app.sweep_after("0s").await;
    let report =
        |query: String| app.staff(Locate).get(&format!("/manage/locate/on-time-rates{query}"));
    let rates = json!([
        {"member": "GAS", "due": 2, "onTime": 2, "rate": 1.0},
        {"member": "WAT", "due": 2, "onTime": 1, "rate": 0.5},
    ]);
    assert_eq!(report(String::new()).await.is(200).json["members"], rates);
    assert_eq!(
        report(format!("?to={}", app.in_hours(-2))).await.is(200).json["members"],
        json!([])
    );
    report("?from=2027-02-02&to=2027-02-01".to_owned()).await.is(400);
}

#[tokio::test]
async fn a_webhooks_secret_is_written_but_never_read_back() {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    let (staff, settings) = (app.staff(Locate), "/manage/locate/settings");
    staff.patch(settings, &json!({"webhook": {"url": receiver.url}})).await.is(400);
    staff
        .patch(
            settings,
            &with(receiver.as_webhook(), json!({"webhook": {"url": "https://10.0.0.1/"}})),
        )
        .await
        .is(400);
    let written = staff
        .patch(settings, &receiver.as_webhook())
        .header("accept", "application/hal+json")
        .await
        .is(200);
    assert_eq!(written.json["webhook"], json!({"url": format!("{}/", receiver.url)}));
    staff.request("PUT", settings).json(&written.json).await.is(200);
    app.respond("DEMO-1001", "GAS01", "Gas", "MARKED").await;
    app.drain().await;
    assert_eq!(receiver.events("DEMO-1001").len(), 1);
}

#[tokio::test]
async fn cancelling_withdraws_news_that_has_not_arrived() {
    let (app, receiver) = with_webhook().await;
    app.respond("DEMO-1001", "GAS01", "Gas", "MARKED").await;
    app.staff(Locate).act("/manage/locate/tickets/DEMO-1001", "cancel", json!({})).await.is(204);
    app.sweep_after("1m").await;
    assert_eq!(each(&receiver.events("DEMO-1001").into(), "/type"), ["ticket.stopped"]);
}
