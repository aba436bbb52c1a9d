//! The tenants' pages, as a browser without JavaScript uses them.

use serde_json::{Value, json};
use store::Service::Repairs;

use crate::app::{TestApp, with};
use crate::request::{Answer, race};

const ZOE: &str = "zoe@example.org";
const FRIDAY: &str = "2026-06-12T07:00:00Z/2026-06-12T11:00:00Z";
const MONDAY: &str = "2026-06-15T07:00:00Z/2026-06-15T11:00:00Z";

/// The answers of a whole report.
pub(crate) fn answers(change: Value) -> Value {
    let answers = json!({
        "token": store::random_token(), "danger": "none", "postcode": "n168re", "home": "00078345",
        "q.WHAT": "An extractor fan", "description": "It hums", "damp": "no", "name": "Zoë Quill",
        "phone": "07700 900123", "email": ZOE, "notify": "no", "slot": FRIDAY,
    });
    with(answers, change)
}

impl TestApp {
    async fn post_page(&self, change: Value) -> Answer {
        self.anyone().request("POST", "/repairs").form(&answers(change)).await
    }

    /// Reports a repair as a tenant, and returns the private link.
    pub(crate) async fn report_repair(&self, change: Value) -> String {
        let sent = self.post_page(with(json!({"send": "yes"}), change)).await.is(303);
        sent.header("location").split('?').next().unwrap().to_owned()
    }

    async fn repair_at(&self, link: &str) -> Value {
        self.record(&format!("repairs/{}", link.split('/').nth_back(1).unwrap())).await
    }

    async fn order_at(&self, link: &str) -> String {
        self.repair_at(link).await["workOrders"][0]["workOrderReference"]
            .as_str()
            .unwrap()
            .to_owned()
    }

    /// The subjects of Zoë's emails, up to the repair's number.
    async fn told(&self) -> Vec<String> {
        let subjects = self.subjects(ZOE).await.into_iter().skip(1);
        subjects
            .map(|it| {
                it.replace(|c: char| c.is_ascii_digit(), "").replace("  ", " ").trim().to_owned()
            })
            .collect()
    }
}

#[tokio::test]
async fn the_site_is_off_until_it_has_the_landlords_numbers_and_is_rate_limited() {
    let app = TestApp::new().await;
    let settings = |change| app.staff(Repairs).patch("/manage/repairs/settings", &change);
    settings(json!({"emergencyPhone": null})).await.is(400);
    settings(json!({"pagesPerMinute": 2})).await.is(200);
    app.start_minute();
    for status in [200, 200, 429] {
        app.anyone().get("/repairs").await.is(status);
    }
    settings(json!({"tenantSite": null})).await.is(200);
    app.anyone().get("/repairs").await.is(404);
    app.post_page(json!({"send": "yes"})).await.is(404);
}

#[tokio::test]
async fn nothing_is_raised_until_the_end_and_never_for_a_danger_advice_or_a_wrong_answer() {
    let app = TestApp::new().await;
    let before = app.items(Repairs).await;
    assert!(app.post_page(json!({})).await.is(200).text.contains("Check your answers"));
    for (change, words) in [
        (json!({"danger": "gas"}), "tel:0800111999"),
        (json!({"danger": "supply"}), "tel:02079460199"),
        (json!({"q.WHAT": "A light bulb"}), "Changing a bulb"),
        (json!({"q.WHAT": "A tap, sink or pipe"}), "What is the water doing?"),
        (json!({"home": "00032896"}), "What is your address?"),
        (json!({"home": "00078348"}), "What is your address?"),
        (json!({"damp": null}), "Is there damp or mould?"),
        (json!({"notify": "email", "email": null}), "Enter an email address"),
        (json!({"slot": "2026-06-13T07:00:00Z/2026-06-13T11:00:00Z"}), "no longer free"),
    ] {
        app.advance("1m");
        let page = app.post_page(with(change.clone(), json!({"send": "yes"}))).await.is(400);
        assert!(page.text.contains(words), "{change}");
    }
    assert_eq!(app.items(Repairs).await, before);
}

#[tokio::test]
async fn a_postcode_and_an_address_show_the_same_pages_whatever_the_home_has_had() {
    let app = TestApp::new().await;
    let pages = async || {
        let mut texts = Vec::new();
        for go in ["home", "q.WHAT", "details", "contact", "check"] {
            texts.push(
                app.post_page(json!({"token": "t", "go": go, "slot": "none"})).await.is(200).text,
            );
        }
        texts
    };
    let before = pages().await;
    app.raise(json!({"priority": "E"})).await;
    app.staff(Repairs)
        .post(
            "/manage/repairs/properties/00078345/alerts",
            &json!({"code": "DOG", "note": "Bites"}),
        )
        .await
        .is(201);
    assert_eq!(pages().await, before);
}

