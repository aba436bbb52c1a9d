use hypermedia::{Found, Listed, NoFilter, Operations, Planned, Resource, Window};
use issues::{Configuration, ServiceDefinition, ServiceType};
use store::{Page, Plan, Record, Rejection, Stored};
use web::Problem;

use super::Context;

pub(super) struct Services;

pub(super) fn resource() -> Operations<Services> {
    Operations::checked_data("service_code", ServiceDefinition::check).delete(delete)
}

async fn delete(context: Context, service: Stored<ServiceDefinition>) -> Planned {
    if service.is_sole_cover(context.store()).await? {
        let why = "deleting this private service would publish its earlier reports: retire it with the keyword inactive";
        return Err(Rejection::Conflict(why.to_owned()).into());
    }
    let mut plan = Plan::default();
    plan.delete(service.key(), service.unchanged());
    Ok(plan)
}

impl Resource for Services {
    const PATH: &str = "services";
    const NAME: &str = "service";
    const TITLE: &str = "Services";
    type Settings = Configuration;
    type Record = ServiceDefinition;
    type View = ServiceDefinition;

    fn id(service: &ServiceDefinition) -> String {
        service.service_code.to_string()
    }

    fn view(_: &Context, service: &ServiceDefinition) -> ServiceDefinition {
        service.clone()
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        context.find(id, ServiceType::key_of).await
    }

    fn is_in_scope(_: &Context, _: &ServiceDefinition) -> bool {
        true
    }
}

impl Listed for Services {
    const SUMMARY: &[&str] = &["service_code", "service_name", "group", "target_days"];
    type Filter = NoFilter;

    async fn list(
        context: &Context,
        _: NoFilter,
        window: &Window,
    ) -> Result<Page<ServiceDefinition>, Problem> {
        window.read(context.store(), ServiceType::all(), |_| true).await
    }
}
