use hypermedia::{Effects, Found, Listed, Operations, Planned, Resource, Window};
use issue_create::draft::issue_url;
use issues::{Issue, IssueId, Settings, Status, Update};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Page, Stored};
use validation::{Position, Stamp, Text, WebUrl};
use web::Problem;

use super::Context;

pub(super) struct Issues;

pub(super) fn resource() -> Operations<Issues> {
    Operations::none().action("change-status", "Change status", |_, _| true, change_status)
}

/// A reported problem, with what is private about it.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct View {
    id: IssueId,
    summary: Option<Text<200>>,
    description: Option<Text<4000>>,
    tags: Vec<Text<100>>,
    display_name: Option<Text<100>>,
    position: Option<Position>,
    callback: Option<WebUrl>,
    status: Status,
    status_notes: Option<Text<4000>>,
    created_at: Stamp,
    updated_at: Stamp,
}

impl Resource for Issues {
    const PATH: &str = "issues";
    const NAME: &str = "issue";
    const TITLE: &str = "Issues";
    type Settings = Settings;
    type Record = Issue;
    type View = View;

    fn id(issue: &Issue) -> String {
        issue.id.to_string()
    }

    fn view(_: &Context, issue: &Issue) -> View {
        let Issue { id, report, status, status_notes, created_at, updated_at } = issue.clone();
        View {
            id,
            summary: report.summary,
            description: report.description,
            tags: report.tags.to_vec(),
            display_name: report.display_name,
            position: report.position,
            callback: report.callback,
            status,
            status_notes,
            created_at: Stamp(created_at),
            updated_at: Stamp(updated_at),
        }
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        context.find(id, Issue::key_of).await
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Filter {
    status: Option<Status>,
}

impl Listed for Issues {
    const SUMMARY: &[&str] = &["id", "summary", "status", "createdAt"];
    type Filter = Filter;

    async fn list(
        context: &Context,
        filter: Filter,
        window: &Window,
    ) -> Result<Page<Issue>, Problem> {
        window.read(context.store(), Issue::newest(filter.status), |_| true).await
    }
}

#[derive(Deserialize, JsonSchema)]
struct ChangeStatus {
    status: Status,
    note: Option<Text<4000>>,
    /// Whether the public sees the note.
    #[serde(default)]
    public: bool,
}

async fn change_status(context: Context, issue: Stored<Issue>, input: ChangeStatus) -> Planned {
    let update = Update::new(&issue, input.status, &context.key.id, context.now());
    let update = Update { note: input.note, is_note_public: input.public, ..update };
    let url = issue_url(&context.call, &issue.id);
    Ok(issues::update(issue, &update, &url, context.now()).yielding(Effects::default()))
}
