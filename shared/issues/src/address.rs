//! The city's own list of addresses, and finding a place in it.

use futures_util::future::try_join_all;
use serde::{Deserialize, Serialize};
use store::{Error, Plan, Store};
use validation::{Circle, Fault, Latitude, Longitude, Position, Text};

use crate::street::{Line, Word, split, words};
use crate::{Report, Settings, table};

/// How far from a pin its address may be.
const NEAR_METRES: f64 = 75.0;
/// The most streets that are compared with what was typed, and the most whose addresses are read.
const MAX_STREETS: usize = 500;
const BEST_STREETS: usize = 6;
/// The most addresses that are read of one street, and around one pin.
const MAX_IN_STREET: usize = 40;
const MAX_AROUND: usize = 2000;
/// How many words after a street may be its town and postcode, when no comma says so.
const MAX_TOWN_WORDS: usize = 5;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Address {
    /// The house number and street.
    pub address: Text<200>,
    pub city: Option<Text<100>>,
    pub zipcode: Option<Text<20>>,
    /// GeoReport's `address_id`.
    pub address_id: Option<Text<100>>,
    pub lat: Latitude,
    pub long: Longitude,
}

/// A copy under its `address_id`. Flats share one address, and each keeps its own id.
#[derive(Serialize, Deserialize)]
pub(crate) struct Identified(pub(crate) Address);

/// Lists a street under one of its words.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct StreetEntry {
    pub(crate) word: String,
    pub(crate) street: String,
}

impl Address {
    pub fn position(&self) -> Position {
        Position { latitude: self.lat, longitude: self.long }
    }

    /// The address with its town and postcode.
    pub fn label(&self) -> String {
        let parts = [Some(&*self.address), self.city.as_deref(), self.zipcode.as_deref()];
        Vec::from_iter(parts.into_iter().flatten()).join(", ")
    }

    pub(crate) fn line(&self) -> Line {
        Line::of(split(&self.address).0)
    }

    pub(crate) fn town(&self) -> Vec<Word> {
        split(&self.label()).1
    }

    /// Plans to store it, over any other with the same number, street, town, postcode and place.
    pub fn plan(&self) -> Result<Plan, Fault> {
        let (line, mut plan) = (self.line(), Plan::new());
        if !self.address.contains(char::is_alphabetic) || line.street.is_empty() {
            return Err(Fault::new("/address", "must have a street"));
        }
        if *self.lat == 0.0 && *self.long == 0.0 {
            return Err(Fault::new(
                "/lat",
                "and long must not both be 0, which stands for no place",
            ));
        }
        for word in line.telling_words() {
            plan.prepare(&StreetEntry { word: word.normal.clone(), street: line.street_key() });
        }
        plan.prepare(self);
        if self.address_id.is_some() {
            plan.prepare(&Identified(self.clone()));
        }
        Ok(plan)
    }

    /// The addresses that somebody who has typed `text` so far may mean, the likeliest first.
    pub async fn suggest(store: &Store, text: &str, limit: usize) -> Result<Vec<Self>, Error> {
        let (first_line, rest) = split(text);
        let street_words = first_line.len();
        // What follows the town, such as a state, is not in the list.
        let town = rest.into_iter().take(1).collect();
        let (typed, line) = ([first_line.clone(), town].concat(), Line::of(first_line));
        let Some(word) = line.telling_words().next() else { return Ok(Vec::new()) };
        let entries =
            store.page(StreetEntry::starting(&word.normal), MAX_STREETS, |_: &StreetEntry, _| true);
        let mut streets: Vec<_> = entries.await?.records().map(|entry| entry.street).collect();
        streets.sort_by_cached_key(|street| {
            let own = words(street);
            let unmatched = line.street.iter().filter(|word| !own.iter().any(|it| word.begins(it)));
            (unmatched.count(), street.len(), street.clone())
        });
        streets.dedup();
        let reads = streets.iter().take(BEST_STREETS).map(|street| {
            store.page(Self::numbered_from(street, &line.number), MAX_IN_STREET, |_: &Self, _| true)
        });
        let pages = try_join_all(reads.collect::<Vec<_>>()).await?;
        let mut found: Vec<_> = pages.into_iter().flat_map(|page| page.records()).collect();
        found.retain(|address| {
            let own = words(&address.label());
            let typed = if address.town().is_empty() { &typed[..street_words] } else { &typed };
            typed.iter().all(|word| own.iter().any(|it| word.begins(it)))
        });
        found.sort_by_cached_key(|address| address.line().number != line.number);
        found.dedup_by(|one, other| one.label() == other.label() && one.is_beside(other));
        found.truncate(limit);
        Ok(found)
    }

