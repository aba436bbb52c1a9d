//! What residents can do about a report that is not their own.

use issues::Configuration;
use serde_json::{Value, json};
use store::Service::Issues;

use crate::app::TestApp;
use crate::notices::OLA;
use crate::request::Request;

const NOOR: &str = "noor@example.org";

fn post(app: &TestApp, path: &str, form: Value) -> Request {
    app.anyone().request("POST", path).form(&form)
}

impl TestApp {
    /// Follows an issue and confirms, and returns the follower's own page.
    pub(crate) async fn follow(&self, id: &str, address: &str, is_affected: bool) -> String {
        let form = json!({"issue": id, "contact": address, "affected": if is_affected { "1" } else { "" }});
        post(self, "/open311/follow", form).await.is(303);
        let confirmed =
            post(self, &self.consent_link(address).await, json!({"choice": "start"})).await.is(303);
        self.drain().await;
        confirmed.header("location").to_owned()
    }

    async fn as_staff_see(&self, id: &str) -> Value {
        self.staff(Issues).get(&format!("/manage/issues/issues/{id}")).await.is(200).json
    }

    async fn public_page(&self, id: &str) -> String {
        self.anyone().get(&format!("/open311/v1/issue/{id}")).await.is(200).text
    }

    async fn act_on_issue(&self, id: &str, action: &str, input: Value) {
        self.staff(Issues).act(&format!("/manage/issues/issues/{id}"), action, input).await.is(204);
    }
}

#[tokio::test]
async fn nothing_counts_or_is_taken_until_the_address_is_confirmed() {
    let app = TestApp::new().await;
    post(&app, "/open311/follow", json!({"issue": "1001", "contact": "nonsense"})).await.is(400);
    post(&app, "/open311/follow", json!({"issue": "1001", "contact": NOOR, "affected": "1"}))
        .await
        .is(303);
    let link = app.consent_link(NOOR).await;
    let own = link.replace("/notices/issues/", "/open311/follow/");
    post(&app, &own, json!({"comment": "Early"})).await.is(403);
    assert_eq!(
        (app.inbox(NOOR).await.len(), &app.as_staff_see("1001").await["affected"]),
        (1, &json!(0))
    );
    app.choose(&link, "start").await;
    app.set_status("1001", "planned").await;
    assert_eq!(app.subjects(NOOR).await[1..], ["You follow report 1001", "Report 1001: Planned"]);
    // Another spelling of one person's address is not another person.
    app.follow("1001", "no.or+2@example.org", true).await;
    assert!(app.public_page("1001").await.contains("This affects 1 other person."));
    post(&app, &format!("{own}x"), json!({"comment": "Guessed"})).await.is(404);
}

#[tokio::test]
async fn a_stranger_who_types_a_followers_address_can_only_send_them_their_link_once_a_day() {
    let app = TestApp::new().await;
    let own = app.follow("1001", NOOR, false).await;
    app.advance("25h");
    for _ in 0..3 {
        post(&app, "/open311/follow", json!({"issue": "1001", "contact": NOOR, "affected": "1"}))
            .await
            .is(303);
        app.drain().await;
    }
    let inbox = app.inbox(NOOR).await;
    assert!(inbox.len() == 3 && inbox[2]["text"].as_str().unwrap().contains(&own), "{inbox:?}");
    assert_eq!(app.as_staff_see("1001").await["affected"], 0);
    post(&app, &own, json!({"affected": "yes"})).await.is(303);
    app.drain().await;
    assert_eq!(app.as_staff_see("1001").await["affected"], 1);
}

#[tokio::test]
async fn only_the_reporters_word_changes_the_status_and_a_neighbours_goes_to_staff() {
    let app = TestApp::new().await;
    let id = app.report_by_app().await;
    let reporter = app.consent_link(OLA).await.replace("/notices/issues/", "/open311/follow/");
    let neighbour = app.follow(&id, NOOR, false).await;
    post(&app, &neighbour, json!({})).await.is(400);
    post(&app, &neighbour, json!({"comment": "Gone <now>", "disputes[0]": "Open"})).await.is(303);
    let seen = app.as_staff_see(&id).await;
    assert_eq!((&seen["status"], &seen["flags"]), (&json!("Open"), &json!(["said-to-be-fixed"])));
    let page = app.public_page(&id).await;
    assert!(
        page.contains("A resident says that it is fixed")
            && !page.contains("<now>")
            && !page.contains(NOOR)
    );
    for (disputed, status) in [("Open", "fixed"), ("Closed", "reopen")] {
        post(&app, &reporter, json!({"disputes[0]": disputed})).await.is(303);
        let seen = app.as_staff_see(&id).await;
        assert_eq!((&seen["detailedStatus"], &seen["flags"]), (&json!(status), &json!([])));
    }
    for status in [303, 303, 303, 303, 400] {
        post(&app, &neighbour, json!({"comment": "Again"})).await.is(status);
    }
}

