//! A case's duties and their deadlines. Where the regulations turn on something that a case does not
//! record, the earlier deadline is shown.

use std::ops::Range;

use jiff::{SignedDuration, Timestamp, ToSpan};
use schemars::JsonSchema;
use serde::Serialize;
use validation::Moment;

use super::{Finding, Hazard, Investigation, Step};
use crate::calendar::is_legal_working_day;

const EMERGENCY_PERIOD: SignedDuration = SignedDuration::from_hours(24);

#[derive(Debug, Clone, Copy, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
#[non_exhaustive]
pub enum DutyKind {
    EmergencyInvestigation,
    Investigation,
    Inspection,
    FurtherInvestigation,
    Summary,
    EmergencyWork,
    SafetyWork,
    Rehousing,
    ArrangePrevention,
    BeginPrevention,
    FinishPrevention,
}

impl DutyKind {
    /// What must be done, and which regulation says so.
    pub fn title(self) -> &'static str {
        match self {
            Self::EmergencyInvestigation => "Investigate within 24 hours (regulation 5)",
            Self::Investigation => "Investigate (regulation 6)",
            Self::Inspection => "Inspect in person, as the tenant asked (regulations 6 and 7)",
            Self::FurtherInvestigation => {
                "Investigate further; if that is late, consider rehousing (regulations 8 and 15)"
            }
            Self::Summary => "Give the tenant the written summary (regulation 9)",
            Self::EmergencyWork => "Make safe within 24 hours (regulation 5)",
            Self::SafetyWork => "Make safe (regulation 11)",
            Self::Rehousing => {
                "Rehouse and give safety advice, unless it is made safe (regulations 15 to 17)"
            }
            Self::ArrangePrevention => "Begin or arrange the preventative work (regulation 13)",
            Self::BeginPrevention => "Begin the preventative work (regulation 13)",
            Self::FinishPrevention => "Finish the preventative work (regulation 13)",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[schemars(inline)]
#[non_exhaustive]
pub enum Outcome {
    Waiting,
    Overdue,
    Met,
    Late,
    // It stopped applying before its deadline.
    Lifted,
}

#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Duty {
    pub kind: DutyKind,
    /// The number of the investigation that it follows from, counted from 1.
    pub investigation: Option<usize>,
    /// `None` where the law asks only for "as soon as reasonably practicable" or the like.
    pub due: Option<Timestamp>,
    pub done_at: Option<Timestamp>,
    lifted_at: Option<Timestamp>,
    /// Whether its time is counted in hours.
    pub(super) is_emergency: bool,
}

#[derive(Clone, Copy)]
struct Period {
    due: Timestamp,
    is_emergency: bool,
}

impl Duty {
    fn new(kind: DutyKind, due: Option<Timestamp>, done_at: Option<Timestamp>) -> Self {
        Self { kind, investigation: None, due, done_at, lifted_at: None, is_emergency: false }
    }

    fn within(kind: DutyKind, period: Option<Period>, done_at: Option<Timestamp>) -> Self {
        let is_emergency = period.is_some_and(|it| it.is_emergency);
        Self { is_emergency, ..Self::new(kind, period.map(|it| it.due), done_at) }
    }

    fn until(self, lifted_at: Option<Timestamp>) -> Self {
        Self { lifted_at: earliest([self.lifted_at, lifted_at]), ..self }
    }

    pub fn is_outstanding(&self) -> bool {
        self.done_at.is_none() && self.lifted_at.is_none()
    }

