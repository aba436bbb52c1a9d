use jiff::civil::Date;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::Service;
use validation::{Faults, List, Zone};

use crate::target::Targets;

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct Settings {
    /// The zone of working days and suppliers' slots.
    pub time_zone: Zone,
    /// How soon work is due, by priority.
    pub targets: Targets,
    /// Days off beyond the regular bank holidays of England and Wales.
    #[schemars(with = "List<String, 0, 1000>")]
    pub extra_holidays: List<Date, 0, 1000>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            time_zone: Zone::known("Europe/London"),
            targets: Targets::default(),
            extra_holidays: List::default(),
        }
    }
}

impl store::Settings for Settings {
    const SERVICE: Service = Service::Repairs;

    fn check(&self, faults: &mut Faults) {
        self.targets.check(faults);
    }
}
