//! The districts, which only an import changes.

use hypermedia::{Found, Listed, NoFilter, Operations, Resource, Window};
use issues::{Configuration, District};
use store::Page;
use web::Problem;

use super::Context;

pub(super) struct Districts;

pub(super) fn resource() -> Operations<Districts> {
    Operations::none()
}

impl Resource for Districts {
    const PATH: &str = "districts";
    const NAME: &str = "district";
    const TITLE: &str = "Districts";
    type Settings = Configuration;
    type Record = District;
    type View = District;

    fn id(district: &District) -> String {
        district.code.to_string()
    }

    fn view(_: &Context, district: &District) -> District {
        district.clone()
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        context.find(id, District::key_of).await
    }

    fn is_in_scope(_: &Context, _: &District) -> bool {
        true
    }
}

impl Listed for Districts {
    const SUMMARY: &[&str] = &["code", "name"];
    type Filter = NoFilter;

    async fn list(
        context: &Context,
        _: NoFilter,
        window: &Window,
    ) -> Result<Page<District>, Problem> {
        window.read(context.store(), District::all(), |_| true).await
    }
}
