//! Drives the API as a client would that knows nothing but links and schemas.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use store::{Role, Service};

use crate::app::{TestApp, with};
use crate::receiver::Receiver;
use crate::request::{Answer, Caller};

/// The demo data, and one of each record that it lacks.
async fn populated() -> TestApp {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    app.set::<repairs::Settings>(receiver.as_webhook()).await;
    for priority in ["N", "U", "E"] {
        app.raise(json!({"priority": priority})).await;
    }
    let issue = app.report(json!({"callback": receiver.url, "description": "Deep"})).await;
    app.set_status(&issue, "Closed").await;
    app.report_by_app().await;
    app.anyone().request("POST", "/open311/flag?issue=1001&reason=other").await.is(303);
    crate::tour::set_up::landlord(&app).await;
    app.set::<issues::Configuration>(
        json!({"peers": {"county": {"url": receiver.url}}, "hold": "reports", "teams": {"roads": {"name": "Roads"}}}),
    )
    .await;
    let held = app
        .send_request(json!({"description": "Deep", "media_url": "https://example.org/1"}))
        .await;
    app.post_update(&app.client(Service::Issues), &held, "open", json!({})).await.is(201);
    app.set::<locate::Settings>(receiver.as_webhook()).await;
    app.staff(Service::Locate)
        .act("/manage/locate/tickets/DEMO-1003", "remark", json!({}))
        .await
        .is(204);
    app.drain().await;
    for service in Service::ALL {
        app.grant(
            service,
            json!({"claim": "roles", "value": "Desk", "level": "viewer", "scope": ["*"]}),
        )
        .await;
        app.try_import(service).await;
    }
    for service in [Service::Locate, Service::Issues, Service::Repairs] {
        let request = json!({"contact": "nobody@example.org"});
        app.staff(service)
            .post(&format!("/manage/{service}/data-requests"), &request)
            .await
            .is(201);
    }
    app
}

/// Everything that links lead to from a service's index. Every link must work.
pub(crate) async fn crawl(caller: &Caller, service: Service) -> BTreeMap<String, Answer> {
    let (mut found, mut queue) = (BTreeMap::new(), vec![format!("/manage/{service}")]);
    while let Some(url) = queue.pop() {
        if found.contains_key(&url) {
            continue;
        }
        let answer = caller.get(&url).await.is(200);
        let links = answer.json["_links"].as_object().unwrap().values();
        let links = links
            .flat_map(|links| links.as_array().map_or(std::slice::from_ref(links), |list| list));
        let links = links
            .filter(|link| link["templated"] != true)
            .map(|link| link["href"].as_str().unwrap());
        // Reading adds to the audit trail, so following its pages would never end.
        let is_endless = |href: &&str| href.contains("/audit?");
        let most = if url.ends_with("/audit") { 6 } else { usize::MAX };
        queue.extend(links.filter(|href| !is_endless(href)).take(most).map(str::to_owned));
        found.insert(url, answer);
    }
    found
}

fn kind(answer: &Answer) -> &str {
    answer.link("type").unwrap().rsplit('/').next().unwrap()
}

/// The least that a schema accepts.
fn example(name: &str, schema: &Value) -> Value {
    let known = [
        ("postcode", "E1 1AA"),
        ("id", "WY"),
        ("contact", "nobody@example.org"),
        ("sorCode", "20110010"),
        ("duplicateOf", "1002"),
        ("reply", "scheduled"),
        ("createdOn", "2026-03-02"),
        ("reportedAt", "2026-03-02"),
        ("awareAt", "2026-03-02"),
        ("telephoneNumber", "07700 900123"),
    ];
    let known = known.iter().find(|(own, _)| *own == name).map(|(_, value)| *value);
    match schema["type"].as_str() {
        _ if schema["enum"].is_array() => schema["enum"][0].clone(),
        Some("object") => {
            let required = schema["required"]
                .as_array()
                .into_iter()
                .flatten()
                .map(|name| name.as_str().unwrap());
            Value::Object(
                required
                    .map(|name| (name.to_owned(), example(name, &schema["properties"][name])))
                    .collect(),
            )
        }
        Some("array") => json!([example(name, &schema["items"])]),
        Some("integer" | "number") => json!(1),
        _ if schema["format"] == "uri" => json!("https://example.org/"),
        _ => json!(known.unwrap_or("new")),
    }
}

/// Whether a link would delete one of the demo's suppliers, which open work needs.
fn is_needed(link: &Value) -> bool {
    link["rel"] == "delete" && link["href"].to_string().contains("suppliers/00000")
}

#[tokio::test]
async fn every_kind_of_resource_is_reached_by_links_alone() {
    let app = populated().await;
    for service in Service::ALL {
        let found = crawl(&app.staff(service), service).await;
        let schemas =
            app.staff(service).get(&format!("/manage/{service}/schemas")).await.items("name");
        assert_eq!(schemas, Vec::from_iter(found.values().map(kind).collect::<BTreeSet<_>>()));
        for (url, answer) in &found {
            assert_eq!(
                app.staff(service).request("OPTIONS", url).await.is(200).json,
                answer.json["_options"],
                "{url}"
            );
        }
    }
}

