//! `GET services` and `GET services/{code}`

use axum::http::StatusCode;
use issues::{Choice, Datatype, GENERAL, ServiceDefinition};
use open311::Format;
use open311::georeport::{self, reply};
use schemars::JsonSchema;
use serde::Serialize;
use web::{Call, Operation, Path, Problem, Reply};

#[derive(Serialize, JsonSchema)]
struct Listed<'a> {
    service_code: &'a str,
    service_name: &'a str,
    description: Option<&'a str>,
    metadata: bool,
    #[serde(rename = "type")]
    kind: &'static str,
    keywords: Option<String>,
    group: Option<&'a str>,
}

pub(super) async fn list(call: Call) -> Result<Reply, Problem> {
    let mut services = ServiceDefinition::list(call.store()).await?;
    if let Some(tag) = call.query_params()?.get("locale") {
        services
            .iter_mut()
            .for_each(|service| *service = service.translated(&tag.replace('_', "-")));
    }
    let listed = services.iter().map(|service| Listed {
        service_code: &service.service_code,
        service_name: &service.service_name,
        description: service.description.as_deref(),
        metadata: !service.attributes.is_empty(),
        kind: if service.is_blackbox() { "blackbox" } else { "realtime" },
        keywords: service.listed_keywords(),
        group: service.group.as_deref(),
    });
    Ok(reply(&call, StatusCode::OK, "services", &listed.collect::<Vec<_>>()))
}

#[derive(Serialize, JsonSchema)]
struct Definition<'a> {
    service_code: &'a str,
    attributes: Vec<Question<'a>>,
}

#[derive(Serialize, JsonSchema)]
struct Question<'a> {
    variable: bool,
    code: &'a str,
    datatype: Datatype,
    required: bool,
    datatype_description: Option<&'a str>,
    order: i32,
    description: Option<&'a str>,
    values: &'a [Choice],
    /// Set where an app answers, and not a person.
    #[serde(skip_serializing_if = "Option::is_none")]
    automated: Option<&'a str>,
}

fn question((attribute, place): (&issues::Question, i32)) -> Question<'_> {
    Question {
        variable: attribute.variable.unwrap_or(true),
        code: &attribute.code,
        datatype: attribute.datatype,
        required: attribute.required,
        datatype_description: attribute.datatype_description.as_deref(),
        order: attribute.order.unwrap_or(place),
        description: attribute.description.as_deref(),
        values: &attribute.values,
        automated: attribute.automated.as_deref(),
    }
}

pub(super) async fn define(call: Call, Path(segment): Path<String>) -> Result<Reply, Problem> {
    const UNKNOWN: Problem = Problem::NotFound("service");
    let code = Format::split(&segment).0.parse().map_err(|_| UNKNOWN)?;
    let stored = ServiceDefinition::find(call.store(), &code).await?;
    let definition = match &stored {
        Some(service) => Definition {
            service_code: &service.service_code,
            attributes: service.attributes.iter().zip(1..).map(question).collect(),
        },
        // Issues from the draft API use this code even if the provider has not defined it.
        None if code.is(GENERAL) => Definition { service_code: GENERAL, attributes: Vec::new() },
        None => return Err(UNKNOWN),
    };
    Ok(reply(&call, StatusCode::OK, "service_definition", &definition))
}

pub(super) fn describe_list(operation: Operation) -> Operation {
    georeport::gives::<Vec<Listed>>(
        operation
            .does("List the services")
            .takes::<String>("locale", "A language tag, for names that have been translated."),
        200,
        "What can be reported.",
    )
}

pub(super) fn describe(operation: Operation) -> Operation {
    georeport::gives::<Definition>(
        operation.does("Fetch a service's questions").example("code", "pothole"),
        200,
        "Its definition.",
    )
}
