//! The actions that add an update to an issue's history.

use base64::prelude::{BASE64_STANDARD, Engine};
use hypermedia::Planned;
use issues::{Case, Issue, IssueId, Occasion, Pictures, SavedReply, Stage, Step};
use open311::draft::issue_url;
use photos::{Album, Photo};
use schemars::JsonSchema;
use serde::Deserialize;
use store::Stored;
use validation::{Code, Fault, Text};
use web::Problem;

use super::Context;
use super::actions::done;

#[derive(Deserialize, JsonSchema)]
pub(super) struct ChangeStatus {
    #[schemars(with = "String", extend("enum" = statuses()))]
    status: Stage,
    note: Option<Text<4000>>,
    /// Whether the public sees the note.
    #[serde(default)]
    public: bool,
    /// Such as one of the finished work. Whoever can see the report can see it.
    #[schemars(extend("contentEncoding" = "base64", "contentMediaType" = "image/*"))]
    photo: Option<String>,
}

fn statuses() -> Vec<&'static str> {
    Stage::all().map(|stage| stage.finer().map_or(stage.status().name(), Stage::word)).collect()
}

pub(super) async fn change_status(
    context: Context,
    case: Stored<Case>,
    input: ChangeStatus,
) -> Planned {
    let step = Step::new(&case, input.status, &context.actor().id, context.now())
        .with_note(input.note, input.public)
        .with_pictures(keep(&context, input.photo).await?);
    let occasion =
        Occasion::new(&context.settings, issue_url(&context.call, &case.id), context.now());
    done(case.record.record(step, &occasion))
}

async fn keep(context: &Context, photo: Option<String>) -> Result<Pictures, Problem> {
    let Some(text) = photo else { return Ok(Pictures::default()) };
    let bytes = BASE64_STANDARD.decode(text.replace(char::is_whitespace, ""));
    let bytes = bytes.map_err(|_| Fault::new("/photo", "must be a picture in base64"))?;
    let photo =
        tokio::task::spawn_blocking(move || Photo::clean(&bytes)).await.map_err(Problem::failed)?;
    let photo = photo.map_err(|why| Fault::new("/photo", why))?;
    context.extension::<Album>()?.put(&photo).await.map_err(Problem::failed)?;
    Ok(Pictures::new(vec![photo.name], Vec::new()))
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct SendReply {
    #[schemars(extend("x-options" = "replies"))]
    reply: Code<64>,
    /// Words of your own, which the public sees after the saved ones.
    note: Option<Text<1900>>,
}

pub(super) async fn reply(context: Context, case: Stored<Case>, input: SendReply) -> Planned {
    let saved = context.store().get::<SavedReply>(&SavedReply::key_of(&input.reply)).await?;
    let saved = saved.ok_or_else(|| Fault::new("/reply", "must be one of the saved replies"))?;
    let note =
        Text::cut(&format!("{}\n\n{}", saved.text, input.note.as_deref().unwrap_or_default()));
    let status = saved.status.unwrap_or(case.stage());
    change_status(context, case, ChangeStatus { status, note, public: true, photo: None }).await
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Duplicate {
    /// The id of the issue that stays. If it is public, this one's followers move to it.
    duplicate_of: IssueId,
}

/// Closes the issue, with a public note that names the original.
pub(super) async fn mark_duplicate(
    context: Context,
    mut case: Stored<Case>,
    input: Duplicate,
) -> Planned {
    let original = Case::find(context.store(), &input.duplicate_of).await?;
    let original = original.filter(|other| {
        let is_alike = other.visibility() == case.visibility() && other.is_covered_by(&context.key);
        other.id != case.id && (other.is_public() || is_alike) && other.duplicate_of.is_none()
    });
    let original = original.ok_or_else(|| {
        Fault::new("/duplicateOf", "must be another issue that is neither hidden nor a duplicate")
    })?;
    case.record.set_duplicate_of(&original);
    let note = format!("Duplicate of {}", original.id).parse().ok();
    let input = ChangeStatus { status: Stage::Duplicate, note, public: true, photo: None };
    let mut plan = change_status(context, case, input).await?;
    // The original must be unchanged at commit. Otherwise two concurrent calls could make two
    // issues duplicates of each other.
    plan.check(Issue::key_of(&original.id), original.into_stored().unchanged());
    Ok(plan)
}
