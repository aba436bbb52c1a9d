use serde_json::json;
use store::Service::{Issues, Locate, Repairs};

use crate::app::{TestApp, each};
use crate::command::Folder;

#[tokio::test]
async fn losing_a_right_acts_at_once() {
    let app = TestApp::new().await;
    let ((id, browser), chief) =
        (app.signed_in("Ines").await, app.person_with(Repairs, "Chief", "administrator").await);
    let granted = chief
        .post("/manage/repairs/rights", &json!({"person": id, "level": "editor"}))
        .await
        .is(201);
    browser.get("/manage/repairs/repairs").await.is(200);
    browser
        .post("/manage/repairs/rights", &json!({"person": id, "level": "administrator"}))
        .await
        .is(403);
    chief.request("DELETE", granted.header("location")).await.is(204);
    browser.get("/manage/repairs/repairs").await.is(403);
    let trail = chief.get("/manage/repairs/audit?action=delete").await;
    let entry =
        chief.get(trail.json["_links"]["item"][0]["href"].as_str().unwrap()).await.is(200).json;
    assert_eq!(
        (&entry["name"], &entry["note"]),
        (&json!("Chief"), &json!(format!("editor of * for {id}")))
    );
}

#[tokio::test]
async fn a_person_is_offered_only_what_their_level_allows() {
    let app = TestApp::new().await;
    for (level, can_hide, has_audit) in
        [("viewer", false, false), ("editor", true, false), ("administrator", true, true)]
    {
        let person = app.person_with(Issues, level, level).await;
        let issue = person.get("/manage/issues/issues/1001").await.is(200);
        assert_eq!(
            each(&issue.json["_options"]["links"], "/rel").contains(&json!("hide")),
            can_hide
        );
        assert_eq!(issue.link("audit").is_some(), has_audit);
        let index = person.get("/manage/issues").await.is(200);
        for relation in ["settings", "rights", "audit", "data-requests", "retention"] {
            assert_eq!(index.link(relation).is_some(), has_audit, "{level} {relation}");
        }
    }
}

#[tokio::test]
async fn a_right_that_would_match_nobody_or_too_many_is_refused() {
    let app = TestApp::new().await;
    for (service, grant, field) in [
        (Issues, json!({"level": "viewer"}), "person"),
        (Issues, json!({"level": "viewer", "person": "ines@example.org"}), "person"),
        (Issues, json!({"level": "viewer", "claim": "roles"}), "value"),
        (
            Issues,
            json!({"level": "viewer", "claim": "preferred_username", "value": "ines"}),
            "claim",
        ),
        (Locate, json!({"level": "viewer", "claim": "roles", "value": "a"}), "scope"),
    ] {
        let answer =
            app.staff(service).post(&format!("/manage/{service}/rights"), &grant).await.is(400);
        assert_eq!(answer.json["messages"][0]["context"], field, "{grant}");
    }
}

#[tokio::test]
async fn a_viewer_sees_the_photo_of_a_hidden_issue() {
    let app = TestApp::new().await;
    let form = json!({"service_code": "general", "address_string": "Elm Row"});
    let request = app.client(Issues).request("POST", "/open311/v2/requests");
    let issue =
        request.multipart(&form, Some(("media", &crate::issues::photo(0)))).await.is(201).json[0]
            .take();
    let (id, photo) =
        (issue["service_request_id"].as_str().unwrap(), issue["media_url"].as_str().unwrap());
    app.staff(Issues).act(&format!("/manage/issues/issues/{id}"), "hide", json!({})).await.is(204);
    app.person_with(Repairs, "Other", "administrator").await.get(photo).await.is(404);
    app.person_with(Issues, "Ines", "viewer").await.get(photo).await.is(200);
    assert_eq!(
        app.staff(Issues).get("/manage/issues/audit?by=Ines").await.items("record"),
        [format!("issues/{id}")]
    );
}

#[test]
fn the_command_grants_lists_and_revokes() {
    let folder = Folder::new();
    let id = folder.run("staff grant --service registry --level editor --scope GA --issuer https://id.example.org --subject u1 --name Ines").unwrap();
    folder
        .run("staff grant --service issues --level administrator --claim cognito:groups=Chiefs")
        .unwrap();
    assert!(
        folder
            .run("staff grant --service locate --level viewer --claim roles=Desk")
            .unwrap_err()
            .contains("scope is required")
    );
    let person = staff::Person::id_of("https://id.example.org", "u1");
    let list = folder.run("staff list").unwrap();
    assert!(
        list.contains(&format!("editor of GA for {person} (Ines)"))
            && list.contains("cognito:groups=Chiefs"),
        "{list}"
    );
    folder.run(&format!("staff revoke {} --service registry", id.trim())).unwrap();
    assert!(!folder.run("staff list").unwrap().contains("Ines"));
    let trail = folder.run("audit registry").unwrap();
    assert!(
        trail.lines().nth(1).unwrap().contains(&format!("command,delete,rights/{}", id.trim())),
        "{trail}"
    );
}
