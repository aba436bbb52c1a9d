//! How repairs are shown and listed. `repair_actions` has what can be done to them.

use hypermedia::{Found, Holder, Holding, Listed, Resource, Window};
use repairs::{
    Contact, OrderLine, Priority, Progress, Property, Reference, Repair, RepairFile, Settings,
    Stage,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;
use store::Page;
use validation::{Stamp, Text};
use web::Problem;

use super::hazards::Hazards;
use super::notes::{self, NoteView};
use super::properties::Properties;
use super::work_orders::WorkOrders;
use super::{Context, addresses};
use crate::appointments::Appointment;

pub(super) struct Repairs;

/// A resident's request for a repair.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct View {
    #[schemars(title = "Reference", extend("x-role" = "id"))]
    repair_request_reference: Reference,
    #[schemars(extend("x-role" = "title"))]
    address: Option<String>,
    #[schemars(extend("x-role" = "folded"))]
    property_reference: Reference,
    #[schemars(title = "Problem", extend("x-role" = "text"))]
    problem_description: Text<4000>,
    #[schemars(extend("x-role" = "badge", "x-tones" = {"I": "stop", "E": "stop", "U": "warn"}, "x-words" = {"I": "Immediate", "E": "Emergency", "U": "Urgent", "N": "Normal", "V": "Void"}))]
    priority: Priority,
    #[schemars(extend("x-role" = "status", "x-tones" = {"completed": "go", "cancelled": "done", "ordered": "busy", "triage": "warn"}))]
    status: Stage,
    #[schemars(extend("x-role" = "badge", "x-tones" = {"true": "stop"}))]
    overdue: bool,
    #[schemars(title = "Due", extend("x-role" = "deadline"))]
    target_date: Stamp,
    contact: Option<Contact>,
    #[schemars(url)]
    #[schemars(extend("x-role" = "photos"))]
    photo: Option<String>,
    #[schemars(extend("x-role" = "folded"))]
    work_orders: Vec<OrderLine>,
    #[schemars(extend("x-role" = "events"))]
    no_access: Vec<Missed>,
    #[schemars(title = "Reported", extend("x-role" = "event"))]
    reported_at: Stamp,
    #[schemars(extend("x-role" = "folded"))]
    raised_at: Stamp,
    #[schemars(title = "Completed", extend("x-role" = "event"))]
    completed_at: Option<Stamp>,
    #[schemars(title = "Cancelled", extend("x-role" = "event"))]
    cancelled_at: Option<Stamp>,
    #[schemars(title = "Note", extend("x-role" = "events"))]
    notes: Vec<NoteView>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct Missed {
    work_order_reference: Reference,
    appointment: Option<Appointment>,
    at: Stamp,
}

impl Resource for Repairs {
    const PATH: &str = "repairs";
    const NAME: &str = "repair";
    const TITLE: &str = "Repairs";
    const IS_PRIVATE: bool = true;
    const PARTS: &str = "work-orders";
    type Settings = Settings;
    type Record = RepairFile;
    type View = View;

    fn id(file: &RepairFile) -> String {
        file.repair.reference.to_string()
    }

    fn view(context: &Context, file: &RepairFile) -> View {
        let (repair, progress) = (file.repair.clone(), &file.progress);
        let missed = progress.missed_visits.iter().map(|it| Missed {
            work_order_reference: it.order.clone(),
            appointment: it.slot.map(Appointment::from),
            at: Stamp(it.at),
        });
        View {
            repair_request_reference: repair.reference,
            address: addresses::of(context, &repair.property),
            overdue: progress.is_overdue(context.now()),
            property_reference: repair.property,
            problem_description: repair.problem,
            priority: repair.priority,
            status: progress.stage,
            target_date: Stamp(progress.target),
            contact: repair.contact,
            photo: crate::photo::url(&context.call, file),
            work_orders: repair.orders,
            no_access: missed.collect(),
            reported_at: Stamp(progress.reported_at),
            raised_at: Stamp(repair.raised_at),
            completed_at: progress
                .closed_at
                .filter(|_| progress.stage == Stage::Completed)
                .map(Stamp),
            cancelled_at: repair.cancelled_at.map(Stamp),
            notes: notes::views(repair.notes),
        }
    }

    async fn enter(context: &Context) -> Result<(), Problem> {
        context.require_full_scope()
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        let Ok(reference) = id.parse() else { return Ok(None) };
        let file = RepairFile::load(context.store(), &reference).await?;
        addresses::look_up(context, file.iter().map(|it| &it.repair.property).collect()).await?;
        Ok(file.map(RepairFile::into_stored))
    }

    fn links(context: &Context, file: &RepairFile) -> Vec<(&'static str, String)> {
        let orders = format!(
            "{}?repair={}",
            context.collection::<WorkOrders>(),
            web::escape(&file.repair.reference)
        );
        let home = format!(
            "{}?reference={}",
            context.collection::<Properties>(),
            web::escape(&file.repair.property)
        );
        let hazard =
            file.progress.hazard.as_ref().map(|it| ("hazard", context.link::<Hazards>(it)));
        [("work-orders", orders), ("home", home)].into_iter().chain(hazard).collect()
    }
}

impl Holder for Repairs {
    type Records = repairs::Residents;

    async fn holding(
        context: &Context,
        id: &str,
        _: Option<&privacy::Contact>,
    ) -> Result<Option<Holding>, Problem> {
        let Some(file) = Self::load(context, id).await? else { return Ok(None) };
        let views: Vec<_> =
            file.orders.iter().map(|order| WorkOrders::view(context, order)).collect();
        let details = json!({"repair": Self::view(context, &file), "workOrders": views});
        let orders: Vec<_> = file.orders.iter().map(|order| file.part(order.clone())).collect();
        let photos = Vec::from_iter(crate::photo::url(&context.call, &file));
        Ok(Some(Holding::new(details, file.repair.free_text(&orders), photos)))
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Filter {
    property_reference: Option<Reference>,
    /// Those in triage, and those that are ordered, come soonest due first.
    status: Option<Stage>,
    priority: Option<Priority>,
    /// Only open repairs that are past their target, longest first.
    #[serde(default)]
    overdue: bool,
    /// Only open emergencies, soonest due first.
    #[serde(default)]
    emergency: bool,
}

impl Listed for Repairs {
    const SUMMARY: &[&str] = &[
        "repairRequestReference",
        "address",
        "problemDescription",
        "overdue",
        "propertyReference",
        "priority",
        "status",
        "targetDate",
        "raisedAt",
    ];
    type Filter = Filter;

    async fn list(
        context: &Context,
        filter: Filter,
        window: &Window,
    ) -> Result<Page<RepairFile>, Problem> {
        let (store, now) = (context.store(), context.now());
        let has_priority = |priority| filter.priority.is_none_or(|wanted| wanted == priority);
        let keep = |it: &Progress| {
            has_priority(it.priority)
                && filter.status.is_none_or(|stage| stage == it.stage)
                && (!filter.overdue || it.is_overdue(now))
                && (!filter.emergency || it.is_open() && it.priority.is_emergency())
        };
        let open = match filter.status {
            Some(Stage::Triage) => Some(Progress::in_triage()),
            Some(Stage::Ordered) => Some(Progress::open()),
            _ => (filter.overdue || filter.emergency).then(Progress::open),
        };
        let page = match (&filter.property_reference, open) {
            (None, Some(range)) => {
                repairs::check_caught_up(store).await?;
                let range = if filter.overdue { range.to(&store::instant(now)) } else { range };
                let page =
                    window.read(store, range, keep).await?.map(|it| Repair::key_of(&it.reference));
                let items = store
                    .fetch(
                        page.entries.iter().map(|(_, key)| key.record.clone()).collect::<Vec<_>>(),
                    )
                    .await?;
                let entries = page
                    .entries
                    .into_iter()
                    .filter_map(|(at, key)| Some(items.get(&key).transpose()?.map(|it| (at, it))));
                Page { entries: entries.collect::<Result<_, _>>()?, next: page.next }
            }
            (home, _) => {
                let range = match home {
                    Some(home) => Repair::at(&Property::spelling(store, home).await?),
                    None => Repair::newest(),
                };
                window.read(store, range, |repair: &Repair| has_priority(repair.priority)).await?
            }
        };
        let (positions, repairs): (Vec<_>, _) = page.entries.into_iter().unzip();
        let files = RepairFile::of_each(store, repairs).await?;
        addresses::look_up(context, files.iter().map(|it| &it.repair.property).collect()).await?;
        let files = files.into_iter().map(RepairFile::into_stored);
        let entries = positions.into_iter().zip(files).filter(|(_, file)| keep(&file.progress));
        Ok(Page { entries: entries.collect(), next: page.next })
    }
}
