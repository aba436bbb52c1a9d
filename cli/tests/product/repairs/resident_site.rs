//! The calls of Hackney's maintain-my-home, in its order, and the parts of each reply that it reads.

use serde_json::json;
use store::Service::Repairs;

use crate::app::{TestApp, each};

#[tokio::test]
async fn a_resident_goes_from_a_postcode_to_a_visit_at_londons_clock_time() {
    let app = TestApp::new().await;
    let site = app.client(Repairs);
    for number in 0..12 {
        let home = json!({"propertyReference": format!("P{number}"), "address": format!("{number} Elm Row"), "postcode": "E8 1HH"});
        app.staff(Repairs).post("/manage/repairs/properties", &home).await.is(201);
    }
    let get = async |path: &str| site.get(&format!("/repairs/v1/{path}")).await.is(200).json;
    assert_eq!(each(&get("properties?postcode=E8+1HH").await["results"], "/address").len(), 12);
    assert_eq!(get("properties?postcode=GIR").await["results"], json!([]));
    assert_eq!(get("properties/P1").await["maintainable"], true);
    assert_eq!(
        get("cautionary_contact/?reference=P1").await["results"],
        json!({"alertCodes": [], "callerNotes": []})
    );
    app.staff(Repairs)
        .post("/manage/repairs/properties/P2/alerts", &json!({"code": "VA", "note": "Go in pairs"}))
        .await
        .is(201);
    assert_eq!(
        get("cautionary_contact/?reference=P2").await["results"]["alertCodes"],
        json!(["VA"])
    );

    let request = json!({
        "priority": "N", "problemDescription": "Drips. ".repeat(700), "propertyReference": "P1",
        "contact": {"name": "Ann Lowe", "telephoneNumber": "07700 900123 (my son's)"},
        "workOrders": [{"sorCode": "20060020", "estimatedunits": "1"}],
    });
    app.anyone().post("/repairs/v1/repairs", &request).await.is(401);
    let repair = site.post("/repairs/v1/repairs", &request).await.is(200).json;
    assert_eq!(repair["workOrders"][0]["supplierRef"], "00000127");
    assert_eq!(
        get(&format!("repairs/{}/", repair["repairRequestReference"].as_str().unwrap())).await,
        repair
    );

    let order =
        format!("work_orders/{}", repair["workOrders"][0]["workOrderReference"].as_str().unwrap());
    let slots = get(&format!("{order}/available_appointments")).await["results"].take();
    assert_eq!(slots.as_array().unwrap().len(), 52);
    assert_eq!(each(&slots, "/bestSlot")[..5], [true, true, true, false, true]);
    let morning = json!({"beginDate": "2026-06-11T08:00:00Z", "endDate": "2026-06-11T12:00:00Z"});
    assert_eq!(slots[0], crate::app::with(morning.clone(), json!({"bestSlot": true})));
    assert_eq!(
        site.post(&format!("/repairs/v1/{order}/appointments"), &morning).await.is(200).json,
        morning
    );
    assert_eq!(
        site.get(&format!("/v1/{order}/appointments")).await.json["beginDate"],
        "2026-06-11T07:00:00Z"
    );
}
