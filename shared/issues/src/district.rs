//! Districts, such as wards. They may overlap.
//!
//! An import cuts their outlines along a grid, and stores what falls in each cell as one item. So a
//! report finds its districts with one small read, however many and detailed they are.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use store::{Error, Plan, Rejection, Store};
use validation::{Code, Fault, Position, Text};

use crate::outline::{LATITUDE, LONGITUDE, Outline};
use crate::table::{self, line};

pub type DistrictCode = Code<100>;

/// Cells to a degree. A cell is at most 1.7 km across.
pub(crate) const GRID: f64 = 64.0;
/// In degrees. Outlines are cut this far outside a cell, so that no cut passes through a point in it.
const MARGIN: f64 = 1e-6;
/// About 400 km square.
const MAX_CELLS: usize = 70_000;
/// It leaves room in an item of 400 KB.
const MAX_BYTES: usize = 350_000;

/// A part of the city, by which reports are routed and counted.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct District {
    pub code: DistrictCode,
    pub name: Option<Text<200>>,
}

/// A district as it is imported and exported.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct DistrictRecord {
    pub code: DistrictCode,
    pub name: Option<Text<200>>,
    pub geometry: Value,
}

/// What lies in one cell of the grid.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Cell {
    pub(crate) at: [i32; 2],
    districts: BTreeMap<DistrictCode, Outline>,
}

/// A piece of the text of a district's whole outline, which only an export reads.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct OutlinePiece {
    pub(crate) district: DistrictCode,
    pub(crate) number: usize,
    text: String,
}

impl Cell {
    pub(crate) fn districts_at(&self, position: Position) -> Vec<DistrictCode> {
        let around = self.districts.iter().filter(|(_, outline)| outline.contains(position));
        around.map(|(code, _)| code.clone()).collect()
    }
}

impl District {
    /// The codes of the districts in which each position lies.
    pub async fn around(
        store: &Store,
        positions: &[Option<Position>],
    ) -> Result<Vec<Vec<DistrictCode>>, Error> {
        let items = store
            .fetch(Vec::from_iter(positions.iter().flatten().map(|it| Cell::key_at(*it))))
            .await?;
        positions.iter().map(|position| Self::among(&items, *position)).collect()
    }

    pub(crate) fn among(
        items: &store::Items,
        position: Option<Position>,
    ) -> Result<Vec<DistrictCode>, Error> {
        let Some(position) = position else { return Ok(Vec::new()) };
        let cell = items.get::<Cell>(&Cell::key_at(position))?;
        Ok(cell.map(|cell| cell.districts_at(position)).unwrap_or_default())
    }

    pub async fn with_outline(self, store: &Store) -> Result<DistrictRecord, Error> {
        let pieces = store.all::<OutlinePiece>(OutlinePiece::of(&self.code)).await?;
        let text: String = pieces.iter().map(|piece| &*piece.text).collect();
        let geometry = serde_json::from_str(&text).map_err(|_| {
            Error::Failed(format!("the import of {} did not finish: run it again", self.code))
        })?;
        Ok(DistrictRecord { code: self.code, name: self.name, geometry })
    }
}

/// All of a city's districts, as an import collects them.
#[derive(Default)]
pub struct DistrictMap(BTreeMap<DistrictCode, (District, Outline)>);

impl DistrictMap {
    /// Records with one code are the parts of one district. Returns the code.
    pub fn add(&mut self, record: DistrictRecord) -> Result<DistrictCode, Fault> {
        let DistrictRecord { code, name, geometry } = record;
        let outline = Outline::read(&geometry).map_err(|rule| Fault::new("/geometry", rule))?;
        let cells =
            |part: Outline| lines(&part, LATITUDE).count() * lines(&part, LONGITUDE).count();
        if outline.parts().map(cells).sum::<usize>() > MAX_CELLS {
            return Err(Fault::new("/geometry", "must be at most about 400 km across"));
        }
        let new = (District { code: code.clone(), name }, Outline::default());
        self.0.entry(code.clone()).or_insert(new).1.extend(outline);
        Ok(code)
    }

    /// Plans to replace the stored districts. It is no transaction, and is safe to repeat.
    pub async fn plan(&self, store: &Store) -> Result<Plan, Rejection> {
        let mut plan = Plan::new();
        for cell in self.cells().into_values() {
            if serde_json::to_vec(&cell).is_ok_and(|json| json.len() > MAX_BYTES) {
                let [latitude, longitude] = cell.at.map(|it| f64::from(it) / GRID);
                let why = format!(
                    "the outlines near {latitude},{longitude} have too many corners: simplify them"
                );
                return Err(Fault::worded("", why).into());
            }
            plan.prepare(&cell);
        }
        for (district, outline) in self.0.values() {
            plan.prepare(district);
            let json = outline.to_geo_json().to_string();
            for (number, bytes) in json.as_bytes().chunks(MAX_BYTES).enumerate() {
                let text = String::from_utf8_lossy(bytes).into_owned();
                plan.prepare(&OutlinePiece { district: district.code.clone(), number, text });
            }
        }
        // A plan does not delete what it also writes.
        let mut stored = store.cursor(table::all_of_districts());
        while let hits @ [_, ..] = &stored.take(1000).await?[..] {
            hits.iter().for_each(|hit| plan.tidy(hit.subject.clone()));
        }
        Ok(plan)
    }

    fn cells(&self) -> BTreeMap<[i32; 2], Cell> {
        let band =
            |line: i32| f64::from(line) / GRID - MARGIN..=f64::from(line + 1) / GRID + MARGIN;
        let mut cells = BTreeMap::new();
        for (code, (_, outline)) in &self.0 {
            for part in outline.parts() {
                for row in lines(&part, LATITUDE) {
                    let strip = part.clipped(LATITUDE, &band(row));
                    for column in lines(&strip, LONGITUDE) {
                        let (at, piece) = ([row, column], strip.clipped(LONGITUDE, &band(column)));
                        if !piece.is_empty() {
                            let cell =
                                cells.entry(at).or_insert(Cell { at, districts: BTreeMap::new() });
                            cell.districts.entry(code.clone()).or_default().extend(piece);
                        }
                    }
                }
            }
        }
        cells
    }
}

/// The rows or columns of the grid that an outline reaches.
fn lines(outline: &Outline, axis: usize) -> RangeInclusive<i32> {
    let span = outline.span(axis);
    line(GRID, *span.start())..=line(GRID, *span.end())
}
