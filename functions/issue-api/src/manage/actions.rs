//! What staff can do to an issue.

use hypermedia::{Effects, NoInput, Planned};
use issues::{Case, Correction, Issue, IssueId, Occasion, Stage, Step};
use notices::Erasure;
use open311::draft::issue_url;
use schemars::JsonSchema;
use serde::Deserialize;
use store::{Plan, Service, Stored};
use validation::{Fault, List, Text};

use super::Context;

pub(super) fn done<T>(plan: Plan<T>) -> Planned {
    Ok(plan.yielding(Effects::default()))
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct ChangeStatus {
    #[schemars(with = "String", extend("enum" = statuses()))]
    status: Stage,
    note: Option<Text<4000>>,
    /// Whether the public sees the note.
    #[serde(default)]
    public: bool,
}

fn statuses() -> Vec<&'static str> {
    Stage::all().map(|stage| stage.finer().map_or(stage.status().name(), Stage::word)).collect()
}

pub(super) async fn change_status(
    context: Context,
    case: Stored<Case>,
    input: ChangeStatus,
) -> Planned {
    let step = Step::new(&case, input.status, &context.actor().id, context.now());
    let occasion =
        Occasion::new(&context.settings, issue_url(&context.call, &case.id), context.now());
    done(case.record.record(step.with_note(input.note, input.public), &occasion))
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Duplicate {
    /// The id of the issue that stays.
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
        let is_visible_enough = other.is_public() || other.visibility() == case.visibility();
        other.id != case.id && is_visible_enough && other.duplicate_of.is_none()
    });
    let original = original.ok_or_else(|| {
        Fault::new("/duplicateOf", "must be another issue that is neither hidden nor a duplicate")
    })?;
    case.record.set_duplicate_of(&original);
    let note = format!("Duplicate of {}", original.id).parse().ok();
    let mut plan =
        change_status(context, case, ChangeStatus { status: Stage::Duplicate, note, public: true })
            .await?;
    // The original must be unchanged at commit. Otherwise two concurrent calls could make two
    // issues duplicates of each other.
    plan.check(Issue::key_of(&original.id), original.into_stored().unchanged());
    Ok(plan)
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Forward {
    /// A name from the setting `peers`. It may be left out where only one is possible.
    peer: Option<Text<40>>,
}

pub(super) async fn forward(context: Context, case: Stored<Case>, input: Forward) -> Planned {
    let (issue, root) = (case.record.into_stored(), context.call.url("/open311"));
    done(issues::forward(issue, input.peer.as_deref(), &root, &context.settings, context.now())?)
}

pub(super) async fn correct(context: Context, case: Stored<Case>, input: Correction) -> Planned {
    done(case.record.correct(context.store(), input, &context.settings, context.now()).await?)
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Redact {
    /// Each word or phrase to take out, such as a name or a number plate.
    words: List<Text<4000>, 1, 50>,
}

pub(super) async fn redact(context: Context, case: Stored<Case>, input: Redact) -> Planned {
    let mut plan = privacy::clear_receipts(context.store(), Service::Issues, &case.id).await?;
    plan.include(case.record.redact(context.store(), &input.words, context.now()).await?);
    done(plan)
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct RemovePhoto {
    /// Its URL, as the issue or one of its updates lists it.
    photo: Text<2048>,
}

pub(super) async fn remove_photo(
    context: Context,
    case: Stored<Case>,
    input: RemovePhoto,
) -> Planned {
    done(case.record.remove_picture(context.store(), &input.photo, context.now()).await?)
}

pub(super) async fn publish(context: Context, case: Stored<Case>, _: NoInput) -> Planned {
    done(case.record.publish(context.store(), context.now()).await?)
}

pub(super) async fn make_public(context: Context, case: Stored<Case>, _: NoInput) -> Planned {
    done(case.record.make_public(context.now()))
}

pub(super) async fn hide(context: Context, case: Stored<Case>, _: NoInput) -> Planned {
    done(case.record.set_hidden(context.store(), true, context.now()).await?)
}

pub(super) async fn unhide(context: Context, case: Stored<Case>, _: NoInput) -> Planned {
    done(case.record.set_hidden(context.store(), false, context.now()).await?)
}

pub(super) async fn erase(context: Context, case: Stored<Case>, _: NoInput) -> Planned {
    let mut plan = privacy::clear_receipts(context.store(), Service::Issues, &case.id).await?;
    if let Erasure::Planned(erasure) =
        Erasure::of(context.store(), &case.subject(), |_| true).await?
    {
        plan.include(erasure);
    }
    plan.include(issues::erase(case.record.into_stored(), context.now()));
    done(plan)
}
