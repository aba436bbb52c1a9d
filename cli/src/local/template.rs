//! The parts of the SAM template that the local stack acts on.

use std::collections::BTreeMap;
use std::time::Duration;

use anyhow::{Context, Result};
use jiff::SignedDuration;
use serde::Deserialize;
use serde_norway::{Value, from_value};

use super::routes::Route;

pub(crate) struct Template {
    pub(crate) tables: Vec<Table>,
    pub(super) functions: Vec<Function>,
}

pub(crate) struct Table {
    /// The table's name without the stack's prefix.
    pub(crate) suffix: String,
    /// CloudFormation uses the same property names as DynamoDB's `CreateTable`.
    pub(crate) properties: Value,
}

impl Table {
    /// The name of each index, with those of its partition key and sort key.
    pub(super) fn indexes(&self) -> Vec<[String; 3]> {
        let indexes = self.properties["GlobalSecondaryIndexes"].as_sequence().into_iter().flatten();
        let names = |index: &Value| {
            let key = |at: usize| &index["KeySchema"][at]["AttributeName"];
            [&index["IndexName"], key(0), key(1)]
                .map(|it| it.as_str().unwrap_or_default().to_owned())
        };
        indexes.map(names).collect()
    }
}

pub(super) struct Function {
    pub(super) binary: String,
    pub(super) timeout: Duration,
    pub(super) routes: Vec<Route>,
    pub(super) mappings: Vec<Mapping>,
    pub(super) schedule: Option<Duration>,
}

/// An event source mapping, which feeds a table's stream to a function.
pub(super) struct Mapping {
    pub(super) table: String,
    pub(super) batch_size: usize,
    pub(super) filter: serde_json::Value,
}

/// A template resource. A function's events have the same shape, so they use this type too.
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

type Resources = BTreeMap<String, Resource>;

fn of_kind<'a>(
    resources: &'a Resources,
    kind: &'a str,
) -> impl Iterator<Item = (&'a String, &'a Resource)> {
    resources.iter().filter(move |(_, resource)| resource.kind == kind)
}

impl Template {
    pub(crate) fn embedded() -> Result<Self> {
        let document: Value = serde_norway::from_str(include_str!("../../template.yaml"))?;
        let all: Resources = from_value(document["Resources"].clone())?;
        let tables = of_kind(&all, "AWS::DynamoDB::Table").map(|(_, resource)| table(resource));
        let functions = of_kind(&all, "AWS::Serverless::Function").map(|(name, resource)| {
            function(name, resource, &all, &document["Globals"]["Function"]).context(name.clone())
        });
        Ok(Self {
            tables: tables.collect::<Result<_>>()?,
            functions: functions.collect::<Result<_>>()?,
        })
    }
}

fn table(Resource { properties, .. }: &Resource) -> Result<Table> {
    let suffix =
        properties["TableName"].as_str().and_then(|name| name.strip_prefix("${AWS::StackName}-"));
    Ok(Table {
        suffix: suffix.context("a table is named after its stack")?.to_owned(),
        properties: properties.clone(),
    })
}

fn function(name: &str, resource: &Resource, all: &Resources, globals: &Value) -> Result<Function> {
    let timeout = resource.properties["Timeout"].as_u64().or(globals["Timeout"].as_u64());
    let events: Resources =
        from_value::<Option<_>>(resource.properties["Events"].clone())?.unwrap_or_default();
    let routes = of_kind(&events, "HttpApi").map(|(_, event)| from_value(event.properties.clone()));
    let mappings =
        of_kind(all, "AWS::Lambda::EventSourceMapping").map(|(_, source)| &source.properties);
    let mappings = mappings.filter(|source| source["FunctionName"].as_str() == Some(name));
    Ok(Function {
        binary: from_value(resource.metadata["BuildProperties"]["Binary"].clone())?,
        timeout: Duration::from_secs(timeout.context("a function has a timeout")?),
        routes: routes.collect::<Result<_, _>>()?,
        mappings: mappings.map(|source| mapping(source, all)).collect::<Result<_>>()?,
        schedule: of_kind(&events, "Schedule")
            .next()
            .map(|(_, event)| rate(&event.properties))
            .transpose()?,
    })
}

fn mapping(source: &Value, all: &Resources) -> Result<Mapping> {
    let streamed =
        source["EventSourceArn"].as_str().and_then(|arn| all.get(arn.strip_suffix(".StreamArn")?));
    let pattern = source["FilterCriteria"]["Filters"][0]["Pattern"].as_str();
    Ok(Mapping {
        table: table(streamed.context("a mapping reads a table's stream")?)?.suffix,
        batch_size: from_value(source["BatchSize"].clone())?,
        filter: serde_json::from_str(pattern.unwrap_or("{}"))?,
    })
}

fn rate(event: &Value) -> Result<Duration> {
    let rate =
        event["Schedule"].as_str().and_then(|text| text.strip_prefix("rate(")?.strip_suffix(')'));
    Ok(rate.context("a schedule is a rate")?.parse::<SignedDuration>()?.try_into()?)
}