    /// The one address that `text` names in full. A wrong pin would send a crew to the wrong place, so
    /// there is none if two fit, or if the text names another town.
    pub async fn exactly(store: &Store, text: &str) -> Result<Option<Self>, Error> {
        let (first_line, rest) = split(text);
        let ends = (1..=first_line.len()).rev().take(MAX_TOWN_WORDS + 1);
        let reads = ends.map(async |end| {
            let (line, town) = (Line::of(first_line[..end].to_vec()), &first_line[end..]);
            let has_town = |it: &Self, _: &str| town.is_empty() || it.is_placed_by(town);
            store
                .page(Self::numbered(&line.street_key(), &line.number), MAX_IN_STREET, has_town)
                .await
        });
        let pages = try_join_all(reads.collect::<Vec<_>>()).await?;
        let mut found: Vec<_> = pages.into_iter().flat_map(|page| page.records()).collect();
        found.retain(|address| !address.is_contradicted_by(&rest));
        let agreement = |address: &Self| rest.iter().filter(|word| address.is_in(word)).count();
        let best = found.iter().map(agreement).max();
        found.retain(|address| Some(agreement(address)) == best);
        Ok(found.pop().filter(|last| found.iter().all(|other| other.is_beside(last))))
    }

    /// Whether two rows can be of one building.
    fn is_beside(&self, other: &Self) -> bool {
        Circle { centre: self.position(), metres: NEAR_METRES }.reach(other.position()).is_some()
    }

    /// Whether some words begin with the whole of its town or postcode.
    fn is_placed_by(&self, given: &[Word]) -> bool {
        let normal = |words: &[Word]| Vec::from_iter(words.iter().map(|word| word.normal.clone()));
        self.label().split(',').skip(1).any(|part| normal(given).starts_with(&normal(&words(part))))
    }

    fn is_in(&self, place: &Word) -> bool {
        self.town().iter().any(|own| own.normal == place.normal)
    }

    /// Whether the words that follow a street have neither its postcode nor the whole of its town.
    fn is_contradicted_by(&self, rest: &[Word]) -> bool {
        let is_given = |part: &str| {
            words(part).iter().all(|own| rest.iter().any(|it| it.normal == own.normal))
        };
        !rest.is_empty()
            && !self.town().is_empty()
            && !self.label().split(',').skip(1).any(is_given)
    }

    /// The nearest address to a pin, if one is close by.
    pub async fn near(store: &Store, centre: Position) -> Result<Option<Self>, Error> {
        let circle = Circle { centre, metres: NEAR_METRES };
        let hits = store.cursor(Self::within(&circle.bounds())).take(MAX_AROUND).await?;
        let distances =
            hits.iter().filter_map(|hit| Some((circle.reach(table::point_of(hit)?)?, hit)));
        match distances.min_by(|(one, _), (other, _)| one.total_cmp(other)) {
            Some((_, hit)) => Ok(store.get(&hit.subject).await?.map(|stored| stored.record)),
            None => Ok(None),
        }
    }

    async fn with_id(store: &Store, id: &str) -> Result<Option<Self>, Error> {
        Ok(store.get::<Identified>(&Identified::key_of(id)).await?.map(|stored| stored.record.0))
    }
}

impl Report {
    /// Gives a report that has only an address the position of that address, if the list has it.
    pub async fn find_pin(&mut self, store: &Store, settings: &Settings) -> Result<(), Error> {
        let mut found = match (self.position, &self.address_id) {
            (Some(_), _) => return Ok(()),
            (None, Some(id)) => Address::with_id(store, id).await?,
            (None, None) => None,
        };
        if let (None, Some(text)) = (&found, &self.address) {
            found = Address::exactly(store, text).await?;
        }
        if let Some(found) = found.filter(|it| settings.serves(it.position())) {
            self.position = Some(found.position());
            self.address = self.address.take().or(Text::cut(&found.address));
            self.address_id = self.address_id.take().or(found.address_id);
            self.zipcode = self.zipcode.take().or(found.zipcode);
        }
        Ok(())
    }
}
