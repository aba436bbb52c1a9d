use std::time::Duration;

use serde_json::json;
use store::Service::Repairs;

use super::request;
use crate::app::{TestApp, each, with};

#[tokio::test]
async fn a_repair_is_fetched_as_the_bytes_that_were_returned() {
    let app = TestApp::new().await;
    let contact = json!({"emailAddress": "zoe@example.org", "callbackTime": "8am - 12pm"});
    let created = app
        .client(Repairs)
        .post("/v1/repairs", &with(request(), json!({"contact": contact})))
        .await
        .is(201);
    assert_eq!(
        app.client(Repairs).get(created.header("location")).await.is(200).text,
        created.text
    );
    for pointer in ["/repairRequestReference", "/workOrders/0/workOrderReference"] {
        let reference = created.json.pointer(pointer).unwrap().as_str().unwrap();
        assert!(reference.len() == 8 && reference.parse::<u32>().is_ok());
    }
    assert_eq!(created.json["contact"], with(request()["contact"].clone(), contact));
    assert_eq!(created.json["workOrders"][0]["supplierReference"], "00000127");
}

#[tokio::test]
async fn what_real_clients_send_is_accepted() {
    let app = TestApp::new().await;
    let description = "A line\r\nand another\n".repeat(100) + ".";
    let mut sent = with(
        request(),
        json!({"priority": "n", "problemDescription": description, "lbhEmail": "a@b"}),
    );
    for orders in [json!(null), json!([])] {
        sent["workOrders"] = orders;
        let repair = app.client(Repairs).post("/v1/repairs", &sent).await.is(201).json;
        assert_eq!(json!([repair["priority"], repair["workOrders"]]), json!(["N", []]));
        assert_eq!(
            (&repair["problemDescription"], &repair["contact"]),
            (&json!(description), &request()["contact"])
        );
    }
    sent["workOrders"] = json!(vec![json!({"sorCode": "20090190", "estimatedUnits": 1}); 20]);
    let repair = app.client(Repairs).post("/v1/repairs", &sent).await.is(201).json;
    assert_eq!(each(&repair["workOrders"], "/sorCode").len(), 20);
}

#[tokio::test]
async fn every_faulty_field_is_named_and_nothing_is_stored() {
    let app = TestApp::new().await;
    let before = app.items(Repairs).await;
    for (change, sources) in [
        (
            json!({"contact": null, "priority": null, "workOrders": [{"sorCode": "1"}]}),
            vec!["/priority", "/contact", "/workOrders/0/sorCode"],
        ),
        (
            json!({"contact": {"name": " ", "telephoneNumber": "soon", "emailAddress": "x"}}),
            vec!["/contact/telephoneNumber", "/contact/emailAddress", "/contact/name"],
        ),
        (
            json!({"workOrders": [7, {"sorCode": "20090190"}, {"sorCode": "1"}]}),
            vec!["/workOrders/0", "/workOrders/2/sorCode"],
        ),
        (json!({"workOrders": vec![json!({"sorCode": "20090190"}); 21]}), vec!["/workOrders"]),
        (
            json!({"problemDescription": "x".repeat(4001), "priority": "Q"}),
            vec!["/problemDescription", "/priority"],
        ),
        (json!({"propertyReference": "78345"}), vec!["/propertyReference"]),
        (json!({"propertyReference": "00078348"}), vec!["/propertyReference"]),
        (json!("text"), vec![""]),
    ] {
        let answer =
            app.client(Repairs).post("/v1/repairs", &with(request(), change)).await.is(400);
        assert_eq!(each(&answer.json["errors"]["fields"], "/source"), sources);
    }
    assert_eq!(app.items(Repairs).await, before);
}

#[tokio::test]
async fn running_out_of_time_is_a_504() {
    let app = TestApp::new().await;
    let event = include_str!("../../../../events/repair-create.accepted.json");
    let (status, body) = app.hurry(repair_create::router(), event, Duration::ZERO).await;
    assert_eq!(status, 504);
    assert!(body["errors"]["developerMessage"].is_string());
}
