//! Tickets on their way to members.

use axum::Router;
use axum::http::StatusCode;
use serde_json::{Value, json};
use store::Service::Locate;

use crate::app::{TestApp, each, logs, with};
use crate::cloud::{Fault, Weather};
use crate::receiver::Receiver;

impl TestApp {
    pub(crate) async fn list_member(&self, code: &str, details: Value) {
        let member = with(json!({"name": format!("{code} Company")}), details);
        let request = self.staff(Locate).request("PUT", &format!("/manage/locate/members/{code}"));
        let answer = request.json(&member).await;
        assert!(answer.status < 300, "{answer:?}");
    }

    /// One field of the pushes that a query finds.
    async fn pushes(&self, query: &str, field: &str) -> Vec<Value> {
        let url = format!("/manage/locate/pushes?_num=200&{query}");
        self.staff(Locate).get(&url).await.is(200).items(field)
    }

    async fn push(&self, ticket: &Value) {
        self.take_in(ticket).await.unwrap();
        self.drain().await;
    }
}

impl Receiver {
    /// One field of the header of each ticket that it has been sent.
    fn headers(&self, field: &str) -> Vec<Value> {
        let documents = self.received().into_iter().map(|it| it.body.parse::<Value>().unwrap());
        documents.map(|mut document| document["header"][field].take()).collect()
    }
}

#[tokio::test]
async fn each_revision_remark_and_cancellation_is_pushed_signed_and_numbered() {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    let webhook = &receiver.as_webhook()["webhook"];
    app.list_member("GAS", json!({"webhookUrl": receiver.url, "webhookSecret": webhook["secret"]}))
        .await;
    let first = app.ticket("T");
    for ticket in [&first, &first, &with(first.clone(), json!({"header": {"ticketVersion": 2}}))] {
        app.push(ticket).await;
    }
    app.respond("T", "WAT", "Water", "MARKED").await;
    app.respond("T", "GAS", "Gas", "MARKED").await;
    for action in ["remark", "cancel"] {
        app.staff(Locate).act("/manage/locate/tickets/T", action, json!({})).await.is(204);
        app.drain().await;
    }
    app.push(&with(app.ticket("OLD"), json!({"timeline": {"expiresOn": app.in_hours(-1)}}))).await;
    assert_eq!(receiver.headers("sequence"), [1, 2, 3, 4]);
    assert_eq!(receiver.headers("action")[3], "Cancel");
    assert_eq!(receiver.headers("memberIds")[0], json!(["GAS"]));
    assert_eq!(receiver.signed().len(), 4);
    let member = app.staff(Locate).get("/manage/locate/members/GAS").await.is(200);
    assert!(!member.text.contains(webhook["secret"].as_str().unwrap()));

    // Numbers begin again each day.
    app.advance("24h");
    app.push(&app.ticket("U")).await;
    let audit = async |query| {
        app.client(Locate).get(&format!("/members/GAS/audit{query}")).await.is(200).json["pushes"]
            .take()
    };
    assert_eq!(each(&audit("?day=2026-06-10").await, "/sequence"), [1, 2, 3, 4]);
    let today = audit("").await;
    assert_eq!(
        (each(&today, "/sequence"), each(&today, "/ticket")),
        (vec![1.into()], vec!["U".into()])
    );
}

#[tokio::test]
async fn a_ticket_with_150_members_reaches_all_although_some_receivers_are_down() {
    let app = TestApp::new().await;
    let (up, down) = (Receiver::start().await, Receiver::start().await);
    down.answer(Some(503));
    let mut members = Vec::new();
    for number in 0..150 {
        let (code, receiver) = (format!("M{number}"), if number % 10 == 0 { &down } else { &up });
        app.list_member(&code, json!({"webhookUrl": receiver.url})).await;
        members.push(super::member(&code, &["Fibre"]));
    }
    app.push(&with(app.ticket("T"), json!({"memberList": members}))).await;
    // The worker leaves to the sweeper what it cannot start within seconds.
    app.sweep_after("0s").await;
    app.sweep_after("0s").await;
    assert_eq!(up.received().len(), 135);
    let missing = app.pushes("ticket=T&received=false", "member").await;
    assert!(
        missing.len() == 15 && missing.iter().all(|code| code.as_str().unwrap().ends_with('0'))
    );
    down.answer(Some(200));
    app.sweep_after("15m").await;
    assert_eq!(app.pushes("ticket=T&received=true", "member").await.len(), 150);
    assert_eq!(up.received().len(), 135);
}