    pub fn outcome(&self, now: Timestamp) -> Outcome {
        let is_late = |time| self.due.is_some_and(|due| due < time);
        match earliest([self.done_at, self.lifted_at]) {
            None if is_late(now) => Outcome::Overdue,
            None => Outcome::Waiting,
            Some(time) if is_late(time) => Outcome::Late,
            time if time == self.done_at => Outcome::Met,
            Some(_) => Outcome::Lifted,
        }
    }
}

fn earliest<const N: usize>(times: [Option<Timestamp>; N]) -> Option<Timestamp> {
    times.into_iter().flatten().min()
}

/// The end of "the period of so many working days beginning on the day after the day" of `time`.
fn working_days(count: usize, time: Timestamp) -> Timestamp {
    let (zone, day) = (Hazard::zone(), Hazard::zone().date_of(time));
    let days = day.series(1.day()).skip(1).filter(|day| is_legal_working_day(*day));
    Moment::Day(days.take(count).last().unwrap_or(day)).end(&zone)
}

/// The end of "the period of 12 weeks beginning with the day after the day" of `time`.
fn twelve_weeks(time: Timestamp) -> Timestamp {
    Moment::Day(Hazard::zone().date_of(time).saturating_add(12.weeks())).end(&Hazard::zone())
}

impl Hazard {
    pub fn duties(&self) -> Vec<Duty> {
        let following = (0..self.investigations.len()).flat_map(|index| {
            let duties = self.duties_after(index).into_iter();
            duties.map(move |duty| Duty { investigation: Some(index + 1), ..duty })
        });
        let withdrawn_at = self.withdrawn.as_ref().map(|(at, _)| *at);
        self.duties_to_investigate()
            .into_iter()
            .chain(following)
            .map(|duty| duty.until(withdrawn_at))
            .collect()
    }

    pub fn is_open(&self) -> bool {
        self.duties().iter().any(Duty::is_outstanding)
    }

    pub fn next_deadline(&self) -> Option<Timestamp> {
        self.duties().into_iter().filter(Duty::is_outstanding).filter_map(|duty| duty.due).min()
    }

    /// When the first investigation that suits was completed.
    fn first(&self, suits: impl Fn(&Investigation) -> bool) -> Option<Timestamp> {
        self.investigations.iter().find(|it| suits(it)).map(|it| it.completed_at)
    }

    fn duties_to_investigate(&self) -> Vec<Duty> {
        let emergency = |alarm: &Timestamp| {
            let done_at = self.first(|it| it.completed_at >= *alarm);
            let period = Period { due: *alarm + EMERGENCY_PERIOD, is_emergency: true };
            Duty::within(DutyKind::EmergencyInvestigation, Some(period), done_at)
        };
        let mut duties: Vec<_> = self.alarms.iter().map(emergency).collect();
        let (due, done_at) = (working_days(10, self.aware_at), self.first(|_| true));
        // A request for an inspection starts the ten days again, if it comes before they have run out.
        let is_extended = self
            .inspection_asked_at
            .is_some_and(|at| at <= due && done_at.is_none_or(|done| at <= done));
        if !self.alarms.contains(&self.aware_at) && !is_extended {
            duties.insert(0, Duty::new(DutyKind::Investigation, Some(due), done_at));
        }
        let inspection = |at| {
            Duty::new(
                DutyKind::Inspection,
                Some(working_days(10, at)),
                self.first(|it| it.in_person),
            )
        };
        duties.extend(self.inspection_asked_at.map(inspection));
        duties
    }

    /// The indexes of the investigations, around this one, that found the hazard with no break between.
    fn spell(&self, index: usize) -> Range<usize> {
        let is_clear = |it: &Investigation| it.finding == Finding::NoHazard;
        let (before, after) = self.investigations.split_at(index);
        let start = before.iter().rposition(is_clear).map_or(0, |at| at + 1);
        start..index + after.iter().position(is_clear).unwrap_or(after.len())
    }

    /// The time that an investigation leaves for making the home safe. If an alarm led to it, that is
    /// only what is left of the alarm's 24 hours.
    fn period(&self, index: usize) -> Period {
        let (earlier, it) = (&self.investigations[..index], &self.investigations[index]);
        let is_unanswered = |alarm: &Timestamp| earlier.iter().all(|it| it.completed_at < *alarm);
        let start =
            self.alarms.iter().copied().filter(is_unanswered).fold(it.completed_at, Timestamp::min);
        match it.finding {
            Finding::EmergencyHazard => {
                Period { due: start + EMERGENCY_PERIOD, is_emergency: true }
            }
            _ => Period { due: working_days(5, it.completed_at), is_emergency: false },
        }
    }

    /// The shortest of the periods of those investigations that came before the work was done.
    fn shortest_period(&self, among: Range<usize>, done_at: Option<Timestamp>) -> Option<Period> {
        let came_first =
            |index: &usize| done_at.is_none_or(|at| self.investigations[*index].completed_at <= at);
        among.filter(came_first).map(|index| self.period(index)).min_by_key(|period| period.due)
    }

