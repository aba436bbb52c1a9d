use std::time::{Duration, SystemTime};

use anyhow::{Result, anyhow, bail};
use lambda_runtime::{Context, LambdaEvent};
use photos::Album;
use serde::de::DeserializeOwned;
use serde_json::{Value, to_value};
use store::Store;
use web::{App, Router};

use super::{Local, template};

/// One of the template's functions, linked into this process.
#[derive(Clone)]
pub(super) struct Function {
    pub(super) name: String,
    timeout: Duration,
    store: Store,
    code: Code,
}

#[derive(Clone)]
enum Code {
    Http(Router),
    StreamWorker,
    Sweeper,
}

impl Function {
    pub(super) fn new(
        declared: &template::Function,
        (store, album): (Store, Album),
    ) -> Result<Self> {
        let code = match declared.binary.as_str() {
            "single-response" => Code::Http(single_response::router_with(album)),
            "batch-response" => Code::Http(batch_response::router()),
            "locate-api" => Code::Http(locate_api::router_with(album)),
            "issue-create" => Code::Http(issue_create::router(album)),
            "issue-api" => Code::Http(issue_api::router(album)),
            "repair-create" => Code::Http(repair_create::router()),
            "repair-api" => Code::Http(repair_api::router_with(album)),
            "offender-search" => Code::Http(offender_search::router()),
            "registry-api" => Code::Http(registry_api::router()),
            "site" => Code::Http(site::router()),
            "stream-worker" => Code::StreamWorker,
            "sweeper" => Code::Sweeper,
            other => bail!("the template has a function {other} that the command does not link"),
        };
        Ok(Self { name: declared.binary.clone(), timeout: declared.timeout, store, code })
    }

    pub(super) fn router(&self) -> Option<&Router> {
        if let Code::Http(router) = &self.code { Some(router) } else { None }
    }

    /// Takes and returns JSON, as Lambda's runtime API does.
    pub(super) async fn invoke(&self, local: &Local, event: Value) -> Result<Value> {
        let app = App { store: self.store.clone(), ..local.app.clone() };
        let timeout = local.timeout.unwrap_or(self.timeout);
        let reply = tokio::time::timeout(timeout, self.run(local, &app, event, timeout)).await;
        reply.map_err(|_| anyhow!("{} timed out", self.name))?
    }

    async fn run(
        &self,
        local: &Local,
        app: &App,
        event: Value,
        timeout: Duration,
    ) -> Result<Value> {
        let failed = |error| anyhow!("{} failed: {error}", self.name);
        Ok(match &self.code {
            Code::Http(router) => {
                let router = local.site.as_ref().filter(|_| self.name == "site").unwrap_or(router);
                to_value(web::invoke(app, router, with_context(event, timeout)?).await?)
            }
            Code::StreamWorker => to_value(
                stream_worker::handle_with(app, &local.post(), with_context(event, timeout)?)
                    .await
                    .map_err(failed)?,
            ),
            Code::Sweeper => to_value(
                sweeper::handle_with(app, &local.post(), with_context(event, timeout)?)
                    .await
                    .map_err(failed)?,
            ),
        }?)
    }
}

fn with_context<T: DeserializeOwned>(payload: Value, timeout: Duration) -> Result<LambdaEvent<T>> {
    let mut context = Context::default();
    context.request_id = store::uuid();
    context.deadline = (SystemTime::UNIX_EPOCH.elapsed()? + timeout).as_millis().try_into()?;
    Ok(LambdaEvent::new(serde_json::from_value(payload)?, context))
}
