//! Caps, quiet hours and senders that are off.

use mailer::Caps;
use serde_json::json;
use store::Service::Issues;

use super::OLA;
use crate::app::{TestApp, logs};
use crate::cloud::template;

impl TestApp {
    pub(crate) fn cap(&mut self, per_recipient: u32, per_stack: u32) {
        self.local =
            self.local.clone().with_post(|post| post.caps = Caps { per_recipient, per_stack });
    }
}

#[tokio::test]
async fn what_is_over_a_recipients_cap_waits_for_the_next_day_and_keeps_its_order() {
    let mut app = TestApp::new().await;
    app.cap(2, 100);
    let id = app.report_by_app().await;
    for status in ["planned", "in_progress", "fixed"] {
        app.set_status(&id, status).await;
    }
    app.send_request(json!({"email": "other@example.org", "notify": "email"})).await;
    assert_eq!((app.inbox(OLA).await.len(), app.inbox("other@example.org").await.len()), (2, 1));
    app.sweep_after("12h").await;
    assert_eq!(
        app.subjects(OLA).await[2..],
        ["In progress", "Fixed"].map(|it| format!("Report {id}: {it}"))
    );
}

#[tokio::test]
async fn strangers_can_use_only_half_of_the_stacks_cap_and_reaching_it_raises_the_alarm() {
    let mut app = TestApp::new().await;
    app.cap(50, 4);
    for n in 0..4 {
        app.report_as_resident(json!({"email": format!("p{n}@example.org")})).await;
    }
    app.drain().await;
    for _ in 0..3 {
        app.report_by_app().await;
    }
    assert_eq!(app.inbox(OLA).await.len(), 2);
    assert_eq!(app.notices(Issues, "status").await.iter().filter(|it| *it == "sent").count(), 4);
    let words = r#""reached the daily cap of notices""#;
    let pattern = &template()["Resources"]["UnsentCount"]["Properties"]["FilterPattern"];
    assert!(logs().contains(words) && pattern.as_str().unwrap().contains(words));
}

#[tokio::test]
async fn a_text_waits_for_daytime_and_keeps_to_the_gsm_alphabet() {
    let app = TestApp::new().await;
    // It is five in the morning in the city.
    let id = app
        .send_request(json!({"phone": "(408) 555-0177", "notify": "text", "locale": "fr"}))
        .await;
    assert_eq!(app.inbox("4085550177").await.len(), 0);
    assert_eq!(app.notices(Issues, "reason").await, ["texts wait for daytime"]);
    app.sweep_after("3h").await;
    let text = app.inbox("4085550177").await.remove(0)["text"].as_str().unwrap().to_owned();
    assert!(
        text.starts_with(&format!("City of Alderbrook: Nous avons recu votre signalement {id}.")),
        "{text}"
    );
}

#[tokio::test]
async fn a_channel_without_a_sender_stores_no_address_and_sends_nothing() {
    let mut app = TestApp::new().await;
    app.local = app.local.clone().with_post(|post| post.senders.email = None);
    app.report_by_app().await;
    assert_eq!(app.inbox(OLA).await.len(), 0);
    assert!(
        app.items(Issues).await.iter().all(|item| !item["pk"].to_string().contains("notices#"))
    );
}
