use hypermedia::{Attention, Overview};
use registry::{Outcome, Settings, Status};
use tallies::{Chart, Shape};
use web::Problem;

use crate::Context;
use crate::jurisdictions::Jurisdictions;

pub(crate) struct Summary;

impl Overview for Summary {
    type Settings = Settings;
    const IS_TALLIED: bool = false;

    async fn attention(context: &Context) -> Result<Vec<Attention>, Problem> {
        let (incomplete, offline) = tokio::try_join!(
            context.attention::<Jurisdictions>("Data may be incomplete", &[("incomplete", "true")]),
            context.attention::<Jurisdictions>("Offline", &[("offline", "true")]),
        )?;
        Ok(vec![incomplete.urgent(), offline.urgent()])
    }

    async fn charts(context: &Context, _: u8) -> Result<(Vec<Chart>, bool), Problem> {
        let ids = Vec::from_iter(
            context.settings.jurisdictions.keys().filter(|id| context.key.covers(id)),
        );
        let statuses = Status::load_each(context.store(), ids.clone()).await?;
        let row = |(id, status): (_, store::Stored<Status>)| {
            let outcome = match status.last_import.map(|import| import.outcome) {
                None => "never imported",
                Some(Outcome::Succeeded) => "succeeded",
                Some(Outcome::Failed) => "failed",
                Some(_) => "unfinished",
            };
            (format!("{id}: {outcome}"), status.record)
        };
        let rows: Vec<_> = ids.into_iter().zip(statuses).map(row).collect();
        let hours =
            |at: Option<_>| Some(context.now().duration_since(at?).as_secs_f64().max(0.0) / 3600.0);
        let chart =
            Chart::new("imports", "The latest import of each jurisdiction", Shape::Bars, "Outcome")
                .listing("Hours since it began", &rows, |it| {
                    hours(it.last_import.map(|import| import.started_at))
                })
                .listing("Hours since a success", &rows, |it| hours(it.last_success))
                .drawn()
                .listing("Hours allowed", &rows, |it| {
                    it.max_age_hours.map(|hours| hours.get().into())
                });
        Ok((vec![chart], true))
    }
}
