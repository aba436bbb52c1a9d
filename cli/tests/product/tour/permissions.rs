//! Every test fails on a call that the template does not allow. These check the other way.

use serde_json::{Value, json};
use store::Role::Client;
use store::Service::{self, Issues, Locate, Registry, Repairs};

use super::{Stop, Tour};
use crate::cloud::{Grant, grants, template};
use crate::registry::person;

/// What Lambda does with the worker's role, on its own account.
const FOR_LAMBDA: [&str; 5] = [
    "dynamodb:DescribeStream",
    "dynamodb:GetRecords",
    "dynamodb:GetShardIterator",
    "dynamodb:ListStreams",
    "sqs:SendMessage",
];
/// These do not go through the SDK. The rehearsal on moto makes the calls.
const FOR_SENDING: [&str; 3] = ["ses:SendEmail", "ses:SendRawEmail", "sns:Publish"];

impl Tour {
    /// Makes a job of every kind, for the worker or the sweeper.
    async fn make_jobs(&self, ticket: &str) {
        let app = &self.app;
        let members: Value = (0..101).map(|n| json!({"memberId": format!("M{n}")})).collect();
        app.take_in(&crate::app::with(app.ticket(ticket), json!({"memberList": members})))
            .await
            .unwrap();
        app.staff(Locate)
            .act(&format!("/manage/locate/tickets/{ticket}"), "remark", json!({}))
            .await
            .is(204);
        app.set_status(&app.report(json!({"callback": self.receiver.url})).await, "Closed").await;
        app.report_by_app().await;
        app.raise(json!({"priority": "E"})).await;
        app.register(&(0..91).map(|n| person(&n.to_string(), "A", "B")).collect::<Vec<_>>()).await;
        app.staff(Registry).request("DELETE", "/manage/registry/jurisdictions/WY").await.is(204);
    }
}

/// Only a deletion that runs out of time does this, which a test in `registry` makes happen.
fn is_for_pausing(grant: &Grant) -> bool {
    grant.action == "dynamodb:PutItem" && grant.resource == "civicline-registry"
}

