//! The keys of districts and addresses.

use store::{Hit, Index, Key, Listing, Range, Record, digest, path, shard, shards};
use validation::{Bounds, Position};

use super::{TABLE, cells_of, line};
use crate::address::{Identified, StreetEntry};
use crate::district::{Cell, GRID, OutlinePiece};
use crate::{Address, District, DistrictCode};

const DISTRICTS: &str = "districts";
const OUTLINES: &str = "outlines";
const CELLS: &str = "district-cells";
/// Cells to a degree. A cell is at most 220 m across.
const ADDRESS_GRID: f64 = 512.0;

impl District {
    pub fn key_of(code: &DistrictCode) -> Key {
        Key::new(TABLE, DISTRICTS, code.canonical())
    }

    pub fn all() -> Range {
        Range::of(TABLE, vec![DISTRICTS.to_owned()])
    }
}

impl Record for District {
    fn key(&self) -> Key {
        Self::key_of(&self.code)
    }
}

impl OutlinePiece {
    pub(crate) fn of(district: &DistrictCode) -> Range {
        Range::of(TABLE, vec![OUTLINES.to_owned()]).prefix(&path(&[&district.canonical(), ""]))
    }
}

impl Record for OutlinePiece {
    fn key(&self) -> Key {
        Key::new(
            TABLE,
            OUTLINES,
            path(&[&self.district.canonical(), &format!("{:04}", self.number)]),
        )
    }
}

impl Cell {
    pub(crate) fn key_at(position: Position) -> Key {
        Self::key_of([line(GRID, *position.latitude), line(GRID, *position.longitude)])
    }

    fn key_of([row, column]: [i32; 2]) -> Key {
        let name = format!("{row}#{column}");
        Key::new(TABLE, shard(CELLS, &name), name)
    }
}

impl Record for Cell {
    fn key(&self) -> Key {
        Self::key_of(self.at)
    }
}

/// Every item that an import of districts writes.
pub(crate) fn all_of_districts() -> Range {
    Range::of(
        TABLE,
        [DISTRICTS, OUTLINES].map(str::to_owned).into_iter().chain(shards(CELLS)).collect(),
    )
}

impl Address {
    pub fn all() -> Range {
        Range::listed(TABLE, Index::First, shards("addresses"))
    }

    /// A street's addresses whose numbers begin so.
    pub(crate) fn numbered_from(street: &str, start: &str) -> Range {
        Range::of(TABLE, vec![path(&["street", street])]).prefix(start)
    }

    pub(crate) fn numbered(street: &str, number: &str) -> Range {
        Self::numbered_from(street, &path(&[number, ""]))
    }

    pub(crate) fn within(bounds: &Bounds) -> Range {
        let cells = cells_of(bounds, ADDRESS_GRID).unwrap_or_default();
        Range::listed(TABLE, Index::Third, cells.into_iter().map(address_cell).collect())
    }

    /// The same for all spellings of one address.
    pub fn id(&self) -> String {
        let line = self.line();
        digest(&[line.street_key(), self.sort_key()], 16)
    }

    fn sort_key(&self) -> String {
        let town = Vec::from_iter(self.town().into_iter().map(|word| word.normal)).join(" ");
        // Many lists give no town, so the place keeps two streets of one name apart.
        let [row, column] = [*self.lat, *self.long].map(|it| line(ADDRESS_GRID, it));
        path(&[&self.line().number, &town, &format!("{row},{column}")])
    }
}

impl Record for Address {
    fn key(&self) -> Key {
        Key::new(TABLE, path(&["street", &self.line().street_key()]), self.sort_key())
    }

    /// A cell's keys have the coordinates, so that the nearest is found without reading the others.
    fn listings(&self) -> Vec<Listing> {
        let (id, cell) = (self.id(), [*self.lat, *self.long].map(|it| line(ADDRESS_GRID, it)));
        let by_place =
            Index::Third.at(address_cell(cell), format!("{},{}#{id}", self.lat, self.long));
        vec![Index::First.at(shard("addresses", &id), id), by_place]
    }
}

impl Identified {
    pub(crate) fn key_of(id: &str) -> Key {
        Key::new(TABLE, path(&["address-id", &id.to_uppercase()]), "address")
    }
}

impl Record for Identified {
    fn key(&self) -> Key {
        Self::key_of(self.0.address_id.as_deref().unwrap_or_default())
    }
}

fn address_cell([row, column]: [i32; 2]) -> String {
    format!("address-cell#{row}#{column}")
}

/// The position of a hit of [`Address::within`].
pub(crate) fn point_of(hit: &Hit) -> Option<Position> {
    hit.position.split('#').next()?.parse().ok()
}

impl StreetEntry {
    pub(crate) fn starting(start: &str) -> Range {
        Range::of(TABLE, vec![format!("streets#{start:.1}")]).prefix(start)
    }
}

impl Record for StreetEntry {
    fn key(&self) -> Key {
        Key::new(TABLE, format!("streets#{:.1}", self.word), path(&[&self.word, &self.street]))
    }
}
