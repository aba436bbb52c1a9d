use store::Service::Repairs;

use super::{Stop, Tour};
use crate::app::logs;
use crate::cloud::{Fault, Weather, template};

/// Among thousands of request ids, one now and then holds the digits of a phone number.
fn without_uuids(logs: &str) -> String {
    let is_uuid =
        |text: &str| text.len() == 36 && text.chars().all(|c| c == '-' || c.is_ascii_hexdigit());
    logs.split('"').filter(|text| !is_uuid(text)).collect()
}

#[test]
fn a_request_id_is_not_taken_for_a_phone_number() {
    let line = r#"{"id":"b3d8b555-01a3-4aeb-93a5-ea028e130f6b","cause":"770-555-0142"}"#;
    assert_eq!(without_uuids(line), "{id:,cause:770-555-0142}");
}

#[tokio::test]
async fn no_key_contact_detail_or_searched_name_is_logged() {
    let tour = Tour::new().await;
    let (mut ids, mut secrets) = (Vec::new(), Vec::new());
    for stop in tour.stops.iter().filter(|stop| stop.service.is_some()) {
        let cut_short = Stop { body: stop.body.trim_end_matches('}').to_owned(), ..stop.clone() };
        // Served, refused, and failed at the last read or the write.
        for (stop, is_failing) in [(stop, false), (&cut_short, false), (stop, true)] {
            let is_struck = move |operation: &str| {
                is_failing && !["GetItem", "UpdateItem"].contains(&operation)
            };
            tour.app.cloud.state().weather =
                Weather::of(move |call| is_struck(&call.operation).then_some(Fault::ServerError));
            ids.push(tour.visit(stop).await.header("x-request-id").to_owned());
        }
        secrets
            .extend(stop.target.strip_prefix("/open311/peer/").map(|rest| rest[..32].to_owned()));
        if stop.writes() {
            tour.rewind(stop.service.unwrap()).await;
        }
    }
    let logs = logs();
    assert!(
        ids.iter().all(|id| logs.contains(id))
            && logs.contains("request failed")
            && logs.contains("a search failed")
    );
    let keys = ["demo-", "cvl_", "whsec_", "key-of-a-peer"];
    let people = [
        "ola@",
        "pia@",
        "Okonedo",
        "Quill",
        "Imani",
        "07700 9",
        "555-01",
        "7705550142",
        "Orrin",
        "Fictional",
        "fictional",
        "Madeup",
    ];
    let logs = without_uuids(&logs);
    for secret in secrets.iter().map(String::as_str).chain(keys).chain(people) {
        assert_eq!(logs.lines().find(|line| line.contains(secret)), None);
    }
}

#[tokio::test]
async fn a_delivery_that_is_given_up_logs_what_its_alarm_looks_for() {
    let tour = Tour::new().await;
    tour.receiver.answer(Some(503));
    tour.app.raise(serde_json::json!({"priority": "E"})).await;
    tour.app.sweep_after("25h").await;
    let failed = tour.app.staff(Repairs).get("/manage/repairs/deliveries?status=failed").await.json;
    let id = failed["_links"]["item"][0]["href"].as_str().unwrap().rsplit('/').next().unwrap();
    let pattern =
        template()["Resources"]["GivenUpCount"]["Properties"]["FilterPattern"].as_str().unwrap();
    let message = pattern.strip_prefix("{ $.message = ").unwrap().strip_suffix(" }").unwrap();
    assert!(
        logs()
            .lines()
            .any(|line| line.contains(id) && line.contains(&format!(r#""message":{message}"#)))
    );
}
