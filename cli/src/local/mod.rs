//! A stand-in for AWS on one machine: an embedded DynamoDB, a gateway and the functions.
//!
//! Tables and routes come from `template.yaml`, and each function gets the events that it would
//! get in the cloud, so whatever runs here also exercises the template.

mod engine;
mod functions;
mod gateway;
mod routes;
mod template;

use std::sync::Arc;

use anyhow::{Context, Result};
use serde_json::Value;
use tokio::net::TcpListener;
use validation::AllowedHosts;
use web::{App, Clock};

pub use engine::Engine;
use functions::Function;
use routes::Routes;
use template::Template;

/// The whole product, in this process.
#[derive(Clone)]
pub struct Local {
    pub app: App,
    pub engine: Engine,
    routes: Arc<Routes<Function>>,
}

impl Local {
    pub fn new(engine: Engine, allowed_hosts: AllowedHosts) -> Result<Self> {
        let app =
            App { store: engine.store(), public_url: None, allowed_hosts, clock: Clock::default() };
        let mut routes = Routes::default();
        for declared in Template::embedded()?.functions {
            let function = Function::new(&declared)?;
            declared.routes.into_iter().for_each(|route| routes.add(route, function.clone()));
        }
        Ok(Self { app, engine, routes: Arc::new(routes) })
    }

    /// Serves HTTP until the listener fails.
    pub async fn serve(self, listener: TcpListener) -> Result<()> {
        gateway::serve(self, listener).await
    }

    /// Runs an event through the function that it is for, and returns that function's name and reply.
    pub async fn replay(&self, event: Value) -> Result<(&str, Value)> {
        let request =
            event["requestContext"]["http"]["method"].as_str().zip(event["rawPath"].as_str());
        let (method, path) =
            request.context("this is not an HTTP API event in payload format 2.0")?;
        let (_, function) = self
            .routes
            .find(method, path)
            .with_context(|| format!("no route for {method} {path}"))?;
        Ok((&function.name, function.invoke(&self.app, event).await?))
    }
}
