//! Nobody can use the service to pester a stranger.

use serde_json::{Value, json};
use store::Service::{Issues, Locate};

use super::OLA;
use crate::app::TestApp;

#[tokio::test]
async fn a_typed_address_gets_one_fixed_message_until_a_button_is_pressed() {
    let app = TestApp::new().await;
    let words = json!({"description": "Zqzq", "address_string": "Zqzq", "first_name": "Zqzq", "locale": "es"});
    let first = app.report_as_resident(words.clone()).await;
    let link = app.consent_link(OLA).await;
    let second = app.report_as_resident(words).await;
    app.set_status(&first, "fixed").await;
    let stored = (app.drain().await, app.items(Issues).await);
    let page = app.anyone().get(&link).await.is(200).text;
    assert!(page.contains(&first) && page.contains(&second) && page.contains("¿Desea"), "{page}");
    assert_eq!(((), app.items(Issues).await), stored);
    app.sweep_after("24h").await;
    let [invitation] = &app.inbox(OLA).await[..] else { unreachable!("there is more than one") };
    assert!(!invitation.to_string().contains("Zqzq") && !invitation.to_string().contains(&first));
    assert!(app.notices(Issues, "reason").await.contains(&json!("the address is not confirmed")));

    app.choose(&link, "start").await;
    let mut subjects = app.subjects(OLA).await.split_off(1);
    subjects.sort_by_key(|subject| subject.contains(&second));
    assert_eq!(
        subjects,
        [
            format!("Hemos recibido su incidencia {first}"),
            format!("Incidencia {first}: Resuelta"),
            format!("Hemos recibido su incidencia {second}")
        ]
    );
    // Confirming once does not open the address to whoever types it next.
    app.report_as_resident(json!({})).await;
    assert!(
        app.subjects(OLA).await[4..]
            .iter()
            .eq(["Confirm that you want messages from City of Alderbrook"])
    );
}

#[tokio::test]
async fn other_spellings_of_an_address_do_not_multiply_its_invitations() {
    let app = TestApp::new().await;
    let mut sent = 0;
    for address in
        ["ola+1@example.org", "o.la@example.org", "ola+2@example.org", "ol.a+3@example.org"]
    {
        app.report_as_resident(json!({"email": address})).await;
        app.sweep_after("1s").await;
        sent += app.inbox(address).await.len();
    }
    assert_eq!(sent, 2);
}

#[tokio::test]
async fn a_link_works_only_whole_and_an_unanswered_one_expires() {
    let app = TestApp::new().await;
    app.report_as_resident(json!({})).await;
    let link = app.consent_link(OLA).await;
    for wrong in [&link[..link.len() - 1], &link[..link.len() - 14], &format!("{link}A")] {
        app.anyone().request("POST", wrong).form(&json!({"choice": "start"})).await.is(404);
    }
    app.advance("721h");
    app.anyone().get(&link).await.is(404);
}

#[tokio::test]
async fn one_click_stops_the_report_that_was_asked_for_or_else_everything() {
    let app = TestApp::new().await;
    let click = async |link: &str| {
        let body = json!({"List-Unsubscribe": "One-Click"});
        app.anyone().request("POST", link).multipart(&body, None).await.is(200);
    };
    let id = app.report_as_resident(json!({})).await;
    let link = app.consent_link(OLA).await;
    app.choose(&link, "start").await;
    assert_eq!(app.inbox(OLA).await.len(), 2);
    click(&link).await;
    app.set_status(&id, "planned").await;
    app.report_as_resident(json!({})).await;
    let second = app.consent_link(OLA).await;
    assert_eq!(app.inbox(OLA).await.len(), 3);

    click(&second).await;
    app.advance("1000h");
    app.report_as_resident(json!({})).await;
    app.report_by_app().await;
    assert_eq!(app.inbox(OLA).await.len(), 3);
    app.choose(&link, "start").await;
    app.set_status(&id, "fixed").await;
    assert_eq!(app.subjects(OLA).await[3..], [format!("Report {id}: Fixed")]);
}

impl TestApp {
    /// Gives the worker what SES publishes about an address's latest email.
    pub(crate) async fn feed_back(&self, address: &str, event: Value) {
        let email = self.inbox(address).await.pop().unwrap();
        let tags = json!({"service": [email["service"]], "notice": [email["notice"]]});
        let message =
            crate::app::with(event, json!({"mail": {"destination": [address], "tags": tags}}));
        self.local
            .replay(json!({"Records": [{"Sns": {"Message": message.to_string()}}]}))
            .await
            .unwrap();
    }
}

#[tokio::test]
async fn a_bounce_stops_mail_until_staff_lift_it_and_a_complaint_for_good() {
    let app = TestApp::new().await;
    let id = app.report_by_app().await;
    app.feed_back(OLA, json!({"bounce": {"bounceType": "Transient"}})).await;
    app.set_status(&id, "planned").await;
    app.feed_back(OLA, json!({"bounce": {"bounceType": "Permanent"}})).await;
    app.set_status(&id, "in_progress").await;
    assert_eq!(app.inbox(OLA).await.len(), 2);
    assert_eq!(app.notices(Issues, "status").await, ["bounced", "bounced", "blocked"]);
    assert!(json!(app.items(Locate).await).to_string().contains("bounced"));

    app.resend_latest().await;
    app.feed_back(OLA, json!({"complaint": {"complaintFeedbackType": "abuse"}})).await;
    app.set_status(&id, "fixed").await;
    app.drain().await;
    app.resend_latest().await;
    app.choose(&app.consent_link(OLA).await, "start").await;
    assert_eq!(app.inbox(OLA).await.len(), 3);
    assert_eq!(app.notices(Issues, "status").await[2..], ["sent", "blocked"]);
}
