//! A city's districts and addresses.

use serde_json::{Value, json};

use crate::command::Folder;

fn collection(features: &[(Value, f64)]) -> Value {
    let feature = |(properties, x): &(Value, f64)| {
        let ring = json!([[x, 0, 9], [x + 0.1, 0, 9], [x, 0.1, 9], [x, 0, 9]]);
        json!({"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": [ring]}})
    };
    json!({"type": "FeatureCollection", "name": "wards", "features": Value::from_iter(features.iter().map(feature))})
}

#[test]
fn districts_replace_all_the_earlier_ones_or_none_and_can_be_exported_and_imported_again() {
    let folder = Folder::new();
    let [one, two] = [1, 2].map(|ward| json!({"WARD": ward, "NAME": format!("Ward {ward}")}));
    folder.import(
        "districts",
        collection(&[(one.clone(), 0.0), (two.clone(), 1.0), (one.clone(), 2.0)]),
    );
    folder.expect("districts", json!([{"code": "1", "name": "Ward 1"}, {"code": "2"}]));
    let exported = folder.run("export districts").unwrap();
    assert_eq!(
        folder.exported("districts")[0]["geometry"]["coordinates"].as_array().unwrap().len(),
        2
    );

    let projected = folder.refusal("districts", collection(&[(two, 0.0), (one, 530_000.0)]));
    assert!(projected.contains("longitude and latitude"), "{projected}");
    assert_eq!(folder.run("export districts").unwrap(), exported);
    folder.import("districts", collection(&[(json!({"name": "Weirside"}), 0.0)]));
    folder.expect("districts", json!([{"code": "Weirside"}]));
    folder.import("districts", &exported);
    folder.import("districts", &exported);
    assert_eq!(folder.run("export districts").unwrap(), exported);
}

#[test]
fn addresses_come_from_openaddresses_or_any_table_with_coordinates() {
    let wanted =
        json!([{"address": "37-12 82 ST", "zipcode": "01137", "lat": 40.75, "long": -73.88}]);
    for file in [
        "LON,LAT,NUMBER,STREET,UNIT,CITY,DISTRICT,REGION,POSTCODE,ID,HASH\n-73.88,40.75,37-12,82 ST,1,,,,01137,,a1\n-73.88,40.75,37-12,82 ST,2,,,,01137,,a2",
        r#"{"type":"Feature","properties":{"hash":"a1","number":"37-12","street":"82 ST","unit":"","city":"","postcode":"01137","id":""},"geometry":{"type":"Point","coordinates":[-73.88,40.75]}}"#,
        "House Number,Street Name,Street Type,Zip,Lat,Lon\n37-12,82,ST,01137,40.75,-73.88",
        "Full Address;Zip;Latitude;Longitude\n37-12 82 ST;1137;40,75;-73,88",
        "Address,Zip Code,the_geom\n37-12 82 ST,01137,POINT (-73.88 40.75)",
    ] {
        let folder = Folder::new();
        folder.import("addresses", file);
        folder.expect("addresses", wanted.clone());
    }
    let refusal = Folder::new()
        .refusal("addresses", "number,street,lat,lon\n1,Elm Row,0,0\n2,,1,1\n3,Elm Row,180000,1");
    assert!(["line 2", "line 3", "line 4"].iter().all(|line| refusal.contains(line)), "{refusal}");
}
