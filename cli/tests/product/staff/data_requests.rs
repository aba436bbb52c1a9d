use civicline::Engine;
use serde_json::{Value, json};
use store::Service::{self, Issues, Locate, Repairs};

use crate::app::{TestApp, each, with};
use crate::cloud::{Fault, Snapshot, Weather};
use crate::receiver::Receiver;

impl TestApp {
    /// Opens a data request, and returns its URL and what it shows.
    pub(crate) async fn seek(&self, service: Service, contact: &str) -> (String, Value) {
        let staff = self.staff(service);
        let opened = staff
            .post(&format!("/manage/{service}/data-requests"), &json!({"contact": contact}))
            .await
            .is(201);
        let url = opened.header("location").to_owned();
        (url.clone(), self.finished(service, &url).await)
    }

    /// A request once it has finished. On a slow machine its first turn may not be enough.
    async fn finished(&self, service: Service, url: &str) -> Value {
        self.sweep_after("1s").await;
        let request = self.staff(service).get(url).await.is(200).json;
        assert!(!request["status"].as_str().unwrap().ends_with("ing"), "{request}");
        request
    }

    pub(crate) async fn erase(&self, service: Service, url: &str) -> Value {
        self.staff(service).act(url, "erase", json!({})).await.is(204);
        self.finished(service, url).await
    }

    async fn subject_file(&self, service: Service, url: &str) -> Vec<Value> {
        let file = self.staff(service).get(url).header("accept", "application/jsonl").await.is(200);
        file.text.lines().map(|line| line.parse().unwrap()).collect()
    }
}

#[tokio::test]
async fn a_residents_reports_are_found_exported_and_erased_and_nobody_elses_are() {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    app.set::<issues::Configuration>(json!({"peers": {"county": {"url": receiver.url}}})).await;
    let questions = json!([{"code": "gate", "datatype": "string", "description": "Gate code"}, {"code": "size", "datatype": "string", "description": "Size", "public": true}]);
    let staff = app.staff(Issues);
    staff
        .post(
            "/manage/issues/services",
            &json!({"service_code": "bin", "service_name": "Bin", "attributes": questions}),
        )
        .await
        .is(201);
    let fields = json!({
        "service_code": "bin", "lat": "37.4", "long": "-121.9", "email": "Wren@Example.org", "last_name": "Halloway",
        "description": "Write to wren@example.org, at the blue door", "attribute[gate]": "open-sesame", "attribute[size]": "large",
    });
    let send = || {
        app.client(Issues)
            .request("POST", "/open311/v2/requests")
            .header("idempotency-key", "a")
            .multipart(&fields, Some(("media", &crate::issues::photo(0))))
    };
    let own = send().await.is(201).json[0]["service_request_id"].as_str().unwrap().to_owned();
    app.drain().await;
    staff.act(&format!("/manage/issues/issues/{own}"), "forward", json!({})).await.is(204);
    let neighbours = app.send_request(json!({"email": "k.wren@example.org"})).await;
    let note = json!({"status": "Closed", "note": "Told wren@example.org too"});
    staff.act(&format!("/manage/issues/issues/{neighbours}"), "change-status", note).await.is(204);

    // The forward stays pending, since its receiver is down.
    receiver.answer(Some(503));
    let (url, found) = app.seek(Issues, "WREN@example.org").await;
    assert_eq!(
        each(&found["records"], "/erases"),
        [json!(["reporter", "attributes", "text"]), json!(["text"])]
    );
    assert_eq!(each(&found["records"], "/theirs"), [true, false]);
    assert_eq!(found["records"][0]["photos"].as_array().unwrap().len(), 1);
    let lines = app.subject_file(Issues, &url).await;
    assert_eq!(lines[0]["details"]["issue"]["attributes"]["gate"], json!(["open-sesame"]));
    assert_eq!(
        lines[1],
        json!({"record": format!("issues/{neighbours}"), "mentions": ["Told wren@example.org too"]})
    );

    let erased = app.erase(Issues, &url).await;
    assert_eq!(each(&erased["records"], "/erases"), each(&found["records"], "/erases"));
    assert!(erased["records"][0]["text"].to_string().contains("Write to […], at the blue door"));
    let left = app.everything(Issues).await.to_lowercase().replace("k.wren@", "kept");
    for gone in ["wren@", "wren%40", "halloway", "open-sesame", "word#wren"] {
        assert!(!left.contains(gone), "{gone}");
    }
    assert!(left.contains("keptexample.org") && left.contains("large"));
    // A repeat neither shows the details nor stores them again.
    assert_eq!(send().await.is(201).text, "");
    assert_eq!(app.seek(Issues, "wren@example.org").await.1["count"], 0);
    staff.get(&url).header("accept", "application/jsonl").await.is(409);
    let trail = staff.get(&format!("/manage/issues/audit?record=issues/{own}&action=erase")).await;
    assert_eq!(trail.items("fields"), [json!(["reporter", "attributes", "text"])]);
}

