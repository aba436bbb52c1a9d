//! The parts of the SAM template that the local stack acts on.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Context, Result};
use serde::Deserialize;
use serde_norway::{Value, from_value};

use super::routes::Route;

pub(super) struct Template {
    pub(super) tables: Vec<Table>,
    pub(super) functions: Vec<Function>,
}

pub(super) struct Table {
    /// What follows the stack's name in the table's.
    pub(super) suffix: String,
    /// CloudFormation spells these as DynamoDB's `CreateTable` does.
    pub(super) properties: Value,
}

pub(super) struct Function {
    pub(super) binary: String,
    pub(super) timeout: Duration,
    pub(super) routes: Vec<Route>,
}

#[derive(Deserialize)]
#[serde(rename_all = "PascalCase")]
struct Resource {
    #[serde(rename = "Type")]
    kind: String,
    #[serde(default)]
    metadata: Value,
    #[serde(default)]
    properties: Value,
}

impl Template {
    pub(super) fn embedded() -> Result<Self> {
        let document: Value = serde_norway::from_str(include_str!("../../../template.yaml"))?;
        let mut template = Self { tables: Vec::new(), functions: Vec::new() };
        for (name, resource) in resources(&document["Resources"])? {
            match resource.kind.as_str() {
                "AWS::DynamoDB::Table" => template.tables.push(table(resource).context(name)?),
                "AWS::Serverless::Function" => {
                    template
                        .functions
                        .push(function(&resource, &document["Globals"]["Function"]).context(name)?);
                }
                _ => {}
            }
        }
        Ok(template)
    }
}

/// A function's events have the shape of resources too.
fn resources(map: &Value) -> Result<BTreeMap<String, Resource>> {
    Ok(from_value(map.clone())?)
}

fn table(Resource { properties, .. }: Resource) -> Result<Table> {
    let suffix =
        properties["TableName"].as_str().and_then(|name| name.strip_prefix("${AWS::StackName}-"));
    Ok(Table { suffix: suffix.context("a table is named after its stack")?.to_owned(), properties })
}

fn function(resource: &Resource, globals: &Value) -> Result<Function> {
    let timeout = resource.properties["Timeout"].as_u64().or(globals["Timeout"].as_u64());
    let events = resources(&resource.properties["Events"])?.into_values();
    let routes =
        events.filter(|event| event.kind == "HttpApi").map(|event| from_value(event.properties));
    Ok(Function {
        binary: from_value(resource.metadata["BuildProperties"]["Binary"].clone())?,
        timeout: Duration::from_secs(timeout.context("a function has a timeout")?),
        routes: routes.collect::<Result<_, _>>()?,
    })
}
