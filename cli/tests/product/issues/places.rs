//! Districts, addresses and the map.

use std::f64::consts::TAU;

use issues::{Address, Configuration, DistrictMap};
use proptest::collection::vec;
use serde_json::{Value, json};
use store::Service::Issues;

use crate::app::{TestApp, each, samples};

type Ring = Vec<[f64; 2]>;

/// A ragged ring around a centre, whose corners lie between `size` and twice that from it.
fn ring([x, y]: [f64; 2], size: f64, reaches: &[f64]) -> Ring {
    let corner = |(index, reach): (usize, &f64)| {
        let angle = TAU * index as f64 / reaches.len() as f64;
        [x + angle.cos() * size * reach, y + angle.sin() * size * reach]
    };
    reaches.iter().enumerate().chain([(0, &reaches[0])]).map(corner).collect()
}

/// Adds up the angles under which the edges are seen. The product counts crossings instead.
fn surrounds(ring: &Ring, [x, y]: [f64; 2]) -> bool {
    let turn = |[[x1, y1], [x2, y2]]: &[[f64; 2]; 2]| {
        let (a, b) = ((x1 - x, y1 - y), (x2 - x, y2 - y));
        (a.0 * b.1 - a.1 * b.0).atan2(a.0 * b.0 + a.1 * b.1)
    };
    ring.array_windows().map(turn).sum::<f64>().abs() > 1.0
}

#[tokio::test]
async fn routing_agrees_with_a_brute_force_check_on_generated_districts() {
    let app = TestApp::new().await;
    // Around 0,0, so that the grid's rows and columns have both signs.
    let point = || [-0.05..0.05f64, -0.05..0.05f64];
    let part = (point(), 0.004..0.02f64, vec(1.0..2.0f64, 8..40), vec(1.0..2.0f64, 3..12));
    for (districts, mut points) in samples((vec(vec(part, 1..4), 5), vec(point(), 300)), 2) {
        let polygon = |(centre, size, outer, hole): &([f64; 2], f64, Vec<f64>, Vec<f64>)| {
            [ring(*centre, *size, outer), ring(*centre, size / 2.5, hole)]
        };
        let districts: Vec<Vec<_>> =
            districts.iter().map(|parts| parts.iter().map(polygon).collect()).collect();
        let (mut map, mut settings) = (DistrictMap::default(), json!({"teams": {}}));
        for (number, polygons) in districts.iter().enumerate() {
            let record = json!({"code": format!("d{number}"), "geometry": {"type": "MultiPolygon", "coordinates": polygons}});
            map.add(serde_json::from_value(record).unwrap()).unwrap();
            settings["teams"][format!("t{number}")] = json!({"name": number.to_string()});
        }
        settings["routing"] = (0..5)
            .map(|n| json!({"team": format!("t{n}"), "districts": [format!("d{n}")]}))
            .collect();
        app.store().write_entries(&map.plan(app.store()).await.unwrap()).await.unwrap();
        app.set::<Configuration>(settings).await;

        // Some lie exactly on the lines of the grid.
        points
            .iter_mut()
            .take(60)
            .for_each(|point| *point = point.map(|it| (it * 64.0).round() / 64.0));
        let around = |point: [f64; 2]| {
            let has =
                |[outer, hole]: &[Ring; 2]| surrounds(outer, point) && !surrounds(hole, point);
            Vec::from_iter((0..5).filter(|number| districts[*number].iter().any(has)))
        };
        let positions =
            Vec::from_iter(points.iter().map(|[x, y]| validation::Position::new(*y, *x).ok()));
        let found = issues::District::around(app.store(), &positions).await.unwrap();
        for (point, codes) in points.iter().zip(&found) {
            assert_eq!(
                json!(codes),
                Value::from_iter(around(*point).iter().map(|n| format!("d{n}"))),
                "{point:?}"
            );
        }
        assert!([0, 1, 2].iter().all(|count| found.iter().any(|codes| codes.len() == *count)));
        for point in points.iter().step_by(10) {
            let form =
                crate::app::with(super::request(), json!({"long": point[0], "lat": point[1]}));
            let sent = app.anyone().request("POST", super::REQUESTS).form(&form).await.is(201);
            assert_eq!(
                sent.json[0]["agency_responsible"],
                json!(around(*point).first().map(usize::to_string))
            );
        }
    }
}

