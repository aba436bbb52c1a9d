//! The indexes must find exactly what a pass over every record does.

use std::collections::BTreeSet;

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};
use proptest::collection::vec;
use proptest::sample::select;
use serde_json::{Value, json};

use super::{living_at, person};
use crate::app::{TestApp, samples, with};

/// The contract's rule, for the few characters that the generated names have.
fn words(name: &str) -> Vec<String> {
    let plain = name.to_lowercase().replace('á', "a").replace('’', "").replace(" jr", "");
    plain.split([' ', '-']).filter(|word| !word.is_empty()).map(str::to_owned).collect()
}

fn matches((first, last): &(String, String), sought: &(String, String)) -> bool {
    let (first, last) = (words(first).concat(), words(last));
    let (first_sought, last_sought) = (words(&sought.0).concat(), words(&sought.1).concat());
    if last.is_empty() {
        return first == first_sought || first == last_sought;
    }
    first.starts_with(&first_sought)
        && (0..last.len()).any(|at| last[at..].concat().starts_with(&last_sought))
}

#[tokio::test]
async fn name_search_agrees_with_a_pass_over_the_records() {
    let app = TestApp::new().await;
    let name = ("[AbÁ][ab]{0,2}", "([aBá]’?[ab]{0,2}([ -][Ab]{1,2}){0,2}( Jr)?)?");
    let people = samples(vec(name, 1..4), 120);
    let records = people.iter().enumerate().map(|(id, names)| {
        let aliases: Value =
            names[1..].iter().map(|(f, l)| json!({"firstName": f, "lastName": l})).collect();
        with(person(&id.to_string(), &names[0].0, &names[0].1), json!({"aliases": aliases}))
    });
    app.register(&records.collect::<Vec<_>>()).await;
    let mut sizes = BTreeSet::new();
    for sought in samples(("[aBá]{1,3}", "[Ab]’?[ab]{0,2}(-[ab])?( jr)?"), 80) {
        let expected = people
            .iter()
            .enumerate()
            .filter(|(_, names)| names.iter().any(|n| matches(n, &sought)));
        let mut expected: Vec<_> = expected.map(|(id, _)| id.to_string()).collect();
        let mut found = app.named(&sought.0, &sought.1).await;
        found.sort_by_key(Value::to_string);
        expected.sort();
        assert_eq!(found, expected, "{sought:?}");
        sizes.insert(expected.len());
    }
    assert!(sizes.len() > 10, "the queries should differ in what they find");
}

#[tokio::test]
async fn geographic_search_agrees_with_a_pass_over_the_records() {
    const MILE: f64 = 1609.344;
    let (app, earth) = (TestApp::new().await, Geodesic::wgs84());
    // Wyoming, northern Alaska, the Aleutians at the antimeridian, Samoa, the origin and the pole.
    let regions = vec![
        (43.0, -107.5),
        (71.29, -156.78),
        (51.9, 179.99),
        (-14.28, -170.7),
        (0.01, 0.01),
        (89.98, 10.0),
    ];
    let around = |miles: f64| (select(regions.clone()), 0.0..360.0, 0.0..miles);
    let walk = |((lat, lon), bearing, miles): ((f64, f64), f64, f64)| -> (f64, f64) {
        earth.direct(lat, lon, bearing, miles * MILE)
    };
    let mut homes: Vec<_> = samples(around(4.0), 240).into_iter().map(walk).collect();
    let queries = samples((around(1.5), select(vec![0.25, 0.5, 1.0, 2.0, 3.0])), 48);
    let queries: Vec<_> =
        queries.into_iter().map(|(centre, miles)| (walk(centre), miles)).collect();
    for (index, (centre, miles)) in queries.iter().enumerate() {
        let bearing = (index % 4) as f64 * 90.0;
        homes.extend([0.9999, 1.0001].map(|edge| walk((*centre, bearing, miles * edge))));
    }
    let records = homes
        .iter()
        .enumerate()
        .map(|(id, (lat, lon))| living_at(person(&id.to_string(), "N", "N"), *lat, *lon));
    app.register(&records.collect::<Vec<_>>()).await;

    for ((latitude, longitude), miles) in queries {
        let distances =
            homes.iter().map(|(lat, lon)| earth.inverse(latitude, longitude, *lat, *lon));
        let mut inside: Vec<(usize, f64)> =
            distances.enumerate().filter(|(_, m)| *m <= miles * MILE).collect();
        inside.sort_by(|a, b| a.1.total_cmp(&b.1));
        let expected: Vec<_> = inside.iter().map(|(id, _)| id.to_string()).collect();
        let found = app
            .found(json!({"latitude": latitude, "longitude": longitude, "distance": miles}))
            .await;
        assert_eq!(found, expected, "{miles} miles from {latitude}, {longitude}");
    }
}
