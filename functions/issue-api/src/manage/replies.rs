use hypermedia::{Found, Listed, NoFilter, Operations, Resource, Window};
use issues::{Configuration, SavedReply};
use store::Page;
use web::Problem;

use super::Context;

pub(super) struct Replies;

pub(super) fn resource() -> Operations<Replies> {
    Operations::reference_data("code")
}

impl Resource for Replies {
    const PATH: &str = "replies";
    const NAME: &str = "reply";
    const TITLE: &str = "Saved replies";
    type Settings = Configuration;
    type Record = SavedReply;
    type View = SavedReply;

    fn id(reply: &SavedReply) -> String {
        reply.code.to_string()
    }

    fn view(_: &Context, reply: &SavedReply) -> SavedReply {
        reply.clone()
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        context.find(id, SavedReply::key_of).await
    }

    fn is_in_scope(_: &Context, _: &SavedReply) -> bool {
        true
    }
}

impl Listed for Replies {
    const SUMMARY: &[&str] = &["code", "title", "status"];
    type Filter = NoFilter;

    async fn list(
        context: &Context,
        _: NoFilter,
        window: &Window,
    ) -> Result<Page<SavedReply>, Problem> {
        window.read(context.store(), SavedReply::all(), |_| true).await
    }
}
