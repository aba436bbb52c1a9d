use hypermedia::{Found, Listed, NoFilter, Operations, Resource, Window};
use repairs::{Settings, SorCode};
use store::Page;
use web::Problem;

use super::Context;

pub(super) struct SorCodes;

pub(super) fn resource() -> Operations<SorCodes> {
    Operations::reference_data("sorCode")
}

impl Resource for SorCodes {
    const PATH: &str = "sor-codes";
    const NAME: &str = "sor-code";
    const TITLE: &str = "Schedule of rates";
    type Settings = Settings;
    type Record = SorCode;
    type View = SorCode;

    fn id(code: &SorCode) -> String {
        code.sor_code.to_string()
    }

    fn view(_: &Context, code: &SorCode) -> SorCode {
        code.clone()
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        context.find(id, SorCode::key_of).await
    }
}

impl Listed for SorCodes {
    const SUMMARY: &[&str] = &["sorCode", "description", "supplierReference"];
    type Filter = NoFilter;

    async fn list(
        context: &Context,
        _: NoFilter,
        window: &Window,
    ) -> Result<Page<SorCode>, Problem> {
        window.read(context.store(), SorCode::all(), |_| true).await
    }
}