#[tokio::test]
async fn comments_can_be_held_or_switched_off() {
    let app = TestApp::new().await;
    app.set::<Configuration>(json!({"comments": "held"})).await;
    let id = app.report_by_app().await;
    let own = app.consent_link(OLA).await.replace("/notices/issues/", "/open311/follow/");
    post(&app, &own, json!({"comment": "Patched", "disputes[0]": "Open"})).await.is(303);
    let page = app.public_page(&id).await;
    assert!(
        !page.contains("Patched")
            && !page.contains("says that")
            && app.as_staff_see(&id).await["status"] == "Open"
    );
    app.act_on_issue(&id, "publish", json!({})).await;
    assert!(app.public_page(&id).await.contains("Patched"));
    app.set::<Configuration>(json!({"comments": "off"})).await;
    post(&app, &own, json!({"comment": "More"})).await.is(403);
}

#[tokio::test]
async fn a_follower_hears_nothing_once_it_is_private_and_outlasts_the_reporters_erasure() {
    let app = TestApp::new().await;
    let id = app.report_by_app().await;
    let own = app.follow(&id, NOOR, false).await;
    let service = "/manage/issues/services/pothole";
    app.staff(Issues).patch(service, &json!({"keywords": "private"})).await.is(200);
    app.set_status(&id, "planned").await;
    assert_eq!((app.inbox(NOOR).await.len(), app.inbox(OLA).await.len()), (2, 2));
    app.anyone().get(&own).await.is(404);
    app.staff(Issues).patch(service, &json!({"keywords": null})).await.is(200);
    let request = app
        .staff(Issues)
        .post("/manage/issues/data-requests", &json!({"contact": OLA}))
        .await
        .is(201);
    app.erase(Issues, request.header("location")).await;
    app.set_status(&id, "fixed").await;
    assert_eq!((app.inbox(NOOR).await.len(), app.inbox(OLA).await.len()), (3, 2));

    app.advance("72h");
    for (action, input) in [("preview", json!({"days": 2})), ("switch-on", json!({}))] {
        app.staff(Issues).act("/manage/issues/retention", action, input).await.is(204);
    }
    app.sweep_after("1s").await;
    assert!(!json!(app.items(Issues).await).to_string().contains(NOOR));
}

#[tokio::test]
async fn a_duplicates_followers_move_to_a_public_original_and_to_no_other() {
    let app = TestApp::new().await;
    let id = app.report_by_app().await;
    // More than one transaction moves.
    for number in 0..45 {
        app.advance("3s");
        app.follow(&id, &format!("n{number}@example.org"), number == 0).await;
    }
    app.act_on_issue(&id, "mark-duplicate", json!({"duplicateOf": "1001"})).await;
    app.drain().await;
    app.set_status("1001", "fixed").await;
    for address in [OLA, "n0@example.org", "n44@example.org"] {
        let subjects = app.subjects(address).await;
        let last = [
            format!("Report {id}: Duplicate"),
            "You now follow report 1001, which is about the same problem".into(),
            "Report 1001: Fixed".into(),
        ];
        assert!(subjects.ends_with(&last), "{subjects:?}");
    }
    assert_eq!(app.as_staff_see("1001").await["affected"], 2);
    // It was no duplicate after all, and then its reporter is erased.
    app.set_status(&id, "reopen").await;
    assert_eq!(app.subjects(OLA).await.last().unwrap(), &format!("Report {id}: Reopened"));
    app.act_on_issue(&id, "mark-duplicate", json!({"duplicateOf": "1001"})).await;
    app.drain().await;
    app.act_on_issue(&id, "erase", json!({})).await;
    assert!(!json!(app.items(Issues).await).to_string().contains(OLA));

    app.set::<Configuration>(json!({"hold": "reports"})).await;
    let held = app.send_request(json!({})).await;
    let id = app.send_request(json!({"email": NOOR, "notify": "email"})).await;
    app.act_on_issue(&id, "mark-duplicate", json!({"duplicateOf": held})).await;
    app.drain().await;
    app.act_on_issue(&held, "publish", json!({})).await;
    app.set_status(&held, "fixed").await;
    assert_eq!(app.subjects(NOOR).await.last().unwrap(), &format!("Report {id}: Duplicate"));
}

#[tokio::test]
async fn anybody_can_flag_a_report_which_lists_it_and_hides_nothing() {
    let app = TestApp::new().await;
    let flagged =
        async || app.staff(Issues).get("/manage/issues/issues?flagged=true").await.items("id");
    let before = app.public_page("1002").await;
    post(&app, "/open311/flag", json!({"issue": "1002", "reason": "said-to-be-fixed"}))
        .await
        .is(400);
    post(&app, "/open311/flag", json!({"issue": "1002", "reason": "offensive"})).await.is(303);
    assert_eq!((flagged().await, app.public_page("1002").await), (vec![json!("1002")], before));
    app.act_on_issue("1002", "dismiss-flags", json!({})).await;
    assert_eq!(flagged().await.len(), 0);
}
