//! Keys and people that are scoped to a supplier, and the alerts on a job sheet.

use serde_json::json;
use store::Role::Staff;
use store::Service::Repairs;

use crate::app::TestApp;

#[tokio::test]
async fn a_supplier_sees_and_completes_only_its_own_orders() {
    let app = TestApp::new().await;
    let (repair, orders) =
        app.raise(json!({"workOrders": [{"sorCode": "20090190"}, {"sorCode": "20110010"}]})).await;
    let [other, own] = [0, 1].map(|index| format!("/manage/repairs/work-orders/{}", orders[index]));
    let (id, person) = app.signed_in("Dev").await;
    app.grant(Repairs, json!({"person": id, "level": "editor", "scope": ["00000233"]})).await;
    let key = app.scoped(Repairs, Staff, "00000233").await;
    for caller in [&key, &person] {
        for query in ["", "?due=true", &format!("?repair={repair}")] {
            let list = caller.get(&format!("/manage/repairs/work-orders{query}")).await.is(200);
            assert_eq!(list.items("workOrderReference"), [&*orders[1]]);
        }
        let reached = crate::manage::crawl::crawl(caller, Repairs).await;
        assert!(reached.values().all(|answer| !answer.text.contains(&orders[0])));
        caller.get(&other).await.is(403);
        caller.act(&other, "complete", json!({})).await.is(403);
        for action in ["cancel", "reassign"] {
            caller.act(&own, action, json!({"supplierReference": "00000127"})).await.is(403);
        }
        caller.get(&own).header("accept", "application/pdf").await.is(200);
    }
    key.get(&format!("/v1/work_orders/{}", orders[0])).await.is(403);
    app.book_first(&orders[0]).await;
    key.request("DELETE", &format!("/v1/work_orders/{}/appointments", orders[0])).await.is(403);
    // Being a viewer of everything does not widen what they may change.
    app.grant(Repairs, json!({"person": id, "level": "viewer"})).await;
    person.act(&other, "complete", json!({})).await.is(403);
    let has_contact = async || {
        key.get(&own).header("accept", "application/pdf").await.pdf_text().contains("900123")
    };
    assert!(has_contact().await);
    person.act(&own, "complete", json!({})).await.is(204);
    assert!(!has_contact().await);
}

#[tokio::test]
async fn a_homes_alerts_are_on_the_job_sheet_and_nowhere_that_a_tenant_or_an_app_reads() {
    let (app, alert) = (TestApp::new().await, json!({"code": "DOG", "note": "A large dog roams"}));
    app.staff(Repairs).post("/manage/repairs/properties/nowhere/alerts", &alert).await.is(404);
    app.staff(Repairs).post("/manage/repairs/properties/00078345/alerts", &alert).await.is(201);
    let link = app.report_repair(json!({})).await;
    let repair = link.split('/').nth_back(1).unwrap();
    let order =
        app.record(&format!("repairs/{repair}")).await["workOrders"][0]["workOrderReference"]
            .take();
    let sheet =
        app.staff(Repairs).get(&format!("/manage/repairs/work-orders/{}", order.as_str().unwrap()));
    let sheet = sheet.header("accept", "application/pdf").await.is(200);
    assert!(sheet.pdf_text().contains("A large dog roams"));
    for path in [&link, "/v1/properties/00078345", &format!("/v1/repairs/{repair}")] {
        assert!(
            !app.client(Repairs).get(path).await.is(200).text.to_lowercase().contains("dog roams")
        );
    }
}