#[tokio::test]
async fn a_tenants_number_goes_from_the_repair_its_notes_its_receipt_and_its_webhook() {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    app.set::<repairs::Settings>(receiver.as_webhook()).await;
    receiver.answer(Some(503));
    let request = with(
        crate::repairs::request(),
        json!({"priority": "E", "problemDescription": "Flood. Ring Zoë on 07700-900-123"}),
    );
    let raise = || app.client(Repairs).post("/v1/repairs", &request).header("idempotency-key", "a");
    let reference = raise().await.is(201).json["repairRequestReference"].take();
    let (_, orders) =
        app.raise(json!({"contact": {"name": "Sam Oru", "telephoneNumber": "07700 900999"}})).await;
    let note = json!({"text": "Key with the neighbour, 07700900123"});
    app.staff(Repairs)
        .act(&format!("/manage/repairs/work-orders/{}", orders[0]), "add-note", note)
        .await
        .is(204);

    let (url, found) = app.seek(Repairs, "+44 7700 900123").await;
    assert_eq!(each(&found["records"], "/erases"), [json!(["contact", "text"]), json!(["text"])]);
    assert!(!Value::from(app.subject_file(Repairs, &url).await).to_string().contains("Sam Oru"));
    // An emergency keeps its contact for as long as it is open.
    let partly = app.erase(Repairs, &url).await;
    assert_eq!(partly["status"], "partly-erased");
    assert_eq!(partly["records"][0]["keptBecause"], "it is an emergency that is still open");
    assert!(app.everything(Repairs).await.contains("Quill"));
    app.staff(Repairs)
        .act(partly["records"][0]["record"].as_str().unwrap(), "cancel", json!({}))
        .await
        .is(204);
    let erased = app.erase(Repairs, &url).await;
    // What is left in the text is shown, and can be redacted.
    assert_eq!(erased["records"][0]["text"], json!(["Flood. Ring Zoë on […]"]));
    app.staff(Repairs)
        .act(erased["records"][0]["record"].as_str().unwrap(), "redact", json!({"words": ["zoe"]}))
        .await
        .is(204);
    let left = app.everything(Repairs).await;
    assert!(
        !["900123", "900-123", "Zoë"].iter().any(|gone| left.contains(gone))
            && left.contains("900999"),
        "{left}"
    );

    let again = raise().await.is(201);
    assert!(again.json["repairRequestReference"] == reference && !again.text.contains("Zoë"));
    receiver.answer(None);
    app.sweep_after("1h").await;
    assert!(receiver.received().last().unwrap().body.contains("Flood. Ring […] on […]"));
}

#[tokio::test]
async fn an_excavators_details_go_from_closed_tickets_and_stay_on_live_ones() {
    let app = TestApp::new().await;
    let excavator = json!({"excavator": {"name": "Oru Digging", "contactList": [{"name": "Sam Oru", "email": "sam@example.org", "phone": "770-555-0177"}]}, "workSite": {"remarks": "Ask for Sam at sam@example.org"}});
    for number in ["LIVE", "OVER"] {
        app.take_in(&with(app.ticket(number), excavator.clone())).await.unwrap();
    }
    app.staff(Locate).act("/manage/locate/tickets/OVER", "cancel", json!({})).await.is(204);
    let (url, found) = app.seek(Locate, "sam@example.org").await;
    assert_eq!(found["count"], 2);
    assert_eq!(
        app.subject_file(Locate, &url).await[0]["details"]["ticket"]["excavator"]["name"],
        "Oru Digging"
    );

    let erased = app.erase(Locate, &url).await;
    assert_eq!(
        each(&erased["records"], "/keptBecause"),
        [json!(null), json!("the ticket is live or on hold")]
    );
    app.staff(Locate)
        .act("/manage/locate/tickets/LIVE", "redact", json!({"words": ["Sam"]}))
        .await
        .is(409);
    app.staff(Locate)
        .act("/manage/locate/tickets/OVER", "redact", json!({"words": ["Sam"]}))
        .await
        .is(204);
    for (number, has_details) in [("LIVE", true), ("OVER", false)] {
        let items = app
            .items(Locate)
            .await
            .into_iter()
            .filter(|item| item["pk"] == format!("ticket#{number}"));
        let text = Value::from_iter(items).to_string();
        assert_eq!(
            ["Sam", "sam@", "0177"].map(|detail| text.contains(detail)),
            [has_details; 3],
            "{number}"
        );
    }
    let over = app.staff(Locate).get("/manage/locate/tickets/OVER").await.is(200).json;
    assert_eq!((&over["cancelled"], &over["clearToDig"]), (&json!(true), &json!(false)));
}

