//! The pages, as far as HTTP shows them. `.ci/clients` has the tests that need a browser.

use issues::Settings;
use serde_json::{Value, json};
use store::Service::Issues;

use crate::app::{TestApp, with};
use crate::request::Request;

pub(crate) fn form() -> Value {
    json!({"service_code": "pothole", "lat": "37.41", "long": "-121.98", "description": "By the school gate", "token": "t"})
}

fn send(app: &TestApp, change: Value, photo: Option<&[u8]>) -> Request {
    app.anyone()
        .request("POST", "/open311/report")
        .multipart(&with(form(), change), photo.map(|bytes| ("photo", bytes)))
}

#[tokio::test]
async fn an_unknown_path_says_where_to_go_and_a_slash_is_forgiven() {
    let app = TestApp::new().await;
    assert_eq!(
        app.anyone().get("/nothing").await.is(404).json["docs"],
        format!("{}/docs", app.url)
    );
    assert!(
        app.anyone()
            .get("/nothing")
            .header("accept", "text/html")
            .await
            .is(404)
            .text
            .contains("Check a ticket")
    );
    assert_eq!(
        app.anyone().get("//a.example/?b").await.is(308).header("location"),
        format!("{}//a.example?b", app.url)
    );
    for path in ["/docs/", "/open311/", "/tickets/"] {
        assert!(app.anyone().get(path).await.status < 400);
    }
}

#[tokio::test]
async fn health_needs_the_store() {
    let app = TestApp::new().await;
    assert_eq!(app.anyone().get("/health").await.is(200).json["status"], "ok");
    app.dynamodb().delete_table().table_name("civicline-keys").send().await.unwrap();
    app.anyone().get("/health").await.is(500);
}

#[tokio::test]
async fn the_form_first_shows_open_issues_of_its_kind_within_250_metres() {
    let app = TestApp::new().await;
    let shows = async |query: &str| {
        app.anyone()
            .get(&format!("/open311/report?step=2&{query}"))
            .await
            .is(200)
            .text
            .contains("Pothole, 20 Kestrel Way")
    };
    // The demo's pothole is at 37.4026, and these are 244 and 255 metres north of it.
    assert!(shows("service_code=pothole&lat=37.4048&long=-121.9771").await);
    assert!(!shows("service_code=pothole&lat=37.4049&long=-121.9771").await);
    assert!(!shows("service_code=graffiti&lat=37.4026&long=-121.9771").await);
    assert!(shows("service_code=pothole&address_string=kestrel+way").await);
    app.set_status("1001", "Closed").await;
    assert!(!shows("service_code=pothole&lat=37.4026&long=-121.9771").await);
}

#[tokio::test]
async fn a_form_that_is_sent_twice_is_one_report_whose_private_parts_stay_private() {
    let app = TestApp::new().await;
    let private = json!({"email": "ola@example.org", "attribute[size]": "large", "attribute[gate]": "code 4417"});
    let page = send(&app, private.clone(), None).await.is(303).header("location").to_owned();
    assert_eq!(send(&app, private, None).await.is(303).header("location"), page);
    let id = page.rsplit('/').next().unwrap().split('?').next().unwrap();
    let issue = format!("/manage/issues/issues/{id}");
    for (note, public) in [("Crew of Ola", false), ("Patched", true)] {
        app.staff(Issues)
            .act(
                &issue,
                "change-status",
                json!({"status": "Closed", "note": note, "public": public}),
            )
            .await
            .is(204);
    }
    let text = app.anyone().get(&page).await.is(200).text;
    assert!(["Larger than a plate", "Patched", "Closed"].iter().all(|shown| text.contains(shown)));
    assert!(["ola@", "code 4417", "Crew of"].iter().all(|hidden| !text.contains(hidden)));
    assert_eq!(app.staff(Issues).get(&issue).await.json["reporter"]["email"], "ola@example.org");
}

#[tokio::test]
async fn a_refused_form_stores_nothing_and_keeps_what_was_typed() {
    let app = TestApp::new().await;
    app.set::<Settings>(
        json!({"areas": ["38,-122 38,-121 37,-121 37,-122"], "reportsPerMinute": 7}),
    )
    .await;
    app.start_minute();
    let (before, large) = (app.items(Issues).await, vec![0; (4 << 20) + 1]);
    for (change, photo, id) in [
        (json!({"email": "ola"}), None, "email"),
        (json!({"service_code": "gone"}), None, "service_code"),
        (json!({"lat": "91"}), None, "lat"),
        (json!({"lat": "10"}), None, "place"),
        (json!({"attribute[size]": "vast"}), None, "attribute_5Bsize_5D"),
        (json!({}), Some(&b"<svg/>"[..]), "photo"),
        (json!({}), Some(&large[..]), "photo"),
    ] {
        let page = send(&app, change, photo).await.is(400).text;
        assert!(
            page.contains(&format!("href=\"#{id}\""))
                && page.contains(&format!("id=\"{id}-error\">")),
            "{id}"
        );
        assert!(page.contains(">By the school gate</textarea>"), "{id}");
    }
    let limited = send(&app, json!({"locale": "fr"}), None).await.is(429);
    assert!(
        limited.text.contains("Trop de requêtes")
            && limited.text.contains("school gate")
            && !limited.header("retry-after").is_empty()
    );
    assert_eq!(app.items(Issues).await, before);
}

