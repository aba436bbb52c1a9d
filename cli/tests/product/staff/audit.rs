use serde_json::json;
use store::Service::{Issues, Locate, Repairs};

use crate::app::{TestApp, with};
use crate::cloud::{Fault, Weather};
use crate::command::Folder;

#[tokio::test]
async fn the_trail_is_filtered_by_person_record_and_period_and_exported() {
    let app = TestApp::new().await;
    let (ines, sam) = (
        app.person_with(Repairs, "Ines", "editor").await,
        app.person_with(Repairs, "=Sam", "viewer").await,
    );
    let (repair, orders) = app.raise(json!({})).await;
    let url = format!("/manage/repairs/repairs/{repair}");
    sam.get(&url).await.is(200);
    let later = app.in_hours(1);
    app.advance("2m");
    ines.act(&url, "cancel", json!({})).await.is(204);

    let staff = app.staff(Repairs);
    let actions = async |query: &str| {
        staff.get(&format!("/manage/repairs/audit?{query}")).await.is(200).items("action")
    };
    assert_eq!(actions("by=sam").await, ["read"]);
    assert_eq!(actions(&format!("record=repairs/{repair}")).await, ["cancel", "read"]);
    assert!(
        actions(&format!("from={later}&by=Ines")).await.is_empty()
            && actions("to=2026-06-09").await.is_empty()
    );
    assert_eq!(actions("from=2026-06-10&to=2026-06-10&by=Ines").await, ["cancel"]);

    // An order's own trail shows the change that came through its repair.
    let order = staff.get(&format!("/manage/repairs/work-orders/{}", orders[0])).await.is(200);
    assert_eq!(staff.get(order.link("audit").unwrap()).await.items("action"), ["read", "cancel"]);
    // Its job sheet has the resident's number, so the repair's trail shows that reading too.
    assert_eq!(actions(&format!("record=repairs/{repair}")).await, ["read", "cancel", "read"]);

    let file =
        staff.get("/manage/repairs/audit?by=sam").header("accept", "text/csv").await.is(200).text;
    assert_eq!(file.lines().count(), 2);
    assert!(file.ends_with(&format!(",'=Sam,person,read,repairs/{repair},,\n")), "{file}");
    assert_eq!(actions("action=export").await.len(), 1);
}

#[tokio::test]
async fn nothing_edits_an_entry() {
    let app = TestApp::new().await;
    let staff = app.staff(Issues);
    let list = staff.get("/manage/issues/audit").await.is(200);
    let entry = list.json["_links"]["item"][0]["href"].as_str().unwrap();
    for (method, url) in
        [("POST", "/manage/issues/audit"), ("PUT", entry), ("PATCH", entry), ("DELETE", entry)]
    {
        staff.request(method, url).json(&json!({})).await.is(405);
    }
}

#[tokio::test]
async fn an_entry_names_a_changed_secret_and_none_of_the_callers_own_words() {
    let app = TestApp::new().await;
    let (staff, webhook) =
        (app.staff(Repairs), crate::receiver::Receiver::start().await.as_webhook());
    staff.patch("/manage/repairs/settings", &webhook).await.is(200);
    let secret = json!({"webhook": {"secret": "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSx"}});
    staff.patch("/manage/repairs/settings", &secret).await.is(200);
    let home = json!({"propertyReference": "P", "address": "1 Elm Row", "postcode": "E8 1HH", "Zoë Quill": 1});
    staff.post("/manage/repairs/properties", &home).await.is(201);
    let fields =
        staff.get("/manage/repairs/audit?_num=2&by=demo-repairs-staff").await.items("fields");
    assert_eq!(fields, [json!(["propertyReference", "address", "postcode"]), json!(["webhook"])]);
}

#[tokio::test]
async fn a_private_record_is_not_shown_if_its_reading_cannot_be_stored() {
    let app = TestApp::new().await;
    let (repair, _) = app.raise(json!({})).await;
    app.cloud.state().weather = Weather::of(|call| {
        call.request.to_string().contains("audit#").then_some(Fault::ServerError)
    });
    for url in [format!("/manage/repairs/repairs/{repair}"), format!("/v1/repairs/{repair}")] {
        assert!(!app.staff(Repairs).get(&url).await.is(500).text.contains("Quill"));
    }
}

#[tokio::test]
async fn a_staff_key_that_reads_a_private_report_through_open311_leaves_an_entry() {
    let app = TestApp::new().await;
    let staff = app.staff(Issues);
    let shelter = json!({"service_code": "shelter", "service_name": "Shelter", "type": "blackbox"});
    staff.post("/manage/issues/services", &shelter).await.is(201);
    let id = app.send_request(json!({"service_code": "shelter"})).await;
    app.set_status(&id, "Closed").await;
    for path in [
        format!("v1/issue/{id}.json"),
        format!("v2/requests/{id}"),
        format!("v2/requests?service_request_id={id},1002"),
        format!("v2/servicerequestupdates?service_request_id={id}"),
    ] {
        assert!(staff.get(&format!("/open311/{path}")).await.is(200).text.contains(&id));
    }
    assert_eq!(
        staff.get("/manage/issues/audit?action=read").await.items("record"),
        vec![format!("issues/{id}"); 4]
    );
}

#[tokio::test]
async fn a_refused_ticket_that_puts_a_hold_on_one_leaves_an_entry() {
    let app = TestApp::new().await;
    app.take_in(&app.ticket("A")).await.unwrap();
    let bad = with(
        app.ticket("A"),
        json!({"header": {"ticketVersion": 2}, "timeline": {"legalOn": "soon"}}),
    );
    app.staff(Locate).post("/manage/locate/tickets", &bad).await.is(400);
    assert_eq!(
        app.staff(Locate).get("/manage/locate/audit?record=tickets/a").await.items("action"),
        ["refuse"]
    );
}

#[test]
fn each_command_that_writes_or_reads_records_leaves_one_entry() {
    let folder = Folder::new();
    folder.write(
        "homes.csv",
        "reference,address,postcode\n00000001,1 Elm Row,E1 1AA\n00000002,2 Elm Row,E1 1AA",
    );
    folder.write("days.json", json!({"bookingDays": 9}));
    let key = folder.run("keys create --service repairs --role staff --name desk").unwrap();
    for line in [
        "import properties homes.csv --dry-run",
        "import properties homes.csv",
        "settings repairs",
        "settings repairs days.json",
        &format!("keys revoke {}", key.trim()),
        "export properties",
        "backup all",
        "restore all --data copy",
    ] {
        folder.run(line).unwrap();
    }
    let actions = |flags: &str| {
        let file = folder.run(&format!("audit repairs{flags}")).unwrap();
        Vec::from_iter(file.lines().skip(1).map(|row| row.split(',').nth(4).unwrap().to_owned()))
    };
    assert_eq!(actions(""), ["backup", "export", "revoke", "update", "import", "create"]);
    assert_eq!(
        actions(" --data copy"),
        ["restore", "export", "revoke", "update", "import", "create"]
    );
    assert!(
        folder
            .run("audit repairs --record settings")
            .unwrap()
            .contains("update,settings,bookingDays")
    );
}