#[tokio::test]
async fn what_the_first_release_stored_is_found_and_erased() {
    let mut app = TestApp::without_demo(Engine::in_memory().await.unwrap()).await;
    app.local.app.allowed_hosts = Default::default();
    let mut repeat = None;
    for line in include_str!("../stored/format-1.jsonl").lines() {
        let line: Value = line.parse().unwrap();
        if let Some((table, item)) = line["item"]["table"].as_str().zip(line["item"].get("item")) {
            let key = ["pk", "sk"].map(|name| item[name]["S"].as_str().unwrap().to_owned());
            app.cloud
                .engine
                .restore(table, &Snapshot::new(), &[(key.into(), item.clone())].into())
                .await;
        }
        if line["exchange"]["target"] == "/v1/repairs" {
            repeat = line["exchange"]["body"].as_str().map(str::to_owned);
        }
    }
    for (service, contact, detail) in
        [(Repairs, "07700 900123", "Quill"), (Locate, "7705550142", "555-0142")]
    {
        let (url, found) = app.seek(service, contact).await;
        assert!(found["count"].as_u64().unwrap() > 1, "{service}");
        if service == Locate {
            app.advance("720h");
        } else {
            for repair in each(&found["records"], "/record") {
                app.staff(service).act(repair.as_str().unwrap(), "cancel", json!({})).await.is(204);
            }
        }
        app.erase(service, &url).await;
        if service == Repairs {
            let request =
                app.client(Repairs).request("POST", "/v1/repairs").body(repeat.take().unwrap());
            assert!(!request.header("idempotency-key", "once").await.is(201).text.contains(detail));
        }
        let records = app.items(service).await.into_iter().filter(|item| item["sk"] != "receipt");
        assert!(!Value::from_iter(records).to_string().contains(detail), "{service}");
    }
}

#[tokio::test]
async fn an_erasure_that_any_fault_stops_is_finished_by_the_sweeper_and_lists_each_record_once() {
    let app = TestApp::new().await;
    for number in 0.. {
        for _ in 0..2 {
            app.raise(json!({})).await;
        }
        let (url, _) = app.seek(Repairs, "07700 900123").await;
        let fault = [Fault::ServerError, Fault::LostReply][number % 2].clone();
        app.cloud.state().weather = Weather::at(number, fault, usize::MAX);
        let (answer, calls) =
            app.cloud.watch(app.staff(Repairs).act(&url, "erase", json!({}))).await;
        app.cloud.state().weather = Weather::default();
        if answer.status != 204 {
            app.staff(Repairs).act(&url, "erase", json!({})).await;
        }
        let erased = app.finished(Repairs, &url).await;
        assert_eq!(
            (&erased["status"], &erased["count"]),
            (&json!("erased"), &json!(2)),
            "call {number}"
        );
        assert!(!app.everything(Repairs).await.contains("Quill"));
        if calls.len() <= number {
            return assert!(number > 20);
        }
    }
}

#[tokio::test]
async fn more_records_than_are_listed_are_all_erased_and_never_exported_as_if_whole() {
    let app = TestApp::new().await;
    for _ in 0..201 {
        app.raise(json!({"workOrders": []})).await;
    }
    let (url, found) = app.seek(Repairs, "07700 900123").await;
    assert_eq!((&found["count"], found["records"].as_array().unwrap().len()), (&json!(201), 200));
    app.staff(Repairs).get(&url).header("accept", "application/jsonl").await.is(409);
    assert_eq!(app.erase(Repairs, &url).await["count"], 201);
    assert!(!app.everything(Repairs).await.contains("Quill"));

    app.advance("841h");
    app.staff(Repairs).get(&url).await.is(404);
}

