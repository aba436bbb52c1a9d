use serde_json::{Value, json};
use store::Service::Issues;

use super::REQUESTS;
use crate::app::{TestApp, each, with};

impl TestApp {
    async fn ids(&self, query: &str) -> Vec<Value> {
        each(
            &self.anyone().get(&format!("{REQUESTS}?{query}")).await.is(200).json,
            "/service_request_id",
        )
    }
}

/// Five requests of March 2026, in a provider whose zone is Los Angeles.
async fn with_history() -> TestApp {
    let app = TestApp::new().await;
    for (id, service, status, requested, updated, long) in [
        ("3", "a", "open", "02T09:15:01Z", "02T09:15:01Z", 10.0),
        ("7", "b", "closed", "02T09:15:02Z", "05T00:00:00Z", 10.001),
        ("9", "c", "open", "02T10:15:01.900Z", "02T11:00:00Z", 10.01),
        ("11", "a", "closed", "03T07:59:59Z", "03T08:00:00Z", 179.9),
        ("2", "a", "open", "01T00:00:00Z", "02T06:00:00Z", -179.9),
    ] {
        let times = json!({"requested_datetime": format!("2026-03-{requested}"), "updated_datetime": format!("2026-03-{updated}")});
        app.import(with(times, json!({"service_request_id": id, "service_code": service, "status": status, "lat": 50, "long": long}))).await;
    }
    app
}

#[tokio::test]
async fn filters_are_read_as_clients_mean_them() {
    let app = with_history().await;
    for (query, ids) in [
        ("start_date=2026-03-02T09:15:01.250Z&end_date=2026-03-02T10:15:01.250Z", vec!["9", "7"]),
        ("start_date=2026-03-02&end_date=2026-03-02", vec!["11", "9", "7", "3"]),
        (
            "updated_after=2026-03-02 00:00:00-06:00&updated_before=2026-03-02T12:00:00+01:00",
            vec!["9", "3", "2"],
        ),
        ("updated_after=2026-03-03&end_date=2026-04-01&page_size=1&page=2", vec!["7"]),
        ("service_request_id=7,3,9,7,none&status=closed&start_date=nonsense", vec!["9", "7", "3"]),
        ("end_date=2026-04-01&service_code=A,b", vec!["11", "7", "3", "2"]),
        (
            "end_date=2026-04-01&service_code=&status=open,closed&jurisdiction_id=x",
            vec!["11", "9", "7", "3", "2"],
        ),
        ("end_date=2026-04-01&service_code=a&status=OPEN", vec!["3", "2"]),
        ("end_date=2026-04-01&lat=50&long=10&radius=100", vec!["7", "3"]),
        ("end_date=2026-04-01&bbox=179,49,-179,51", vec!["11", "2"]),
        ("start_date=2026-05-01&end_date=9999-12-31T23:59:59Z", vec!["1001", "1002", "1003"]),
        ("", vec!["1001", "1002", "1003"]),
        ("q=CAFE+wall", vec!["1003"]),
        ("page=2", vec![]),
        ("page=4000000000", vec![]),
    ] {
        assert_eq!(app.ids(query).await, ids, "{query}");
    }
    let bad = "start_date=2026-03-02&end_date=2026-03-01&status=lost&page=0&radius=5&bbox=1,2,3";
    assert_eq!(
        app.anyone().get(&format!("{REQUESTS}?{bad}")).await.is(400).json.as_array().unwrap().len(),
        6
    );
}

#[tokio::test]
async fn a_page_is_full_while_more_remain_even_past_a_hidden_or_unreadable_record() {
    let app = TestApp::new().await;
    for id in 0..205 {
        app.import(
            json!({"service_request_id": id, "requested_datetime": app.in_hours(-300 - id)}),
        )
        .await;
    }
    app.staff(Issues).act("/manage/issues/issues/1001", "hide", json!({})).await.is(204);
    let (first, second) = (app.ids("page_size=200").await, app.ids("page_size=200&page=2").await);
    assert_eq!(
        (first.len(), first.last(), second.first()),
        (200, Some(&json!("197")), Some(&json!("198")))
    );
    assert_eq!((second.len(), app.ids("page_size=200&page=3").await.len()), (7, 0));

    let item = app
        .items(Issues)
        .await
        .into_iter()
        .find(|item| item["pk"] == "issue#5" && item["sk"] == "issue")
        .unwrap();
    app.overwrite(Issues, &with(item, json!({"data": {"status": "Lost"}}))).await;
    assert_eq!(
        (app.ids("page_size=200").await.len(), app.ids("service_request_id=4,5").await.len()),
        (200, 1)
    );
    assert_eq!(
        app.anyone().get("/open311/v1/issue.json?limit=999").await.is(200).json["issues"]
            .as_array()
            .unwrap()
            .len(),
        200
    );
}

#[tokio::test]
async fn a_page_too_large_to_send_names_page_size_and_the_draft_offers_a_next() {
    let app = TestApp::new().await;
    let heavy = "\u{1}".repeat(4000);
    for id in 0..125 {
        app.import(json!({"service_request_id": id, "requested_datetime": app.in_hours(-1), "description": heavy, "status_notes": heavy})).await;
    }
    assert!(app.anyone().get(REQUESTS).await.is(400).text.contains("page_size"));
    let page = app.anyone().get("/open311/v1/issue.json?limit=200").await.is(200).json;
    let rest = app.anyone().get(page["next"].as_str().unwrap()).await.is(200).json;
    assert_eq!(each(&page["issues"], "/id").len() + each(&rest["issues"], "/id").len(), 128);
}

#[tokio::test]
async fn importing_again_keeps_what_staff_have_done() {
    let app = with_history().await;
    app.staff(Issues).act("/manage/issues/issues/3", "hide", json!({})).await.is(204);
    app.set_status("3", "Closed").await;
    app.import(json!({"service_request_id": "3", "status": "open", "requested_datetime": "2026-03-02", "description": "New"})).await;
    let issue = app.staff(Issues).get("/manage/issues/issues/3").await.json;
    assert_eq!(
        json!([issue["hidden"], issue["status"], issue["description"]]),
        json!([true, "Closed", "New"])
    );
    assert_eq!(
        app.anyone().get("/open311/v2/services/b.json").await.is(200).json["service_code"],
        "b"
    );
}
