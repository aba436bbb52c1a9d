use hypermedia::{Attention, Overview};
use issues::{Configuration, Figures};
use messages::Language;
use tallies::{Chart, Period};
use web::Problem;

use super::Context;
use super::issues::Issues;

pub(crate) struct Summary;

impl Overview for Summary {
    type Settings = Configuration;

    async fn attention(context: &Context) -> Result<Vec<Attention>, Problem> {
        let list = |title, filter| async move {
            context.attention::<Issues>(title, &[(filter, "true")]).await
        };
        let first = async {
            match context.key.covers("*") {
                true => list("Unassigned", "unassigned").await,
                false => {
                    context.attention::<Issues>("Open for my teams", &[("status", "Open")]).await
                }
            }
        };
        let (first, overdue, flagged, held, mine) = tokio::try_join!(
            first,
            list("Overdue", "overdue"),
            list("Flagged by residents", "flagged"),
            list("Held for review", "held"),
            list("Mine", "mine"),
        )?;
        Ok(vec![first, overdue.urgent(), flagged, held, mine])
    }

    async fn charts(context: &Context, weeks: u8) -> Result<(Vec<Chart>, bool), Problem> {
        let (store, settings) = (context.store(), &context.settings);
        let period =
            Period::read::<Figures>(store, weeks, context.now(), &settings.time_zone).await?;
        let charts =
            Figures::charts(store, &period, settings, Some(&context.key), Language::english());
        Ok((charts.await?, period.is_complete))
    }
}
