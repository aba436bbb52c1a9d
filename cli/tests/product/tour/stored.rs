//! Each file in `stored/` is a store that a release wrote, then requests with that release's replies.
//! Every later one must give those replies too, although it may add to them.

use std::collections::BTreeSet;

use civicline::Engine;
use jiff::Timestamp;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use store::Service;

use super::Tour;
use crate::app::{TestApp, with};
use crate::cloud::Snapshot;
use crate::manage::crawl::crawl;
use crate::request::Caller;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/product/stored");
/// Items that only later background work, or the routing of a later report, reads.
const BOOKKEEPING: [&str; 7] = [
    "job#notices#",
    "job#hazard#",
    "mailbox#",
    "sequence#",
    "counted#",
    "district-cells#",
    "outlines",
];
const TABLES: [&str; 5] = ["keys", "locate", "issues", "repairs", "registry"];

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Line {
    Time(Timestamp),
    Item { table: String, item: Value },
    Exchange { key: String, method: String, target: String, body: String, reply: Value },
}

/// A reply, less what differs from one server or moment to the next. Each write has one idempotency key.
async fn ask(app: &TestApp, key: &str, method: &str, target: &str, body: &str) -> Value {
    let request = Caller::new(&app.url, Some(key))
        .request(method, target)
        .header("accept", "application/json");
    let answer = request.header("idempotency-key", "once").body(body).await;
    assert!(answer.status < 300, "{target}: {answer:?}");
    let reply = answer.text.replace(&app.url, "").parse().unwrap_or(Value::Null);
    if !reply.is_object() {
        return reply;
    }
    let id =
        if reply.get("jurisdictionStatus").is_some() { Value::Null } else { reply["id"].clone() };
    with(
        reply,
        json!({"id": id, "checkedAt": null, "_options": null, "_links": {"self": null, "up": null, "type": null, "first": null, "search": null}}),
    )
}

fn has_all(reply: &Value, earlier: &Value) -> bool {
    match (reply, earlier) {
        (Value::Object(fields), Value::Object(wanted)) => wanted
            .iter()
            .all(|(name, wanted)| fields.get(name).is_some_and(|field| has_all(field, wanted))),
        (Value::Array(items), Value::Array(wanted)) => {
            items.len() == wanted.len()
                && items.iter().zip(wanted).all(|(item, wanted)| has_all(item, wanted))
        }
        _ => reply == earlier,
    }
}

fn key_of(item: &Value) -> (String, String) {
    let [pk, sk] = ["pk", "sk"].map(|name| item[name]["S"].as_str().unwrap().to_owned());
    (pk, sk)
}

/// No route shows a ticket's document, so it is read as an export reads it.
async fn export_tickets(app: &TestApp, items: &BTreeSet<(String, (String, String))>) {
    for (_, (pk, _)) in items.iter().filter(|(_, (_, sk))| sk.starts_with("document#")) {
        let number = pk.trim_start_matches("ticket#");
        let document = locate::export(app.store(), &number.parse().unwrap()).await.unwrap();
        assert!(serde_json::to_string(&document).unwrap().contains("workSite"), "{number}");
    }
}

#[tokio::test]
async fn what_each_release_stored_reads_back_whole() {
    let files: Vec<_> =
        std::fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!files.is_empty());
    for file in files {
        let mut app = TestApp::without_demo(Engine::in_memory().await.unwrap()).await;
        // The receivers in the file are long gone, and must not be dialled.
        app.local.app.allowed_hosts = Default::default();
        let mut unread = BTreeSet::new();
        for line in std::fs::read_to_string(&file).unwrap().lines() {
            let made = match serde_json::from_str(line).unwrap() {
                Line::Time(time) => {
                    app.local.app.clock.advance(time.duration_since(app.now()));
                    // A job was waiting, on which a search depends.
                    let mut made = app.cloud.watch(app.local.sweep()).await.1;
                    made.extend(app.cloud.watch(export_tickets(&app, &unread)).await.1);
                    made
                }
                Line::Item { table, item } => {
                    let is_shown = !BOOKKEEPING.iter().any(|it| key_of(&item).0.starts_with(it));
                    let data = item.get("data").filter(|_| is_shown);
                    unread.extend(data.map(|_| (table.clone(), key_of(&item))));
                    app.cloud
                        .engine
                        .restore(&table, &Snapshot::new(), &[(key_of(&item), item)].into())
                        .await;
                    continue;
                }
                Line::Exchange { key, method, target, body, reply } => {
                    let (given, made) =
                        app.cloud.watch(ask(&app, &key, &method, &target, &body)).await;
                    assert!(has_all(&given, &reply), "{target} gives {given:#}, not {reply:#}");
                    made
                }
            };
            for made in made {
                let (request, read) = (
                    made.call.request.to_string(),
                    made.items().into_iter().map(key_of).collect::<Vec<_>>(),
                );
                unread.retain(|(table, key)| !(request.contains(table) && read.contains(key)));
            }
        }
        assert_eq!(unread, BTreeSet::new(), "no request reads these");
    }
}

