use std::collections::BTreeSet;

use hypermedia::{Found, Holder, Holding, Operations, Resource};
use issues::{
    Answers, Case, Configuration, DistrictCode, Flag, IssueId, Reporter, ServiceCode, Stage,
    Status, Tags, TeamCode, Visibility,
};
use open311::georeport::picture_urls;
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::json;
use store::Stored;
use validation::{Position, Stamp, Text, WebUrl};
use web::Problem;

use super::updates::Updates;
use super::{Context, actions, assignment, by_phone, status};

pub(super) struct Issues;

pub(super) fn resource() -> Operations<Issues> {
    Operations::<Issues>::none()
        .create(by_phone::create)
        .action("change-status", "Change status", |_, _| true, status::change_status)
        .changing(&["status", "detailedStatus", "statusNotes", "duplicateOf", "flags"])
        .taking_files()
        .for_many()
        .action("reply", "Send a saved reply", |_, _| true, status::reply)
        .changing(&["status", "detailedStatus", "statusNotes", "duplicateOf", "flags"])
        .for_many()
        .action(
            "take",
            "Take it",
            |cx, it| it.is_work() && !it.is_taken_by(&cx.actor().id),
            assignment::take,
        )
        .changing(&["assignee"])
        .for_many()
        .action(
            "give-back",
            "Give it back",
            |_, it| it.is_work() && it.assignee().is_some(),
            assignment::give_back,
        )
        .changing(&["assignee"])
        .action("assign", "Give to a team", |_, _| true, assignment::assign)
        .changing(&["team", "agency", "assignee"])
        .for_many()
        .action("route", "Apply the routing rules", |_, it| it.is_work(), assignment::route)
        .changing(&[
            "team",
            "agency",
            "assignee",
            "districts",
            "expectedAt",
            "overdue",
            "position",
            "addressId",
        ])
        .for_many()
        .action(
            "mark-duplicate",
            "Mark as a duplicate",
            |_, issue| issue.duplicate_of.is_none(),
            status::mark_duplicate,
        )
        .changing(&["duplicateOf", "status", "detailedStatus", "statusNotes", "flags"])
        .for_many()
        .action(
            "forward",
            "Forward to a peer",
            |cx, issue| issue.is_public() && !issue.possible_peers(&cx.settings).is_empty(),
            actions::forward,
        )
        .changing(&["forwardedTo"])
        .action("correct", "Correct the service or place", |_, _| true, actions::correct)
        .changing(&[
            "serviceCode",
            "position",
            "address",
            "addressId",
            "team",
            "agency",
            "assignee",
            "districts",
            "expectedAt",
            "overdue",
            "summary",
            "tags",
            "attributes",
            "hidden",
            "visibility",
        ])
        .action("redact", "Redact words", |_, _| true, actions::redact)
        .changing(&[
            "summary",
            "description",
            "address",
            "addressId",
            "displayName",
            "tags",
            "attributes",
            "statusNotes",
        ])
        .action(
            "remove-photo",
            "Remove a photo",
            |_, issue| !issue.pictures().is_empty() || !issue.held_pictures().is_empty(),
            actions::remove_photo,
        )
        .changing(&["photos", "heldPhotos", "held"])
        .action("publish", "Publish what is held", |_, issue| issue.is_waiting(), actions::publish)
        .changing(&["held", "heldPhotos", "photos", "hidden", "visibility"])
        .for_many()
        .action(
            "dismiss-flags",
            "Dismiss the flags",
            |_, it| !it.flags().is_empty(),
            actions::dismiss_flags,
        )
        .changing(&["flags"])
        .for_many()
        .action(
            "make-public",
            "Make it public",
            |_, issue| issue.can_be_made_public(),
            actions::make_public,
        )
        .changing(&["hidden", "visibility"])
        .action("hide", "Hide from the public", |_, issue| !is_hidden(issue), actions::hide)
        .changing(&["hidden", "visibility", "held", "flags", "overdue"])
        .for_many()
        .action("unhide", "Stop hiding it", |_, issue| is_hidden(issue), actions::unhide)
        .changing(&["hidden", "visibility", "held"])
        .action(
            "erase",
            "Erase the reporter's details",
            |_, issue| !issue.is_erased,
            actions::erase,
        )
        .changing(&["reporter", "displayName", "attributes"])
}

fn is_hidden(case: &Case) -> bool {
    case.visibility() == Visibility::Hidden
}

