use serde_json::json;
use store::Service::Repairs;

use crate::app::{TestApp, each};
use crate::receiver::Receiver;

#[tokio::test]
async fn a_postcode_in_any_spelling_lists_its_homes_in_natural_order() {
    let app = TestApp::new().await;
    let get = |query: &str| app.client(Repairs).get(&format!("/v1/properties?{query}"));
    for postcode in ["n168re", "N+168RE"] {
        let homes = get(&format!("postcode={postcode}")).await.is(200).json;
        assert_eq!(
            each(&homes["results"], "/address"),
            [2, 10, 14, 16].map(|n| format!("{n} Tallow Yard"))
        );
        assert_eq!(homes["metadata"], json!({"resultset": {"count": 4, "offset": 0, "limit": 10}}));
    }
    let last = get("postcode=N16+8RE&offset=3&limit=500").await.json;
    assert_eq!(last["metadata"]["resultset"], json!({"count": 4, "offset": 3, "limit": 100}));
    assert_eq!(each(&last["results"], "/postcode"), ["N16 8RE"]);
    assert_eq!(get("postcode=Z1+1ZZ").await.is(200).json["results"], json!([]));
    assert_eq!(
        each(&get("offset=-1&limit=0").await.is(400).json["errors"]["fields"], "/source"),
        ["/postcode", "/offset", "/limit"]
    );
}

#[tokio::test]
async fn an_account_needs_both_its_reference_and_its_postcode() {
    let app = TestApp::new().await;
    let get = |query: &str| app.client(Repairs).get(&format!("/v1/CRMAccounts?{query}"));
    let account = json!({"parisReferenceNumber": "221234470", "postcode": "E8 1HH", "address": "5 Bellwether Close"});
    assert_eq!(
        get("parisReference=221234470&postcode=e8 1hh").await.is(200).json["results"],
        json!([account])
    );
    for query in ["parisReference=221234470&postcode=N168RE", "parisReference=1&postcode=E81HH"] {
        assert_eq!(get(query).await.is(200).json["results"], json!([]));
    }
    get("parisReference=221234470").await.is(400);
}

#[tokio::test]
async fn a_homes_history_is_newest_first_and_has_no_contacts() {
    let app = TestApp::new().await;
    let mut references = Vec::new();
    for property in ["00078345", "00078346", "00078345", "00078345"] {
        references.push(app.raise(json!({"propertyReference": property})).await.0);
    }
    let history = app
        .client(Repairs)
        .get("/v1/repairs?propertyReference=00078345&offset=1&limit=1")
        .await
        .is(200);
    assert_eq!(each(&history.json["results"], "/repairRequestReference"), [&*references[2]]);
    assert_eq!(history.json["metadata"]["resultset"]["count"], 3);
    assert!(!history.text.contains("contact"));
    app.client(Repairs).get("/v1/repairs").await.is(400);
}

#[tokio::test]
async fn every_path_needs_a_key_and_works_with_and_without_its_slash() {
    let app = TestApp::new().await;
    let (repair, orders) = app.raise(json!({})).await;
    let slot = app.offers(&orders[0]).await[0].clone();
    for (method, path, query, status) in [
        ("GET", "properties".to_owned(), "?postcode=AB11AA", 200),
        ("GET", "properties/00032896".to_owned(), "", 200),
        ("GET", "properties/32896".to_owned(), "", 404),
        ("GET", "repairs".to_owned(), "?propertyReference=1", 200),
        ("GET", format!("repairs/{repair}"), "", 200),
        ("GET", format!("work_orders/{}", orders[0]), "", 200),
        ("GET", format!("work_orders/{}/available_appointments", orders[0]), "", 200),
        ("GET", "work_orders/0/available_appointments".to_owned(), "", 404),
        ("GET", format!("work_orders/{}/appointments", orders[0]), "", 404),
        ("POST", format!("work_orders/{}/appointments", orders[0]), "", 201),
        ("GET", format!("work_orders/{}/appointments", orders[0]), "", 200),
        ("DELETE", format!("work_orders/{}/appointments", orders[0]), "", 204),
        ("GET", "CRMAccounts".to_owned(), "?parisReference=1&postcode=E81HH", 200),
    ] {
        let send = |caller: crate::request::Caller, slash| {
            caller.request(method, &format!("/v1/{path}{slash}{query}")).json(&slot)
        };
        send(app.anyone(), "").await.is(401);
        assert_eq!(
            send(app.client(Repairs), "").await.is(status).text,
            send(app.client(Repairs), "/").await.is(status).text
        );
    }
}

#[tokio::test]
async fn only_an_emergency_raises_the_webhook() {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    app.set::<repairs::Settings>(receiver.as_webhook()).await;
    for (priority, events) in [("i", 1), ("E", 1), ("U", 0)] {
        let (repair, _) = app.raise(json!({"priority": priority, "workOrders": null})).await;
        app.drain().await;
        assert_eq!(
            each(&receiver.events(&repair).into(), "/type"),
            vec!["repair.emergency"; events]
        );
    }
    assert!(receiver.received().iter().all(|request| !request.body.contains("Quill")));
}
