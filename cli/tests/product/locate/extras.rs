//! A response's files, and a later deadline that was agreed.

use base64::prelude::{BASE64_STANDARD, Engine};
use locate::Settings;
use serde_json::{Value, json};
use store::Service::Locate;

use crate::app::{TestApp, each, with};
use crate::issues::photo;

const PDF: &[u8] = b"%PDF-1.4\n1 0 obj<<>>endobj\ntrailer<<>>\n%%EOF\n";

pub(crate) fn with_files(ticket: &str, member: &str, files: &[&[u8]]) -> Value {
    let file = |bytes: &&[u8]| json!({"name": "Sketch", "mimeType": "image/jpeg", "value": BASE64_STANDARD.encode(bytes)});
    json!({"ticketNumber": ticket, "memberCode": member, "facilityList": ["Gas"], "action": "MARKED", "attachmentList": Value::from_iter(files.iter().map(file))})
}

impl TestApp {
    /// Answers for GAS with a file, and returns the URL that the excavator is given.
    pub(super) async fn attach(&self, ticket: &str, file: &[u8]) -> String {
        self.client(Locate)
            .post("/2025/response", &with_files(ticket, "GAS", &[file]))
            .await
            .is(201);
        self.attachments(ticket).await[0]["url"].as_str().unwrap().to_owned()
    }

    pub(super) async fn attachments(&self, ticket: &str) -> Value {
        self.status(ticket).await["members"][0]["facilities"][0]["attachments"].take()
    }

    async fn agree(&self, hours: i64) -> crate::request::Answer {
        let delayed = super::answer("T", "GAS", "Gas", "DELAYED");
        let agreed = json!({"agreedDue": self.in_hours(hours)});
        self.client(Locate).post("/response", &with(delayed, agreed)).await
    }
}

#[tokio::test]
async fn the_excavator_gets_a_photo_and_a_pdf_as_what_they_really_are() {
    let app = TestApp::new().await;
    app.take_in(&app.ticket("T")).await.unwrap();
    let sent = with_files("T", "GAS", &[&photo(0), PDF, b"<svg onload='alert(1)'/>"]);
    let reply = app.client(Locate).post("/2025/response", &sent).await.is(202);
    assert!(reply.text.contains("1 of its attachments"), "{}", reply.text);
    let files = app.attachments("T").await;
    assert_eq!(each(&files, "/mimeType"), ["image/jpeg", "application/pdf"]);
    let url = files[1]["url"].as_str().unwrap();
    let pdf = app.anyone().get(url).await.is(200);
    assert_eq!((&*pdf.bytes, pdf.header("content-disposition")), (PDF, "attachment"));
    app.anyone().get(&url.replace("0142", "0199")).await.is(404);
    app.anyone().get(url.split('?').next().unwrap()).await.is(401);
    app.anyone().get(&url.replace("/T/", "/DEMO-1001/")).await.is(404);
    // The city's public route for photos shares the bucket.
    let name = files[0]["url"].as_str().unwrap().split(['/', '?']).nth_back(1).unwrap();
    app.anyone().get(&format!("/open311/v2/media/{name}")).await.is(404);
}

#[tokio::test]
async fn files_are_discarded_with_a_note_until_the_centre_turns_them_on() {
    let app = TestApp::new().await;
    app.set::<Settings>(json!({"acceptAttachments": null})).await;
    app.take_in(&app.ticket("T")).await.unwrap();
    app.client(Locate).post("/2025/response", &with_files("T", "GAS", &[PDF])).await.is(202);
    assert_eq!(app.attachments("T").await, json!([]));
}

#[tokio::test]
async fn a_new_file_is_no_duplicate_and_a_remark_takes_old_files_off_the_status() {
    let app = TestApp::new().await;
    app.take_in(&app.ticket("T")).await.unwrap();
    app.attach("T", PDF).await;
    app.client(Locate).post("/2025/response", &with_files("T", "GAS", &[PDF])).await.is(409);
    app.attach("T", &photo(0)).await;
    app.staff(Locate).act("/manage/locate/tickets/T", "remark", json!({})).await.is(204);
    assert_eq!(app.attachments("T").await, json!([]));
}

#[tokio::test]
async fn an_agreed_date_moves_only_that_members_deadline() {
    let app = TestApp::new().await;
    app.take_in(&app.ticket("T")).await.unwrap();
    let later = json!({"timeline": {"responseDue": app.in_hours(30)}});
    app.take_in(&with(app.ticket("U"), later)).await.unwrap();
    app.agree(48).await.is(204);
    assert_eq!(app.status("T").await["members"][0]["agreedDue"], app.in_hours(48));
    assert_eq!(app.outstanding("GAS").await, ["U", "T"]);
    assert_eq!(app.outstanding("WAT").await, ["T", "U"]);
    let late = async || each(&app.status("T").await["members"], "/facilities/0/late");
    app.sweep_after("25h").await;
    assert_eq!(late().await, [false, true]);
    app.sweep_after("24h").await;
    assert_eq!(late().await, [true, true]);
}

#[tokio::test]
async fn an_agreed_date_cannot_be_earlier_outlast_the_ticket_or_undo_lateness() {
    let app = TestApp::new().await;
    app.take_in(&app.ticket("T")).await.unwrap();
    for hours in [-1, 12, 241] {
        app.agree(hours).await.is(409);
    }
    app.sweep_after("25h").await;
    assert!(app.agree(48).await.is(201).text.contains("agreedDue has been discarded"));
    assert_eq!(app.status("T").await["members"][0]["facilities"][0]["late"], true);
}

#[tokio::test]
async fn the_damage_phone_is_the_tickets_own_or_else_the_members() {
    let app = TestApp::new().await;
    app.list_member("WAT", json!({"phone": "770-555-0101", "damagePhone": "770-555-0102"})).await;
    let mut ticket = app.ticket("T");
    let number = |kind, phone| json!({"type": kind, "phone": phone});
    ticket["memberList"][0]["phoneNumbers"] =
        json!([number("Main", "7705550103"), number("Damage", "7705550104")]);
    ticket["memberList"][1]["phoneNumbers"] = json!([number("Main", "7705550105")]);
    app.take_in(&ticket).await.unwrap();
    let members = &app.status("T").await["members"];
    assert_eq!(each(members, "/damagePhone"), ["7705550104", "770-555-0102"]);
}
