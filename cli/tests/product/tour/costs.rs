//! What each route asks of DynamoDB. `docs/run/costs.md` must say the same, which pins the counts.

use std::time::Duration;

use civicline::Local;
use serde_json::{Value, json};
use store::Service::{self, Issues};

use super::{Tour, table};
use crate::app::TestApp;
use crate::cloud::{Made, OPERATOR, Snapshot, is_read};
use crate::request::Caller;

/// Dollars for a million: requests, then read units, then write units.
const PRICES: [f64; 3] = [1.28, 0.125, 0.625];
const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/run/costs.md");

/// In bytes, as DynamoDB counts: names and values.
fn size(item: &Value) -> usize {
    let attributes = item.as_object().into_iter().flatten();
    attributes.map(|(name, value)| name.len() + value["S"].as_str().map_or(6, str::len)).sum()
}

fn read_units(made: &Made) -> f64 {
    let units = |bytes: usize| bytes.div_ceil(4096).max(1) as f64;
    let items = made.items();
    match &*made.call.operation {
        "GetItem" | "BatchGetItem" => {
            items.iter().map(|item| units(size(item))).sum::<f64>().max(1.0)
        }
        "Query" if made.call.request["ConsistentRead"] == true => {
            units(items.into_iter().map(size).sum())
        }
        "Query" => units(items.into_iter().map(size).sum()) / 2.0,
        _ => 0.0,
    }
}

/// A write costs by the larger of the old and new items, twice in a transaction, and one more for
/// each place in an index that it takes or leaves.
fn write_units(made: &Made, before: &Snapshot) -> usize {
    let request = &made.call.request;
    let batches = request["RequestItems"]
        .as_object()
        .into_iter()
        .flatten()
        .filter_map(|(_, writes)| writes.as_array())
        .flatten();
    let alone = (made.call.operation == "PutItem").then(|| json!({"Put": request}));
    let writes = batches
        .chain(&alone)
        .map(|write| (write, 1))
        .chain(request["TransactItems"].as_array().into_iter().flatten().map(|write| (write, 2)));
    let units = writes.map(|(write, factor)| {
        let (kind, write) = write.as_object().unwrap().iter().next().unwrap();
        let (new, key) = (&write["Item"], write.get("Key").unwrap_or(&write["Item"]));
        let part = |name: &str| key[name]["S"].as_str().unwrap().to_owned();
        let old = before.get(&(part("pk"), part("sk"))).unwrap_or(&Value::Null);
        let place = |item: &Value, n| {
            item.get(format!("pk{n}")).cloned().zip(item.get(format!("sk{n}")).cloned())
        };
        let moves = (1..=3)
            .map(|n| [place(old, n), place(new, n)])
            .filter(|[old, new]| old != new && kind != "ConditionCheck");
        factor * size(old).max(size(new)).div_ceil(1024).max(1) + moves.flatten().flatten().count()
    });
    units.sum::<usize>() + usize::from(made.call.operation == "UpdateItem")
}

