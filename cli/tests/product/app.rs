use std::sync::{Mutex, Once};
use std::time::{Duration, SystemTime};

use civicline::{Engine, Local};
use jiff::{SignedDuration, Timestamp};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::TestRunner;
use serde_json::Value;
use store::{ApiKey, Role, Service, Settings, Store};
use tokio::net::TcpListener;
use validation::{AllowedHosts, Code};
use web::Router;

use crate::cloud::{Cloud, OPERATOR};
use crate::request::Caller;

/// Noon on a Wednesday, 10 June 2026, so that no test depends on the day or the hour that it runs.
const START: Timestamp = Timestamp::constant(1_781_092_800, 0);

/// A server with a store of its own that holds the demo data.
pub(crate) struct TestApp {
    pub(crate) local: Local,
    pub(crate) url: String,
    pub(crate) cloud: Cloud,
}

/// So every test also checks the template's permissions.
impl Drop for TestApp {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            assert_eq!(self.cloud.state().denied, [], "the template does not allow these");
        }
    }
}

impl TestApp {
    pub(crate) async fn new() -> Self {
        Self::on(Engine::in_memory().await.unwrap()).await
    }

    pub(crate) async fn on(engine: Engine) -> Self {
        let local = Local::new(engine.clone(), AllowedHosts::default()).unwrap();
        set_clock(&local, START);
        local.add_demo().await.unwrap();
        Self::without_demo(engine).await
    }

    pub(crate) async fn without_demo(engine: Engine) -> Self {
        capture_logs();
        let hosts = AllowedHosts::new(["127.0.0.1"]);
        let cloud = Cloud::new(&engine).await;
        cloud.copy_to_moto().await;
        let local = Local::reaching(engine, hosts, |function| {
            cloud.resources(function.unwrap_or(OPERATOR))
        })
        .unwrap()
        // So that a slow machine fails no test. Those about deadlines set their own.
        .with_timeout(Duration::from_mins(10));
        set_clock(&local, START + SignedDuration::from_mins(1));
        Self { url: serve(local.clone()).await, local, cloud }
    }

    pub(crate) fn dynamodb(&self) -> aws_sdk_dynamodb::Client {
        aws_sdk_dynamodb::Client::from_conf(self.cloud.config(OPERATOR).build())
    }

    pub(crate) fn store(&self) -> &Store {
        &self.local.app.store
    }

    pub(crate) fn now(&self) -> Timestamp {
        self.local.app.clock.now()
    }

    /// The time so many hours from now, as JSON has it.
    pub(crate) fn in_hours(&self, hours: i64) -> String {
        format!("{:.0}", self.now() + SignedDuration::from_hours(hours))
    }

    pub(crate) fn advance(&self, by: &str) {
        self.local.app.clock.advance(by.parse().unwrap());
    }

    /// Moves the clock to a minute's first second, so that a test's requests share one rate window.
    pub(crate) fn start_minute(&self) {
        self.advance(&format!("{}s", 60 - self.now().as_second() % 60));
    }

    pub(crate) fn anyone(&self) -> Caller {
        Caller::new(&self.url, None)
    }

    pub(crate) fn client(&self, service: Service) -> Caller {
        Caller::new(&self.url, Some(&format!("demo-{service}-client")))
    }

    pub(crate) fn staff(&self, service: Service) -> Caller {
        Caller::new(&self.url, Some(&format!("demo-{service}-staff")))
    }

    pub(crate) async fn key(
        &self,
        service: Service,
        role: Role,
        change: impl FnOnce(&mut ApiKey),
    ) -> Caller {
        let secret = ApiKey::secret();
        let mut key = ApiKey::new(&secret, service, role, "test", self.now());
        change(&mut key);
        self.store().put(&key).await.unwrap();
        Caller::new(&self.url, Some(&secret))
    }

    pub(crate) async fn scoped(&self, service: Service, role: Role, scope: &str) -> Caller {
        self.key(service, role, |key| key.scope = scope.split(',').map(Code::known).collect()).await
    }

    pub(crate) async fn set<S: Settings>(&self, patch: Value) {
        self.store().commit(|| self.store().patch_settings::<S>(&patch)).await.unwrap();
    }