#[tokio::test]
async fn each_function_uses_all_that_its_policy_allows() {
    let tour = Tour::new().await;
    let app = &tour.app;
    for service in Service::ALL {
        let limited = app
            .key(service, store::Role::Staff, |key| key.per_minute = Some(9999.try_into().unwrap()))
            .await;
        for stop in tour.stops_of(service) {
            // With a slash, a core function's route goes to its service's other function.
            for target in [
                stop.target.clone(),
                stop.target.replacen(stop.path(), &format!("{}/", stop.path()), 1),
            ] {
                assert!(
                    Stop { target, ..stop.clone() }.by(&limited).await.status < 400,
                    "{stop:?}"
                );
                if stop.writes() {
                    tour.rewind(service).await;
                }
            }
        }
    }
    app.anyone().get("/health").await.is(200);
    // Only a function that may list the bucket learns that a photo has been erased.
    app.cloud.state().are_photos_erased = true;
    for photo in tour.photos() {
        tour.visit(photo).await.is(404);
    }
    // A response that is the first since its ticket's codes changed can move more entries than a transaction holds.
    let members: Value = (0..102).map(|n| json!({"memberId": format!("M{n}")})).collect();
    let answers: Value = (0..102).map(|n| json!({"ticket": "W", "code": format!("M{n}"), "facilities": ["*"], "action": "DELAYED"})).collect();
    app.take_in(&crate::app::with(app.ticket("W"), json!({"memberList": members}))).await.unwrap();
    app.client(Locate).post("/response/batch", &json!({"responses": answers})).await.is(200);
    let codes = |is_final: bool| json!({"responseCodes": [{"code": "DELAYED", "final": is_final}, {"code": "PARTIAL"}]});
    let answer = |comment| json!({"ticket": "W", "code": "M0", "facilities": ["*"], "action": "PARTIAL", "comment": comment, "session": comment});
    app.set::<locate::Settings>(codes(true)).await;
    app.client(Locate).post("/response", &answer("a")).await.is(204);
    app.set::<locate::Settings>(codes(false)).await;
    app.key(Locate, Client, |_| ())
        .await
        .post("/response/batch", &json!({"responses": [answer("b")]}))
        .await
        .is(200);

    // Cancelling the largest repair, with its slots, leaves no room for its orders' audit pointers.
    let repair =
        format!("/manage/repairs/repairs/{}", app.raise(json!({"workOrders": []})).await.0);
    for _ in 0..45 {
        let added =
            app.staff(Repairs).act(&repair, "add-work-order", json!({"sorCode": "20090190"})).await;
        let order = added
            .is(204)
            .header("x-csc-modified")
            .replace("/manage/repairs/work-orders", "/v1/work_orders");
        let slots = app.client(Repairs).get(&format!("{order}/available_appointments")).await.json;
        app.client(Repairs)
            .post(&format!("{order}/appointments"), &slots["results"][0])
            .await
            .is(201);
    }
    app.staff(Repairs).act(&repair, "cancel", json!({})).await.is(200);
    // People sign in, work and sign out.
    let office = crate::staff::sign_in::Office::around(app).await;
    let browser = office.browser(json!({})).await;
    for service in Service::ALL {
        app.grant(
            service,
            json!({"claim": "roles", "value": "Streets", "level": "viewer", "scope": ["*"]}),
        )
        .await;
        app.advance("2m");
        browser.get(&format!("/manage/{service}")).await.is(200);
    }
    browser.request("POST", "/auth/sign-out").await.is(204);
    // The sweeper takes over a data request.
    app.set_status(&app.send_request(json!({"email": "ola@example.org"})).await, "Closed").await;
    for service in [Locate, Issues, Repairs] {
        let contact = "ola@example.org".to_owned().try_into().unwrap();
        let search = privacy::Search::request(service, contact, [None; 2], app.now());
        app.store().put(&search.erasing(&trail::Actor::command(), app.now())).await.unwrap();
    }

    let contact = json!({"contact": {"name": "Bo", "telephoneNumber": "07700 900999", "emailAddress": "bo@example.org"}, "notify": "email"});
    app.staff(Repairs).act(&repair, "change-contact", contact).await.is(204);
    // A member's first ticket of a day has the worker send the audit of the day before.
    for number in ["FIRST", "NEXT"] {
        app.advance("24h");
        let gas = json!({"memberList": [{"memberId": "GAS01"}]});
        app.take_in(&crate::app::with(app.ticket(number), gas)).await.unwrap();
        app.drain().await;
    }
    tour.make_jobs("A").await;
    app.drain().await;
    tour.make_jobs("B").await;
    app.sweep_after("241h").await;
    assert!(
        app.items(Issues).await.iter().all(|item| !item["pk"].to_string().contains("job#index"))
    );

    let used = app.cloud.state().used.clone();
    let granted = grants().iter().flat_map(|(function, grants)| {
        grants.iter().map(move |grant| (function.clone(), grant.clone()))
    });
    let unused: Vec<_> = granted
        .filter(|pair| {
            !used.contains(pair)
                && !is_for_pausing(&pair.1)
                && !FOR_LAMBDA.contains(&&*pair.1.action)
                && !FOR_SENDING.contains(&&*pair.1.action)
        })
        .collect();
    assert!(
        unused.is_empty(),
        "{}",
        unused.iter().map(|pair| format!("{pair:?}\n")).collect::<String>()
    );
}

#[test]
fn only_the_background_functions_may_send() {
    let sends = |grant: &Grant| ["ses:", "sns:"].iter().any(|it| grant.action.starts_with(it));
    let senders = grants().iter().filter(|(_, grants)| grants.iter().any(sends));
    assert_eq!(Vec::from_iter(senders.map(|(name, _)| name)), ["stream-worker", "sweeper"]);
}

#[test]
fn no_function_can_write_a_key_or_scan() {
    for grant in grants().values().flatten() {
        assert!(!grant.action.contains(['*']) && grant.action != "dynamodb:Scan", "{grant:?}");
        assert!(
            !grant.resource.contains("keys") || grant.action == "dynamodb:GetItem",
            "{grant:?}"
        );
    }
}

#[test]
fn the_search_can_change_nothing_but_a_rate_counter() {
    const READS: [&str; 3] = ["dynamodb:BatchGetItem", "dynamodb:GetItem", "dynamodb:Query"];
    let writes =
        grants()["offender-search"].iter().filter(|grant| !READS.contains(&&*grant.action));
    assert_eq!(
        Vec::from_iter(writes.map(|it| (&*it.action, &*it.resource))),
        [("dynamodb:UpdateItem", "civicline-rates")]
    );
}

