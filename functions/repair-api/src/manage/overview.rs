use hypermedia::{Attention, Overview};
use repairs::{Figures, Settings};
use tallies::{Chart, Period};
use web::Problem;

use super::Context;
use super::hazards::Hazards;
use super::repairs::Repairs;
use super::work_orders::WorkOrders;

pub(crate) struct Summary;

impl Overview for Summary {
    type Settings = Settings;

    async fn attention(context: &Context) -> Result<Vec<Attention>, Problem> {
        let visits = context.attention::<WorkOrders>("Today’s visits", &[("visitsOf", "*")]);
        if !context.key.covers("*") {
            let overdue =
                context.attention::<WorkOrders>("Orders past their target", &[("overdue", "true")]);
            let (visits, overdue) = tokio::try_join!(visits, overdue)?;
            return Ok(vec![visits, overdue.urgent()]);
        }
        let (emergencies, deadlines, visits, triage, overdue) = tokio::try_join!(
            context.attention::<Repairs>("Open emergencies", &[("emergency", "true")]),
            context.attention::<Hazards>("Legal deadlines within 5 days", &[("dueSoon", "true")]),
            visits,
            context.attention::<Repairs>("Without a work order", &[("status", "triage")]),
            context.attention::<Repairs>("Past their target", &[("overdue", "true")]),
        )?;
        Ok(vec![emergencies.urgent(), deadlines.urgent(), visits, triage, overdue])
    }

    async fn charts(context: &Context, weeks: u8) -> Result<(Vec<Chart>, bool), Problem> {
        if !context.key.covers("*") {
            return Ok((Vec::new(), true));
        }
        let period = Period::read::<Figures>(
            context.store(),
            weeks,
            context.now(),
            &context.settings.time_zone,
        )
        .await?;
        Ok((Figures::charts(&period), period.is_complete))
    }
}
