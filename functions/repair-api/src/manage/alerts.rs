use hypermedia::{Found, Listed, NoFilter, Operations, Planned, Resource, Saved, Window};
use repairs::{Alert, Reference, Settings};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Guard, Page, Plan, Stored};
use validation::{Code, Text};
use web::Problem;

use super::Context;
use super::properties::Properties;
use super::reference_data::deletion;

pub(super) struct Alerts;

pub(super) fn resource() -> Operations<Alerts> {
    Operations::none()
        .edit(Some("code"), save)
        .delete(|_, alert: Stored<Alert>| async move { Ok(deletion(&alert)) })
}

/// What visiting staff should know about a home. It is on job sheets, and never shown to tenants.
#[derive(Serialize, Deserialize, JsonSchema)]
pub(super) struct View {
    /// Such as DOG or VISIT-IN-PAIRS.
    code: Code<40>,
    note: Text<1000>,
}

fn home(context: &Context) -> Result<Reference, Problem> {
    context.parent_id::<Properties, _>()
}

impl Resource for Alerts {
    const PATH: &str = "properties/{parent}/alerts";
    const NAME: &str = "alert";
    const TITLE: &str = "Alerts";
    const IS_PRIVATE: bool = true;
    const IS_PART: bool = true;
    type Settings = Settings;
    type Record = Alert;
    type View = View;

    fn id(alert: &Alert) -> String {
        alert.code.to_string()
    }

    fn view(_: &Context, alert: &Alert) -> View {
        View { code: alert.code.clone(), note: alert.note.clone() }
    }

    async fn enter(context: &Context) -> Result<(), Problem> {
        context.require_full_scope()?;
        context.parent_item::<Properties>().await.map(drop)
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        let home = home(context)?;
        context.find(id, |code| Alert::key_of(&home, code)).await
    }
}

impl Listed for Alerts {
    const SUMMARY: &[&str] = &["code", "note"];
    type Filter = NoFilter;

    async fn list(context: &Context, _: NoFilter, window: &Window) -> Result<Page<Alert>, Problem> {
        window.read(context.store(), Alert::of(&home(context)?), |_| true).await
    }
}

async fn save(context: Context, held: Option<Stored<Alert>>, view: View) -> Planned<Saved<Alert>> {
    let (alert, mut plan) = (Alert::new(home(&context)?, view.code, view.note), Plan::new());
    plan.put(&alert, Guard::of(held.as_ref()));
    Ok(plan.yielding(Saved::new(alert, held.is_none())))
}