#[tokio::test]
async fn a_record_that_only_resembles_or_mentions_somebody_is_not_theirs() {
    let app = TestApp::new().await;
    let contact = json!({"name": "Sam Oru", "telephoneNumber": "020 7946 0000 x34", "callbackTime": "or ring 07700 900222"});
    app.raise(json!({"contact": contact})).await;
    assert_eq!(app.seek(Repairs, "020 7946 0000 x12").await.1["count"], 0);
    let (url, found) = app.seek(Repairs, "07700 900222").await;
    assert_eq!(each(&found["records"], "/theirs"), [false]);
    app.erase(Repairs, &url).await;
    let left = app.everything(Repairs).await;
    assert!(left.contains("Sam Oru") && !left.contains("900222"));

    app.send_request(json!({"email": "d'arcy@example.org", "account_id": "7705550199"})).await;
    for contact in ["arcy@example.org", "770-555-0199"] {
        assert_eq!(app.seek(Issues, contact).await.1["count"], 0);
    }
    let backwards = json!({"contact": "a@example.org", "from": "2026-02-01", "to": "2026-01-01"});
    app.staff(Issues).post("/manage/issues/data-requests", &backwards).await.is(400);
}

#[tokio::test]
async fn no_copy_is_left_in_a_receipt_a_delivered_forward_or_another_request() {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    app.set::<issues::Configuration>(json!({"peers": {"county": {"url": receiver.url}}})).await;
    let fields = json!({"email": "zed@example.org", "phone": "770 555 0188", "description": "Ring 770-555-0188 or zed@example.org", "lat": "37.4", "long": "-121.9"});
    let id = app.send_request(fields).await;
    app.staff(Issues)
        .act(&format!("/manage/issues/issues/{id}"), "forward", json!({}))
        .await
        .is(204);
    let comment = json!({"description": "Again, zed@example.org"});
    app.post_update(&app.client(Issues), &id, "open", comment)
        .header("idempotency-key", "a")
        .await
        .is(201);
    app.drain().await;
    let ((first, _), (second, _)) =
        (app.seek(Issues, "zed@example.org").await, app.seek(Issues, "zed@example.org").await);
    app.subject_file(Issues, &second).await;
    app.erase(Issues, &second).await;
    let left = app.everything(Issues).await;
    assert!(
        !["zed@", "zed%40", "555-0188", "555 0188"].iter().any(|gone| left.contains(gone)),
        "{left}"
    );
    app.staff(Issues).get(&first).await.is(404);
    // The issue's own trail shows that it was exported.
    let trail = app
        .staff(Issues)
        .get(&format!("/manage/issues/audit?record=issues/{id}&action=export"))
        .await;
    assert_eq!(trail.items("action"), ["export"]);
}

#[tokio::test]
async fn a_ticket_is_exported_without_other_people_and_stays_erased_until_it_is_in_use_again() {
    let app = TestApp::new().await;
    let people = json!([{"name": "Sam Oru", "phone": "770-555-0177"}, {"name": "Pat Lind", "phone": "770-555-0166"}]);
    let change = json!({"excavator": {"contactList": people}, "project": {"workDoneFor": "Mrs Halloway"}, "timeline": {"expiresOn": null}});
    let ticket = with(app.ticket("OLD"), change);
    app.take_in(&ticket).await.unwrap();
    app.staff(Locate)
        .act(
            "/manage/locate/tickets/OLD",
            "remark",
            json!({"reason": "Sam rang from 770 555 0177"}),
        )
        .await
        .is(204);
    // It has no expiry, and lapses by its age.
    app.advance("1000h");
    let (url, _) = app.seek(Locate, "7705550177").await;
    let file = Value::from(app.subject_file(Locate, &url).await).to_string();
    assert!(
        file.contains("Sam Oru") && !file.contains("Pat Lind") && !file.contains("Halloway"),
        "{file}"
    );
    assert_eq!(app.erase(Locate, &url).await["status"], "erased");
    app.take_in(&with(ticket.clone(), json!({"header": {"sequence": 2, "action": "Resend"}})))
        .await
        .unwrap();
    let left = app.everything(Locate).await;
    assert!(
        !["555-0177", "555 0177", "Sam Oru", "Halloway"].iter().any(|gone| left.contains(gone))
    );

    let renewal =
        json!({"header": {"ticketVersion": 2}, "timeline": {"expiresOn": app.in_hours(240)}});
    app.take_in(&with(ticket, renewal)).await.unwrap();
    assert!(app.staff(Locate).get("/manage/locate/tickets/OLD").await.text.contains("555-0177"));
}
