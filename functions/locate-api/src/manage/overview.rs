use std::collections::BTreeMap;

use hypermedia::{Attention, Overview};
use locate::{Deadlines, MemberProfile, Settings};
use tallies::{Chart, Period};
use web::Problem;

use super::Context;
use super::pushes::Pushes;
use super::tickets::Tickets;

pub(crate) struct Summary;

impl Overview for Summary {
    type Settings = Settings;

    async fn attention(context: &Context) -> Result<Vec<Attention>, Problem> {
        let (overdue, due, held, unreceived) = tokio::try_join!(
            context.attention::<Tickets>("Overdue", &[("overdue", "true")]),
            context.attention::<Tickets>("Due within 24 hours", &[("dueSoon", "true")]),
            context.attention::<Tickets>("On hold", &[("held", "true"), ("live", "true")]),
            context.attention::<Pushes>("Not received by a member", &[("received", "false")]),
        )?;
        Ok(vec![overdue.urgent(), due, held.urgent(), unreceived])
    }

    async fn charts(context: &Context, weeks: u8) -> Result<(Vec<Chart>, bool), Problem> {
        let store = context.store();
        let period =
            Period::read::<Deadlines>(store, weeks, context.now(), &context.settings.time_zone)
                .await?;
        let members = store.all::<MemberProfile>(MemberProfile::all()).await?;
        let names: BTreeMap<_, _> =
            members.iter().map(|it| (it.code.canonical(), &it.name)).collect();
        let name = |code: &str| {
            let name =
                names.get(code).map_or_else(|| code.to_owned(), |name| format!("{name} ({code})"));
            context.key.covers(code).then_some(name)
        };
        Ok((Deadlines::charts(&period, name), period.is_complete))
    }
}