    fn duties_after(&self, index: usize) -> Vec<Duty> {
        let (it, spell) = (&self.investigations[index], self.spell(index));
        let cleared_at = self.investigations.get(spell.end).map(|it| it.completed_at);
        let mut duties = vec![summary(it)];
        duties.extend(self.duties_to_make_safe(index, cleared_at));
        if it.preventative_work.is_some() {
            let found_at = self.investigations[spell.start].completed_at;
            let ended_at = earliest([cleared_at, it.time_of(Step::PreventionEnded)]);
            duties.extend(prevention(it, found_at).map(|duty| duty.until(ended_at)));
        }
        duties
    }

    fn duties_to_make_safe(&self, index: usize, cleared_at: Option<Timestamp>) -> Vec<Duty> {
        let (it, spell) = (&self.investigations[index], self.spell(index));
        let (earlier, all) = (
            &self.investigations[spell.start.min(index)..index],
            &self.investigations[spell.clone()],
        );
        let rehoused_at = all.iter().filter_map(|it| it.time_of(Step::Rehoused)).min();
        // Regulation 15 counts from the first finding, unless earlier work has already answered that.
        let since = earlier
            .iter()
            .rposition(|it| it.safety_work.is_some())
            .map_or(spell.start, |at| spell.start + at + 1);
        let is_rehoused_by = |period: &Period| rehoused_at.is_some_and(|at| at <= period.due);
        let mut duties = Vec::new();
        if it.needs_further {
            // Until it is known what would make the home safe, the household may have to be rehoused.
            let is_unknown =
                it.safety_work.is_none() && earlier.iter().all(|it| it.safety_work.is_none());
            let period = self
                .shortest_period(since..index + 1, None)
                .filter(|it| is_unknown && !is_rehoused_by(it));
            let done_at = self.investigations.get(index + 1).map(|it| it.completed_at);
            duties.push(Duty::within(DutyKind::FurtherInvestigation, period, done_at));
        }
        if it.safety_work.is_some() {
            let (done_at, ended_at) = (
                it.time_of(Step::SafetyWorkDone),
                earliest([cleared_at, it.time_of(Step::SafetyWorkEnded)]),
            );
            let over_at = earliest([done_at, ended_at]);
            // A later investigation that finds an emergency leaves work that is not done only 24 hours.
            let (own, first) = (
                self.shortest_period(index..spell.end, over_at),
                self.shortest_period(since..spell.end, over_at),
            );
            let kind = if own.is_some_and(|it| it.is_emergency) {
                DutyKind::EmergencyWork
            } else {
                DutyKind::SafetyWork
            };
            duties.push(
                Duty::within(kind, own.filter(|_| !first.iter().any(is_rehoused_by)), done_at)
                    .until(ended_at),
            );
            duties.push(Duty::within(DutyKind::Rehousing, first, rehoused_at).until(over_at));
        }
        duties
    }
}

/// No summary is owed if all the work is done within the summary's own three days.
fn summary(it: &Investigation) -> Duty {
    let due = working_days(3, it.completed_at);
    let work =
        [(&it.safety_work, Step::SafetyWorkDone), (&it.preventative_work, Step::PreventionDone)];
    let done: Option<Vec<_>> = work
        .into_iter()
        .filter(|(work, _)| work.is_some())
        .map(|(_, step)| it.time_of(step))
        .collect();
    let all_done_at =
        done.and_then(|times| times.into_iter().max()).filter(|at| *at <= due && !it.needs_further);
    Duty::new(DutyKind::Summary, Some(due), it.time_of(Step::SummaryGiven)).until(all_done_at)
}

/// The twelve weeks run from `found_at`, and do not apply to work that begins within its five days.
fn prevention(it: &Investigation, found_at: Timestamp) -> [Duty; 3] {
    let (five_days, done_at) = (working_days(5, it.completed_at), it.time_of(Step::PreventionDone));
    let begun_at = earliest([it.time_of(Step::PreventionBegun), done_at]);
    let begin_by = begun_at
        .filter(|at| *at <= five_days)
        .map_or(twelve_weeks(found_at), |_| twelve_weeks(found_at).max(five_days));
    [
        Duty::new(
            DutyKind::ArrangePrevention,
            Some(five_days),
            earliest([it.time_of(Step::PreventionArranged), begun_at]),
        ),
        Duty::new(DutyKind::BeginPrevention, Some(begin_by), begun_at),
        Duty::new(DutyKind::FinishPrevention, None, done_at),
    ]
}
