use hypermedia::{Effects, Found, Listed, NoInput, Operations, Planned, Resource, Window};
use locate::{MemberCode, Push, PushStatus, Settings, Ticket, TicketNumber};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Page, Stored};
use validation::{Stamp, Text};
use web::Problem;

use super::Context;
use super::tickets::Tickets;

pub(super) struct Pushes;

pub(super) fn resource() -> Operations<Pushes> {
    Operations::none().action("resend", "Send again now", |_, _| true, resend).changing(&[
        "status",
        "reason",
        "attempts",
        "nextAttemptAt",
    ])
}

/// One sending of a ticket to one member.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct View {
    id: String,
    ticket: TicketNumber,
    member: MemberCode,
    day: String,
    /// Its number among the member's pushes of that day.
    sequence: u32,
    #[schemars(extend("x-role" = "badge", "x-tones" = {"true": "stop"}))]
    emergency: bool,
    #[schemars(extend("x-role" = "status", "x-tones" = {"delivered": "go", "failed": "stop", "unaddressed": "warn"}))]
    status: PushStatus,
    reason: Option<String>,
    created_at: Stamp,
    attempts: u32,
    next_attempt_at: Option<Stamp>,
}

impl Resource for Pushes {
    const PATH: &str = "pushes";
    const NAME: &str = "push";
    const TITLE: &str = "Tickets sent to members";
    type Settings = Settings;
    type Record = Push;
    type View = View;

    fn id(push: &Push) -> String {
        push.id.clone()
    }

    fn view(_: &Context, push: &Push) -> View {
        let push = push.clone();
        View {
            id: push.id,
            ticket: push.ticket,
            member: push.member,
            day: push.day.to_string(),
            sequence: push.sequence,
            emergency: push.is_emergency,
            status: push.status,
            reason: push.reason,
            created_at: Stamp(push.created_at),
            attempts: push.attempts,
            next_attempt_at: push.due_at.map(Stamp),
        }
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        context.find(id, |id: &Text<64>| Push::key_of(id)).await
    }

    fn is_in_scope(context: &Context, push: &Push) -> bool {
        context.key.covers(&push.member)
    }

    fn links(context: &Context, push: &Push) -> Vec<(&'static str, String)> {
        vec![("about", context.link::<Tickets>(&push.ticket))]
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Filter {
    /// Only the latest push of this ticket to each of its members.
    ticket: Option<TicketNumber>,
    member: Option<MemberCode>,
    received: Option<bool>,
}

impl Listed for Pushes {
    const SUMMARY: &[&str] = &["ticket", "member", "emergency", "status", "reason", "createdAt"];
    type Filter = Filter;

    async fn list(
        context: &Context,
        filter: Filter,
        window: &Window,
    ) -> Result<Page<Push>, Problem> {
        use PushStatus::*;
        let (store, mut statuses) =
            (context.store(), vec![Waiting, Delivered, Failed, Unaddressed]);
        statuses
            .retain(|status| filter.received.is_none_or(|wanted| wanted == (*status == Delivered)));
        let keep = |push: &Push| {
            let is_to_member = filter.member.as_ref().is_none_or(|code| *code == push.member);
            Self::is_in_scope(context, push) && is_to_member && statuses.contains(&push.status)
        };
        match (&filter.ticket, &filter.member) {
            (Some(number), _) => {
                let keys = Ticket::load(store, number)
                    .await?
                    .map(|it| Push::latest_keys(&it))
                    .unwrap_or_default();
                let pushes =
                    store.get_each::<Push>(&keys).await?.into_iter().filter(|push| keep(push));
                Ok(window.slice(pushes.collect(), |push| push.member.canonical()))
            }
            (None, Some(code)) => {
                window.read(store, Push::to_member(code, None).reversed(), keep).await
            }
            (None, None) => window.read(store, Push::all(&statuses), keep).await,
        }
    }
}

async fn resend(context: Context, push: Stored<Push>, _: NoInput) -> Planned {
    Ok(push.changed(|push| push.resend(context.now())).yielding(Effects::default()))
}
