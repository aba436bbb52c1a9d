//! The members' desk, as a browser without JavaScript uses it.

use serde_json::{Value, json};
use store::Role::Client;
use store::Service::Locate;

use crate::app::{TestApp, each, with};
use crate::request::{Answer, Caller};

/// The form for GAS's answer to ticket T.
fn form(change: Value) -> Value {
    let form = json!({"token": store::random_token(), "ticket[0]": "T", "revision[0]": "0", "facility[0]": "Gas", "action": "MARKED"});
    with(form, change)
}

impl Caller {
    async fn answer(&self, form: &Value) -> Answer {
        self.request("POST", "/members/GAS/respond").header("accept", "text/html").form(form).await
    }
}

async fn with_ticket() -> (TestApp, Caller) {
    let app = TestApp::new().await;
    app.take_in(&app.ticket("T")).await.unwrap();
    let gas = app.scoped(Locate, Client, "GAS").await;
    (app, gas)
}

#[tokio::test]
async fn the_list_has_emergencies_first_and_then_goes_by_deadline() {
    let (app, gas) = with_ticket().await;
    for (number, kind, hours) in [("SOON", "Normal", 2), ("BURST", "Emergency", 30)] {
        let change = json!({"header": {"standardType": kind}, "timeline": {"responseDue": app.in_hours(hours)}});
        app.take_in(&with(app.ticket(number), change)).await.unwrap();
    }
    let page = gas.get("/members/GAS").await.is(200).text;
    let links = page.split("/members/GAS/tickets/").skip(1);
    assert_eq!(
        Vec::from_iter(links.map(|it| it.split('"').next().unwrap())),
        ["BURST", "SOON", "T"]
    );
}

#[tokio::test]
async fn one_answer_goes_to_several_tickets_with_its_photo_and_note() {
    let (app, gas) = with_ticket().await;
    app.take_in(&app.ticket("U")).await.unwrap();
    let both = form(
        json!({"ticket[1]": "U", "revision[1]": "0", "facility[1]": "Gas", "note": "Flags by the gate", "respondent": "Gil"}),
    );
    let photo = crate::issues::photo(0);
    gas.request("POST", "/members/GAS/respond")
        .multipart(&both, Some(("photo", &photo)))
        .await
        .is(303);
    for number in ["T", "U"] {
        let facility = &app.status(number).await["members"][0]["facilities"][0];
        assert_eq!([&facility["code"], &facility["note"]], ["MARKED", "Flags by the gate"]);
        app.anyone().get(facility["attachments"][0]["url"].as_str().unwrap()).await.is(200);
        assert_eq!(each(&app.history(number).await.into(), "/respondent"), ["Gil"]);
    }
}

#[tokio::test]
async fn an_answer_to_a_page_that_was_opened_before_the_work_changed_is_refused() {
    let (app, gas) = with_ticket().await;
    let moved =
        json!({"header": {"ticketVersion": 2}, "workSite": {"fullAddress": "9 Other Road"}});
    app.take_in(&with(app.ticket("T"), moved)).await.unwrap();
    assert!(
        gas.answer(&form(json!({}))).await.is(409).text.contains("has changed since you opened it")
    );
    // A form that comes back for a fault keeps the revision that was first shown.
    let again = gas.answer(&form(json!({"action": null}))).await.is(400).text;
    assert!(again.contains(r#"name="revision[0]" value="0""#));
    gas.answer(&form(json!({"revision[0]": null}))).await.is(400);
    assert_eq!(app.states("T").await[0], "REMARK");
    let page = gas.get("/members/GAS/tickets/T").await.is(200).text;
    assert!(
        page.contains("Was: 5 Cañada Road") && page.contains(r#"name="revision[0]" value="1""#)
    );
    gas.answer(&form(json!({"revision[0]": "1"}))).await.is(303);
}

#[tokio::test]
async fn sending_a_form_again_is_harmless_and_cannot_undo_a_later_objection() {
    let (app, gas) = with_ticket().await;
    let marked = form(json!({}));
    gas.answer(&marked).await.is(303);
    gas.answer(&marked).await.is(303);
    gas.answer(&form(json!({"action": "STANDBY"}))).await.is(303);
    assert!(gas.answer(&marked).await.is(409).text.contains("a later answer has replaced it"));
    assert_eq!(app.states("T").await[0], "STANDBY");
}

#[tokio::test]
async fn a_key_signs_a_browser_in_until_it_is_revoked_and_no_other_site_can_use_that() {
    let (app, _) = with_ticket().await;
    let sign_in = |key| {
        app.anyone()
            .request("POST", "/members")
            .form(&json!({"key": key, "return": "https://example.org/"}))
    };
    for key in ["wrong", "demo-issues-staff"] {
        sign_in(key).await.is(400);
    }
    sign_in("demo-locate-client").header("sec-fetch-site", "cross-site").await.is(403);
    let reply = sign_in("demo-locate-client").await.is(303);
    assert_eq!(reply.header("location"), format!("{}/members", app.url));
    let cookie = reply.header("set-cookie").split(';').next().unwrap();
    let answer = || {
        app.anyone()
            .request("POST", "/members/GAS/respond")
            .header("cookie", cookie)
            .form(&form(json!({})))
    };
    answer().header("sec-fetch-site", "cross-site").await.is(403);
    answer().header("sec-fetch-site", "same-origin").await.is(303);
    // The cookie is for the desk alone.
    app.anyone().get("/tickets/T").header("cookie", cookie).await.is(401);
    let mut key = (*app.store().api_key("demo-locate-client").await.unwrap().unwrap()).clone();
    key.revoked_at = Some(app.now());
    app.store().put(&key).await.unwrap();
    app.anyone().get("/members/GAS").header("cookie", cookie).await.is(401);
}

#[tokio::test]
async fn a_person_answers_under_their_own_name_and_a_viewer_is_offered_no_form() {
    let (app, _) = with_ticket().await;
    let (id, person) = app.signed_in("Gil").await;
    for (level, status) in [("viewer", 403), ("editor", 303)] {
        app.grant(Locate, json!({"person": id, "level": level, "scope": ["GAS"]})).await;
        assert!(person.get("/members").await.is(303).header("location").ends_with("/members/GAS"));
        let page = person.get("/members/GAS/tickets/T").await.is(200).text;
        assert_eq!(page.contains("Send the answer"), level == "editor");
        person.answer(&form(json!({"respondent": "Somebody else"}))).await.is(status);
    }
    assert!(app.history("T").await[0]["respondent"].as_str().unwrap().contains("Gil"));
}
