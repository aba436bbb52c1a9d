//! What an investigation found, and what has been done about it since.

use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use validation::{Fault, Faults, Moment, Text};

use super::{Hazard, past};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
#[non_exhaustive]
pub enum Finding {
    EmergencyHazard,
    SignificantHazard,
    NoHazard,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Investigation {
    pub completed_at: Timestamp,
    pub investigator: Text<200>,
    pub in_person: bool,
    pub finding: Finding,
    pub details: Text<2000>,
    pub safety_work: Option<Text<1000>>,
    pub preventative_work: Option<Text<1000>>,
    pub needs_further: bool,
    pub timescale: Option<Text<500>>,
    pub no_work_because: Option<Text<500>>,
    pub milestones: Vec<Milestone>,
}

/// All its words are printed in the tenant's summary.
#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct NewInvestigation {
    /// Now, unless given. A date alone is not enough in an emergency.
    completed_at: Option<Moment>,
    investigator: Text<200>,
    /// Whether it included a physical inspection.
    in_person: bool,
    finding: Finding,
    /// What the hazard is, or why there is none.
    details: Text<2000>,
    /// Work to make the home safe, unless an earlier investigation named it.
    safety_work: Option<Text<1000>>,
    /// Other work to keep the hazard from coming back, unless it must wait for a further investigation.
    preventative_work: Option<Text<1000>>,
    /// Whether a further investigation is needed.
    #[serde(default)]
    needs_further: bool,
    /// When the landlord aims to begin and to finish. Required if there is anything to do.
    timescale: Option<Text<500>>,
    /// Required if there is a hazard and nothing new to do.
    no_work_because: Option<Text<500>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
#[non_exhaustive]
pub enum Step {
    SummaryGiven,
    SafetyWorkDone,
    // The household has been housed elsewhere, or has refused that, and has been given safety advice.
    Rehoused,
    PreventionArranged,
    PreventionBegun,
    PreventionDone,
    // Consent for that work cannot be had, or a later investigation finds that it is not needed.
    SafetyWorkEnded,
    PreventionEnded,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Milestone {
    pub step: Step,
    pub at: Timestamp,
    pub note: Option<Text<500>>,
}

#[derive(Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct NewMilestone {
    step: Step,
    /// Now, unless given.
    at: Option<Moment>,
    /// Such as how the summary was given. For work that has ended, it is the reason that the tenant is given.
    note: Option<Text<500>>,
}

impl Hazard {
    pub fn investigate(&mut self, new: NewInvestigation, now: Timestamp) -> Result<(), Faults> {
        let earliest = self.investigations.last().map_or(self.aware_at, |last| last.completed_at);
        let (completed_at, mut faults) =
            (past("/completedAt", new.completed_at, earliest, now)?, Faults::default());
        let is_timed = self.alarms.iter().any(|alarm| *alarm >= earliest);
        if is_timed && matches!(new.completed_at, Some(Moment::Day(_))) {
            faults.add(
                "/completedAt",
                "must have a time of day, since this case is counted in hours",
            );
        }
        let has_action =
            new.safety_work.is_some() || new.preventative_work.is_some() || new.needs_further;
        match (new.finding, has_action) {
            (Finding::NoHazard, true) => {
                faults.add("/finding", "cannot be no-hazard with work or a further investigation")
            }
            (Finding::NoHazard, false) => {}
            (_, true) => drop(faults.require("/timescale", new.timescale.as_ref())),
            (_, false) if new.no_work_because.is_none() => faults.add(
                "/noWorkBecause",
                "is required for a hazard with no work and no further investigation",
            ),
            (_, false) => {}
        }
        faults.into_result()?;
        self.investigations.push(Investigation {
            completed_at,
            investigator: new.investigator,
            in_person: new.in_person,
            finding: new.finding,
            details: new.details,
            safety_work: new.safety_work,
            preventative_work: new.preventative_work,
            needs_further: new.needs_further,
            timescale: new.timescale,
            no_work_because: new.no_work_because,
            milestones: Vec::new(),
        });
        Ok(())
    }
}

impl Investigation {
    pub fn milestone(&self, step: Step) -> Option<&Milestone> {
        self.milestones.iter().find(|milestone| milestone.step == step)
    }

    pub(super) fn time_of(&self, step: Step) -> Option<Timestamp> {
        self.milestone(step).map(|milestone| milestone.at)
    }

    /// Recording a step again corrects it. A date alone means the end of that day, so that it never
    /// makes late work look timely.
    pub fn record(
        &mut self,
        NewMilestone { step, at, note }: NewMilestone,
        now: Timestamp,
    ) -> Result<(), Fault> {
        let (has_safety, has_prevention) =
            (self.safety_work.is_some(), self.preventative_work.is_some());
        let applies = match step {
            Step::SummaryGiven => true,
            Step::SafetyWorkDone | Step::SafetyWorkEnded => has_safety,
            Step::Rehoused => has_safety || self.needs_further,
            Step::PreventionArranged | Step::PreventionBegun | Step::PreventionDone => {
                has_prevention
            }
            Step::PreventionEnded => has_prevention,
        };
        if !applies {
            return Err(Fault::new("/step", "is about work that this investigation did not name"));
        }
        if matches!(step, Step::SafetyWorkEnded | Step::PreventionEnded) && note.is_none() {
            return Err(Fault::new("/note", "is required, to say why the work has ended"));
        }
        let earliest = past("/at", at, self.completed_at, now)?;
        let at = at.map_or(earliest, |time| time.end(&Hazard::zone()).min(now));
        self.milestones.retain(|milestone| milestone.step != step);
        self.milestones.push(Milestone { step, at, note });
        Ok(())
    }
}
