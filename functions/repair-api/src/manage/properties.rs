use hypermedia::{Found, Listed, Operations, Resource, Window};
use repairs::{Needed, Property, Reference, Settings};
use schemars::JsonSchema;
use serde::Deserialize;
use store::{Page, Stored};
use validation::Postcode;
use web::{Problem, escape};

use super::Context;
use super::alerts::Alerts;
use super::hazards::Hazards;
use super::reference_data::deletion;
use super::repairs::Repairs;

pub(super) struct Properties;

pub(super) fn resource() -> Operations<Properties> {
    Operations::reference_data("propertyReference").delete(
        |context, home: Stored<Property>| async move {
            Needed::Home(&home.property_reference).refuse(context.store()).await?;
            Ok(deletion(&home))
        },
    )
}

impl Resource for Properties {
    const PATH: &str = "properties";
    const NAME: &str = "property";
    const TITLE: &str = "Properties";
    type Settings = Settings;
    type Record = Property;
    type View = Property;

    fn id(property: &Property) -> String {
        property.property_reference.to_string()
    }

    fn view(_: &Context, property: &Property) -> Property {
        property.clone()
    }

    async fn enter(context: &Context) -> Result<(), Problem> {
        context.require_full_scope()
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        let Ok(reference) = id.parse() else { return Ok(None) };
        Ok(Property::find(context.store(), &reference).await?)
    }

    fn links(context: &Context, property: &Property) -> Vec<(&'static str, String)> {
        let reference = escape(&property.property_reference);
        let at_home = |list: String| format!("{list}?propertyReference={reference}");
        vec![
            ("repairs", at_home(context.collection::<Repairs>())),
            ("hazards", at_home(context.collection::<Hazards>())),
            ("alerts", context.inside(&property.property_reference).collection::<Alerts>()),
        ]
    }
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Filter {
    postcode: Option<Postcode>,
    reference: Option<Reference>,
}

impl Listed for Properties {
    const SUMMARY: &[&str] = &["propertyReference", "address", "postcode", "maintainable"];
    type Filter = Filter;

    async fn list(
        context: &Context,
        filter: Filter,
        window: &Window,
    ) -> Result<Page<Property>, Problem> {
        if let Some(reference) = &filter.reference {
            let home = Property::find(context.store(), reference).await?;
            return Ok(window.slice(Vec::from_iter(home), Self::id));
        }
        let range = filter.postcode.as_ref().map_or_else(Property::all, Property::at);
        window.read(context.store(), range, |_| true).await
    }
}
