use hypermedia::{Effects, Found, Listed, NoInput, Operations, Planned, Resource, Saved, Window};
use repairs::{DutyKind, Hazard, NewHazard, Outcome, Property, Reference, Settings};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Page, Stored};
use validation::{Code, Fault, Moment, Stamp, Text};
use web::Problem;

use super::investigations::Investigations;
use super::repairs::Repairs;
use super::{Context, addresses};

pub(super) struct Hazards;

pub(super) fn resource() -> Operations<Hazards> {
    let stands = |_: &Context, hazard: &Hazard| hazard.withdrawn.is_none();
    Operations::<Hazards>::none()
        .create(open)
        .action(
            "suspect-emergency",
            "Record that it may be an emergency",
            |_, it| it.can_grow(),
            raise_alarm,
        )
        .changing(&["emergencySuspectedAt", "status", "nextDeadline", "duties"])
        .action(
            "request-inspection",
            "Record that the tenant asked for a visit",
            |_, it| it.can_ask_inspection(),
            ask_inspection,
        )
        .changing(&["inspectionRequestedAt", "status", "nextDeadline", "duties"])
        .action("correct-awareness", "Correct when the landlord first knew", stands, correct)
        .changing(&["awareAt", "emergencySuspectedAt", "status", "nextDeadline", "duties"])
        .action(
            "undo-investigation",
            "Remove the latest investigation, which was entered wrongly",
            can_undo,
            undo,
        )
        .changing(&["status", "nextDeadline", "duties"])
        .action("withdraw", "Withdraw, because the regulations do not apply", stands, withdraw)
        .changing(&["withdrawnBecause", "status", "nextDeadline", "duties"])
}

/// A case under Awaab's Law.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct View {
    #[schemars(title = "Reference", extend("x-role" = "id"))]
    hazard_reference: Reference,
    #[schemars(extend("x-role" = "title"))]
    address: Option<String>,
    property_reference: Reference,
    kind: Code<40>,
    #[schemars(extend("x-role" = "status", "x-tones" = {"overdue": "stop", "closed": "done"}))]
    status: Status,
    #[schemars(extend("x-role" = "deadline"))]
    next_deadline: Option<Stamp>,
    duties: Vec<DutyView>,
    #[schemars(extend("x-role" = "text"))]
    description: Option<Text<2000>>,
    #[schemars(title = "The landlord first knew", extend("x-role" = "event"))]
    aware_at: Stamp,
    emergency_suspected_at: Vec<Stamp>,
    #[schemars(title = "The tenant asked for a visit", extend("x-role" = "event"))]
    inspection_requested_at: Option<Stamp>,
    withdrawn_because: Option<Text<1000>>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[schemars(inline)]
enum Status {
    Open,
    Overdue,
    Closed,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct DutyView {
    #[schemars(extend("x-role" = "folded"))]
    duty: DutyKind,
    what: &'static str,
    /// The number of the investigation that it follows from.
    investigation: Option<usize>,
    /// None where the law sets no fixed time.
    due: Option<Stamp>,
    done_at: Option<Stamp>,
    outcome: Outcome,
}

impl Resource for Hazards {
    const PATH: &str = "hazards";
    const NAME: &str = "hazard";
    const TITLE: &str = "Hazard cases";
    const IS_PRIVATE: bool = true;
    const CREATE_TITLE: &str = "Open a case";
    const HISTORY: &str = "investigations";
    type Settings = Settings;
    type Record = Hazard;
    type View = View;

    fn id(hazard: &Hazard) -> String {
        hazard.reference.to_string()
    }

    fn view(context: &Context, hazard: &Hazard) -> View {
        let (now, next) = (context.now(), hazard.next_deadline());
        let duties = hazard.duties().into_iter().map(|duty| DutyView {
            duty: duty.kind,
            what: duty.kind.title(),
            investigation: duty.investigation,
            due: duty.due.map(Stamp),
            done_at: duty.done_at.map(Stamp),
            outcome: duty.outcome(now),
        });
        let status = match next {
            Some(due) if due < now => Status::Overdue,
            _ if hazard.is_open() => Status::Open,
            _ => Status::Closed,
        };
        View {
            hazard_reference: hazard.reference.clone(),
            address: addresses::of(context, &hazard.property),
            property_reference: hazard.property.clone(),
            kind: hazard.kind.clone(),
            status,
            next_deadline: next.map(Stamp),
            duties: duties.collect(),
            description: hazard.description.clone(),
            aware_at: Stamp(hazard.aware_at),
            emergency_suspected_at: hazard.alarms.iter().copied().map(Stamp).collect(),
            inspection_requested_at: hazard.inspection_asked_at.map(Stamp),
            withdrawn_because: hazard.withdrawn.clone().map(|(_, reason)| reason),
        }
    }

