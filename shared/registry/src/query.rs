//! What a search asks for, and whether a record answers it.

use validation::{Circle, fold};

use crate::offender::Location;
use crate::{Offender, Words};

#[derive(Debug, Clone)]
pub enum Criteria {
    Name { first: Words, last: Words, place: Place },
    Zips(Place),
    Near(Circle),
    All,
}

/// Conditions that must all hold on one location. Those left out always do.
#[derive(Debug, Clone)]
pub struct Place {
    pub city: Option<String>,
    pub county: Option<String>,
    pub zips: Vec<String>,
}

impl Place {
    pub(crate) fn fits(&self, offender: &Offender) -> bool {
        let is_anywhere = self.city.is_none() && self.county.is_none() && self.zips.is_empty();
        is_anywhere || offender.locations.iter().any(|location| self.holds_on(location))
    }

    fn holds_on(&self, location: &Location) -> bool {
        let same = |sought: &Option<String>, own: Option<&str>, key: fn(&str) -> String| {
            sought.as_ref().is_none_or(|sought| own.is_some_and(|own| key(own) == key(sought)))
        };
        same(&self.city, location.city.as_deref(), fold)
            && same(&self.county, location.county.as_deref(), county)
            && (self.zips.is_empty() || self.zips.iter().any(|zip| location.zip() == Some(zip)))
    }
}

/// People write `Fairfax` and `Fairfax County` for the same place.
fn county(name: &str) -> String {
    let name = fold(name);
    ["county", "parish"].iter().find_map(|kind| name.strip_suffix(kind)).unwrap_or(&name).to_owned()
}

impl Criteria {
    /// Where a record that matches belongs in the results, lowest first.
    pub(crate) fn rank(&self, offender: &Offender) -> Option<u64> {
        match self {
            Self::Name { first, last, place } => {
                let best = offender.names().filter_map(|name| name.likeness(first, last)).min();
                best.filter(|_| place.fits(offender)).map(|likeness| likeness as u64)
            }
            Self::Zips(place) => place.fits(offender).then_some(0),
            Self::Near(circle) => {
                let reaches = offender
                    .locations
                    .iter()
                    .filter_map(|location| circle.reach(location.position()?));
                // The bits of numbers from zero up are in the order of the numbers.
                reaches.map(f64::to_bits).min()
            }
            Self::All => Some(0),
        }
    }
}