    /// Every item of a service's table but its audit trail, to show that something was or was not stored.
    pub(crate) async fn items(&self, service: Service) -> Vec<Value> {
        let scan = self.dynamodb().scan().table_name(format!("civicline-{service}"));
        let items = scan.into_paginator().items().send().try_collect().await.unwrap();
        let mut items: Vec<Value> = serde_dynamo::from_items(items).unwrap();
        items.retain(|item| !item["pk"].as_str().unwrap().starts_with("audit#"));
        for data in items.iter_mut().filter_map(|item| item.get_mut("data")) {
            *data = serde_json::from_str(data.as_str().unwrap()).unwrap();
        }
        items.iter_mut().for_each(Value::sort_all_objects);
        items
    }

    /// Changes stored items behind the product's back.
    pub(crate) async fn overwrite(&self, service: Service, item: &Value) {
        let put = self.dynamodb().put_item().table_name(format!("civicline-{service}"));
        let item = with(item.clone(), serde_json::json!({"data": item["data"].to_string()}));
        put.set_item(Some(serde_dynamo::to_item(item).unwrap())).send().await.unwrap();
    }

    /// Gives a service's table the items that the first release stored in it.
    pub(crate) async fn store_format_1(&self, service: Service) {
        let table = format!("civicline-{service}");
        let lines =
            include_str!("stored/format-1.jsonl").lines().map(|it| it.parse::<Value>().unwrap());
        let items = lines.filter(|line| line["item"]["table"] == *table).map(|mut line| {
            let item = line["item"]["item"].take();
            (["pk", "sk"].map(|name| item[name]["S"].as_str().unwrap().to_owned()).into(), item)
        });
        self.cloud.engine.restore(&table, &Default::default(), &items.collect()).await;
    }

    /// Makes every call to a service's table fail.
    pub(crate) async fn break_table(&self, service: Service) {
        let delete = self.dynamodb().delete_table();
        delete.table_name(format!("civicline-{service}")).send().await.unwrap();
    }

    /// Invokes a function with little time left, and returns the status and body of its reply.
    pub(crate) async fn hurry(
        &self,
        router: Router,
        event: &str,
        left: Duration,
    ) -> (Value, Value) {
        let mut context = lambda_runtime::Context::default();
        context.deadline = (SystemTime::UNIX_EPOCH.elapsed().unwrap() + left).as_millis() as u64;
        let event = web::Event::new(serde_json::from_str(event).unwrap(), context);
        let reply =
            serde_json::to_value(web::invoke(&self.local.app, &router, event).await.unwrap())
                .unwrap();
        let body = serde_json::from_str(reply["body"].as_str().unwrap()).unwrap_or_default();
        (reply["statusCode"].clone(), body)
    }
}

pub(crate) fn set_clock(local: &Local, time: Timestamp) {
    local.app.clock.advance(time.duration_since(local.app.clock.now()));
}

/// Starts a server, and returns its URL.
pub(crate) async fn serve(local: Local) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(local.serve(listener));
    url
}

static LOGS: Mutex<Vec<u8>> = Mutex::new(Vec::new());

fn capture_logs() {
    struct Capture;
    impl std::io::Write for Capture {
        fn write(&mut self, line: &[u8]) -> std::io::Result<usize> {
            LOGS.lock().unwrap().write(line)
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    static ONCE: Once = Once::new();
    ONCE.call_once(|| web::init_logs(|| Capture));
}

/// What all tests have logged so far.
pub(crate) fn logs() -> String {
    String::from_utf8(LOGS.lock().unwrap().clone()).unwrap()
}

/// The same values on every run.
pub(crate) fn samples<S: Strategy>(strategy: S, count: usize) -> Vec<S::Value> {
    let mut runner = TestRunner::deterministic();
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

/// `base` with `patch` merged into it; null removes a field.
pub(crate) fn with(mut base: Value, patch: Value) -> Value {
    json_patch::merge(&mut base, &patch);
    base
}

/// One field of each item of a list.
pub(crate) fn each(list: &Value, pointer: &str) -> Vec<Value> {
    list.as_array()
        .into_iter()
        .flatten()
        .map(|item| item.pointer(pointer).cloned().unwrap_or_default())
        .collect()
}
