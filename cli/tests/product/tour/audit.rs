//! Every route that writes, as a staff key calls it, against the audit trail.

use std::collections::BTreeSet;

use serde_json::Value;
use store::Service;

use super::{Stop, Tour, data};
use crate::cloud::Made;

/// What the staff API works out from other fields, and so is no change of its own.
const DERIVED: [&str; 5] = ["updatedAt", "overdue", "obstacles", "_links", "_options"];
/// The routes on which a key counts for nothing: the public forms, peers' callbacks, and links.
const KEYLESS: [&str; 6] = [
    "/open311/follow",
    "/open311/flag",
    "/open311/report",
    "/open311/peer/",
    "/notices/",
    "/repairs/visit/",
];

/// The items that a call puts in one transaction. Any other action is null.
fn transaction(made: &Made) -> Vec<&Value> {
    let actions = made.call.request["TransactItems"].as_array();
    actions.into_iter().flatten().map(|action| &action["Put"]["Item"]).collect()
}

fn is_entry(item: &Value) -> bool {
    item["pk"]["S"].as_str().is_some_and(|pk| pk.starts_with("audit#")) && item["toPk"].is_null()
}

impl Tour {
    async fn view(&self, service: Service, stop: &Stop) -> Value {
        self.app.staff(service).get(stop.path().split("/operations").next().unwrap()).await.json
    }
}

#[tokio::test]
async fn each_staff_write_commits_with_an_entry_that_names_the_fields_that_changed() {
    let tour = Tour::new().await;
    for service in Service::ALL {
        let is_keyed = |stop: &&Stop| {
            stop.target != "/repairs"
                && !stop.is_import()
                && !KEYLESS.iter().any(|start| stop.target.starts_with(start))
        };
        for stop in tour.stops_of(service).filter(|stop| stop.writes()).filter(is_keyed) {
            let before = tour.view(service, stop).await;
            let (answer, calls) =
                tour.app.cloud.watch(stop.once_by(&tour.app.staff(service))).await;
            assert!(answer.status < 400, "{stop:?}: {answer:?}");
            let commit = calls.iter().map(transaction).find(|items| !items.is_empty()).unwrap();
            let entries: Vec<_> =
                commit.iter().filter(|item| is_entry(item)).map(|item| data(item)).collect();
            let [entry] = &*entries else {
                unreachable!("{stop:?} commits {} entries", entries.len())
            };
            assert!(commit.len() > 1, "{stop:?} commits its entry alone");
            assert_eq!(entry["actor"]["name"], format!("demo-{service}-staff"));

            let after = tour.view(service, stop).await;
            if before["_options"].is_object()
                && after["_options"].is_object()
                && !stop.starts_search()
            {
                let fields = after
                    .as_object()
                    .unwrap()
                    .iter()
                    .filter(|(name, value)| before[name] != **value);
                let changed = BTreeSet::from_iter(fields.map(|(name, _)| &**name));
                let named =
                    entry["fields"].as_array().unwrap().iter().map(|name| name.as_str().unwrap());
                let known = BTreeSet::from_iter(named.chain(DERIVED));
                assert!(
                    changed.is_subset(&known),
                    "{stop:?} changes {changed:?}, and names {known:?}"
                );
            }
            let text = entry.to_string();
            let private =
                ["ola@", "Okonedo", "Quill", "900123", "555-0142", "Madeup", "Elm Lodge", "Dog"];
            assert!(!private.iter().any(|value| text.contains(value)), "{text}");
            tour.rewind(service).await;
        }
    }
}

#[tokio::test]
async fn no_reading_shows_staff_a_private_detail_without_an_entry() {
    let tour = Tour::new().await;
    let mut shown = 0;
    for service in Service::ALL {
        let is_read = |stop: &&Stop| stop.method == "GET" && !stop.target.contains("/status?phone");
        for stop in tour.stops_of(service).filter(is_read) {
            let (answer, calls) = tour.app.cloud.watch(stop.by(&tour.app.staff(service))).await;
            if ["Quill", "555-0142", "\"dob\":\"", "\"reporter\":{\"email\":"]
                .iter()
                .any(|it| answer.text.contains(it))
                && !stop.target.contains("/schemas")
            {
                shown += 1;
                assert!(
                    calls.iter().any(|made| made.call.request.to_string().contains("audit#")),
                    "{stop:?}"
                );
            }
        }
    }
    assert!(shown >= 6, "{shown}");
}
