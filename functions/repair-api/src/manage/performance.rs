use hypermedia::{Found, Operations, Period, Resource};
use repairs::{Performance, Settings};
use schemars::JsonSchema;
use serde::Serialize;
use store::Stored;
use validation::Stamp;
use web::Problem;

use super::Context;

pub(super) struct WithinTarget;

pub(super) fn resource() -> Operations<WithinTarget> {
    Operations::none().search::<Period>()
}

/// The repairs that were completed in a period, and those that were still open at its end.
#[derive(Clone, Serialize, JsonSchema)]
pub(super) struct Report {
    from: Stamp,
    to: Stamp,
    /// Priorities I and E.
    emergency: Performance,
    other: Performance,
}

impl Resource for WithinTarget {
    const PATH: &str = "within-target";
    const NAME: &str = "within-target";
    const TITLE: &str = "Repairs completed within target";
    const HAS_TRAIL: bool = false;
    type Settings = Settings;
    type Record = Report;
    type View = Report;

    fn id(_: &Report) -> String {
        String::new()
    }

    fn view(_: &Context, report: &Report) -> Report {
        report.clone()
    }

    async fn enter(context: &Context) -> Result<(), Problem> {
        context.require_full_scope()
    }

    async fn load(context: &Context, _: &str) -> Found<Self> {
        let (from, to) = Period::of(&context.call, &context.settings.time_zone)?;
        let [emergency, other] =
            Performance::between(context.store(), from, to, context.now()).await?;
        Ok(Some(Stored::derived(Report { from: Stamp(from), to: Stamp(to), emergency, other })))
    }
}
