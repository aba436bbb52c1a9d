//! The filters of the list of issues.

use hypermedia::{Listed, Window};
use issues::{Case, ServiceCode, Status, TeamCode, Worklist};
use schemars::JsonSchema;
use serde::Deserialize;
use store::Page;
use validation::{Fault, Text};
use web::Problem;

use super::Context;
use super::issues::Issues;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct Filter {
    /// Words that must all be there.
    #[schemars(title = "Search")]
    q: Option<Text<200>>,
    status: Option<Status>,
    #[schemars(title = "Service", extend("x-options" = "services"))]
    service_code: Option<ServiceCode>,
    #[schemars(extend("x-options" = "teams"))]
    team: Option<TeamCode>,
    #[schemars(title = "Not public")]
    hidden: Option<bool>,
    held: Option<bool>,
    #[serde(default)]
    mine: bool,
    #[serde(default)]
    my_teams: bool,
    #[serde(default)]
    unassigned: bool,
    #[serde(default)]
    overdue: bool,
    #[serde(default)]
    flagged: bool,
}

impl Filter {
    /// The teams that the list is limited to, by the filters or by the caller's scope.
    fn teams(&self, context: &Context) -> Option<Vec<TeamCode>> {
        let key = &context.key;
        let mut own: Vec<_> = key.scope.iter().filter(|it| !it.is("*")).cloned().collect();
        if own.is_empty() {
            own.extend(context.settings.teams.keys().cloned());
        }
        let allowed = (self.my_teams || !key.covers("*")).then_some(own);
        let Some(team) = &self.team else { return allowed };
        Some(Vec::from_iter(allowed.is_none_or(|it| it.contains(team)).then(|| team.clone())))
    }
}

impl Listed for Issues {
    const SUMMARY: &[&str] = &[
        "id",
        "summary",
        "address",
        "status",
        "detailedStatus",
        "overdue",
        "hidden",
        "visibility",
        "flags",
        "agency",
        "assignee",
        "createdAt",
        "expectedAt",
        "position",
    ];
    type Filter = Filter;

    async fn list(
        context: &Context,
        filter: Filter,
        window: &Window,
    ) -> Result<Page<Case>, Problem> {
        let mut list = Worklist::default();
        if let Some(words) = &filter.q {
            list.query.words(words).map_err(|rule| Fault::new("/q", rule))?;
        }
        list.teams = filter.teams(context);
        (list.query.status, list.query.services) =
            (filter.status, Vec::from_iter(filter.service_code));
        (list.is_hidden, list.is_held) = (filter.hidden, filter.held);
        (list.is_flagged, list.is_unassigned) = (filter.flagged, filter.unassigned);
        list.taken_by = filter.mine.then(|| context.actor().id.clone());
        list.overdue_at = filter.overdue.then(|| context.now());
        let (range, size) = window.place(list.range(context.store()).await?);
        Ok(list.page(context.store(), range, size).await?)
    }
}
