//! The period of a report.

use jiff::{SignedDuration, Timestamp};
use schemars::JsonSchema;
use serde::Deserialize;
use validation::{Fault, Moment, Zone};
use web::{Call, Problem};

const DEFAULT_LENGTH: SignedDuration = SignedDuration::from_hours(30 * 24);

#[derive(Deserialize, JsonSchema)]
pub struct Period {
    /// 30 days before the end, unless given.
    from: Option<Moment>,
    /// The end of today, unless given.
    to: Option<Moment>,
}

impl Period {
    /// The start and end that a request's query asks for.
    pub fn of(call: &Call, zone: &Zone) -> Result<(Timestamp, Timestamp), Problem> {
        let period = call.query_params()?.read::<Self>().exact()?;
        let to = period.to.unwrap_or(Moment::Day(zone.date_of(call.now))).end(zone);
        let from = period.from.map_or(to - DEFAULT_LENGTH, |from| from.start(zone));
        if from > to {
            return Err(Fault::new("/from", "must not be after to").into());
        }
        Ok((from, to))
    }
}