/// A reported problem, with what is private about it.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct View {
    #[schemars(extend("x-role" = "id"))]
    id: IssueId,
    #[schemars(extend("x-role" = "title"))]
    summary: String,
    #[schemars(extend("x-role" = "text"))]
    description: Option<Text<4000>>,
    tags: Tags,
    #[schemars(extend("x-role" = "folded"))]
    service_code: ServiceCode,
    #[schemars(title = "Answers")]
    attributes: Answers,
    #[schemars(extend("x-role" = "place"))]
    position: Option<Position>,
    address: Option<Text<500>>,
    address_id: Option<Text<100>>,
    /// A staff key fetches those of a hidden issue too.
    #[schemars(extend("x-role" = "photos"))]
    photos: Vec<String>,
    /// Those that the public sees once they are published.
    #[schemars(extend("x-role" = "photos"))]
    held_photos: Vec<String>,
    display_name: Option<Text<100>>,
    reporter: Reporter,
    callback: Option<WebUrl>,
    /// The id of the key that sent it.
    #[schemars(extend("x-role" = "folded"))]
    sender: Option<String>,
    #[schemars(extend("x-role" = "folded"))]
    status: Status,
    #[schemars(title = "Status", extend("x-role" = "status", "x-tones" = {"fixed": "go", "closed": "done", "duplicate": "done", "no_further_action": "done", "not_councils_responsibility": "done", "internal_referral": "done", "cancelled": "done", "planned": "busy", "action_scheduled": "busy", "in_progress": "busy", "investigating": "busy"}))]
    detailed_status: Stage,
    #[schemars(extend("x-role" = "folded"))]
    status_notes: Option<Text<4000>>,
    #[schemars(title = "Team code", extend("x-role" = "folded"))]
    team: Option<TeamCode>,
    /// The team's name, or else the agency that an import gave.
    #[schemars(title = "Team")]
    agency: Option<Text<200>>,
    /// Whoever has taken it.
    #[schemars(title = "Taken by")]
    assignee: Option<String>,
    /// Where it lay when it was last routed.
    districts: Vec<DistrictCode>,
    #[schemars(title = "Due", extend("x-role" = "deadline"))]
    expected_at: Option<Stamp>,
    #[schemars(extend("x-role" = "badge", "x-tones" = {"true": "stop"}))]
    overdue: bool,
    /// How many other people have said that it affects them.
    #[schemars(title = "Others affected")]
    affected: u32,
    /// Why residents have asked staff to look at it.
    #[schemars(extend("x-role" = "badge", "x-tones" = {"personal-details": "warn", "offensive": "warn", "spam": "warn", "other": "warn", "said-to-be-fixed": "warn", "said-not-to-be-fixed": "warn"}))]
    flags: BTreeSet<Flag>,
    /// Whether it is kept from the public. `visibility` says why.
    #[schemars(extend("x-role" = "folded"))]
    hidden: bool,
    #[schemars(extend("x-role" = "badge", "x-tones" = {"held": "warn", "private": "warn", "hidden": "warn"}))]
    visibility: Visibility,
    /// Whether the report, a photo or a comment is held for staff to publish.
    #[schemars(title = "Held for review", extend("x-role" = "badge", "x-tones" = {"true": "warn"}))]
    held: bool,
    duplicate_of: Option<IssueId>,
    forwarded_to: Vec<String>,
    #[schemars(title = "Reported", extend("x-role" = "event"))]
    created_at: Stamp,
    #[schemars(extend("x-role" = "folded"))]
    updated_at: Stamp,
}

impl Resource for Issues {
    const PATH: &str = "issues";
    const NAME: &str = "issue";
    const TITLE: &str = "Issues";
    const CREATE_TITLE: &str = "Take a report";
    const IS_PRIVATE: bool = true;
    const HISTORY: &str = "updates";
    type Settings = Configuration;
    type Record = Case;
    type View = View;

    fn id(issue: &Case) -> String {
        issue.id.to_string()
    }

    fn view(context: &Context, case: &Case) -> View {
        let (report, issue) = (case.report.clone(), (**case).clone());
        View {
            photos: picture_urls(&context.call, &case.id, &case.pictures()),
            held_photos: picture_urls(&context.call, &case.id, case.held_pictures()),
            id: issue.id,
            summary: report.title().to_owned(),
            service_code: report.service(),
            description: report.description,
            tags: report.tags,
            attributes: report.attributes,
            position: report.position,
            address: report.address,
            address_id: report.address_id,
            display_name: report.display_name,
            reporter: report.reporter,
            callback: report.callback,
            status: issue.status,
            status_notes: issue.status_notes,
            team: case.team().cloned(),
            agency: issue.agency,
            assignee: case.assignee().map(str::to_owned),
            districts: case.districts().to_vec(),
            expected_at: issue.expected_at.map(Stamp),
            overdue: case.is_overdue(context.now()),
            affected: case.affected(),
            flags: case.flags().clone(),
            hidden: !case.is_public(),
            visibility: case.visibility(),
            held: case.is_waiting(),
            sender: case.sender().map(str::to_owned),
            detailed_status: case.stage(),
            duplicate_of: issue.duplicate_of,
            forwarded_to: issue.forwarded_to,
            created_at: Stamp(issue.created_at),
            updated_at: Stamp(issue.updated_at),
        }
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        Ok(Case::find(context.store(), id).await?.map(Stored::derived))
    }

    fn links(context: &Context, issue: &Case) -> Vec<(&'static str, String)> {
        let original = issue.duplicate_of.iter().map(|id| ("original", context.link::<Self>(id)));
        let updates = ("updates", context.inside(&issue.id).collection::<Updates>());
        let notices =
            context.key.covers("*").then(|| ("notices", context.notices_url(&issue.subject())));
        original.chain([updates]).chain(notices).collect()
    }

    fn is_in_scope(context: &Context, issue: &Case) -> bool {
        issue.is_covered_by(&context.key)
    }

    fn may_write(_: &Context) -> bool {
        true
    }

    fn may_act(context: &Context, issue: &Case, _: &str) -> bool {
        issue.is_covered_by(&context.key)
    }
}

impl Holder for Issues {
    type Records = issues::Reporters;

    async fn holding(
        context: &Context,
        id: &str,
        _: Option<&privacy::Contact>,
    ) -> Result<Option<Holding>, Problem> {
        let Some(case) = Case::find(context.store(), id).await? else { return Ok(None) };
        let (steps, issue) = (case.steps(context.store()).await?, Self::view(context, &case));
        let updates: Vec<_> = steps.iter().map(|step| Updates::view(context, step)).collect();
        let of_updates = steps
            .iter()
            .flat_map(|step| picture_urls(&context.call, &case.id, &step.all_pictures()));
        let photos =
            issue.photos.iter().chain(&issue.held_photos).cloned().chain(of_updates).collect();
        Ok(Some(Holding::new(
            json!({"issue": issue, "updates": updates}),
            case.free_text(&steps),
            photos,
        )))
    }
}
