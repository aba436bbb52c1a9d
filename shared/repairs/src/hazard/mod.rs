//! Cases under Awaab's Law: the Hazards in Social Housing (Prescribed Requirements) (England)
//! Regulations 2025, SI 2025/1042.
//!
//! A [`Hazard`] stores only what has happened, and when. `investigation` has what each one found and
//! what was done about it, `duty` works out the duties and deadlines from that, and `watch` warns staff.

mod duty;
mod investigation;
mod watch;

use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Error, Guard, Plan, Rejection, Store, Stored};
use validation::{Code, Fault, List, Moment, Rule, Text, Zone};

use crate::work_order::new_reference;
use crate::{Property, Reference, RepairFile, Settings};
pub use duty::{Duty, DutyKind, Outcome};
pub use investigation::{Finding, Investigation, Milestone, NewInvestigation, NewMilestone, Step};
pub(crate) use watch::OPENED;
pub use watch::{WATCH, warn};

/// Of investigations, and of alarms. A case must fit one item.
const MAX_EVENTS: usize = 20;

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct HazardKind {
    pub code: Code<40>,
    pub name: String,
    /// The law covers it only as an emergency, so its cases start with 24 hours.
    #[serde(default)]
    pub emergency_only: bool,
    /// A work order with one of these codes opens a case.
    #[serde(default)]
    pub sor_codes: List<Reference, 0, 200>,
}

impl HazardKind {
    /// The kinds that regulation 3 has covered since 27 October 2025.
    pub(crate) fn first_phase() -> List<Self, 0, 50> {
        let kinds = [
            ("damp-and-mould", "Damp and mould", false),
            ("emergency", "Any other emergency hazard", true),
        ];
        let kind = |(code, name, emergency_only): (&str, &str, bool)| Self {
            code: Code::known(code),
            name: name.to_owned(),
            emergency_only,
            sor_codes: List::default(),
        };
        Vec::from(kinds.map(kind)).try_into().unwrap_or_default()
    }
}