#[tokio::test]
async fn every_link_that_options_offers_works() {
    let mut tried = BTreeSet::new();
    for service in Service::ALL {
        // A change may remove other resources, so the store is crawled again after each.
        let app = populated().await;
        let staff = app.staff(service);
        loop {
            let found = crawl(&staff, service).await;
            let offers = found.values().flat_map(|answer| {
                let links = answer.json["_options"]["links"].as_array().unwrap();
                let what = if kind(answer) == "collection" {
                    answer.json["_options"]["title"].as_str().unwrap()
                } else {
                    kind(answer)
                };
                links.iter().map(move |link| {
                    (format!("{service} {what}: {}", link["title"].as_str().unwrap()), link)
                })
            });
            let mut offers: Vec<_> =
                offers.filter(|(name, link)| !tried.contains(name) && !is_needed(link)).collect();
            // Reads first, and what ends a resource last.
            offers.sort_by_key(|(_, link)| {
                (
                    link["method"] != "GET",
                    link["schema"]["properties"]["ids"].is_object(),
                    link["rel"] == "delete"
                        || link["rel"] == "erase"
                            && link["href"].to_string().contains("data-requests"),
                    link["rel"] == "cancel" || link["rel"] == "withdraw",
                )
            });
            if offers.is_empty() {
                break;
            }
            for (name, link) in offers {
                if !tried.insert(name.clone()) {
                    continue;
                }
                // A code must be new to be created, and known to be ordered.
                let input = example("", &link["schema"]);
                let is_new_code = link["rel"] == "create" && input.get("sorCode").is_some();
                let input =
                    if is_new_code { with(input, json!({"sorCode": "new"})) } else { input };
                // These take something that the issue has.
                let subject = || {
                    &found[link["href"].as_str().unwrap().split("/operations").next().unwrap()].json
                };
                let input = match link["rel"].as_str() {
                    Some("create") if name.contains("Imports") => {
                        let whose = name.contains("registry").then_some("DC");
                        with(input, json!({"file": "W10=", "jurisdiction": whose}))
                    }
                    Some("create") if name.contains("Issues") => {
                        with(input, json!({"serviceCode": "general", "address": "9 Oak Way"}))
                    }
                    _ if input.get("ids").is_some() => {
                        let issues = found.values().filter(|answer| kind(answer) == "issue");
                        with(
                            input,
                            json!({"ids": Value::from_iter(issues.map(|it| it.json["id"].clone()))}),
                        )
                    }
                    Some("correct") => json!({"address": "9 Oak Way"}),
                    Some("redact") => {
                        let texts = ["description", "problemDescription", "address"]
                            .map(|it| &subject()[it]);
                        json!({"words": [texts.iter().find(|text| text.is_string())]})
                    }
                    Some("create") if name.contains("rights") => {
                        with(input, json!({"claim": "hd", "value": "example.org", "scope": ["*"]}))
                    }
                    Some("reassign") => json!({"supplierReference": "00000127"}),
                    Some("create") if name.contains("Hazard") => {
                        json!({"kind": "emergency", "propertyReference": "00078345"})
                    }
                    Some("create") if name.contains("Investigations") => {
                        crate::repairs::hazards::investigation(json!({}))
                    }
                    Some("remove-photo") => json!({"photo": subject()["photos"][0]}),
                    _ => input,
                };
                let text = |field: &str| link[field].as_str().unwrap();
                let request =
                    staff.request(text("method"), text("href")).header("accept", text("mediaType"));
                let request = if text("method") == "GET" { request } else { request.json(&input) };
                let answer = request.await;
                let was_done_already = input.get("ids").is_some() && answer.status == 409;
                assert!(answer.status < 300 || was_done_already, "{name}: {}", answer.text);
                if text("method") != "GET" {
                    break;
                }
            }
        }
    }
    tried.retain(|name| !name.ends_with("Fetch") && !name.ends_with("Search"));
    insta::assert_json_snapshot!(tried);
}

#[tokio::test]
async fn a_scoped_key_is_shown_and_offered_only_its_own() {
    let app = TestApp::new().await;
    for (service, scope, foreign, refused) in [
        (
            Service::Registry,
            "GA",
            "DEMO-1",
            ["jurisdictions/DC", "jurisdictions/DC/offenders/DEMO-1", "settings"],
        ),
        (
            Service::Locate,
            "PWR01",
            "GAS01",
            ["tickets/DEMO-1001", "tickets/200131-001002", "settings"],
        ),
    ] {
        let staff = app.scoped(service, Role::Staff, scope).await;
        assert!(crawl(&staff, service).await.values().all(|answer| !answer.text.contains(foreign)));
        for path in refused {
            staff.get(&format!("/manage/{service}/{path}")).await.is(403);
        }
    }
    let georgia = app.scoped(Service::Registry, Role::Staff, "GA").await;
    georgia.request("DELETE", "/manage/registry/jurisdictions/GA").await.is(403);
    georgia.request("DELETE", "/manage/registry/jurisdictions/GA/offenders/DEMO-3").await.is(204);
    let power = app.scoped(Service::Locate, Role::Staff, "PWR01").await;
    power.act("/manage/locate/tickets/DEMO-1002", "cancel", json!({})).await.is(403);
}
