//! A store with every kind of record goes from a folder to a stack, and from there to another folder.

use civicline::{Engine, Local};
use serde_json::{Value, json};
use store::Service;

use super::{Tour, table, without_readings};
use crate::app::{serve, with};
use crate::cloud::{Snapshot, Wire};
use crate::command::Folder;
use crate::manage::crawl::crawl;
use crate::request::{Answer, Caller};
use crate::stack::aws::Aws;

/// A reply, less what differs from one server or moment to the next.
fn settled(answer: Answer, root: &str) -> (u16, Value) {
    let (kind, text) = (answer.header("content-type").to_owned(), answer.text.replace(root, ""));
    let body = match text.parse::<Value>() {
        Ok(reply) if reply.get("jurisdictionStatus").is_some() => with(reply, json!({"id": null})),
        Ok(reply) if reply.is_object() => with(reply, json!({"checkedAt": null})),
        _ if kind.starts_with("image/") => answer.bytes.into(),
        _ => text.lines().filter(|line| !line.contains("name=\"token\"")).collect(),
    };
    (answer.status, body)
}

#[tokio::test(flavor = "multi_thread")]
async fn a_restored_store_gives_the_same_reply_on_every_reading_route() {
    let (tour, folder, aws) = (Tour::new().await, Folder::new(), Aws::start().await);
    let (app, first) = (&tour.app, folder.0.path().join("first"));
    let wire = Wire::to(&Engine::open(&first).await.unwrap().endpoint);
    for service in Service::ALL {
        wire.restore(&table(service), &Snapshot::new(), tour.start(service)).await;
    }
    std::fs::create_dir_all(first.join("photos")).unwrap();
    for photo in tour.photos() {
        let (answer, calls) = app.cloud.watch(tour.visit(photo)).await;
        let fetch = calls.iter().find(|made| made.call.operation == "GetObject").unwrap();
        let file = first.join("photos").join(&fetch.call.id);
        std::fs::write(file, answer.is(200).bytes).unwrap();
    }

    assert!(folder.run("backup one --data first").unwrap().contains("and 3 photos"));
    aws.run(&folder, "restore one").unwrap();
    aws.run(&folder, "backup two").unwrap();
    folder.run("restore two --data second").unwrap();

    let second = Local::new(
        Engine::open(&folder.0.path().join("second")).await.unwrap(),
        Default::default(),
    )
    .unwrap();
    second.app.clock.advance(app.now().duration_since(second.app.clock.now()));
    second.add_demo().await.unwrap();
    crate::manage::tallies::count(&second).await;
    let url = serve(second.clone()).await;
    for service in Service::ALL {
        // A restore leaves out what was still to be sent, such as a reminder.
        let mut kept = tour.start(service).clone();
        kept.retain(|(pk, _), _| service == Service::Locate || !pk.starts_with("job#notices#"));
        // The tallies have been made afresh, and the replies below show that they are the same.
        let mut copy = Wire::to(&second.engine.endpoint).snapshot(&table(service)).await;
        for items in [&mut kept, &mut copy] {
            items.retain(|(pk, _), _| !tallies::is_derived_key(pk) && pk != "backfill");
        }
        assert_eq!(without_readings(copy), kept);
        let (original, restored) =
            (app.staff(service), Caller::new(&url, Some(&format!("demo-{service}-staff"))));
        for stop in tour.stops_of(service).filter(|stop| !stop.writes()) {
            assert_eq!(
                settled(stop.by(&restored).await, &url),
                settled(stop.by(&original).await, &app.url),
                "{stop:?}"
            );
        }
        for (link, answer) in crawl(&original, service).await {
            let target = link.replace(&app.url, "");
            // Each store's trail has gone its own way since. The tables above show that it was copied.
            if target.contains("/audit") {
                continue;
            }
            assert_eq!(
                settled(restored.get(&target).await, &url),
                settled(answer, &app.url),
                "{target}"
            );
        }
    }
}
