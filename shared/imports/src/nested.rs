//! Flattens nested values into columns such as `location.latitude`, so that every format can be
//! mapped like a table.

use serde_json::{Map, Value};

/// The ids by which ArcGIS knows Web Mercator, and the radius of that projection's sphere.
const WEB_MERCATOR: [u64; 3] = [3857, 102_100, 102_113];
const RADIUS: f64 = 6_378_137.0;
const MAX_DEPTH: usize = 3;

type Columns = Map<String, Value>;

/// Flattens a record in place. `is_whole` picks the keys whose objects must stay nested.
pub(super) fn flatten(record: &mut Value, is_whole: &dyn Fn(&str) -> bool) {
    let Value::Object(fields) = record else { return };
    let mut columns = Columns::new();
    for (name, value) in unwrap_feature(std::mem::take(fields)) {
        if value.is_object() && is_whole(&name) {
            columns.insert(name, value);
        } else {
            add(&mut columns, name, value, 0);
        }
    }
    *fields = columns;
}

/// Unwraps a GeoJSON or ArcGIS feature into its fields and geometry. Other records pass through.
fn unwrap_feature(mut record: Columns) -> Columns {
    let is_geo_json = record.get("type").is_some_and(|kind| kind == "Feature");
    let is_arcgis =
        record.keys().all(|key| ["attributes", "geometry", "centroid"].contains(&&**key));
    let inner = if is_geo_json { "properties" } else { "attributes" };
    let Some(Value::Object(fields)) = record.get_mut(inner).filter(|_| is_geo_json || is_arcgis)
    else {
        return record;
    };
    let mut fields = std::mem::take(fields);
    for (key, name) in [("geometry", "geometry"), ("id", "feature.id")] {
        fields.extend(
            record.shift_remove(key).filter(|it| !it.is_null()).map(|it| (name.to_owned(), it)),
        );
    }
    fields
}

fn add(columns: &mut Columns, name: String, value: Value, depth: usize) {
    let point = value.as_str().map_or_else(|| geometry(&value), point_in);
    for (part, degrees) in
        point.iter().flat_map(|point| ["latitude", "longitude"].into_iter().zip(point))
    {
        columns.insert(format!("{name}.{part}"), (*degrees).into());
    }
    match value {
        Value::Object(_) if point.is_some() => {}
        Value::Object(mut parts) if depth < MAX_DEPTH => {
            // Socrata wraps links in an object, and FixMyStreet does the same with agency names.
            let is_wrapper =
                parts.keys().all(|key| ["url", "description", "recipient"].contains(&&**key));
            if let Some(inner) = ["url", "recipient"]
                .iter()
                .filter(|_| is_wrapper)
                .find_map(|key| parts.shift_remove(*key))
            {
                columns.insert(name, inner);
                return;
            }
            // Socrata's address is JSON inside a string.
            let address = parts
                .shift_remove("human_address")
                .and_then(|text| serde_json::from_str::<Columns>(text.as_str()?).ok());
            for (key, part) in parts.into_iter().chain(address.into_iter().flatten()) {
                add(columns, format!("{name}.{key}"), part, depth + 1);
            }
        }
        value => drop(columns.insert(name, value)),
    }
}

/// The latitude and longitude of a GeoJSON or ArcGIS point.
fn geometry(value: &Value) -> Option<[f64; 2]> {
    if value["type"] == "Point" {
        return Some([value["coordinates"][1].as_f64()?, value["coordinates"][0].as_f64()?]);
    }
    let (x, y) = (value["x"].as_f64()?, value["y"].as_f64()?);
    let is_mercator =
        value["spatialReference"]["wkid"].as_u64().is_some_and(|id| WEB_MERCATOR.contains(&id));
    Some(if is_mercator {
        [(y / RADIUS).sinh().atan(), x / RADIUS].map(f64::to_degrees)
    } else {
        [y, x]
    })
}

/// The latitude and longitude in `POINT (-73.9 40.7)`, `40.7, -73.9` or `1 Elm St (40.7, -73.9)`.
fn point_in(text: &str) -> Option<[f64; 2]> {
    let (before, pair) =
        text.strip_suffix(')').and_then(|it| it.rsplit_once('(')).unwrap_or(("", text));
    let is_wkt = before.trim_end().ends_with("POINT");
    let (one, other) = pair.trim().split_once(if is_wkt { ' ' } else { ',' })?;
    let degrees = |part: &str| part.trim().parse().ok().filter(|_| is_wkt || part.contains('.'));
    let (one, other) = (degrees(one)?, degrees(other)?);
    Some(if is_wkt { [other, one] } else { [one, other] })
}

/// Whether a text is a point and nothing else.
pub(super) fn is_point(text: &str) -> bool {
    point_in(text).is_some() && text.trim_start_matches("POINT").chars().all(|c| !c.is_alphabetic())
}