#[tokio::test]
async fn a_slot_that_has_gone_loses_no_answers_and_sending_twice_raises_one_repair() {
    let app = TestApp::new().await;
    let send = |form: &Value| app.anyone().request("POST", "/repairs").form(form);
    let forms = [(); 4].map(|()| answers(json!({"send": "yes"})));
    let mut statuses = race(forms.iter().map(send)).await;
    statuses.sort();
    assert_eq!(statuses, [303, 303, 303, 400]);
    for form in &forms {
        app.advance("1m");
        let again = send(form).await;
        let is_kept =
            ["no longer free", "It hums", "Zoë Quill"].iter().all(|it| again.text.contains(it));
        assert!(again.status == 303 || is_kept, "{again:?}");
    }
    assert_eq!(app.repairs_listed("").await.len(), 3);
}

#[tokio::test]
async fn damp_opens_a_hazard_case_whichever_way_the_questions_went() {
    let app = TestApp::new().await;
    for (change, has_case) in [
        (json!({}), false),
        (json!({"damp": "yes"}), true),
        (json!({"q.WHAT": "Damp or mould", "slot": "none"}), true),
        (json!({"q.WHAT": "Something else", "damp": "yes"}), true),
    ] {
        let repair = app.repair_at(&app.report_repair(change).await).await;
        assert_eq!(repair["_links"].get("hazard").is_some(), has_case);
    }
    assert_eq!(app.repairs_listed("status=triage").await.len(), 1);
}

#[tokio::test]
async fn a_tenant_is_told_of_each_change_and_reminded_only_of_the_visit_that_stands() {
    let app = TestApp::new().await;
    let link = app.report_repair(json!({"notify": "email"})).await;
    app.choose(&app.consent_link(ZOE).await, "start").await;
    let confirmation = app.inbox(ZOE).await.pop().unwrap()["text"].to_string();
    assert!(confirmation.contains("Friday 12 June, 8:00 am to 12:00 pm"), "{confirmation}");
    assert!(confirmation.contains(link.split_once("/repairs").unwrap().1));
    let order = app.order_at(&link).await;
    for _ in 0..2 {
        app.anyone()
            .request("POST", &link)
            .form(&json!({"order": order, "slot": MONDAY}))
            .await
            .is(303);
        app.drain().await;
    }
    // These are after 4 pm on Thursday, and on Sunday.
    for pause in ["28h", "72h"] {
        app.sweep_after(pause).await;
    }
    app.advance("17h");
    app.act_on(&format!("work-orders/{order}"), "no-access", json!({})).await.is(204);
    app.drain().await;
    app.act_on(&format!("work-orders/{order}"), "complete", json!({})).await.is(204);
    assert_eq!(
        app.told().await,
        [
            "We have your repair, number",
            "Your visit for repair is booked",
            "Reminder: your visit for repair",
            "We could not get in for repair",
            "Repair is completed"
        ]
    );
}

#[tokio::test]
async fn the_link_opens_one_repair_changes_nothing_by_itself_and_ends_with_its_contact() {
    let app = TestApp::new().await;
    let (link, other) = (app.report_repair(json!({})).await, app.report_repair(json!({})).await);
    let (order, before) = (app.order_at(&link).await, app.items(Repairs).await);
    app.anyone().get(&format!("{link}?cancel={order}")).await.is(200);
    app.anyone().get(&format!("{link}x")).await.is(404);
    app.anyone()
        .request("POST", &other)
        .form(&json!({"order": order, "cancel": "yes"}))
        .await
        .is(303);
    assert_eq!(app.items(Repairs).await, before);
    let contact = json!({"contact": {"name": "New Tenant", "telephoneNumber": "07700 900999"}});
    for (link, action, input) in
        [(link, "change-contact", contact), (other, "erase-contact", json!({}))]
    {
        app.act_on(&format!("repairs/{}", link.split('/').nth_back(1).unwrap()), action, input)
            .await
            .is(204);
        app.anyone().get(&link).await.is(404);
    }
}

#[tokio::test]
async fn a_photo_is_carried_to_the_end_and_shown_only_to_staff_and_the_repairs_supplier() {
    let app = TestApp::new().await;
    let link = app.report_with_photo().await;
    let url = app.repair_at(&link).await["photo"].as_str().unwrap().to_owned();
    for (caller, status) in [
        (app.anyone(), 401),
        (app.client(Repairs), 403),
        (app.scoped(Repairs, store::Role::Staff, "00000233").await, 403),
        (app.scoped(Repairs, store::Role::Staff, "00000127").await, 200),
    ] {
        caller.get(&url).await.is(status);
    }
    let form = answers(json!({"at": "details"}));
    let refused = app
        .anyone()
        .request("POST", "/repairs")
        .multipart(&form, Some(("photo", b"not a picture")))
        .await;
    assert!(refused.is(400).text.contains("It hums"));
}

impl TestApp {
    /// Reports damp with a photo, asking for emails, and returns the private link.
    pub(crate) async fn report_with_photo(&self) -> String {
        let (form, photo) = (answers(json!({"at": "details"})), crate::issues::photo(0));
        let check = self
            .anyone()
            .request("POST", "/repairs")
            .multipart(&form, Some(("photo", &photo)))
            .await;
        let kept =
            check.text.split(r#"name="kept" value=""#).nth(1).unwrap().split('"').next().unwrap();
        self.report_repair(json!({"kept": kept, "damp": "yes", "notify": "email"})).await
    }
}