#[tokio::test]
async fn a_page_that_answers_a_write_links_to_itself_in_other_languages() {
    let app = TestApp::new().await;
    let refused = send(&app, json!({"email": "ola"}), None).await.is(400).text;
    let spanish = refused.split('"').find(|link| link.ends_with("locale=es")).unwrap();
    let again = app.anyone().get(&spanish.replace("&#38;", "&")).await.is(200).text;
    assert!(again.contains("<textarea") && !spanish.contains("ola"), "{spanish}");

    let put = app.anyone().request("PUT", "/open311/v1/issue").form(&crate::issues::form());
    let created = put.await.is(201);
    assert!(created.text.contains(&format!("{}?locale=es", created.header("location"))));
}

#[tokio::test]
async fn the_form_is_closed_without_anonymous_reports() {
    let app = TestApp::new().await;
    app.set::<Settings>(json!({"anonymousReports": false})).await;
    assert!(
        send(&app, json!({}), None).await.is(403).text.contains("cannot be reported on this site")
    );
    assert!(!app.anyone().get("/open311/v1/issue").await.is(200).text.contains("/open311/report"));
}

#[tokio::test]
async fn a_provider_without_services_still_takes_reports() {
    let app = TestApp::new().await;
    for code in ["pothole", "street-light", "graffiti", "general"] {
        app.staff(Issues)
            .request("DELETE", &format!("/manage/issues/services/{code}"))
            .await
            .is(204);
    }
    let general = app.anyone().get("/open311/v2/services/general.json").await.is(200).json;
    assert_eq!(general, json!({"service_code": "general", "attributes": []}));
    let page = send(&app, json!({"service_code": null}), None).await.is(303);
    let issue = app.anyone().get(page.header("location")).header("accept", "application/json");
    assert_eq!(issue.await.json["tags"], json!(["By the school gate"]));
    assert!(
        app.anyone()
            .get(page.header("location"))
            .await
            .text
            .contains("<h1>By the school gate</h1>")
    );
}

#[tokio::test]
async fn a_setting_cannot_widen_the_policy() {
    let app = TestApp::new().await;
    let map = json!({"leafletUrl": "https://a.example/;script-src *,", "tileUrl": "https://b;c.example/{z}/{x}/{y}; x"});
    app.set::<Settings>(json!({"map": map})).await;
    let policy =
        app.anyone().get("/open311/v1/issue").await.header("content-security-policy").to_owned();
    assert_eq!(
        (policy.split(';').count(), policy.contains(" *"), policy.contains("unsafe")),
        (8, false, false),
        "{policy}"
    );
    for url in
        ["javascript:{z}{x}{y}", "https://{s}.example.org/{z}/{x}/{y}", "https://example.org/{z}"]
    {
        app.staff(Issues)
            .patch("/manage/issues/settings", &json!({"map": {"tileUrl": url}}))
            .await
            .is(400);
    }
}

#[tokio::test]
async fn the_console_is_one_script_that_may_be_kept_for_ever() {
    let app = TestApp::new().await;
    let page = app.anyone().get("/console").await.text;
    let url = page
        .split('"')
        .find(|part| part.contains("/assets/console") && part.ends_with(".js"))
        .unwrap();
    let script = app.anyone().get(url).await.is(200);
    assert!(script.header("cache-control").contains("immutable"));
    assert!(
        script.text.contains("signInView")
            && !script
                .text
                .lines()
                .any(|line| line.starts_with("import") || line.starts_with("export"))
    );
    assert_eq!(
        app.anyone().get("/assets/console-older.js").await.is(200).header("cache-control"),
        "public, max-age=300"
    );
}

#[tokio::test]
async fn the_excavators_pages_follow_the_browsers_language_or_the_one_that_was_chosen() {
    let app = TestApp::new().await;
    let get = |target: &str, language| {
        app.anyone().get(target).header("accept", "text/html").header("accept-language", language)
    };
    let status = "/tickets/DEMO-1001/status?phone=7705550142";
    let english = get(status, "de").await.is(200).text;
    for obstacle in app.anyone().get(status).await.json["obstacles"].as_array().unwrap() {
        assert!(
            english.contains(obstacle["remedy"].as_str().unwrap())
                && english.contains("Wednesday 10 June, 8:01 am"),
            "{english}"
        );
    }
    let spanish = get(status, "es-MX,en;q=0.5").await.is(200).text;
    for words in [
        "<html lang=\"es\">",
        "No excave",
        "no ha dado una respuesta definitiva",
        "miércoles 10 de junio, 8:01",
    ] {
        assert!(spanish.contains(words), "{words} is not in {spanish}");
    }
    assert!(
        get("/tickets?locale=es&number=", "en")
            .await
            .is(400)
            .text
            .contains("Escriba el número de ticket")
    );
    assert!(get("/tickets/NONE/status?locale=es", "en").await.is(404).text.contains("No excave"));
    assert!(
        get("/tickets?locale=es&number=A&phone=1", "en")
            .await
            .is(303)
            .header("location")
            .ends_with("?phone=1&locale=es")
    );
}

#[tokio::test]
async fn every_page_has_the_organisations_name_logo_colour_and_links() {
    let folder = crate::command::Folder::new();
    let server = folder.serve("--organisation-name Fen&Moor --logo-url https://example.org/logo.png --brand-colour ffdd00 --privacy-url https://example.org/privacy --accessibility-url https://example.org/access");
    for path in ["/", "/console", "/tickets", "/open311/report", "/open311/v1/issue/none", "/none"]
    {
        let page = server.anyone().get(path).header("accept", "text/html").await;
        for part in [
            "Fen&#38;Moor · ",
            "src=\"https://example.org/logo.png\"",
            "background: #ffdd00; color: #000",
            ">Privacy<",
            "https://example.org/access",
        ] {
            assert!(page.text.contains(part), "{part} is not in {path}");
        }
        let policy = page.header("content-security-policy");
        assert!(
            policy.contains(" 'sha256-") && policy.contains(" https://example.org/logo.png;"),
            "{policy}"
        );
    }
}
