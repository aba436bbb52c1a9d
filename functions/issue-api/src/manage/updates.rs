use hypermedia::{Found, Listed, NoFilter, Operations, Resource, Window};
use issues::{Settings, Status, Update};
use schemars::JsonSchema;
use serde::Serialize;
use store::Page;
use validation::{Stamp, Text, WebUrl};
use web::Problem;

use super::Context;
use super::issues::Issues;

pub(super) struct Updates;

pub(super) fn resource() -> Operations<Updates> {
    Operations::none()
}

/// One step in an issue's history.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct View {
    at: Stamp,
    status: Status,
    note: Option<Text<4000>>,
    public: bool,
    media_url: Option<WebUrl>,
    /// The id of the key, or the peer.
    by: String,
}

impl Resource for Updates {
    const PATH: &str = "issues/{parent}/updates";
    const NAME: &str = "update";
    const TITLE: &str = "Updates";
    type Settings = Settings;
    type Record = Update;
    type View = View;

    fn id(update: &Update) -> String {
        update.id.to_string()
    }

    fn view(_: &Context, update: &Update) -> View {
        let Update { at, status, note, is_note_public, media_url, by, .. } = update.clone();
        View { at: Stamp(at), status, note, public: is_note_public, media_url, by }
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        let issue = context.parent_id::<Issues, _>()?;
        context.find(id, |id| Update::key_of(&issue, id)).await
    }
}

impl Listed for Updates {
    const SUMMARY: &[&str] = &["at", "status", "note", "public"];
    type Filter = NoFilter;

    async fn list(
        context: &Context,
        _: NoFilter,
        window: &Window,
    ) -> Result<Page<Update>, Problem> {
        let history = context.parent_item::<Issues>().await?.history(context.store()).await?;
        Ok(window.slice(history, |update| format!("{:.6} {}", update.at, update.id)))
    }
}
