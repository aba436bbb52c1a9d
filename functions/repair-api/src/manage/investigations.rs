use hypermedia::{Found, Listed, NoFilter, Operations, Planned, Resource, Saved, Window};
use repairs::{Finding, Hazard, Investigation, NewInvestigation, NewMilestone, Settings, Step};
use schemars::JsonSchema;
use serde::Serialize;
use store::{Page, Stored};
use validation::{Stamp, Text};
use web::Problem;

use super::Context;
use super::hazards::{Hazards, change};

pub(super) struct Investigations;

/// One of a case's investigations, by its index.
#[derive(Clone)]
pub(super) struct InCase {
    hazard: Hazard,
    index: usize,
}

impl InCase {
    fn all(hazard: &Stored<Hazard>) -> impl Iterator<Item = Stored<Self>> {
        (0..hazard.investigations.len())
            .map(|index| hazard.part(Self { hazard: hazard.record.clone(), index }))
    }

    fn own(&self) -> &Investigation {
        &self.hazard.investigations[self.index]
    }
}

pub(super) fn resource() -> Operations<Investigations> {
    Operations::<Investigations>::none()
        .create(add)
        .action("record", "Record a step", |_, _| true, record)
        .changing(&["steps"])
        .print(|context, it| async move {
            crate::summary::sheet(&context.call, &context.settings, &it.hazard, it.index + 1).await
        })
}

/// Printing it gives the tenant's written summary.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct View {
    #[schemars(title = "Investigation")]
    number: usize,
    completed_at: Stamp,
    investigator: Text<200>,
    in_person: bool,
    #[schemars(extend("x-role" = "status"))]
    finding: Finding,
    details: Text<2000>,
    safety_work: Option<Text<1000>>,
    preventative_work: Option<Text<1000>>,
    needs_further: bool,
    timescale: Option<Text<500>>,
    no_work_because: Option<Text<500>>,
    steps: Vec<StepView>,
}

#[derive(Serialize, JsonSchema)]
struct StepView {
    step: Step,
    at: Stamp,
    note: Option<Text<500>>,
}

impl Resource for Investigations {
    const PATH: &str = "hazards/{parent}/investigations";
    const NAME: &str = "investigation";
    const TITLE: &str = "Investigations";
    const IS_PRIVATE: bool = true;
    const IS_PART: bool = true;
    type Settings = Settings;
    type Record = InCase;
    type View = View;

    fn id(it: &InCase) -> String {
        (it.index + 1).to_string()
    }

    fn view(_: &Context, in_case: &InCase) -> View {
        let it = in_case.own().clone();
        View {
            number: in_case.index + 1,
            completed_at: Stamp(it.completed_at),
            investigator: it.investigator,
            in_person: it.in_person,
            finding: it.finding,
            details: it.details,
            safety_work: it.safety_work,
            preventative_work: it.preventative_work,
            needs_further: it.needs_further,
            timescale: it.timescale,
            no_work_because: it.no_work_because,
            steps: it
                .milestones
                .into_iter()
                .map(|it| StepView { step: it.step, at: Stamp(it.at), note: it.note })
                .collect(),
        }
    }

    async fn enter(context: &Context) -> Result<(), Problem> {
        context.require_full_scope()
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        Ok(InCase::all(&context.parent_item::<Hazards>().await?).find(|it| Self::id(it) == id))
    }

    fn links(context: &Context, it: &InCase) -> Vec<(&'static str, String)> {
        vec![("hazard", context.link::<Hazards>(&it.hazard.reference))]
    }
}

impl Listed for Investigations {
    const SUMMARY: &[&str] = &["number", "completedAt", "finding", "investigator"];
    type Filter = NoFilter;

    async fn list(
        context: &Context,
        _: NoFilter,
        window: &Window,
    ) -> Result<Page<InCase>, Problem> {
        let all = InCase::all(&context.parent_item::<Hazards>().await?).collect();
        Ok(window.slice(all, |it| format!("{:03}", it.index)))
    }
}

async fn add(context: Context, new: NewInvestigation) -> Planned<Saved<InCase>> {
    let mut hazard = context.parent_item::<Hazards>().await?;
    if !hazard.can_grow() {
        return Err(Problem::Conflict("the case is withdrawn or full: open another".to_owned()));
    }
    let (guard, index) = (hazard.unchanged(), hazard.investigations.len());
    hazard.record.investigate(new, context.now())?;
    Ok(hazard.record.plan(guard).map(|hazard| Saved::new(InCase { hazard, index }, true)))
}

async fn record(context: Context, it: Stored<InCase>, new: NewMilestone) -> Planned {
    change(it.part(it.hazard.clone()), |hazard| {
        hazard.investigations[it.index].record(new, context.now())
    })
}