async fn with_addresses() -> TestApp {
    let app = TestApp::new().await;
    for (address, city, lat) in [
        ("12 N MAIN ST", "Ash", 1.0),
        ("12 N MAIN ST", "Old Oak", 2.0),
        ("120 N MAIN ST", "Ash", 1.0004),
        ("12 MAINE AVE", "Ash", 3.0),
        ("7 E 42ND ST", "Ash", 4.0),
        ("7 E 42ND ST APT 2", "Ash", 4.00001),
        ("5 ELM ST", "Ash", 6.0),
        ("5 ELM ST", "Ash", 7.0),
    ] {
        let record = json!({"address": address, "city": city, "lat": lat, "long": 5, "address_id": format!("A{lat}")});
        let plan = serde_json::from_value::<Address>(record).unwrap().plan().unwrap();
        app.store().write_entries(&plan).await.unwrap();
    }
    app
}

#[tokio::test]
async fn an_address_is_found_as_it_is_typed_and_from_a_pin() {
    let app = with_addresses().await;
    for (query, latitudes) in [
        ("q=12+mai", json!([3.0, 1.0, 2.0, 1.0004])),
        ("q=12+North+Main+Street,+old", json!([2.0])),
        ("q=maine+avenue", json!([3.0])),
        ("q=7+east+42,+Ash,+CA+95054", json!([4.00001])),
        ("q=13+main", json!([])),
        ("q=,+-", json!([])),
        ("lat=1.0003&long=5.0001", json!([1.0004])),
        ("lat=1.002&long=5", json!([])),
        ("lat=90&long=180", json!([])),
    ] {
        let found =
            app.anyone().get(&format!("/open311/addresses.json?{query}")).await.is(200).json;
        assert_eq!(json!(each(&found, "/lat")), latitudes, "{query}");
    }
}

#[tokio::test]
async fn a_report_with_only_an_address_gets_a_pin_unless_that_would_be_a_guess() {
    let app = with_addresses().await;
    for (field, value, lat) in [
        ("address_string", "12 Maine Avenue", json!(3.0)),
        ("address_string", "12 north main st., Old Oak, CA", json!(2.0)),
        ("address_string", "12 N Main St Ash", json!(1.0)),
        ("address_id", "a4", json!(4.0)),
        ("address_string", "12 Maine Ave #4 Ash CA 95054", json!(3.0)),
        ("address_string", "12 N Main St", Value::Null),
        ("address_string", "12 N Main St Oak", Value::Null),
        ("address_string", "5 Elm St", Value::Null),
        ("address_string", "12 Maine Ave, Elsewhere", Value::Null),
        ("address_string", "12 Maine Rd", Value::Null),
        ("address_string", "1 Maine Ave", Value::Null),
        ("address_string", "Maine Ave", Value::Null),
    ] {
        let form = json!({"service_code": "pothole", field: value});
        let sent = app.client(Issues).request("POST", super::REQUESTS).form(&form).await.is(201);
        assert_eq!(sent.json[0]["lat"], lat, "{value}");
    }
    app.staff(Issues)
        .act("/manage/issues/issues/1001", "correct", json!({"address": "12 Maine Ave"}))
        .await
        .is(204);
    assert_eq!(app.anyone().get("/open311/v2/requests/1001").await.json[0]["lat"], 3.0);
    let step = "/open311/report?step=2&service_code=pothole";
    assert!(
        app.anyone()
            .get(&format!("{step}&address_string=12+N+Main"))
            .await
            .text
            .contains("12 N MAIN ST, Old Oak")
    );
    assert!(
        app.anyone().get(&format!("{step}&lat=4&long=5.0002")).await.text.contains("7 E 42ND ST")
    );
}

#[tokio::test]
async fn the_maps_pins_follow_the_view_and_the_filters() {
    let app = TestApp::new().await;
    let names = json!({"translations": {"es": {"service_name": "Bache"}}});
    app.staff(Issues).patch("/manage/issues/services/pothole", &names).await.is(200);
    for (query, titles) in [
        (
            "37.40,-121.98,37.403,-121.97",
            json!(["Pothole, 20 Kestrel Way", "Street light, Old Mill Road"]),
        ),
        ("37,-122,38,-121&status=closed", json!(["Graffiti, 300 Foundry Street"])),
        (
            "-90,-180,90,180&status=open&service_code=pothole&locale=es",
            json!(["Bache, 20 Kestrel Way"]),
        ),
    ] {
        let found =
            app.anyone().get(&format!("/open311/pins.json?bounding_box={query}")).await.is(200);
        assert_eq!(json!(each(&found.json["pins"], "/title")), titles);
    }
    for page in ["report", "v1/issue", "v1/issue/1001", "v2/services.json"] {
        assert!(
            app.anyone().get(&format!("/open311/{page}?locale=es-MX")).await.text.contains("Bache"),
            "{page}"
        );
    }
    let id = app.report_as_resident(json!({"locale": "es"})).await;
    assert_eq!(
        app.anyone().get(&format!("/open311/v2/requests/{id}")).await.json[0]["service_name"],
        "Pothole"
    );
}
