use std::time::Duration;

use serde_json::json;
use store::Role;
use store::Service::Locate;

use super::{answer, response};
use crate::app::{TestApp, each};

#[tokio::test]
async fn each_entry_gets_its_own_result_in_order() {
    let app = TestApp::new().await;
    let batch = json!({"responses": [
        response(),
        "not an object",
        answer("DEMO-1002", "XYZ01", "Water", "CLEAR"),
        response(),
        answer("NONE", "XYZ01", "Water", "CLEAR"),
        answer("DEMO-1002", "GAS01", "Gas", "CLEAR"),
        {"ticket": "DEMO-1002", "code": "XYZ01", "facilities": ["Water"], "action": "MARKED", "crew": 4},
    ]});
    let water = app.scoped(Locate, Role::Client, "XYZ01").await;
    insta::assert_json_snapshot!(water.post("/response/batch", &batch).await.is(200).json);
    assert_eq!(app.states("DEMO-1002").await, ["-", "-", "MARKED"]);
}

#[tokio::test]
async fn a_batch_needs_from_one_to_a_thousand_entries() {
    let app = TestApp::new().await;
    for body in [json!({}), json!([]), json!({"responses": []}), json!({"responses": response()})] {
        app.client(Locate).post("/response/batch", &body).await.is(409);
    }
    app.client(Locate)
        .post("/response/batch", &json!({"responses": vec![response(); 1001]}))
        .await
        .is(413);
    assert!(app.history("200131-001002").await.is_empty());
}

#[tokio::test]
async fn entries_that_the_store_or_the_deadline_stopped_are_to_be_sent_again() {
    let app = TestApp::new().await;
    let event = include_str!("../../../../events/batch-response.accepted.json");
    let (status, body) =
        app.hurry(batch_response::router(), event, Duration::from_millis(1000)).await;
    assert_eq!((status, each(&body["responses"], "/retry")), (json!(200), vec![json!(true); 2]));

    app.break_table(Locate).await;
    let answer = app
        .client(Locate)
        .post("/response/batch", &json!({"responses": [response()]}))
        .await
        .is(200);
    let entry = &answer.json["responses"][0];
    assert_eq!((&entry["result"], &entry["retry"]), (&json!("rejected"), &json!(true)));
}

#[tokio::test]
async fn a_batch_is_answered_within_lambdas_limit_or_refused_before_any_write() {
    let app = TestApp::new().await;
    for (count, status) in [(28, 413), (22, 200)] {
        let heavy =
            crate::app::with(response(), json!({"facilities": vec!["\"".repeat(50); count]}));
        let entries: Vec<_> = [response()].into_iter().chain(vec![heavy; 999]).collect();
        app.client(Locate).post("/response/batch", &json!({"responses": entries})).await.is(status);
        assert_eq!(app.history("200131-001002").await.len(), usize::from(status == 200));
    }
}
