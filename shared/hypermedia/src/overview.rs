//! A service's `overview`: what needs attention now, and the charts of its latest weeks.

use std::marker::PhantomData;

use futures_util::future::FutureExt;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Guard, Plan, Settings, Stored};
use tallies::{Chart, Period};
use validation::{Fault, Rule, Text};
use web::{Params, Problem};

use crate::export::Export;
use crate::{Context, Found, Level, Listed, NoInput, Operations, Planned, Resource, Window};

/// What a service shows on its overview. Both parts must keep to the caller's scope.
pub trait Overview: Send + Sync + 'static {
    type Settings: Settings;
    /// Whether its charts are made of tallies.
    const IS_TALLIED: bool = true;

    fn attention(
        context: &Context<Self::Settings>,
    ) -> impl Future<Output = Result<Vec<Attention>, Problem>> + Send;

    /// The charts, and whether every record has been counted.
    fn charts(
        context: &Context<Self::Settings>,
        weeks: u8,
    ) -> impl Future<Output = Result<(Vec<Chart>, bool), Problem>> + Send;
}

/// A list, and how long it is.
#[derive(Clone, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Attention {
    title: &'static str,
    href: String,
    /// Null while the list is being made. It is at most 200.
    count: Option<usize>,
    /// Whether the list may have more.
    is_more: bool,
    /// Whether anything on it is a reason to worry.
    is_urgent: bool,
}

impl Attention {
    pub fn urgent(self) -> Self {
        Self { is_urgent: true, ..self }
    }
}

impl<S: Settings> Context<S> {
    /// Counts the first page of a filtered list, so the count always agrees with its link.
    pub async fn attention<R: Listed<Settings = S>>(
        &self,
        title: &'static str,
        query: &[(&str, &str)],
    ) -> Result<Attention, Problem> {
        let params =
            query.iter().fold(Params::default(), |params, (name, value)| params.with(name, value));
        let (count, is_more) = match R::list(self, params.read().exact()?, &Window::largest()).await
        {
            Ok(page) => {
                let shown = page.entries.iter().filter(|(_, it)| R::is_in_scope(self, it));
                (Some(shown.count()), page.next.is_some())
            }
            Err(Problem::Conflict(_)) => (None, false),
            Err(problem) => return Err(problem),
        };
        Ok(Attention {
            title,
            href: params.on(&self.collection::<R>()),
            count,
            is_more,
            is_urgent: false,
        })
    }
}

#[derive(Deserialize, JsonSchema)]
struct Query {
    /// Up to this one. 12 unless given.
    #[schemars(range(min = 1, max = Period::MAX_WEEKS))]
    weeks: Option<u8>,
    /// The chart to export as CSV. The first, unless given.
    chart: Option<Text<40>>,
}

impl Query {
    fn of<S: Settings>(context: &Context<S>) -> Result<(u8, Option<Text<40>>), Problem> {
        let Self { weeks, chart } = context.call.query_params()?.read().exact()?;
        match weeks.unwrap_or(Period::USUAL_WEEKS) {
            weeks @ 1..=Period::MAX_WEEKS => Ok((weeks, chart)),
            _ => Err(Fault::new("/weeks", Rule::Range(1, Period::MAX_WEEKS.into())).into()),
        }
    }
}

/// What needs attention now, and how the latest weeks have gone.
#[derive(Clone, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct View {
    attention: Vec<Attention>,
    /// Null if the charts are not of a period.
    weeks: Option<u8>,
    /// False while older records are still being counted. Charts also trail a change by up to a minute.
    is_complete: bool,
    charts: Vec<Chart>,
}

pub(crate) struct Overviews<O>(PhantomData<O>);

pub(crate) fn resource<O: Overview>() -> Operations<Overviews<O>> {
    let export = Export {
        media_type: "text/csv",
        file_name: "figures.csv",
        write: |cx| csv::<O>(cx).boxed(),
    };
    let operations =
        Operations { item_export: Some(export), ..Operations::none() }.search::<Query>();
    if O::IS_TALLIED {
        operations
            .action("recount", "Count everything again", |_, _| true, recount)
            .changing(&["isComplete"])
    } else {
        operations
    }
}

async fn csv<O: Overview>(context: &Context<O::Settings>) -> Result<String, Problem> {
    let (weeks, id) = Query::of(context)?;
    let (charts, _) = O::charts(context, weeks).await?;
    let chart = charts.iter().find(|chart| id.as_deref().is_none_or(|id| id == chart.id));
    chart.ok_or(Problem::NotFound("chart"))?.to_csv().map_err(Problem::failed)
}

async fn recount<S: Settings>(_: Context<S>, _: Stored<View>, _: NoInput) -> Planned {
    let mut plan = Plan::default();
    plan.delete(tallies::walk_key(S::SERVICE), Guard::None);
    Ok(plan)
}

impl<O: Overview> Resource for Overviews<O> {
    const PATH: &str = "overview";
    const NAME: &str = "overview";
    const TITLE: &str = "Overview";
    const WRITERS: Level = Level::Administrator;
    const HAS_TRAIL: bool = false;
    type Settings = O::Settings;
    type Record = View;
    type View = View;

    fn id(_: &View) -> String {
        String::new()
    }

    fn view(_: &Context<O::Settings>, view: &View) -> View {
        view.clone()
    }

    async fn load(context: &Context<O::Settings>, _: &str) -> Found<Self> {
        let (weeks, _) = Query::of(context)?;
        let (attention, (charts, is_complete)) =
            tokio::try_join!(O::attention(context), O::charts(context, weeks))?;
        let weeks = O::IS_TALLIED.then_some(weeks);
        Ok(Some(Stored::derived(View { attention, weeks, is_complete, charts })))
    }

    fn is_in_scope(_: &Context<O::Settings>, _: &View) -> bool {
        true
    }
}
