//! The template's routes, the routers and the OpenAPI document must agree.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use store::Service;
use web::Router;

use crate::app::TestApp;

/// A method and a path with `{variables}`.
pub(crate) type Route = (String, String);

impl TestApp {
    pub(crate) async fn documented(&self) -> BTreeMap<Route, Value> {
        let document = self.anyone().get("/openapi.json").await.is(200).json;
        let paths = document["paths"].as_object().unwrap().iter();
        paths
            .flat_map(|(path, item)| {
                let operations = item.as_object().unwrap().iter();
                operations.map(|(method, operation)| {
                    ((method.to_uppercase(), path.clone()), operation.clone())
                })
            })
            .collect()
    }
}

fn served(router: &Router) -> BTreeSet<Route> {
    router.operations().map(|operation| (operation.method.to_string(), operation.path)).collect()
}

#[tokio::test]
async fn the_document_has_exactly_the_routes_of_the_routers() {
    let app = TestApp::new().await;
    let served: BTreeSet<_> = app.local.routes().flat_map(|(_, router)| served(router)).collect();
    let documented = app.documented().await.into_keys().collect();
    assert_eq!(served.symmetric_difference(&documented).collect::<Vec<_>>(), [] as [&Route; 0]);
}

#[tokio::test]
async fn the_template_sends_each_route_to_a_function_that_has_it_and_has_no_other() {
    let app = TestApp::new().await;
    let wired: BTreeMap<_, _> =
        app.local.routes().map(|(key, router)| (key, served(router))).collect();
    let mut unused: BTreeSet<_> = wired.keys().collect();
    for route @ (method, path) in app.documented().await.keys() {
        let taken = |method, end| {
            app.local.route_for(method, &format!("{}{end}", path.replace(['{', '}'], ""))).unwrap()
        };
        assert!(
            wired[&taken(method, "")].contains(route),
            "{route:?} goes to a function without it"
        );
        // A wrong method or a trailing slash must still get its standard's answer, or be sent on.
        for key in [taken(method, ""), taken("TRACE", ""), taken(method, "/")] {
            assert!(key == "$default" || wired[&key].contains(route), "{key} lacks {route:?}");
            unused.remove(&key);
        }
    }
    assert_eq!(unused, BTreeSet::new());
}

#[tokio::test]
async fn every_route_has_a_name_of_its_own_and_says_how_it_succeeds_and_fails() {
    let (app, mut ids) = (TestApp::new().await, BTreeSet::new());
    for (route, operation) in app.documented().await {
        assert!(
            ids.insert(operation["operationId"].to_string()) && operation["summary"] != "",
            "{route:?}"
        );
        let replies = operation["responses"].as_object().unwrap();
        assert!(replies.keys().any(|status| status.starts_with(['2', '3'])), "{route:?}");
        assert!(replies["4XX"]["content"]["application/json"].is_object(), "{route:?}");
    }
}

#[tokio::test]
async fn the_examples_of_the_reference_work_on_the_demo_data() {
    let (app, mut tried) = (TestApp::new().await, 0);
    app.staff(Service::Issues)
        .patch("/manage/issues/settings", &json!({"publishFigures": true}))
        .await
        .is(200);
    for ((method, mut target), operation) in app.documented().await {
        let mut query = url::form_urlencoded::Serializer::new(String::new());
        for parameter in operation["parameters"].as_array().unwrap() {
            let Some((name, example)) =
                parameter["name"].as_str().zip(parameter["example"].as_str())
            else {
                continue;
            };
            if parameter["in"] == "query" {
                query.append_pair(name, example);
            }
            target = target.replace(&format!("{{{name}}}"), example);
        }
        let content = &operation["requestBody"]["content"];
        let [json, form] = ["application/json", "application/x-www-form-urlencoded"]
            .map(|kind| &content[kind]["example"]);
        let needs_provider = ["/auth/sign-in", "/auth/callback"].contains(&&*target);
        if needs_provider
            || target.contains('{')
            || method != "GET" && json.is_null() && form.is_null()
        {
            continue;
        }
        let service = Service::ALL
            .into_iter()
            .find(|service| operation["tags"][0].as_str().unwrap().starts_with(service.name()));
        let request = service
            .map_or(app.anyone(), |service| app.staff(service))
            .request(&method, &format!("{target}?{}", query.finish()));
        let answer = if form.is_null() { request.json(json) } else { request.form(form) }.await;
        assert!(
            answer.status < 400 && operation["responses"].get(answer.status.to_string()).is_some(),
            "{method} {target}: {answer:?}"
        );
        tried += 1;
    }
    assert!(tried > 80, "{tried}");
}

#[tokio::test]
async fn a_service_that_is_switched_off_is_nowhere_on_the_site() {
    let mut app = TestApp::new().await;
    app.local.app.services = vec![Service::Repairs];
    let event = include_str!("../../../events/site.health.json");
    for path in ["/", "/health", "/docs", "/openapi.json", "/console"] {
        let (_, reply) = app
            .local
            .replay(serde_json::from_str(&event.replace("/health", path)).unwrap())
            .await
            .unwrap();
        let body = reply["body"].as_str().unwrap();
        assert!(body.contains("repairs"), "{path}");
        assert!(
            ["open311", "issues", "locate", "registry"].iter().all(|word| !body.contains(word)),
            "{path}"
        );
    }
}

/// `INSTA_UPDATE=always` writes the files again.
#[test]
fn the_sites_files_describe_the_functions_as_they_are() {
    let routers = [
        ("issues", issue_api::router(photos::Album::in_memory())),
        ("locate", locate_api::router()),
        ("repairs", repair_api::router()),
        ("registry", registry_api::router()),
    ];
    for (service, router) in routers {
        let (staff, public): (Vec<_>, _) =
            router.operations().partition(|it| it.path.starts_with("/manage/"));
        for (id, operations) in [(service.to_owned(), public), (format!("{service}-staff"), staff)]
        {
            let path =
                format!("{}/../functions/site/reference/{id}.jsonl", env!("CARGO_MANIFEST_DIR"));
            let text = site::section_file(&id, operations);
            if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
                std::fs::write(&path, &text).unwrap();
            }
            assert!(
                std::fs::read_to_string(&path).unwrap() == text,
                "{id}.jsonl is out of date: run this test with INSTA_UPDATE=always"
            );
        }
    }
}