#[tokio::test]
async fn a_push_that_is_retried_after_a_cancellation_carries_the_cancellation() {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    app.list_member("GAS", json!({"webhookUrl": receiver.url})).await;
    receiver.answer(Some(500));
    app.push(&app.ticket("T")).await;
    receiver.answer(Some(200));
    app.push(&with(app.ticket("T"), json!({"header": {"ticketVersion": 2, "action": "Cancel"}})))
        .await;
    app.sweep_after("1m").await;
    assert_eq!(receiver.headers("sequence"), [1, 2, 1]);
    assert_eq!(receiver.headers("action"), ["New", "Cancel", "Cancel"]);
}

#[tokio::test]
async fn a_refusal_is_final_and_a_receiver_that_asks_for_time_gets_it() {
    let app = TestApp::new().await;
    let errors = json!({"errorList": [{"error": "INVALID_FIELD", "field": "workSite.place", "message": "Dee Spade"}]});
    let refuse = async move || (StatusCode::CONFLICT, errors.to_string());
    let put_off = async || (StatusCode::TOO_MANY_REQUESTS, [("retry-after", "300")]);
    let routes = Router::new().route("/GAS", axum::routing::post(refuse)).fallback(put_off);
    let url = crate::stack::aws::serve(routes).await;
    for code in ["GAS", "WAT"] {
        app.list_member(code, json!({"webhookUrl": format!("{url}/{code}")})).await;
    }
    app.push(&app.ticket("T")).await;
    assert_eq!(app.pushes("ticket=T", "status").await, ["failed", "waiting"]);
    let reason = app.pushes("member=GAS", "reason").await[0].to_string();
    assert!(
        reason.contains("409, INVALID_FIELD workSite.place") && !reason.contains("Dee"),
        "{reason}"
    );
    let list = app.staff(Locate).get("/manage/locate/pushes?ticket=T").await.is(200).json;
    let [gas, water] = [0, 1].map(|n| list["_links"]["item"][n]["href"].as_str().unwrap());
    for (pause, attempts) in [("4m", 1), ("2m", 2)] {
        app.sweep_after(pause).await;
        assert_eq!(app.staff(Locate).get(water).await.json["attempts"], attempts);
    }
    app.sweep_after("24h").await;
    assert_eq!(app.pushes("ticket=T", "status").await, ["failed", "failed"]);

    let mended = Receiver::start().await;
    app.list_member("GAS", json!({"webhookUrl": mended.url})).await;
    app.staff(Locate).act(gas, "resend", json!({})).await.is(204);
    app.drain().await;
    app.sweep_after("1m").await;
    assert_eq!(mended.headers("ticketNumber"), ["T"]);
}

#[tokio::test]
async fn an_emergency_that_reaches_nobody_raises_the_alarm_at_the_first_failure() {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    receiver.answer(Some(503));
    app.list_member("GAS", json!({"webhookUrl": receiver.url})).await;
    app.push(&app.ticket("CALM")).await;
    app.push(&with(app.ticket("BURST"), json!({"header": {"standardType": "Emergency"}}))).await;
    let logs = logs();
    let errors = |ticket: &str| {
        logs.lines().filter(|it| it.contains("ERROR") && it.contains(ticket)).count()
    };
    // GAS is down, and WAT is not listed.
    assert_eq!((errors("BURST"), errors("CALM")), (2, 0));
    assert_eq!(app.pushes("ticket=BURST", "status").await, ["waiting", "unaddressed"]);
}