#[test]
fn a_services_functions_reach_no_other_services_table() {
    for function in template()["Resources"].as_object().unwrap().values() {
        let binary = function["Metadata"]["BuildProperties"]["Binary"].as_str();
        let switch = function["Condition"]
            .as_str()
            .unwrap_or_default()
            .trim_start_matches("Has")
            .to_lowercase();
        let Some(binary) = binary.filter(|_| switch != "any") else { continue };
        for other in Service::ALL.iter().filter(|service| service.name() != switch) {
            assert!(
                grants()[binary].iter().all(|grant| !grant.resource.contains(other.name())),
                "{binary} reaches {other}"
            );
        }
    }
}

#[test]
fn what_holds_data_is_encrypted_private_and_kept_and_logs_are_not_kept_for_ever() {
    let all = template()["Resources"].as_object().unwrap();
    let of_kind = |kind: &'static str| {
        let mut found = all.iter().filter(move |(_, resource)| resource["Type"] == kind).peekable();
        assert!(found.peek().is_some(), "{kind}");
        found
    };
    for (name, table) in of_kind("AWS::DynamoDB::Table") {
        // DynamoDB always encrypts. Asking for it makes a KMS key, which can fail a first deploy.
        assert!(
            table["Properties"]["SSESpecification"].is_null() && table["Condition"].is_null(),
            "{name}"
        );
        let has_history = table["Properties"]["PointInTimeRecoverySpecification"]["PointInTimeRecoveryEnabled"]
            == true;
        assert!(
            name == "RatesTable"
                || has_history && table["DeletionPolicy"] == "RetainExceptOnCreate",
            "{name}"
        );
    }
    let blocks = all["Photos"]["Properties"]["PublicAccessBlockConfiguration"].as_object().unwrap();
    let photos = &all["Photos"]["Properties"];
    assert_eq!(photos["VersioningConfiguration"]["Status"], "Enabled");
    assert_eq!(
        photos["LifecycleConfiguration"]["Rules"][0]["NoncurrentVersionExpiration"]["NoncurrentDays"],
        1
    );
    assert_eq!(blocks.values().collect::<Vec<_>>(), [true; 4]);
    assert!(
        of_kind("AWS::Logs::LogGroup")
            .all(|(_, logs)| logs["Properties"]["RetentionInDays"] == "LogRetentionDays")
    );
    assert!(
        of_kind("AWS::CloudWatch::Alarm")
            .all(|(_, alarm)| alarm["Properties"]["AlarmActions"] == json!(["Alarms"]))
    );
    // A path can hold a peer's secret, and a query a key or a phone number.
    let format =
        all["Api"]["Properties"]["AccessLogSettings"]["Format"].as_str().unwrap().to_lowercase();
    assert!(
        format.contains("$context.requestid")
            && !format.contains("path")
            && !format.contains("query")
    );
}

#[test]
fn only_the_site_can_write_a_session_or_read_the_client_secret() {
    let mut writers = Vec::new();
    for (name, resource) in template()["Resources"].as_object().unwrap() {
        let properties = &resource["Properties"];
        let policies = properties["Policies"]
            .as_array()
            .into_iter()
            .flatten()
            .chain([&properties["PolicyDocument"]]);
        for statement in policies.flat_map(|policy| policy["Statement"].as_array()).flatten() {
            if statement["Resource"] == "RatesTable.Arn"
                && statement["Action"] != json!(["dynamodb:GetItem"])
            {
                writers.push(format!(
                    "{name} {}",
                    statement["Condition"].to_string().replace('"', "")
                ));
            }
        }
        assert_eq!(resource.to_string().contains("OidcClientSecret"), name == "Site");
    }
    assert_eq!(
        writers,
        [
            "Callers {ForAllValues:StringNotLike:{dynamodb:LeadingKeys:[*#*]}}",
            "SignedIn {ForAllValues:StringLike:{dynamodb:LeadingKeys:[activity#*]}}",
            "Site null",
            "Jobs {ForAllValues:StringNotLike:{dynamodb:LeadingKeys:[*#*]}}",
            "Sweeper {ForAllValues:StringEquals:{dynamodb:LeadingKeys:[sweeper]}}",
        ]
    );
    assert_eq!(template()["Parameters"]["OidcClientSecret"]["NoEcho"], true);
    assert!(
        ["Outputs", "Globals"]
            .iter()
            .all(|part| !template()[part].to_string().contains("OidcClientSecret"))
    );
}
