use std::ops::RangeInclusive;

use geographiclib_rs::{Geodesic, InverseGeodesic};
use validation::Position;

const METRES_IN_A_MILE: f64 = 1609.344;
/// Less than any degree of latitude, and than a degree of longitude at the equator. Dividing by it
/// makes a box a little too large, never too small.
const METRES_IN_A_DEGREE: f64 = 110_500.0;

/// The places within a distance of a centre, on the WGS84 ellipsoid.
#[derive(Debug, Clone, Copy)]
pub struct Circle {
    centre: Position,
    metres: f64,
}

impl Circle {
    pub fn new(centre: Position, miles: f64) -> Self {
        Self { centre, metres: miles * METRES_IN_A_MILE }
    }

    /// The distance from the centre in metres, if the position is inside.
    pub(crate) fn reach(&self, position: Position) -> Option<f64> {
        let (from, to) = (self.centre, position);
        let metres: f64 =
            Geodesic::wgs84().inverse(*from.latitude, *from.longitude, *to.latitude, *to.longitude);
        (metres <= self.metres).then_some(metres)
    }

    pub(crate) fn latitudes(&self) -> RangeInclusive<f64> {
        let span = self.metres / METRES_IN_A_DEGREE;
        (*self.centre.latitude - span).max(-90.0)..=(*self.centre.latitude + span).min(90.0)
    }

    /// One range, or two where the circle crosses the antimeridian.
    pub(crate) fn longitudes(&self) -> Vec<RangeInclusive<f64>> {
        let poleward = self.latitudes().start().abs().max(self.latitudes().end().abs());
        let span = self.metres / (METRES_IN_A_DEGREE * poleward.to_radians().cos());
        match (*self.centre.longitude - span, *self.centre.longitude + span) {
            _ if span >= 180.0 => vec![-180.0..=180.0],
            (west, east) if west < -180.0 => vec![-180.0..=east, west + 360.0..=180.0],
            (west, east) if east > 180.0 => vec![-180.0..=east - 360.0, west..=180.0],
            (west, east) => vec![west..=east],
        }
    }
}
