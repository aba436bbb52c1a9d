use hypermedia::{Found, Listed, Operations, Resource, Window};
use locate::{Entry, FullEntry, MemberCode, Party, Reference, Settings};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::Page;
use validation::{Stamp, Text};
use web::Problem;

use super::Context;
use super::tickets::Tickets;
use crate::history::ExtrasView;

pub(super) struct Responses;

pub(super) fn resource() -> Operations<Responses> {
    Operations::none()
}

/// One entry of a ticket's history.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct View {
    at: Stamp,
    #[schemars(extend("x-role" = "status"))]
    action: String,
    /// A member's own response has one. One that the service wrote may have many.
    #[schemars(title = "For")]
    parties: Vec<Party>,
    #[schemars(extend("x-role" = "badge", "x-tones" = {"true": "stop"}))]
    late: bool,
    /// The id of the key or person, or `system` or `import`.
    by: String,
    #[schemars(extend("x-role" = "text"))]
    comment: Option<String>,
    session: Option<String>,
    references: Vec<Reference>,
    located_wkt: Option<String>,
    geo_json: Option<String>,
    #[serde(flatten)]
    extras: ExtrasView,
}

impl Resource for Responses {
    const PATH: &str = "tickets/{parent}/responses";
    const NAME: &str = "response";
    const TITLE: &str = "Responses";
    const HAS_TRAIL: bool = false;
    type Settings = Settings;
    type Record = FullEntry;
    type View = View;

    fn id(entry: &FullEntry) -> String {
        entry.id.clone()
    }

    fn view(context: &Context, entry: &FullEntry) -> View {
        View {
            at: Stamp(entry.at),
            action: entry.action.to_string(),
            parties: entry.seen_by(&context.key).cloned().collect(),
            late: entry.is_late,
            by: entry.by.clone(),
            comment: entry.comment.clone(),
            session: entry.session.clone(),
            references: entry.references.clone(),
            located_wkt: entry.wkt.as_deref().map(str::to_owned),
            geo_json: entry.geo_json.as_deref().map(str::to_owned),
            extras: ExtrasView::of(&context.call, entry),
        }
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        let number = context.parent_id::<Tickets, _>()?;
        context.find(id, |id: &Text<64>| Entry::key_of(&number, id)).await
    }

    async fn enter(context: &Context) -> Result<(), Problem> {
        context.parent_item::<Tickets>().await.map(drop)
    }

    fn is_in_scope(context: &Context, entry: &FullEntry) -> bool {
        // An entry about a ticket that has not arrived yet has no parties, so only a key for every
        // member sees it.
        context.key.covers("*") || entry.seen_by(&context.key).next().is_some()
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Filter {
    member: Option<MemberCode>,
}

impl Listed for Responses {
    const SUMMARY: &[&str] = &["at", "action", "parties", "late", "comment"];
    type Filter = Filter;

    async fn list(
        context: &Context,
        filter: Filter,
        window: &Window,
    ) -> Result<Page<FullEntry>, Problem> {
        let is_sought = |party: &Party| filter.member.as_ref() == Some(&party.member);
        let range = Entry::of(&context.parent_id::<Tickets, _>()?);
        window
            .read(context.store(), range, |entry: &FullEntry| match filter.member {
                Some(_) => entry.seen_by(&context.key).any(is_sought),
                None => Self::is_in_scope(context, entry),
            })
            .await
    }
}
