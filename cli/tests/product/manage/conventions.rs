//! Every case of the response conventions, in one table.

use serde_json::{Value, json};
use store::Service::{Locate, Registry, Repairs};

use super::{HAL, HOME, property};
use crate::app::{TestApp, each, with};
use crate::registry::person;
use crate::request::{Answer, Request};

/// What a reply's body must be. Each kind implies its own headers.
#[derive(Debug, Clone, Copy)]
enum Body {
    /// A representation from a GET, with this content type.
    Fetched(&'static str),
    /// A representation from a write, under the Content-Location pattern.
    Written,
    Report(&'static str),
    Schema,
    Options,
    Pdf,
    Nothing,
}

/// A request, and the status, body and numbers of modified and deleted resources that it must get.
type Case = (&'static str, Request, u16, Body, [usize; 2]);

async fn cases(app: &TestApp) -> Vec<Case> {
    use Body::*;
    let (repairs, registry, locate) = (app.staff(Repairs), app.staff(Registry), app.staff(Locate));
    // Removing a jurisdiction deletes its records; through the settings, the jurisdiction counts too.
    for (id, count) in [("AK", 25), ("AL", 26), ("AR", 24), ("AZ", 25), ("CA", 1)] {
        registry.post("/manage/registry/jurisdictions", &json!({"id": id})).await.is(201);
        for number in 0..count {
            let offender = person(&format!("a,b/{number}"), "Nemo", "Nobody");
            registry
                .post(&format!("/manage/registry/jurisdictions/{id}/offenders"), &offender)
                .await
                .is(201);
        }
    }
    let (repair, orders) =
        app.raise(json!({"workOrders": vec![json!({"sorCode": "20090190"}); 3]})).await;
    let (repair, order) = (
        format!("/manage/repairs/repairs/{repair}"),
        format!("/manage/repairs/work-orders/{}", orders[0]),
    );
    let cancelling = |number, previous| {
        let fields =
            json!([{"fields": [{"fieldName": "previousTicketNumber", "value": previous}]}]);
        let ticket = with(
            app.ticket(number),
            json!({"header": {"standardType": "Cancel"}, "customFieldGroups": fields}),
        );
        locate.post("/manage/locate/tickets", &ticket)
    };
    let hal = |request: Request| request.header("accept", HAL);
    let pdf = |target| repairs.get(target).header("accept", "application/pdf");
    let post = |body| repairs.post("/manage/repairs/properties", &body);
    let put = |id| {
        repairs.request("PUT", &format!("/manage/repairs/properties/{id}")).json(&property(id))
    };
    let unhost = |id: &str| {
        registry.patch("/manage/registry/settings", &json!({"jurisdictions": {id: null}}))
    };
    let delete = |id| registry.request("DELETE", &format!("/manage/registry/jurisdictions/{id}"));
    let (none, change) = ([0, 0], json!({"address": "2 New Row"}));
    vec![
        ("no key", app.anyone().get(HOME), 401, Report("failure"), none),
        ("no such item", repairs.get("/manage/repairs/properties/0"), 404, Report("failure"), none),
        ("no such path", repairs.get("/manage/repairs/a/b/c"), 404, Report("failure"), none),
        ("wrong method", repairs.request("DELETE", &repair), 405, Report("failure"), none),
        ("invalid", hal(post(json!({}))), 400, Report("failure"), none),
        ("exists", hal(post(property("00078345"))), 409, Report("failure"), none),
        ("too large", post(json!(" ".repeat(1 << 20))), 413, Report("failure"), none),
        ("get", repairs.get(HOME), 200, Fetched("application/json"), none),
        ("get as HAL", hal(repairs.get(HOME)), 200, Fetched(HAL), none),
        (
            "get by q-value",
            repairs.get(HOME).header("accept", "application/json;q=0.5, application/hal+json"),
            200,
            Fetched("application/hal+json"),
            none,
        ),
        (
            "get a collection",
            repairs.get("/manage/repairs/properties"),
            200,
            Fetched("application/json"),
            none,
        ),
        ("print", pdf(&order), 200, Pdf, none),
        (
            "print a ticket",
            locate.get("/manage/locate/tickets/DEMO-1003").header("accept", "application/pdf"),
            200,
            Pdf,
            none,
        ),
        ("print the unprintable", pdf(HOME), 200, Fetched("application/json"), none),
        ("schema", hal(repairs.get("/manage/repairs/schemas/property")), 200, Schema, none),
        ("options", repairs.request("OPTIONS", HOME), 200, Options, none),
        ("POST-create as HAL", hal(post(property("A"))), 201, Written, none),
        ("POST-create", post(property("B")), 201, Report("success"), none),
        ("PUT-create as HAL", hal(put("C")), 201, Written, none),
        (
            "PUT-create, HAL refused",
            put("D").header("accept", "application/vnd.hal+json;q=0, */*"),
            201,
            Report("success"),
            none,
        ),
        (
            "create with a warning",
            hal(post(with(property("E"), json!({"floor": 2})))),
            201,
            Report("warning"),
            none,
        ),
        ("create with an effect as HAL", hal(cancelling("C1", "DEMO-1001")), 201, Written, [1, 0]),
        ("create with an effect", cancelling("C2", "DEMO-1002"), 201, Report("success"), [1, 0]),
        ("PUT-update as HAL", hal(put("C")), 200, Written, none),
        ("PUT-update", put("C"), 200, Report("success"), none),
        (
            "PATCH as HAL",
            hal(repairs.patch("/manage/repairs/properties/c/?a=%2f", &change)),
            200,
            Written,
            none,
        ),
        ("PATCH", repairs.patch(HOME, &change), 200, Report("success"), none),
        ("update with 25 effects", hal(unhost("AR")), 200, Written, [0, 25]),
        ("update with 26 effects", hal(unhost("AZ")), 200, Report("success"), [0, 26]),
        ("update with effects, not as HAL", unhost("CA"), 200, Report("success"), [0, 2]),
        (
            "delete",
            repairs.request("DELETE", "/manage/repairs/properties/00078347"),
            204,
            Nothing,
            none,
        ),
        ("delete with 25 effects", delete("AK"), 204, Nothing, [0, 25]),
        ("delete with 26 effects", delete("AL"), 200, Report("success"), [0, 26]),
        (
            "action with a warning",
            repairs.act(&order, "cancel", json!({"why": 1})),
            200,
            Report("warning"),
            none,
        ),
        ("action with effects", repairs.act(&repair, "cancel", json!({})), 204, Nothing, [2, 0]),
        (
            "action in the wrong state",
            repairs.act(&repair, "cancel", json!({})),
            409,
            Report("failure"),
            none,
        ),
    ]
}

fn check_body(answer: &Answer, body: Body) {
    let json_type = |name: &str| format!("{name}; charset=utf8");
    let content_type = match body {
        Body::Fetched(name) => json_type(name),
        Body::Written => json_type(HAL),
        Body::Report(_) | Body::Schema | Body::Options => json_type("application/json"),
        Body::Pdf => "application/pdf".to_owned(),
        Body::Nothing => String::new(),
    };
    assert_eq!(answer.header("content-type"), content_type);
    assert_eq!(answer.header("content-location").is_empty(), !matches!(body, Body::Written));
    assert_eq!(answer.header("location").is_empty(), answer.status != 201);
    match body {
        Body::Fetched(_) | Body::Written | Body::Schema => {
            for relation in ["self", "up", "type"] {
                assert!(answer.header("link").contains(&format!(
                    "<{}>; rel=\"{relation}\"",
                    answer.link(relation).unwrap()
                )));
            }
            assert!(
                answer.header("etag").starts_with('"')
                    && answer.json["_options"]["links"].is_array()
            );
            assert_eq!(answer.json["$schema"].is_string(), matches!(body, Body::Schema));
        }
        Body::Report(outcome) => {
            let severities = each(&answer.json["messages"], "/severity");
            assert_eq!(answer.json["outcome"], outcome);
            assert_eq!(severities.contains(&json!("error")), outcome == "failure");
            assert_eq!(severities.contains(&json!("warning")), outcome == "warning");
            assert!(each(&answer.json["messages"], "/context").iter().all(Value::is_string));
        }
        Body::Options => {
            assert_eq!(answer.header("allow"), "DELETE, GET, HEAD, OPTIONS, PATCH, PUT");
            assert_eq!(each(&answer.json["links"], "/rel"), ["fetch", "update", "delete"]);
            assert_eq!(answer.json["properties"]["address"]["maxLength"], 200);
        }
        Body::Pdf => assert!(
            answer.text.starts_with("%PDF") && answer.header("link").contains("rel=\"self\"")
        ),
        Body::Nothing => assert_eq!(answer.text, ""),
    }
}

/// Side effects are in a report if there is one, and otherwise in the headers.
fn side_effects(answer: &Answer, body: Body, name: &str) -> Vec<String> {
    if !matches!(body, Body::Report(_)) {
        return answer.header(name).split_terminator(',').map(str::to_owned).collect();
    }
    assert_eq!(answer.header(name), "");
    let notice = answer.json["messages"]
        .as_array()
        .unwrap()
        .iter()
        .find(|message| message["context"] == name);
    notice
        .map(|notice| serde_json::from_value(notice["message"].clone()).unwrap())
        .unwrap_or_default()
}

#[tokio::test]
async fn every_case_of_the_conventions_holds() {
    let app = TestApp::new().await;
    for (name, request, status, body, counts) in cases(&app).await {
        println!("{name}");
        let answer = request.await.is(status);
        check_body(&answer, body);
        if matches!(body, Body::Written) {
            let expected = if status == 201 { answer.header("location") } else { &answer.url };
            assert_eq!(answer.header("content-location"), expected);
        }
        let [modified, deleted] =
            ["X-CSC-Modified", "X-CSC-Deleted"].map(|name| side_effects(&answer, body, name));
        assert_eq!([modified.len(), deleted.len()], counts);
        for url in modified {
            let staff = app.staff(if url.contains("/locate/") { Locate } else { Repairs });
            let resource = staff.get(&url).await.is(200);
            assert_eq!(resource.link("self"), Some(&*url));
            assert!(resource.json["cancelled"] == true || resource.json["status"] == "cancelled");
        }
        for url in deleted {
            app.staff(Registry).get(&url).await.is(404);
        }
    }
    assert!(!json!(app.items(Registry).await).to_string().to_lowercase().contains("nobody"));
}
