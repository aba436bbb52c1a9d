//! How many repairs were completed within their target. It reads only the keys of two lists.

use jiff::Timestamp;
use schemars::JsonSchema;
use serde::Serialize;
use store::{Rejection, Store, instant};

use crate::table::Listed;
use crate::{Progress, check_caught_up};

const BATCH_SIZE: usize = 5000;
/// About as many keys as one request has time to read.
const MAX_READ: usize = 400_000;

#[derive(Debug, Clone, Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Performance {
    pub completed: u32,
    pub within_target: u32,
    /// To one decimal place.
    pub percent_within_target: Option<f64>,
    /// Reported by the end of the period, and not completed by then. It leaves out any since cancelled.
    pub still_open: u32,
    /// Those of them that were already past their target.
    pub still_open_and_overdue: u32,
}

impl Performance {
    /// That of emergencies, and that of all other repairs.
    pub async fn between(
        store: &Store,
        from: Timestamp,
        to: Timestamp,
        now: Timestamp,
    ) -> Result<[Self; 2], Rejection> {
        check_caught_up(store).await?;
        let (mut both, end, mut read) = (<[Self; 2]>::default(), instant(to.min(now)), 0);
        for range in [Progress::completed_since(from), Progress::open()] {
            let mut cursor = store.cursor(range);
            loop {
                let hits = cursor.take(BATCH_SIZE).await?;
                read += hits.len();
                if read > MAX_READ {
                    return Err(Rejection::Conflict(
                        "too many repairs have been completed since then: choose a later start"
                            .to_owned(),
                    ));
                }
                for repair in hits.iter().filter_map(|hit| Listed::read(&hit.position)) {
                    both[usize::from(!repair.is_emergency)].count(&repair, &end);
                }
                if hits.is_empty() {
                    break;
                }
            }
        }
        Ok(both)
    }

    fn count(&mut self, repair: &Listed, end: &str) {
        if let Some(completed) = repair.completed.filter(|time| *time <= end) {
            self.completed += 1;
            self.within_target += u32::from(completed <= repair.target);
            let share = f64::from(self.within_target) / f64::from(self.completed);
            self.percent_within_target = Some((share * 1000.0).round() / 10.0);
        } else if repair.reported <= end {
            self.still_open += 1;
            self.still_open_and_overdue += u32::from(repair.target < end);
        }
    }
}
