//! What is possible with a resource in its present state, in JSON Hyper-Schema.

use axum::http::{StatusCode, header};
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;
use web::Reply;

use crate::representation::JSON;

#[derive(Serialize, JsonSchema)]
pub(crate) struct Options {
    title: String,
    properties: Value,
    required: Value,
    /// For a collection, the schema of its items' summaries.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) items: Option<Value>,
    links: Vec<Interaction>,
    #[serde(skip)]
    pub(crate) href: String,
    #[serde(skip)]
    allow: Vec<&'static str>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Interaction {
    pub(crate) rel: &'static str,
    pub(crate) title: &'static str,
    pub(crate) href: String,
    pub(crate) method: &'static str,
    pub(crate) media_type: &'static str,
    pub(crate) schema: Value,
}

impl Interaction {
    /// An interaction that takes no input.
    pub(crate) fn new(
        rel: &'static str,
        title: &'static str,
        method: &'static str,
        href: &str,
    ) -> Self {
        let schema = web::schema::accepted::<crate::NoInput>();
        Self { rel, title, href: href.to_owned(), method, media_type: "application/json", schema }
    }

    pub(crate) fn taking(self, schema: Value) -> Self {
        Self { schema, ..self }
    }
}

impl Options {
    /// Options that offer no interactions yet. `schema` describes the resource's fields.
    pub(crate) fn at(href: String, title: &str, schema: &Value) -> Self {
        let properties =
            schema.get("properties").cloned().unwrap_or(Value::Object(Default::default()));
        let required = schema.get("required").cloned().unwrap_or(Value::Array(Vec::new()));
        Self {
            title: title.to_owned(),
            properties,
            required,
            items: None,
            links: Vec::new(),
            href,
            allow: vec!["OPTIONS"],
        }
    }

    /// Options that offer GET and HEAD.
    pub(crate) fn new(href: String, title: &str, schema: &Value) -> Self {
        let fetch = Interaction {
            media_type: "application/hal+json",
            ..Interaction::new("fetch", "Fetch", "GET", &href)
        };
        let mut options = Self::at(href, title, schema);
        options.offer(fetch);
        options.allow("HEAD");
        options
    }

    pub(crate) fn offer(&mut self, interaction: Interaction) {
        if interaction.href == self.href {
            self.allow(interaction.method);
        }
        self.links.push(interaction);
    }

    pub(crate) fn allow(&mut self, method: &'static str) {
        if let Err(place) = self.allow.binary_search(&method) {
            self.allow.insert(place, method);
        }
    }

    pub(crate) fn reply(&self) -> Reply {
        Reply::written(StatusCode::OK, JSON, serde_json::to_string(self))
            .header(header::ALLOW, self.allow.join(", "))
    }
}