#[tokio::test]
async fn a_member_without_software_gets_a_readable_email_and_the_next_day_an_audit() {
    const DESK: &str = "locates@gas.example";
    let app = TestApp::new().await;
    app.list_member("GAS", json!({"ticketEmail": DESK})).await;
    let marking = |words| json!({"markingInformation": {"markingInstructions": words}});
    app.push(&with(app.ticket("T"), marking("The <b>north</b> verge"))).await;
    let revised = with(app.ticket("T"), json!({"header": {"ticketVersion": 2}}));
    app.push(&with(revised, marking("Both verges"))).await;
    let emails = app.inbox(DESK).await;
    assert!(emails[0]["text"].to_string().contains("The <b>north</b> verge"));
    assert!(!emails[0]["html"].to_string().contains("<b>north"));
    assert!(emails[1]["text"].to_string().contains("Was: The <b>north"));
    assert_eq!(app.pushes("member=GAS", "status").await, ["delivered"; 2]);
    app.sweep_after("24h").await;
    assert_eq!(
        app.subjects(DESK).await,
        ["New ticket T (GAS #1)", "Revised ticket T (GAS #2)", "Tickets for GAS on 2026-06-10"]
    );
    assert!(app.inbox(DESK).await[2]["text"].to_string().contains("#2 T: Delivered"));
}

#[tokio::test]
async fn a_ticket_whose_email_bounces_is_shown_as_not_received() {
    const DESK: &str = "locates@gas.example";
    let app = TestApp::new().await;
    app.list_member("GAS", json!({"ticketEmail": DESK})).await;
    app.push(&app.ticket("T")).await;
    let bounce = json!({"eventType": "Bounce", "bounce": {"bounceType": "Permanent", "bouncedRecipients": [{"emailAddress": DESK}]}});
    app.feed_back(DESK, bounce).await;
    app.drain().await;
    assert_eq!(app.pushes("member=GAS", "status").await, ["failed"]);
}

#[tokio::test]
async fn a_ticket_is_pushed_under_one_number_whichever_store_call_fails() {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    app.list_member("GAS", json!({"webhookUrl": receiver.url})).await;
    let ticket =
        |number: &str| with(app.ticket(number), json!({"memberList": [{"memberId": "GAS"}]}));
    app.drain().await;
    app.take_in(&ticket("T")).await.unwrap();
    let (_, calls) = app.cloud.watch(app.drain()).await;
    let faults = (0..calls.len())
        .flat_map(|call| [Fault::ServerError, Fault::LostReply].map(|it| (call, it)));
    for (count, (call, fault)) in faults.enumerate() {
        let number = format!("T{count}");
        app.take_in(&ticket(&number)).await.unwrap();
        app.cloud.state().weather = Weather::at(call, fault, usize::MAX);
        app.drain().await;
        app.cloud.state().weather = Weather::default();
        app.sweep_after("1m").await;
        app.sweep_after("1m").await;
        assert_eq!(receiver.headers("ticketNumber").pop().unwrap(), number, "call {call}");
        assert_eq!(receiver.headers("sequence").pop().unwrap(), count + 2, "call {call}");
    }
}

#[tokio::test]
async fn members_hear_of_whatever_they_owe_and_of_damage_holds_and_replacements() {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    app.list_member("GAS", json!({"webhookUrl": receiver.url})).await;
    let aged = |number, due| {
        let timeline = json!({"legalOn": app.in_hours(-900), "responseDue": app.in_hours(due), "expiresOn": null});
        with(app.ticket(number), json!({"timeline": timeline}))
    };
    let expired =
        with(app.ticket("EXPIRED"), json!({"timeline": {"expiresOn": app.in_hours(-24)}}));
    let previous = json!([{"groupName": "links", "fieldList": [{"fieldName": "previousTicketNumber", "value": "T"}]}]);
    let correction = json!({"header": {"standardType": "Correction"}, "memberList": [{"memberId": "WAT"}], "customFieldGroupList": previous});
    for ticket in [
        aged("PAST", -900),
        aged("OWED", 24),
        expired.clone(),
        with(expired, json!({"header": {"ticketVersion": 2, "standardType": "Damage"}})),
        app.ticket("T"),
        with(
            app.ticket("T"),
            json!({"header": {"ticketVersion": 2}, "timeline": {"legalOn": "unreadable"}}),
        ),
        with(app.ticket("U"), correction),
    ] {
        app.staff(Locate).post("/manage/locate/tickets", &ticket).await;
        app.drain().await;
    }
    assert_eq!(receiver.headers("ticketNumber"), ["OWED", "EXPIRED", "T", "T", "T"]);
    assert!(receiver.received()[4].body.contains(r#""Replaced by","type":"String","value":"U""#));
}