impl Settings {
    pub fn hazard_kind(&self, code: &str) -> Option<&HazardKind> {
        self.hazard_kinds.iter().find(|kind| kind.code.is(code))
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Hazard {
    pub reference: Reference,
    pub property: Reference,
    pub repair: Option<Reference>,
    pub kind: Code<40>,
    pub description: Option<Text<2000>>,
    pub aware_at: Timestamp,
    /// Each time at which the landlord had reason to believe that it is an emergency.
    pub alarms: Vec<Timestamp>,
    /// When the tenant asked for it to be seen in person.
    pub inspection_asked_at: Option<Timestamp>,
    pub investigations: Vec<Investigation>,
    /// When and why staff said that the regulations do not apply.
    pub withdrawn: Option<(Timestamp, Text<1000>)>,
    /// The ids of the warnings that have been given.
    warned: Vec<String>,
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct NewHazard {
    /// The code of one of the setting hazardKinds, such as damp-and-mould.
    kind: Code<40>,
    /// The repair that reported it. Otherwise give the home.
    repair_request_reference: Option<Reference>,
    property_reference: Option<Reference>,
    description: Option<Text<2000>>,
    /// When the landlord first knew. Unless given, it is when the repair was reported, or now.
    aware_at: Option<Moment>,
    /// There is reason to believe that it must be made safe within 24 hours.
    #[serde(default)]
    emergency: bool,
}

impl NewHazard {
    pub async fn plan(
        &self,
        store: &Store,
        settings: &Settings,
        now: Timestamp,
    ) -> Result<Plan<Hazard>, Rejection> {
        let kind = settings
            .hazard_kind(&self.kind)
            .ok_or_else(|| Fault::new("/kind", "is not one of the setting hazardKinds"))?;
        let (home, file) = match (&self.repair_request_reference, &self.property_reference) {
            (Some(repair), _) => {
                let file = RepairFile::load(store, repair).await?;
                let file = file.ok_or_else(|| {
                    Fault::new("/repairRequestReference", "is not a known repair")
                })?;
                (file.repair.property.clone(), Some(file))
            }
            (None, Some(home)) => {
                let home = Property::find(store, home).await?;
                (
                    home.ok_or_else(|| {
                        Fault::new("/propertyReference", "is not a known property")
                    })?
                    .record
                    .property_reference,
                    None,
                )
            }
            (None, None) => return Err(Fault::new("/propertyReference", Rule::Required).into()),
        };
        let reported = file.as_ref().map(|file| Moment::Instant(file.progress.reported_at));
        let aware_at = past("/awareAt", self.aware_at.or(reported), Timestamp::MIN, now)?;
        let mut hazard = Hazard::new(home, kind, aware_at, self.emergency);
        // Whoever opens it needs no message to say so.
        hazard.warned.push(OPENED.to_owned());
        hazard.description.clone_from(&self.description);
        let mut plan = Plan::new();
        if let Some(mut file) = file {
            (hazard.repair, file.progress.hazard) =
                (Some(file.repair.reference.clone()), Some(hazard.reference.clone()));
            plan.include(file.plan_records(now));
        }
        let hazard = plan.include(hazard.plan(Guard::Absent));
        Ok(plan.yielding(hazard))
    }
}

impl RepairFile {
    /// Opens a case from the time of the report, unless the repair has one.
    pub fn open_hazard(&mut self, kind: &HazardKind) {
        if self.progress.hazard.is_none() {
            let (repair, since) = (&self.repair, self.progress.reported_at);
            let mut hazard =
                Hazard::new(repair.property.clone(), kind, since, repair.priority.is_emergency());
            (hazard.repair, self.progress.hazard) =
                (Some(repair.reference.clone()), Some(hazard.reference.clone()));
            self.pending.hazard = Some(Stored::derived(hazard));
        }
    }

    /// Tells the repair's case that the repair has come back, or has become an emergency. If that case
    /// has closed, this is a new matter, and another opens.
    pub async fn revive_hazard(&mut self, store: &Store, now: Timestamp) -> Result<(), Error> {
        let Some(reference) = &self.progress.hazard else { return Ok(()) };
        let Some(mut held) = store.get::<Hazard>(&Hazard::key_of(reference)).await? else {
            return Ok(());
        };
        let is_emergency = self.repair.priority.is_emergency();
        if !held.is_open() || !held.can_grow() {
            let first = self.settings.hazard_kinds.first();
            let Some(kind) = self.settings.hazard_kind(&held.kind).or(first) else { return Ok(()) };
            let new = Hazard::new(held.property.clone(), kind, now, is_emergency);
            held = Stored::derived(Hazard { repair: held.repair.clone(), ..new });
        } else if is_emergency {
            held.record.alarms.push(now);
        }
        self.progress.hazard = Some(held.reference.clone());
        self.pending.hazard = Some(held);
        Ok(())
    }
}

/// A time from `earliest` to now, which it is unless given. A date alone means the start of that day,
/// so that no deadline which runs from it is put off.
fn past(
    pointer: &str,
    time: Option<Moment>,
    earliest: Timestamp,
    now: Timestamp,
) -> Result<Timestamp, Fault> {
    let (zone, time) = (Hazard::zone(), time.unwrap_or(Moment::Instant(now)));
    if time.start(&zone) > now || time.end(&zone) < earliest {
        return Err(Fault::new(pointer, "must not be in the future, or before what it follows"));
    }
    Ok(time.start(&zone).max(earliest))
}

impl Hazard {
    fn new(
        property: Reference,
        kind: &HazardKind,
        aware_at: Timestamp,
        is_emergency: bool,
    ) -> Self {
        Self {
            reference: new_reference(),
            property,
            repair: None,
            kind: kind.code.clone(),
            description: None,
            aware_at,
            alarms: Vec::from_iter((is_emergency || kind.emergency_only).then_some(aware_at)),
            inspection_asked_at: None,
            investigations: Vec::new(),
            withdrawn: None,
            warned: Vec::new(),
        }
    }

    /// The law's days are England's, whatever the service's own zone.
    pub fn zone() -> Zone {
        Zone::known("Europe/London")
    }

    pub fn can_grow(&self) -> bool {
        self.withdrawn.is_none() && self.alarms.len().max(self.investigations.len()) < MAX_EVENTS
    }

    pub fn raise_alarm(&mut self, at: Option<Moment>, now: Timestamp) -> Result<(), Fault> {
        self.alarms.push(past("/at", at, self.aware_at, now)?);
        self.alarms.sort();
        self.alarms.dedup();
        Ok(())
    }

    pub fn can_ask_inspection(&self) -> bool {
        self.can_grow()
            && self.inspection_asked_at.is_none()
            && self.investigations.iter().all(|it| !it.in_person)
    }

    pub fn ask_inspection(&mut self, at: Option<Moment>, now: Timestamp) -> Result<(), Fault> {
        self.inspection_asked_at = Some(past("/at", at, self.aware_at, now)?);
        Ok(())
    }

    /// An alarm that was raised at the very start moves with it.
    pub fn correct_awareness(&mut self, at: Moment, now: Timestamp) -> Result<(), Fault> {
        let later = self.alarms.iter().copied().filter(|alarm| *alarm != self.aware_at);
        let events = later
            .chain(self.inspection_asked_at)
            .chain(self.investigations.iter().map(|it| it.completed_at));
        let at = past("/awareAt", Some(at), Timestamp::MIN, events.fold(now, Timestamp::min))?;
        self.alarms
            .iter_mut()
            .filter(|alarm| **alarm == self.aware_at)
            .for_each(|alarm| *alarm = at);
        self.aware_at = at;
        Ok(())
    }
}
