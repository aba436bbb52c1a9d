//! What staff can do to an issue.

use hypermedia::{Effects, NoInput, Planned};
use issue_create::draft::issue_url;
use issues::{Issue, IssueId, Status, Update};
use schemars::JsonSchema;
use serde::Deserialize;
use store::Stored;
use validation::{Fault, Text};

use super::Context;

#[derive(Deserialize, JsonSchema)]
pub(super) struct ChangeStatus {
    status: Status,
    note: Option<Text<4000>>,
    /// Whether the public sees the note.
    #[serde(default)]
    public: bool,
}

pub(super) async fn change_status(
    context: Context,
    issue: Stored<Issue>,
    input: ChangeStatus,
) -> Planned {
    let update = Update::new(&issue, input.status, &context.key.id, context.now());
    let update = Update { note: input.note, is_note_public: input.public, ..update };
    let url = issue_url(&context.call, &issue.id);
    Ok(issues::update(issue, &update, &url, context.now()).yielding(Effects::default()))
}

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Duplicate {
    /// The id of the issue that stays.
    duplicate_of: IssueId,
}

/// Closes the issue, with a public note that names the other.
pub(super) async fn mark_duplicate(
    context: Context,
    mut issue: Stored<Issue>,
    input: Duplicate,
) -> Planned {
    let key = Issue::key_of(&input.duplicate_of);
    let original = context.store().get::<Issue>(&key).await?;
    let original = original
        .filter(|other| other.id != issue.id && !other.is_hidden && other.duplicate_of.is_none());
    let original = original.ok_or_else(|| {
        Fault::new("/duplicateOf", "must be another issue that is neither hidden nor a duplicate")
    })?;
    issue.record.duplicate_of = Some(original.id.clone());
    let note = format!("Duplicate of {}", original.id).parse().ok();
    let mut plan =
        change_status(context, issue, ChangeStatus { status: Status::Closed, note, public: true })
            .await?;
    // Or two issues could become duplicates of each other at once.
    plan.check(key, original.unchanged());
    Ok(plan)
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Forward {
    /// A name from the setting `peers`. It may be left out where only one is possible.
    peer: Option<Text<40>>,
}

pub(super) async fn forward(context: Context, issue: Stored<Issue>, input: Forward) -> Planned {
    let root = context.call.url("/open311");
    Ok(issues::forward(issue, input.peer.as_deref(), &root, &context.settings, context.now())?
        .yielding(Effects::default()))
}

pub(super) async fn hide(context: Context, issue: Stored<Issue>, _: NoInput) -> Planned {
    Ok(issues::hide(issue, true, context.now()).yielding(Effects::default()))
}

pub(super) async fn unhide(context: Context, issue: Stored<Issue>, _: NoInput) -> Planned {
    Ok(issues::hide(issue, false, context.now()).yielding(Effects::default()))
}

pub(super) async fn erase(context: Context, issue: Stored<Issue>, _: NoInput) -> Planned {
    Ok(issues::erase(issue, context.now()).yielding(Effects::default()))
}