#[tokio::test]
async fn each_route_costs_what_the_docs_say() {
    let tour = Tour::new().await;
    let (app, documented) = (&tour.app, tour.app.documented().await);
    let warm = Local::reaching(
        app.local.engine.clone(),
        app.local.app.allowed_hosts.clone(),
        |function| {
            let (store, album) = app.cloud.resources(function.unwrap_or(OPERATOR));
            (store.caching(Duration::from_hours(1)), album)
        },
    );
    let warm = warm.unwrap();
    crate::app::set_clock(&warm, app.now());
    let url = crate::app::serve(warm).await;
    let mut rows = String::new();
    for service in Service::ALL {
        let mut earlier = None;
        for stop in tour.stops_of(service) {
            let role = if stop.access.starts_with("client") { "client" } else { "staff" };
            let key = Some(format!("demo-{service}-{role}")).filter(|_| stop.access != "anyone");
            let visit = || stop.once_by(&Caller::new(&url, key.as_deref()));
            visit().await;
            tour.rewind(service).await;
            let (_, made) = app.cloud.watch(visit()).await;
            let trips = made
                .iter()
                .filter(|made| !made.call.operation.ends_with("Object"))
                .map(|made| made.round)
                .max()
                .unwrap_or(0);
            let reads: f64 = made.iter().map(read_units).sum::<f64>().abs();
            let mut writes: usize = made
                .iter()
                .filter(|made| !is_read(&made.call.operation))
                .map(|made| write_units(made, tour.start(service)))
                .sum();
            let mut reads_behind = 0.0;
            if stop.writes() {
                let committed = tour.stored(service).await;
                let (_, behind) = app
                    .cloud
                    .watch(app.local.replay(super::faults::stream_event(
                        service,
                        &fresh(&committed, tour.start(service)),
                    )))
                    .await;
                reads_behind = behind.iter().map(read_units).sum();
                writes += behind.iter().map(|made| write_units(made, &committed)).sum::<usize>();
                tour.rewind(service).await;
            }
            let (route @ (method, path), _) =
                documented.iter().find(|(route, _)| stop.is_for(route)).unwrap();
            let label = if earlier.replace(route) == Some(route) {
                "… another".to_owned()
            } else {
                format!("`{method} {path}`")
            };
            let (items, reads) =
                (made.iter().map(|made| made.items().len()).sum::<usize>(), reads + reads_behind);
            let dollars = PRICES[0] + reads * PRICES[1] + writes as f64 * PRICES[2];
            rows +=
                &format!("| {label} | {trips} | {items} | {reads} | {writes} | {dollars:.2} |\n");
        }
    }
    // The core routes' budget.
    for route in [
        "POST /response`",
        "PUT /open311/v1/issue`",
        "POST /open311/v2/requests`",
        "POST /v1/repairs`",
        "POST /nsopw-api/v1.0/query`",
    ] {
        assert!(rows.contains(&format!("{route} | 2 |")), "{route} in {rows}");
    }
    let page = std::fs::read_to_string(PAGE).unwrap();
    let (text, held) = page.split_once("--: |\n").unwrap();
    if std::env::var("INSTA_UPDATE").as_deref() == Ok("always") {
        return std::fs::write(PAGE, format!("{text}--: |\n{rows}")).unwrap();
    }
    assert_eq!(
        rows.lines().zip(held.lines().chain([""])).find(|(made, said)| made != said),
        None,
        "INSTA_UPDATE=always rewrites the table"
    );
}

/// A row as cities publish them: one in seven is still open, and a third have a description.
fn city_request(n: usize) -> Value {
    let (day, is_open) = (format!("2024-03-{:02}", n / 20 + 1), n.is_multiple_of(7));
    let words = "Deep hole near school crossing keeps filling overnight";
    json!({
        "service_request_id": format!("SR{}", 24_000_000 + n),
        "service_code": "pothole",
        "status": if is_open { "Open" } else { "Closed" },
        "agency_responsible": "Department of Streets",
        "description": n.is_multiple_of(3).then_some(words),
        "requested_datetime": format!("{day}T09:00:00Z"),
        "closed_datetime": (!is_open).then(|| format!("{day}T17:00:00Z")),
        "address": format!("{} Quillon Ave", 1000 + n),
        "zipcode": "60601",
        "lat": 41.65 + n as f64 / 1000.0,
        "long": -87.85,
    })
}

#[tokio::test]
async fn an_import_of_requests_costs_what_the_docs_say() {
    const ROWS: usize = 210;
    let app = &TestApp::new().await;
    app.local.sweep().await.unwrap();
    let file = Value::from_iter((0..ROWS).map(city_request)).to_string();
    let stored = async || app.cloud.engine.snapshot(&table(Issues)).await;

    let empty = stored().await;
    let (_, importing) = app.cloud.watch(app.upload(Issues, "requests", &file, json!({}))).await;
    let imported = stored().await;
    let (_, counting) = app.cloud.watch(app.local.sweep()).await;

    let page = std::fs::read_to_string(PAGE).unwrap();
    for (step, calls, before) in [("Storing", importing, empty), ("Counting", counting, imported)] {
        let writes = calls.iter().map(|made| write_units(made, &before)).sum::<usize>();
        let writes = writes as f64 / ROWS as f64;
        let row = format!("| {step} | {writes:.0} | {:.0} |", writes * PRICES[2]);
        assert!(page.contains(&row), "the page lacks {row}");
    }
}

/// What has been written since `start`.
fn fresh(present: &Snapshot, start: &Snapshot) -> Snapshot {
    present
        .iter()
        .filter(|(key, item)| start.get(key) != Some(item))
        .map(|(key, item)| (key.clone(), item.clone()))
        .collect()
}