#[tokio::test]
#[ignore = "it writes the file for a new format"]
async fn write_a_store_in_the_present_format() {
    let tour = Tour::new().await;
    let app = &tour.app;
    // A tally, a receipt, and a job that is still to do.
    app.sweep_after("49h").await;
    app.drain().await;
    let raise = tour
        .stops
        .iter()
        .find(|stop| stop.method == "POST" && stop.target == "/v1/repairs")
        .unwrap();
    ask(app, "demo-repairs-client", "POST", &raise.target, &raise.body).await;
    app.drain().await;
    app.report(json!({"summary": "Cycle lane blocked"})).await;

    let mut lines = Vec::new();
    for table in TABLES.map(|name| format!("civicline-{name}")) {
        let items = app.cloud.engine.snapshot(&table).await.into_values();
        // DynamoDB would have deleted what has expired.
        let is_kept = |item: &Value| {
            item["expires"]["N"]
                .as_str()
                .is_none_or(|it| it.parse::<i64>().unwrap() > app.now().as_second())
        };
        // Only a demo key has a secret that the reader knows.
        let is_usable =
            |item: &Value| key_of(item).0 != "keys" || item.to_string().contains("demo-");
        lines.extend(items.filter(is_kept).filter(is_usable).map(|mut item| {
            item.sort_all_objects();
            Line::Item { table: table.clone(), item }
        }));
    }
    // Reading adds to the audit trail, so only the entries that are in the file are asked for.
    app.advance("2s");
    let trail = format!("audit?_num=200&to={}", app.in_hours(0));
    app.advance("2s");
    lines.push(Line::Time(app.now()));
    // The reader sweeps here too, which counts the last report for the charts.
    app.local.sweep().await.unwrap();
    app.drain().await;
    for service in Service::ALL {
        let is_page = |target: &str| {
            let parts =
                ["/report", "/media", "/schemas", "/files/", "/photos/", "/respond", "/visit/"];
            ["/open311", "/tickets", "/members", "/repairs"].contains(&target)
                || target.starts_with("/notices/")
                || parts.iter().any(|part| target.contains(part))
        };
        let stops = tour.stops_of(service).filter(|stop| {
            !stop.writes() && !stop.target.starts_with("/manage")
                || stop.target == raise.target
                || stop.target.contains("/peer/")
        });
        let mut stops: Vec<_> = stops
            .map(|stop| {
                (
                    stop.writes(),
                    "client",
                    stop.method.clone(),
                    stop.target.clone(),
                    stop.body.clone(),
                )
            })
            .collect();
        let links = crawl(&app.staff(service), service)
            .await
            .into_keys()
            .map(|url| url.replace(&app.url, ""))
            .filter(|target| !target.contains("/audit"))
            .chain([&*trail, "audit?by=command"].map(|path| format!("/manage/{service}/{path}")));
        stops.extend(links.map(|target| (false, "staff", "GET".to_owned(), target, String::new())));
        if service == Service::Locate {
            stops.push((
                false,
                "staff",
                "GET".into(),
                "/manage/locate/on-time-rates?from=2026-01-01&to=2098-01-01".into(),
                String::new(),
            ));
        }
        if service == Service::Issues {
            for street in ["foundry", "weir"] {
                let target = format!("/open311/addresses.json?q={street}");
                stops.push((false, "client", "GET".into(), target, String::new()));
            }
        }
        if service == Service::Repairs {
            let booked =
                tour.stops.iter().find(|stop| stop.target.ends_with("/appointments")).unwrap();
            let day = tour.visit(booked).await.json["beginDate"].take();
            let visits = format!(
                "/manage/repairs/work-orders?visitsOf=00000127&day={}",
                day.as_str().unwrap()
            );
            stops.push((false, "staff", "GET".into(), visits, String::new()));
        }
        stops.retain(|(.., target, _)| !is_page(target) && !target.ends_with("on-time-rates"));
        stops.sort();
        stops.dedup();
        for (_, role, method, target, body) in stops {
            let key = format!("demo-{service}-{role}");
            lines.push(Line::Exchange {
                reply: ask(app, &key, &method, &target, &body).await,
                key,
                method,
                target,
                body,
            });
        }
    }
    let format =
        tour.start(Service::Locate).values().next().unwrap()["format"]["N"].as_str().unwrap();
    let text: String =
        lines.iter().map(|line| serde_json::to_string(line).unwrap() + "\n").collect();
    std::io::Write::write_all(
        &mut std::fs::File::create_new(format!("{FOLDER}/format-{format}.jsonl")).unwrap(),
        text.as_bytes(),
    )
    .unwrap();
}
