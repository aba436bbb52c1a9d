use hypermedia::{Found, Listed, NoFilter, NoInput, Operations, Planned, Resource, Window};
use issues::{Configuration, Stage, Status, Step, Update, Visibility};
use open311::georeport::picture_urls;
use schemars::JsonSchema;
use serde::Serialize;
use store::{Page, Stored};
use validation::{Stamp, Text, WebUrl};
use web::Problem;

use super::issues::Issues;
use super::{Context, actions};

pub(super) struct Updates;

pub(super) fn resource() -> Operations<Updates> {
    Operations::<Updates>::none()
        .action(
            "hide",
            "Hide the comment",
            |_, step| step.is_comment() && step.visibility() != Visibility::Hidden,
            |context, step, NoInput {}| set_hidden(context, step, true),
        )
        .changing(&["visibility", "public"])
        .action(
            "unhide",
            "Show the comment",
            |_, step| step.visibility() != Visibility::Public,
            |context, step, NoInput {}| set_hidden(context, step, false),
        )
        .changing(&["visibility", "public"])
        .action(
            "remove-photo",
            "Remove a photo",
            |_, step| !step.all_pictures().is_empty(),
            remove_photo,
        )
        .changing(&["photos", "mediaUrl"])
}

async fn remove_photo(context: Context, _: Stored<Step>, input: actions::RemovePhoto) -> Planned {
    let case = context.parent_to_change::<Issues>().await?;
    actions::remove_photo(context, case, input).await
}

async fn set_hidden(context: Context, step: Stored<Step>, is_hidden: bool) -> Planned {
    let case = context.parent_to_change::<Issues>().await?.record;
    actions::done(
        case.set_comment_hidden(context.store(), &step.id, is_hidden, context.now()).await?,
    )
}

/// One step in an issue's history.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct View {
    at: Stamp,
    #[schemars(extend("x-role" = "folded"))]
    status: Status,
    #[schemars(title = "Status", extend("x-role" = "status", "x-tones" = {"fixed": "go", "closed": "done", "duplicate": "done", "no_further_action": "done", "not_councils_responsibility": "done", "internal_referral": "done", "cancelled": "done", "planned": "busy", "action_scheduled": "busy", "in_progress": "busy", "investigating": "busy"}))]
    detailed_status: Stage,
    #[schemars(extend("x-role" = "text"))]
    note: Option<Text<4000>>,
    #[schemars(extend("x-role" = "folded"))]
    public: bool,
    /// Whether it has a note that the public does not see.
    #[schemars(extend("x-role" = "badge", "x-tones" = {"true": "warn"}))]
    staff_only: bool,
    /// Whether a resident wrote it.
    #[schemars(title = "Resident’s comment", extend("x-role" = "badge", "x-tones" = {"true": "busy"}))]
    comment: bool,
    /// What a resident says the status should be, where that is for staff to decide.
    #[schemars(title = "Says it is")]
    claim: Option<Stage>,
    /// A comment can be held or hidden.
    #[schemars(extend("x-role" = "badge", "x-tones" = {"held": "warn", "hidden": "warn"}))]
    visibility: Visibility,
    media_url: Option<WebUrl>,
    #[schemars(extend("x-role" = "photos"))]
    photos: Vec<String>,
    /// The id of the key or person, or the peer.
    by: String,
}

impl Resource for Updates {
    const PATH: &str = "issues/{parent}/updates";
    const NAME: &str = "update";
    const TITLE: &str = "Updates";
    const IS_PRIVATE: bool = true;
    const IS_PART: bool = true;
    type Settings = Configuration;
    type Record = Step;
    type View = View;

    fn id(update: &Step) -> String {
        update.id.to_string()
    }

    fn view(context: &Context, step: &Step) -> View {
        let Update { at, status, note, is_note_public, media_url, by, .. } = (**step).clone();
        View {
            at: Stamp(at),
            status,
            detailed_status: step.stage(),
            staff_only: note.is_some() && !is_note_public && !step.is_comment(),
            note,
            public: is_note_public,
            comment: step.is_comment(),
            claim: step.claim(),
            visibility: step.visibility(),
            media_url,
            photos: picture_urls(&context.call, &step.issue, &step.all_pictures()),
            by,
        }
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        let issue = context.parent_id::<Issues, _>()?;
        context.find(id, |id| Update::key_of(&issue, id)).await
    }

    /// An update is in the scope that its issue is in.
    async fn enter(context: &Context) -> Result<(), Problem> {
        match context.key.covers("*") {
            true => Ok(()),
            false => context.parent_item::<Issues>().await.map(drop),
        }
    }

    fn is_in_scope(_: &Context, _: &Step) -> bool {
        true
    }

    fn may_write(_: &Context) -> bool {
        true
    }
}

impl Listed for Updates {
    const SUMMARY: &[&str] = &[
        "at",
        "status",
        "note",
        "public",
        "comment",
        "detailedStatus",
        "staffOnly",
        "claim",
        "visibility",
        "photos",
    ];
    type Filter = NoFilter;

    async fn list(context: &Context, _: NoFilter, window: &Window) -> Result<Page<Step>, Problem> {
        let history = context.parent_item::<Issues>().await?.steps(context.store()).await?;
        let history = history.into_iter().map(Stored::derived).collect();
        Ok(window.slice(history, |update| format!("{:.6} {}", update.at, update.id)))
    }
}
