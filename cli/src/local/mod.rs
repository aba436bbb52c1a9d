//! A stand-in for AWS on one machine: an embedded DynamoDB, a gateway and the functions.
//!
//! Tables, routes and triggers come from `template.yaml`, and each function gets the events that
//! it would get in the cloud, so whatever runs here also exercises the template.

mod background;
mod engine;
mod functions;
mod gateway;
mod loader;
mod routes;
mod stream;
mod template;
mod tray;

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use anyhow::{Context, Result};
use mailer::{Post, Tray};
use photos::Album;
use serde_json::Value;
use store::{Service, Store};
use tokio::net::TcpListener;
use tokio::sync::Mutex;
use validation::AllowedHosts;
use web::{App, Clock, Router};

pub use engine::Engine;
use functions::Function;
use routes::Routes;
use stream::Stream;
pub(crate) use template::Template;

/// The whole product, in this process.
#[derive(Clone)]
pub struct Local {
    pub app: App,
    pub engine: Engine,
    wiring: Arc<Wiring>,
    /// If set, this overrides every function's own timeout.
    timeout: Option<Duration>,
    /// In place of the site's own router, which takes its sign-in from the environment.
    site: Option<Router>,
    /// Holds the emails and texts that would have been sent.
    tray: Tray,
    post: Post,
    /// The URL at which it is first served, for the links in notices.
    root: Arc<OnceLock<String>>,
}

/// The routes, streams and schedule that trigger the functions.
struct Wiring {
    routes: Routes<Function>,
    stream_worker: Function,
    streams: Mutex<Vec<Stream>>,
    sweeper: Function,
    schedule: Duration,
}

impl Wiring {
    fn new(
        template: Template,
        engine: &Engine,
        reach: impl Fn(Option<&str>) -> (Store, Album),
    ) -> Result<Self> {
        let (mut routes, mut streams, mut stream_worker, mut scheduled) =
            (Routes::default(), Vec::new(), None, None);
        for declared in template.functions {
            let function = Function::new(&declared, reach(Some(&declared.binary)))?;
            declared.routes.into_iter().for_each(|route| routes.add(route, function.clone()));
            for mapping in declared.mappings {
                streams.push(Stream::open(
                    &engine.database,
                    &engine::table_name(&mapping.table),
                    mapping,
                )?);
                stream_worker = Some(function.clone());
            }
            scheduled = declared.schedule.map(|every| (function, every)).or(scheduled);
        }
        let stream_worker = stream_worker.context("no function reads the streams")?;
        let (sweeper, schedule) = scheduled.context("no function has a schedule")?;
        Ok(Self { routes, stream_worker, streams: Mutex::new(streams), sweeper, schedule })
    }
}

impl Local {
    pub fn new(engine: Engine, allowed_hosts: AllowedHosts) -> Result<Self> {
        let shared = (engine.store(), engine.album.clone());
        Self::reaching(engine, allowed_hosts, |_| shared.clone())
    }

    /// Like `new`, but calls `reach` with each function's name to get its own store and album, as
    /// each function has its own role in AWS. `reach(None)` gives the store for `app`.
    pub fn reaching(
        engine: Engine,
        allowed_hosts: AllowedHosts,
        reach: impl Fn(Option<&str>) -> (Store, Album),
    ) -> Result<Self> {
        let (store, services) = (reach(None).0, Service::ALL.into());
        let app = App { store, public_url: None, allowed_hosts, services, clock: Clock::default() };
        let wiring = Arc::new(Wiring::new(Template::embedded()?, &engine, reach)?);
        let tray = Tray::default();
        let post = tray::post(&tray);
        post.senders.clone().install();
        Ok(Self {
            app,
            wiring,
            engine,
            timeout: None,
            site: None,
            tray,
            post,
            root: Arc::default(),
        })
    }

    pub fn with_timeout(self, timeout: Duration) -> Self {
        Self { timeout: Some(timeout), ..self }
    }

    pub fn with_sign_in(self, sign_in: site::SignIn) -> Self {
        Self { site: Some(site::router_with(sign_in)), ..self }
    }

    /// Changes how notices are sent. It is public only for tests, and may change in any release.
    #[doc(hidden)]
    pub fn with_post(mut self, change: impl FnOnce(&mut Post)) -> Self {
        change(&mut self.post);
        self
    }

    fn post(&self) -> Post {
        let root = self.app.public_url.as_ref().or(self.root.get());
        Post { root: root.unwrap_or(&self.post.root).clone(), ..self.post.clone() }
    }

    /// Serves HTTP until the listener fails.
    pub async fn serve(self, listener: TcpListener) -> Result<()> {
        let address = listener.local_addr()?;
        self.root.get_or_init(|| format!("http://{address}"));
        gateway::serve(self, listener).await
    }

    /// The key of each of the template's routes, and the router behind it.
    pub fn routes(&self) -> impl Iterator<Item = (String, &Router)> {
        self.wiring
            .routes
            .all()
            .filter_map(|(route, function)| Some((route.key(), function.router()?)))
    }

    /// The key of the route that the gateway takes for a request.
    pub fn route_for(&self, method: &str, path: &str) -> Option<String> {
        self.wiring.routes.find(method, path).map(|(route, _)| route.key())
    }

    /// Runs an event through the function that it is for, and returns that function's name and reply.
    pub async fn replay(&self, event: Value) -> Result<(&str, Value)> {
        let function = if event["Records"].is_array() {
            &self.wiring.stream_worker
        } else if event["detail-type"] == "Scheduled Event" {
            &self.wiring.sweeper
        } else {
            let request =
                event["requestContext"]["http"]["method"].as_str().zip(event["rawPath"].as_str());
            let (method, path) =
                request.context("this is not an HTTP API (2.0), stream or schedule event")?;
            &self
                .wiring
                .routes
                .find(method, path)
                .with_context(|| format!("no route for {method} {path}"))?
                .1
        };
        Ok((&function.name, function.invoke(self, event).await?))
    }
}
