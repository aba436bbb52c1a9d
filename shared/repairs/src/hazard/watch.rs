//! The job that warns staff of a new case, before each of its deadlines, and when one has passed.

use jiff::{SignedDuration, Timestamp, ToSpan};
use notices::{Joiner, News, Origin, Subject, Weight};
use outbox::Delivery;
use serde::{Deserialize, Serialize};
use store::{Error, Guard, Key, Listing, Plan, Record, Service, Store, Task, digest};
use validation::Stamp;

use super::{Duty, DutyKind, Hazard};
use crate::calendar::is_legal_working_day;
use crate::{Reference, Settings};

/// The name of the kind of job.
pub const WATCH: &str = "hazard";
pub(crate) const OPENED: &str = "hazard.opened";
const DUE: &str = "hazard.due";
const OVERDUE: &str = "hazard.overdue";

const EMERGENCY_WARNING: SignedDuration = SignedDuration::from_hours(12);
const WARNING_HOUR: i8 = 8;

#[derive(Serialize, Deserialize)]
struct Watch {
    hazard: Reference,
    at: Timestamp,
}

fn task(hazard: &Reference) -> Task {
    Task::new(Service::Repairs, WATCH, hazard)
}

impl Record for Watch {
    fn key(&self) -> Key {
        task(&self.hazard).key()
    }

    fn listings(&self) -> Vec<Listing> {
        vec![task(&self.hazard).due(self.at)]
    }
}

struct Warning {
    id: String,
    event: &'static str,
    at: Timestamp,
}

impl Duty {
    fn warns_at(&self, due: Timestamp) -> Timestamp {
        let days_ahead = match self.kind {
            _ if self.is_emergency => {
                return due - EMERGENCY_WARNING;
            }
            DutyKind::BeginPrevention => 10,
            DutyKind::Investigation | DutyKind::Inspection => 3,
            _ => 1,
        };
        let (zone, day) = (Hazard::zone(), Hazard::zone().date_of(due));
        let before = day.series(-1.day()).skip(1).filter(|day| is_legal_working_day(*day));
        zone.instant(before.take(days_ahead).last().unwrap_or(day).at(WARNING_HOUR, 0, 0, 0))
    }
}

impl Hazard {
    /// Those that have not been given, earliest first.
    fn warnings(&self) -> Vec<Warning> {
        let opened = Warning { id: OPENED.to_owned(), event: OPENED, at: self.aware_at };
        let mut warnings = Vec::from_iter(self.is_open().then_some(opened));
        for duty in self.duties().into_iter().filter(Duty::is_outstanding) {
            let Some(due) = duty.due else { continue };
            for (event, at) in
                [(DUE, duty.warns_at(due)), (OVERDUE, due + SignedDuration::from_secs(1))]
            {
                let id =
                    digest(&[format!("{event} {:?} {:?} {due}", duty.kind, duty.investigation)], 8);
                warnings.push(Warning { id, event, at });
            }
        }
        warnings.retain(|warning| !self.warned.contains(&warning.id));
        warnings.sort_by_key(|warning| warning.at);
        warnings
    }

    pub fn subject(&self) -> Subject {
        Subject::new(Service::Repairs, "hazards", &self.reference)
    }

    /// Plans to store the case, with the job for its next warning.
    pub fn plan(self, guard: Guard) -> Plan<Self> {
        let mut plan = Plan::new();
        if guard == Guard::Absent {
            plan.point(self.pointer_from_home());
        }
        plan.put(&self, guard);
        if let Some(next) = self.warnings().first() {
            plan.put(&Watch { hazard: self.reference.clone(), at: next.at }, Guard::None);
        }
        plan.yielding(self)
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Data<'a> {
    hazard_reference: &'a str,
    property_reference: &'a str,
    next_deadline: Option<Stamp>,
}

/// Gives a case's warnings that are due, as one. It is safe to repeat.
pub async fn warn(store: &Store, task: &Task, now: Timestamp) -> Result<(), Error> {
    let plan = || async {
        let Some(watch) = store.get::<Watch>(&task.key()).await?.filter(|it| it.at <= now) else {
            return Ok(Plan::new());
        };
        let (held, mut plan) =
            (store.get::<Hazard>(&Hazard::key_of(&watch.hazard)).await?, Plan::new());
        if let Some(mut hazard) = held {
            let due: Vec<_> = hazard.warnings().into_iter().filter(|it| it.at <= now).collect();
            let worst = [OVERDUE, OPENED, DUE]
                .into_iter()
                .find(|event| due.iter().any(|it| it.event == *event));
            hazard.record.warned.extend(due.into_iter().map(|warning| warning.id));
            if let Some(event) = worst {
                tell(&hazard, event, &*store.settings().await?, now, &mut plan);
            }
            let (guard, is_watched) = (hazard.unchanged(), !hazard.warnings().is_empty());
            plan.include(hazard.record.plan(guard));
            if is_watched {
                return Ok(plan);
            }
        }
        plan.delete(task.key(), watch.unchanged());
        Ok(plan)
    };
    store.commit(plan).await
}

fn tell(hazard: &Hazard, event: &str, settings: &Settings, now: Timestamp, plan: &mut Plan) {
    let joiner = |email: &validation::Email| Joiner {
        contact: email.to_string(),
        language: String::new(),
        origin: Origin::Listed,
    };
    if !settings.hazard_emails.is_empty() {
        let news = News::of(hazard.subject(), now).saying(event, "", Weight::Urgent);
        news.for_only(settings.hazard_emails.iter().map(joiner)).add_to(plan);
    }
    if settings.webhook.is_some() {
        let (hazard_reference, property_reference) = (&*hazard.reference, &*hazard.property);
        let data = Data {
            hazard_reference,
            property_reference,
            next_deadline: hazard.next_deadline().map(Stamp),
        };
        let sequence = hazard.warned.len().try_into().unwrap_or(u32::MAX);
        let webhook =
            Delivery::webhook(Service::Repairs, event, hazard_reference, sequence, data, now);
        plan.put(&webhook.on_topic(WATCH), Guard::None);
    }
}
