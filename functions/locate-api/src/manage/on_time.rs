use hypermedia::{Found, Operations, Period, Resource};
use locate::{OnTimeRate, Settings};
use schemars::JsonSchema;
use serde::Serialize;
use store::Stored;
use validation::Stamp;

use super::Context;

pub(super) struct OnTime;

pub(super) fn resource() -> Operations<OnTime> {
    Operations::none().search::<Period>()
}

/// How often each member gave its final answer by a ticket's deadline.
#[derive(Clone, Serialize, JsonSchema)]
pub(super) struct Report {
    from: Stamp,
    to: Stamp,
    members: Vec<OnTimeRate>,
}

impl Resource for OnTime {
    const PATH: &str = "on-time-rates";
    const NAME: &str = "on-time-rates";
    const TITLE: &str = "On-time rates";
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

    async fn load(context: &Context, _: &str) -> Found<Self> {
        let (from, to) = Period::of(&context.call, &context.settings.time_zone)?;
        let members = locate::on_time_rates(context.store(), from, to).await?;
        Ok(Some(Stored::derived(Report { from: Stamp(from), to: Stamp(to), members })))
    }
}
