//! The teams, for staff who may not see the settings in which they are kept.

use hypermedia::{Found, Listed, NoFilter, Operations, Resource, Window};
use issues::{Configuration, TeamCode};
use schemars::JsonSchema;
use serde::Serialize;
use store::{Page, Stored};
use validation::Text;
use web::Problem;

use super::Context;
use super::issues::Issues;

/// A team. An administrator changes it in the settings.
#[derive(Clone, Serialize, JsonSchema)]
pub(super) struct View {
    code: TeamCode,
    name: Text<200>,
}

fn all(context: &Context) -> impl Iterator<Item = Stored<View>> {
    let teams = context.settings.teams.iter();
    teams.map(|(code, team)| Stored::derived(View { code: code.clone(), name: team.name.clone() }))
}

pub(super) struct Teams;

pub(super) fn resource() -> Operations<Teams> {
    Operations::none()
}

impl Resource for Teams {
    const PATH: &str = "teams";
    const NAME: &str = "team";
    const TITLE: &str = "Teams";
    type Settings = Configuration;
    type Record = View;
    type View = View;

    fn id(team: &View) -> String {
        team.code.to_string()
    }

    fn view(_: &Context, team: &View) -> View {
        team.clone()
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        Ok(all(context).find(|team| team.code.is(id)))
    }

    fn links(context: &Context, team: &View) -> Vec<(&'static str, String)> {
        let query = web::Params::default().with("team", &team.code).with("status", "Open");
        vec![("open-issues", query.on(&context.collection::<Issues>()))]
    }

    fn is_in_scope(_: &Context, _: &View) -> bool {
        true
    }
}

impl Listed for Teams {
    const SUMMARY: &[&str] = &["code", "name"];
    type Filter = NoFilter;

    async fn list(context: &Context, _: NoFilter, window: &Window) -> Result<Page<View>, Problem> {
        Ok(window.slice(all(context).collect(), Self::id))
    }
}
