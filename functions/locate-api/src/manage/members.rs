use hypermedia::{
    Effects, Found, Level, Listed, NoFilter, Operations, Planned, Resource, Saved, Window,
};
use locate::{MemberProfile, Settings};
use store::{Guard, Page, Plan, Record, Stored};
use validation::Fault;
use web::{Problem, escape};

use super::Context;
use super::pushes::Pushes;
use super::tickets::Tickets;

pub(super) struct Members;

pub(super) fn resource() -> Operations<Members> {
    Operations::none().edit(Some("code"), save).delete(delete)
}

impl Resource for Members {
    const PATH: &str = "members";
    const NAME: &str = "member";
    const TITLE: &str = "Members";
    /// Whoever sets a member's destination decides who gets its tickets.
    const WRITERS: Level = Level::Administrator;
    type Settings = Settings;
    type Record = MemberProfile;
    type View = MemberProfile;

    fn id(member: &MemberProfile) -> String {
        member.code.to_string()
    }

    fn view(_: &Context, member: &MemberProfile) -> MemberProfile {
        member.redacted()
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        context.find(id, MemberProfile::key_of).await
    }

    fn is_in_scope(context: &Context, member: &MemberProfile) -> bool {
        context.key.covers(&member.code)
    }

    fn links(context: &Context, member: &MemberProfile) -> Vec<(&'static str, String)> {
        let lists = [
            ("tickets", context.collection::<Tickets>()),
            ("pushes", context.collection::<Pushes>()),
        ];
        lists
            .map(|(relation, url)| (relation, format!("{url}?member={}", escape(&member.code))))
            .into()
    }
}

impl Listed for Members {
    const SUMMARY: &[&str] = &["code", "name", "phone", "ticketEmail"];
    type Filter = NoFilter;

    async fn list(
        context: &Context,
        _: NoFilter,
        window: &Window,
    ) -> Result<Page<MemberProfile>, Problem> {
        window
            .read(context.store(), MemberProfile::all(), |it| Self::is_in_scope(context, it))
            .await
    }
}

async fn save(
    context: Context,
    held: Option<Stored<MemberProfile>>,
    member: MemberProfile,
) -> Planned<Saved<MemberProfile>> {
    if let Some(Err(rule)) =
        member.webhook_url.as_ref().map(|url| context.call.app.allowed_hosts.check(url))
    {
        return Err(Fault::new("/webhookUrl", rule).into());
    }
    let (member, mut plan) = (member.in_place_of(held.as_deref())?, Plan::new());
    plan.put(&member, Guard::of(held.as_ref()));
    Ok(plan.yielding(Saved::new(member, held.is_none())))
}

async fn delete(_: Context, held: Stored<MemberProfile>) -> Planned {
    let mut plan = Plan::<Effects>::default();
    plan.delete(held.key(), held.unchanged());
    Ok(plan)
}
