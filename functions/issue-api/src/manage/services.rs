use hypermedia::{Found, Listed, NoFilter, Operations, Resource, Window};
use issues::{ServiceType, Settings};
use store::Page;
use web::Problem;

use super::Context;

pub(super) struct Services;

pub(super) fn resource() -> Operations<Services> {
    Operations::checked_data("service_code", ServiceType::check)
}

impl Resource for Services {
    const PATH: &str = "services";
    const NAME: &str = "service";
    const TITLE: &str = "Services";
    type Settings = Settings;
    type Record = ServiceType;
    type View = ServiceType;

    fn id(service: &ServiceType) -> String {
        service.service_code.to_string()
    }

    fn view(_: &Context, service: &ServiceType) -> ServiceType {
        service.clone()
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        context.find(id, ServiceType::key_of).await
    }
}

impl Listed for Services {
    const SUMMARY: &[&str] = &["service_code", "service_name", "group"];
    type Filter = NoFilter;

    async fn list(
        context: &Context,
        _: NoFilter,
        window: &Window,
    ) -> Result<Page<ServiceType>, Problem> {
        window.read(context.store(), ServiceType::all(), |_| true).await
    }
}
