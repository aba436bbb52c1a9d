use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use validation::{Position, Rule};

/// How close to an edge a point must be to count as on it, which allows for rounding. In degrees;
/// about a tenth of a millimetre.
const EDGE_TOLERANCE: f64 = 1e-9;

/// Longitude and latitude. Longitude runs on past ±180 where a ring crosses the antimeridian.
type Point = (f64, f64);

/// A clockwise ring of `latitude,longitude` pairs, separated by spaces.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(inline)]
pub struct Area {
    text: String,
    /// The corners, with the first again at the end.
    ring: Vec<Point>,
}

impl Area {
    /// Whether the position is in the area. A point on an edge counts as inside.
    pub(crate) fn contains(&self, position: Position) -> bool {
        [-360.0, 0.0, 360.0].into_iter().any(|turn| {
            let point = (*position.longitude + turn, *position.latitude);
            self.edges().any(|edge| touches(edge, point))
                || self.edges().filter(|edge| crosses_ray(*edge, point)).count() % 2 == 1
        })
    }

    fn edges(&self) -> impl Iterator<Item = [Point; 2]> {
        self.ring.array_windows().copied()
    }
}

/// Whether an edge crosses the line that runs east from a point.
pub(crate) fn crosses_ray([(x1, y1), (x2, y2)]: [Point; 2], (x, y): Point) -> bool {
    (y1 > y) != (y2 > y) && x < x1 + (y - y1) / (y2 - y1) * (x2 - x1)
}

fn touches([(x1, y1), (x2, y2)]: [Point; 2], (x, y): Point) -> bool {
    let (dx, dy) = (x2 - x1, y2 - y1);
    let along = (((x - x1) * dx + (y - y1) * dy) / (dx * dx + dy * dy)).clamp(0.0, 1.0);
    (x - x1 - along * dx).hypot(y - y1 - along * dy) <= EDGE_TOLERANCE
}

impl TryFrom<String> for Area {
    type Error = Rule;

    fn try_from(text: String) -> Result<Self, Rule> {
        let corners = text.split_whitespace().map(str::parse).collect::<Result<Vec<Position>, _>>();
        let corners =
            corners.map_err(|_| Rule::Form("latitude,longitude pairs, separated by spaces"))?;
        let mut ring: Vec<Point> = Vec::new();
        for corner in corners.iter().chain(corners.first()) {
            // Shift the longitude by whole turns so that each edge takes the shorter way round the
            // globe.
            let turns = ring.last().map_or(0.0, |(x, _)| ((x - *corner.longitude) / 360.0).round());
            ring.push((*corner.longitude + turns * 360.0, *corner.latitude));
        }
        let area = Self { text, ring };
        if area.ring.first() != area.ring.last() {
            return Err(Rule::Form("a ring that does not go round a pole"));
        }
        let clockwise: f64 = area.edges().map(|[(x1, y1), (x2, y2)]| (x2 - x1) * (y2 + y1)).sum();
        if clockwise > 0.0 {
            Ok(area)
        } else {
            Err(Rule::Form(
                "a ring of three corners or more, listed clockwise: reverse one that is not",
            ))
        }
    }
}

impl From<Area> for String {
    fn from(area: Area) -> Self {
        area.text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn contains(ring: &str, point: &str) -> bool {
        Area::try_from(ring.to_owned()).unwrap().contains(point.parse().unwrap())
    }

    #[test]
    fn edges_and_corners_are_inside() {
        let triangle = "0,0 0.3,0 0,0.3";
        for point in ["0.1,0.1", "0,0", "0.3,0", "0,0.2", "0.1,0.2"] {
            assert!(contains(triangle, point), "{point}");
        }
        for point in ["0.2,0.2", "-0.0001,0.1", "0,0.31"] {
            assert!(!contains(triangle, point), "{point}");
        }
    }

    #[test]
    fn a_ring_may_cross_the_antimeridian() {
        let fiji = "-16,179 -16,-179 -18,-179 -18,179";
        for point in ["-17,179.5", "-17,180", "-17,-180", "-17,-179.5"] {
            assert!(contains(fiji, point), "{point}");
        }
        assert!(!contains(fiji, "-17,0") && !contains(fiji, "-17,178"));
    }

    #[test]
    fn a_ring_that_encloses_nothing_clockwise_is_refused() {
        for ring in ["0,0 0,1 1,0", "0,0 1,1", "80,0 80,120 80,-120", "north"] {
            assert!(Area::try_from(ring.to_owned()).is_err(), "{ring}");
        }
    }
}
