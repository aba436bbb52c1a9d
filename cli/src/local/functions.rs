use std::time::{Duration, SystemTime};

use anyhow::{Result, bail};
use axum::Router;
use lambda_runtime::{Context, LambdaEvent};
use serde_json::Value;
use web::App;

use super::template;

/// One of the template's functions, linked into this process.
#[derive(Clone)]
pub(super) struct Function {
    pub(super) name: String,
    timeout: Duration,
    router: Router,
}

impl Function {
    pub(super) fn new(declared: &template::Function) -> Result<Self> {
        let router = match declared.binary.as_str() {
            "single-response" => single_response::router(),
            "batch-response" => batch_response::router(),
            "locate-api" => locate_api::router(),
            "issue-create" => issue_create::router(),
            "issue-api" => issue_api::router(),
            "repair-create" => repair_create::router(),
            "repair-api" => repair_api::router(),
            "offender-search" => offender_search::router(),
            "registry-api" => registry_api::router(),
            other => bail!("the template has a function {other} that the command does not link"),
        };
        Ok(Self { name: declared.binary.clone(), timeout: declared.timeout, router })
    }

    /// Takes and returns JSON, as Lambda's runtime API does.
    pub(super) async fn invoke(&self, app: &App, event: Value) -> Result<Value> {
        let mut context = Context::default();
        context.request_id = store::uuid();
        context.deadline =
            (SystemTime::UNIX_EPOCH.elapsed()? + self.timeout).as_millis().try_into()?;
        let event = LambdaEvent::new(serde_json::from_value(event)?, context);
        Ok(serde_json::to_value(web::invoke(app, &self.router, event).await?)?)
    }
}