    async fn enter(context: &Context) -> Result<(), Problem> {
        context.require_full_scope()
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        let hazard = context.find::<_, Hazard>(id, Hazard::key_of).await?;
        addresses::look_up(context, hazard.iter().map(|it| &it.property).collect()).await?;
        Ok(hazard)
    }

    fn links(context: &Context, hazard: &Hazard) -> Vec<(&'static str, String)> {
        let repair = hazard.repair.as_ref().map(|it| ("repair", context.link::<Repairs>(it)));
        let investigations = context.inside(&hazard.reference).collection::<Investigations>();
        [("investigations", investigations)].into_iter().chain(repair).collect()
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Filter {
    property_reference: Option<Reference>,
    /// Only those with a duty still to do, soonest deadline first.
    #[serde(default)]
    open: bool,
    /// Only those with a deadline that has passed or is within five days, soonest first.
    #[serde(default)]
    due_soon: bool,
}

impl Listed for Hazards {
    const SUMMARY: &[&str] =
        &["hazardReference", "address", "propertyReference", "kind", "status", "nextDeadline"];
    type Filter = Filter;

    async fn list(
        context: &Context,
        filter: Filter,
        window: &Window,
    ) -> Result<Page<Hazard>, Problem> {
        let soon = context.now() + jiff::SignedDuration::from_hours(5 * 24);
        let range = match &filter.property_reference {
            Some(home) => Hazard::at(&Property::spelling(context.store(), home).await?),
            None if filter.due_soon => Hazard::open().to(&store::instant(soon)),
            None if filter.open => Hazard::open(),
            None => Hazard::newest(),
        };
        let keep = |it: &Hazard| {
            (!filter.open || it.is_open())
                && (!filter.due_soon || it.next_deadline().is_some_and(|due| due <= soon))
        };
        let page = window.read(context.store(), range, keep).await?;
        addresses::look_up(context, page.entries.iter().map(|(_, it)| &it.property).collect())
            .await?;
        Ok(page)
    }
}

async fn open(context: Context, new: NewHazard) -> Planned<Saved<Hazard>> {
    let plan = new.plan(context.store(), &context.settings, context.now()).await?;
    addresses::look_up(&context, vec![&plan.outcome.property]).await?;
    Ok(plan.map(|it| Saved::new(it, true)))
}

pub(super) fn change(
    mut hazard: Stored<Hazard>,
    change: impl FnOnce(&mut Hazard) -> Result<(), Fault>,
) -> Planned {
    change(&mut hazard.record)?;
    let guard = hazard.unchanged();
    Ok(hazard.record.plan(guard).yielding(Effects::default()))
}

#[derive(Deserialize, JsonSchema)]
struct When {
    /// Now, unless given.
    at: Option<Moment>,
}

async fn raise_alarm(context: Context, hazard: Stored<Hazard>, input: When) -> Planned {
    change(hazard, |it| it.raise_alarm(input.at, context.now()))
}

async fn ask_inspection(context: Context, hazard: Stored<Hazard>, input: When) -> Planned {
    change(hazard, |it| it.ask_inspection(input.at, context.now()))
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Awareness {
    aware_at: Moment,
}

async fn correct(context: Context, hazard: Stored<Hazard>, input: Awareness) -> Planned {
    change(hazard, |it| it.correct_awareness(input.aware_at, context.now()))
}

#[derive(Deserialize, JsonSchema)]
struct Withdrawal {
    /// Such as that it was opened twice, or that the home is not let under a social tenancy.
    reason: Text<1000>,
}

async fn withdraw(context: Context, hazard: Stored<Hazard>, input: Withdrawal) -> Planned {
    change(hazard, |it| {
        it.withdrawn = Some((context.now(), input.reason));
        Ok(())
    })
}

fn can_undo(_: &Context, hazard: &Hazard) -> bool {
    hazard.investigations.last().is_some_and(|latest| latest.milestones.is_empty())
}

async fn undo(_: Context, hazard: Stored<Hazard>, _: NoInput) -> Planned {
    change(hazard, |it| {
        it.investigations.pop();
        Ok(())
    })
}
