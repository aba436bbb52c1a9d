//! Each store call of each route, made to fail in each way that DynamoDB can.

use std::collections::BTreeMap;
use std::time::Duration;

use civicline::Engine;
use futures_util::future::join_all;
use serde_json::{Value, json};
use store::Service::{self, Issues, Locate, Registry, Repairs};

use super::shape::Shape;
use super::{Stop, Tour, data, table};
use crate::app::set_clock;
use crate::cloud::{Fault, Made, Snapshot, Weather, Wire, is_read};
use crate::reference::Route;
use crate::request::Answer;

impl Tour {
    async fn under<T>(&self, weather: Weather, work: impl IntoFuture<Output = T>) -> T {
        self.app.cloud.state().weather = weather;
        let outcome = work.await;
        self.app.cloud.state().weather = Weather::default();
        outcome
    }

    async fn shape(&self, service: Service) -> Shape {
        Shape::of(self.start(service), &self.stored(service).await)
    }

    async fn shape_and_rewind(&self, service: Service) -> Shape {
        Shape::of(self.start(service), &self.rewind(service).await)
    }
}

/// A batch and a search report a failure inside a 200.
fn has_failed(answer: &Answer) -> bool {
    let jurisdiction = answer.json["jurisdictionStatus"][0]["statusCode"].as_u64();
    answer.status >= 500
        || answer.text.contains(r#""retry":true"#)
        || jurisdiction.is_some_and(|code| [500, 504].contains(&code))
}

/// Holds a 5xx to the form that the API reference gives it.
fn assert_form(documented: &BTreeMap<Route, Value>, stop: &Stop, answer: &Answer) {
    let (_, operation) = documented.iter().find(|(route, _)| stop.is_for(route)).unwrap();
    let (forms, media_type) = (
        &operation["responses"]["5XX"]["content"],
        answer.header("content-type").split(';').next().unwrap(),
    );
    let is_known =
        if forms.is_null() { answer.text.is_empty() } else { forms.get(media_type).is_some() };
    // Only a function sends this header, so the reply is not the gateway's own.
    let is_ours = !answer.header("x-request-id").is_empty()
        && !answer.text.contains("injected")
        && !answer.text.contains("Dynamo");
    assert!(answer.status < 500 || is_known && is_ours, "{stop:?}: {answer:?}");
}

async fn check_writes(service: Service) {
    let tour = Tour::new().await;
    let documented = tour.app.documented().await;
    tour.app.start_minute();
    let minute = tour.app.now();
    for stop in tour
        .stops_of(service)
        .filter(|stop| stop.writes() && !stop.starts_search() && !stop.is_import())
    {
        set_clock(&tour.app.local, minute);
        let (clean, calls) = tour.app.cloud.watch(tour.visit(stop)).await;
        let whole = tour.shape_and_rewind(service).await;
        assert!(clean.status < 400 && !whole.records.is_empty(), "{stop:?}: {clean:?}");
        // So no write can be misled by an index that lags. Receipts are only cleared, and decide nothing.
        // A tenant's home is checked against its record. A deletion can miss only the last moment's work.
        // An address that is missed leaves a pin without one.
        let is_consistent = |request: &Value| {
            [
                r#""ConsistentRead":true"#,
                "receipts#",
                "postcode#",
                "open-orders#",
                "history#",
                "address-cell#",
            ]
            .iter()
            .any(|it| request.to_string().contains(it))
        };
        // A recount reads the overview, and nothing in that decides what it writes.
        assert!(
            stop.target.contains("/recount/")
                || calls
                    .iter()
                    .all(|Made { call, .. }| !is_read(&call.operation)
                        || is_consistent(&call.request)),
            "{stop:?}"
        );

        let faults = calls.iter().enumerate().flat_map(|(number, Made { call, .. })| {
            Fault::all_for(&call.operation).into_iter().map(move |(name, fault, attempts)| {
                let is_passing = attempts == 1 && !call.operation.ends_with("Object");
                (
                    format!("{name} at call {number}, {}", call.operation),
                    Weather::at(number, fault, attempts),
                    is_passing,
                )
            })
        });
        for (name, weather, is_passing) in faults
            .chain([("short replies".to_owned(), Weather::grudging(), true)])
            .collect::<Vec<_>>()
        {
            let case = format!("{} {} under {name}", stop.method, stop.target);
            // A receipt can hold a page, which shows the minute.
            set_clock(&tour.app.local, minute);
            let answer = tour.under(weather, tour.visit(stop)).await;
            assert_form(&documented, stop, &answer);
            if has_failed(&answer) {
                assert!(!is_passing, "{case}: {answer:?}");
                if !tour.app.cloud.state().has_written {
                    continue;
                }
                let left = tour.shape(service).await;
                let departures = left.departures(&whole);
                assert!(
                    left.records.is_empty() || departures.is_empty(),
                    "{case}: {departures:#?}"
                );
                let again = tour.visit(stop).await;
                let is_gone = stop.method == "DELETE" && again.status == 404;
                assert!(
                    again.status < 400 && !has_failed(&again) || is_gone,
                    "{case}, sent again: {again:?}"
                );
            } else {
                assert_eq!(answer.status, clean.status, "{case}");
            }
            let departures = tour.shape_and_rewind(service).await.departures(&whole);
            assert!(departures.is_empty(), "{case}, in the end: {departures:#?}");
        }
    }
}

#[tokio::test]
async fn a_locate_write_is_stored_once_under_any_fault() {
    check_writes(Locate).await;
}

#[tokio::test]
async fn an_issues_write_is_stored_once_under_any_fault() {
    check_writes(Issues).await;
}

#[tokio::test]
async fn a_repairs_write_is_stored_once_under_any_fault() {
    check_writes(Repairs).await;
}

#[tokio::test]
async fn a_registry_write_is_stored_once_under_any_fault() {
    check_writes(Registry).await;
}

#[tokio::test]
async fn a_read_is_whole_or_says_that_it_failed() {
    let tour = Tour::new().await;
    let documented = tour.app.documented().await;
    let content = |answer: &Answer| match &answer.json {
        Value::Object(_) => {
            crate::app::with(answer.json.clone(), json!({"id": null, "checkedAt": null}))
                .to_string()
        }
        _ => answer.text.lines().filter(|line| !line.contains(r#"name="token""#)).collect(),
    };
    for stop in tour.stops.iter().filter(|stop| !stop.writes()) {
        let (clean, calls) = tour.app.cloud.watch(tour.visit(stop)).await;
        assert!(clean.status < 400 && !has_failed(&clean), "{stop:?}: {clean:?}");
        assert_eq!(
            content(&tour.under(Weather::grudging(), tour.visit(stop)).await),
            content(&clean),
            "{stop:?}"
        );
        // These pages read only to offer the demo's sign-in, and do without it.
        if ["/", "/console"].contains(&&*stop.target) {
            continue;
        }
        for number in 0..calls.len() {
            let fault = [Fault::Throttled, Fault::ServerError, Fault::TimedOut][number % 3].clone();
            let answer = tour.under(Weather::at(number, fault, usize::MAX), tour.visit(stop)).await;
            assert_form(&documented, stop, &answer);
            assert!(has_failed(&answer), "{stop:?} at call {number}: {answer:?}");
        }
    }
}

#[tokio::test]
async fn a_store_that_never_answers_gets_a_reply_before_the_deadline() {
    let tour = Tour::new().await;
    let documented = tour.app.documented().await;
    let hurried = tour.app.local.clone().with_timeout(Duration::from_secs(3));
    let url = crate::app::serve(hurried).await;
    for is_total in [true, false] {
        let stops: Vec<_> = tour
            .stops
            .iter()
            .filter(|stop| stop.writes() || is_total && stop.access != "anyone")
            .collect();
        let visits = stops.iter().map(|stop| {
            let key = stop.service.map(|service| format!("demo-{service}-staff"));
            stop.by(&crate::request::Caller::new(&url, key.as_deref())).into_future()
        });
        let answers = tour
            .under(
                Weather::of(move |call| {
                    (is_total || call.operation.contains("Write")).then_some(Fault::Silence)
                }),
                join_all(visits),
            )
            .await;
        for (stop, answer) in stops.into_iter().zip(answers) {
            assert!(has_failed(&answer), "{stop:?}: {answer:?}");
            assert_form(&documented, stop, &answer);
        }
    }
}

#[tokio::test]
async fn an_index_that_lags_never_shows_what_has_gone_or_repeats_what_is_done() {
    let tour = Tour::new().await;
    let (app, stale) = (&tour.app, Wire::to(&Engine::in_memory().await.unwrap().endpoint));
    app.raise(json!({"priority": "E"})).await;
    for service in Service::ALL {
        stale.restore(&table(service), &Snapshot::new(), &tour.stored(service).await).await;
    }
    app.cloud.state().weather = Weather::of(move |call| {
        call.request.get("IndexName").map(|_| Fault::Lagging(stale.clone()))
    });

    app.staff(Issues).act("/manage/issues/issues/1001", "hide", json!({})).await.is(204);
    app.set_status("1002", "Closed").await;
    let open = app.anyone().get("/open311/v2/requests.json?status=open").await.is(200).text;
    assert!(
        open.contains("Elm Row") && !open.contains(r#""1001""#) && !open.contains(r#""1002""#),
        "{open}"
    );
    app.staff(Repairs)
        .patch("/manage/repairs/properties/00078346", &json!({"postcode": "E8 1HH"}))
        .await
        .is(200);
    assert!(
        !app.client(Repairs)
            .get("/v1/properties?postcode=N168RE")
            .await
            .is(200)
            .text
            .contains("00078346")
    );
    app.anyone().get(&format!("/open311/v1/issue/{}", app.report(json!({})).await)).await.is(200);

    app.sweep_after("49h").await;
    app.drain().await;
    let (sent, tickets) = (tour.receiver.received().len(), tour.stored(Locate).await);
    assert!(tickets.values().any(|item| data(item)["action"] == "LATE"));
    app.sweep_after("2m").await;
    assert_eq!((tour.receiver.received().len(), tour.stored(Locate).await), (sent, tickets));
}

/// What Lambda sends for every job in a table, whether or not it is done.
pub(super) fn stream_event(service: Service, stored: &Snapshot) -> Value {
    let arn = format!("arn:aws:dynamodb:us-east-1:0:table/{}/stream/0", table(service));
    let jobs = stored.keys().filter(|(pk, _)| pk.starts_with("job#"));
    let records = jobs.map(|(pk, _)| json!({"eventSourceARN": arn, "dynamodb": {"Keys": {"pk": {"S": pk}}, "SequenceNumber": "1"}}));
    json!({"Records": records.collect::<Value>()})
}

#[tokio::test]
async fn a_stream_record_that_comes_twice_is_acted_on_once() {
    let tour = Tour::new().await;
    let (app, sent) = (&tour.app, tour.receiver.received().len());
    let id = app.report(json!({"callback": tour.receiver.url, "summary": "Zeppelin"})).await;
    app.set_status(&id, "Closed").await;
    let event = stream_event(Issues, &tour.stored(Issues).await);
    for _ in 0..2 {
        for reply in join_all([(); 2].map(|()| app.local.replay(event.clone()))).await {
            assert_eq!(reply.unwrap().1["batchItemFailures"], json!([]));
        }
    }
    assert_eq!(tour.receiver.received().len(), sent + 1);
    assert_eq!(
        app.anyone().get("/open311/v1/search.json?query=zeppelin").await.json["issues"]
            .as_array()
            .unwrap()
            .len(),
        1
    );
}

#[tokio::test]
async fn the_worker_reports_a_job_that_the_store_leaves_waiting() {
    let tour = Tour::new().await;
    tour.app.report(json!({})).await;
    let (hurried, event) = (
        tour.app.local.clone().with_timeout(Duration::from_secs(1)),
        stream_event(Issues, &tour.stored(Issues).await),
    );
    let (_, reply) =
        tour.under(Weather::of(|_| Some(Fault::Silence)), hurried.replay(event)).await.unwrap();
    assert_ne!(reply["batchItemFailures"], json!([]));
}

#[tokio::test]
async fn a_job_that_any_fault_stops_is_finished_by_the_sweeper() {
    let mut tour = Tour::new().await;
    let id = tour.app.report(json!({"callback": tour.receiver.url, "summary": "Zeppelin"})).await;
    tour.app.set_status(&id, "Closed").await;
    tour.start[Issues as usize] = tour.stored(Issues).await;
    let (app, event) = (&tour.app, stream_event(Issues, tour.start(Issues)));
    let (_, calls) = app.cloud.watch(app.local.replay(event.clone())).await;
    for number in 0..calls.len() {
        for fault in [Fault::ServerError, Fault::LostReply] {
            tour.rewind(Issues).await;
            let sent = tour.receiver.received().len();
            let (_, reply) = tour
                .under(Weather::at(number, fault, usize::MAX), app.local.replay(event.clone()))
                .await
                .unwrap();
            assert_ne!(reply["batchItemFailures"], json!([]), "call {number}");
            app.sweep_after("1m").await;
            let stored = tour.stored(Issues).await;
            assert!(
                tour.receiver.received().len() > sent
                    && stored.keys().any(|(pk, _)| pk == "word#zeppelin"),
                "call {number}"
            );
            assert!(
                stored.values().all(|item| !item["pk1"].to_string().contains("due#")),
                "call {number}"
            );
        }
    }
}
