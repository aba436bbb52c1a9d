//! The shape of a district: polygons, each of which may have holes.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use validation::{Position, Rule};

/// Longitude, then latitude, as in GeoJSON.
type Point = [f64; 2];
/// Its last corner is joined to its first.
type Ring = Vec<Point>;

pub(crate) const LONGITUDE: usize = 0;
pub(crate) const LATITUDE: usize = 1;

/// Each polygon is its outer ring, followed by its holes. A ring may run either way.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Outline(Vec<Vec<Ring>>);

impl Outline {
    pub(crate) fn read(geometry: &Value) -> Result<Self, Rule> {
        const NO_AREA: Rule = Rule::Form("a GeoJSON Polygon or MultiPolygon");
        let members = |value: &'_ Value| value.as_array().cloned().ok_or(NO_AREA);
        let point = |point: &Value| {
            let (x, y) = point[0].as_f64().zip(point[1].as_f64()).ok_or(NO_AREA)?;
            Position::new(y, x)
                .map_err(|_| Rule::Form("in degrees of longitude and latitude (WGS84)"))?;
            Ok([x, y])
        };
        let ring = |ring: &Value| match members(ring)? {
            corners if corners.len() < 3 => {
                Err(Rule::Form("made of rings of three corners or more"))
            }
            corners => corners.iter().map(point).collect(),
        };
        let polygon =
            |rings: &Value| members(rings)?.iter().map(ring).collect::<Result<Vec<Ring>, _>>();
        let mut polygons = match geometry["type"].as_str() {
            Some("Polygon") => vec![polygon(&geometry["coordinates"])?],
            Some("MultiPolygon") => {
                members(&geometry["coordinates"])?.iter().map(polygon).collect::<Result<_, _>>()?
            }
            // Map editors leave stray lines and points beside the polygons.
            Some("GeometryCollection") => {
                let mut parts = members(&geometry["geometries"])?;
                parts
                    .retain(|it| it["type"].as_str().is_some_and(|kind| kind.ends_with("Polygon")));
                let parts = parts.iter().map(Self::read).collect::<Result<Vec<_>, _>>()?;
                parts.into_iter().flat_map(|part| part.0).collect()
            }
            _ => Vec::new(),
        };
        polygons.retain(|rings| !rings.is_empty());
        if polygons.is_empty() { Err(NO_AREA) } else { Ok(Self(polygons)) }
    }

    pub(crate) fn to_geo_json(&self) -> Value {
        json!({"type": "MultiPolygon", "coordinates": self.0})
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn parts(&self) -> impl Iterator<Item = Self> {
        self.0.iter().map(|polygon| Self(vec![polygon.clone()]))
    }

    pub(crate) fn extend(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    /// A point is in a polygon if a line going east from it crosses the rings an odd number of times.
    pub(crate) fn contains(&self, position: Position) -> bool {
        let point = (*position.longitude, *position.latitude);
        let crosses = |[[x1, y1], [x2, y2]]: &[Point; 2]| {
            crate::area::crosses_ray([(*x1, *y1), (*x2, *y2)], point)
        };
        self.0.iter().any(|rings| rings.iter().flat_map(edges).filter(crosses).count() % 2 == 1)
    }

    /// Its least and greatest degrees along an axis.
    pub(crate) fn span(&self, axis: usize) -> RangeInclusive<f64> {
        let degrees = || self.0.iter().flatten().flatten().map(|point| point[axis]);
        degrees().fold(180.0, f64::min)..=degrees().fold(-180.0, f64::max)
    }

    /// The part that lies in a band along an axis. New edges run only along the band's own.
    pub(crate) fn clipped(&self, axis: usize, band: &RangeInclusive<f64>) -> Self {
        let clip = |ring: &Ring| cut(&cut(ring, axis, *band.start(), 1.0), axis, *band.end(), -1.0);
        let polygon = |rings: &'_ Vec<Ring>| {
            rings.iter().map(clip).filter(|ring| !ring.is_empty()).collect::<Vec<_>>()
        };
        Self(self.0.iter().map(polygon).filter(|rings| !rings.is_empty()).collect())
    }
}

fn edges(ring: &Ring) -> impl Iterator<Item = [Point; 2]> {
    ring.iter().zip(ring.iter().cycle().skip(1)).map(|(from, to)| [*from, *to])
}

/// One step of Sutherland and Hodgman's clipping. It keeps what is above `limit` if `side` is 1, and
/// what is below if it is -1.
fn cut(ring: &Ring, axis: usize, limit: f64, side: f64) -> Ring {
    let is_kept = |point: Point| (point[axis] - limit) * side >= 0.0;
    let mut kept = Ring::new();
    for [from, to] in edges(ring) {
        kept.extend(is_kept(from).then_some(from));
        if is_kept(from) != is_kept(to) {
            let share = (limit - from[axis]) / (to[axis] - from[axis]);
            let mut crossing = [0, 1].map(|it| from[it] + share * (to[it] - from[it]));
            crossing[axis] = limit;
            kept.push(crossing);
        }
    }
    kept
}
