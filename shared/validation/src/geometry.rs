use std::str::FromStr;

use derive_more::Deref;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use wkt::types::{Coord, LineString, Point, Polygon};

use crate::{Position, Rule};

/// About 3,000 points at full precision, and a third of a DynamoDB item.
pub(crate) const MAX_LENGTH: usize = 128_000;
/// Deep enough for a multipolygon inside two collections. The parser recurses at each level, so the
/// depth needs a limit.
const MAX_DEPTH: i32 = 5;
const MALFORMED: Rule = Rule::Form("valid WKT, such as LINESTRING(-84.1 33.9, -84.2 33.8)");

/// A geometry in well-known text, with WGS84 coordinates, longitude first.
#[derive(Debug, Clone, PartialEq, Deref, Serialize, Deserialize)]
#[deref(forward)]
pub struct Wkt(String);

impl FromStr for Wkt {
    type Err = Rule;

    fn from_str(text: &str) -> Result<Self, Rule> {
        let text = text.trim();
        if text.len() > MAX_LENGTH {
            return Err(Rule::TooLong(MAX_LENGTH));
        }
        check_brackets(text)?;
        check(&text.parse().map_err(|_| MALFORMED)?)?;
        Ok(Self(text.to_owned()))
    }
}

impl Wkt {
    /// The same geometry as a GeoJSON object.
    pub fn to_geo_json(&self) -> Value {
        self.0.parse().map(|geometry| geo_json(&geometry)).unwrap_or_default()
    }
}

fn geo_json(geometry: &wkt::Wkt<f64>) -> Value {
    use wkt::Wkt as Shape;
    let point = |it: &Point<f64>| json!(it.coord().map(|at| [at.x, at.y]));
    let line =
        |it: &LineString<f64>| Value::from_iter(it.coords().iter().map(|at| vec![at.x, at.y]));
    let polygon = |it: &Polygon<f64>| Value::from_iter(it.rings().iter().map(line));
    let (kind, coordinates) = match geometry {
        Shape::Point(one) => ("Point", point(one)),
        Shape::LineString(one) => ("LineString", line(one)),
        Shape::Polygon(one) => ("Polygon", polygon(one)),
        Shape::MultiPoint(many) => ("MultiPoint", many.points().iter().map(point).collect()),
        Shape::MultiLineString(many) => {
            ("MultiLineString", many.line_strings().iter().map(line).collect())
        }
        Shape::MultiPolygon(many) => {
            ("MultiPolygon", many.polygons().iter().map(polygon).collect())
        }
        Shape::GeometryCollection(many) => {
            let parts = Value::from_iter(many.geometries().iter().map(geo_json));
            return json!({"type": "GeometryCollection", "geometries": parts});
        }
    };
    json!({"type": kind, "coordinates": coordinates})
}

/// Bounds the nesting, and refuses text after the geometry, which the parser would ignore.
fn check_brackets(text: &str) -> Result<(), Rule> {
    let mut depth = 0;
    for (index, byte) in text.bytes().enumerate() {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        if depth > MAX_DEPTH {
            return Err(Rule::Form("nested at most 5 brackets deep"));
        }
        if byte == b')' && depth == 0 && index + 1 == text.len() {
            return Ok(());
        }
        if byte == b')' && depth <= 0 {
            break;
        }
    }
    Err(MALFORMED)
}

fn check(geometry: &wkt::Wkt<f64>) -> Result<(), Rule> {
    use wkt::Wkt as Shape;
    match geometry {
        Shape::Point(one) => point(one),
        Shape::LineString(one) => line(one),
        Shape::Polygon(one) => polygon(one),
        Shape::MultiPoint(many) => many.points().iter().try_for_each(point),
        Shape::MultiLineString(many) => many.line_strings().iter().try_for_each(line),
        Shape::MultiPolygon(many) => many.polygons().iter().try_for_each(polygon),
        Shape::GeometryCollection(many) => many.geometries().iter().try_for_each(check),
    }
}

fn coordinate(at: &Coord<f64>) -> Result<(), Rule> {
    let outside = Rule::Form("in WGS84 degrees, longitude first");
    Position::new(at.y, at.x).map(drop).map_err(|_| outside)
}

fn point(point: &Point<f64>) -> Result<(), Rule> {
    point.coord().map_or(Ok(()), coordinate)
}

fn line(line: &LineString<f64>) -> Result<(), Rule> {
    if line.coords().len() == 1 {
        return Err(Rule::Form("valid WKT: a line needs two points"));
    }
    line.coords().iter().try_for_each(coordinate)
}

fn polygon(polygon: &Polygon<f64>) -> Result<(), Rule> {
    polygon.rings().iter().try_for_each(|ring| match ring.coords() {
        [first, _, _, .., last] if first == last => line(ring),
        _ => Err(Rule::Form("valid WKT: a ring has four points or more, and ends where it began")),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_geometry_is_accepted() {
        for text in [
            "point (0 0)",
            "POINT Z (1 2 300)",
            " LINESTRING(-84.1 33.9,-84.2 33.8) ",
            "MULTIPOINT((1 2),(3 4))",
            "GEOMETRYCOLLECTION(MULTIPOLYGON(((0 0,1 0,1 1,0 0))),POINT(180 -90))",
        ] {
            assert!(text.parse::<Wkt>().is_ok(), "{text}");
        }
    }

    #[test]
    fn what_is_not_a_place_on_earth_is_refused() {
        let deep = format!("{}POINT(1 2){}", "GEOMETRYCOLLECTION(".repeat(5000), ")".repeat(5000));
        for text in [
            "LINESTRING(...)",
            "LINESTRING(1 2)",
            "POINT EMPTY",
            "POINT(33.9 -91)",
            "POINT(1 2) and more",
            "POINT(1 2),POINT(3 4)",
            "POLYGON((0 0,1 0,1 1,0 1))",
            &deep,
        ] {
            assert!(text.parse::<Wkt>().is_err(), "{text:.40}");
        }
    }
}
