//! A request for every route, from `routes.txt`, and the tests that send them all.

mod access;
mod audit;
mod backup;
mod costs;
mod faults;
mod garbage;
mod logs;
mod permissions;
mod privacy;
pub(crate) mod set_up;
mod shape;
mod stored;

use serde_json::Value;
use store::Service;

use crate::app::TestApp;
use crate::cloud::Snapshot;
use crate::receiver::Receiver;
use crate::reference::Route;
use crate::request::{Caller, Request};

#[derive(Debug, Clone)]
struct Stop {
    service: Option<Service>,
    access: String,
    method: String,
    target: String,
    body: String,
}

impl Stop {
    fn path(&self) -> &str {
        self.target.split('?').next().unwrap()
    }

    fn is_for(&self, (method, template): &Route) -> bool {
        let mut segments = self.path().split('/');
        let fits = template
            .split('/')
            .all(|part| segments.next().is_some_and(|own| own == part || part.starts_with('{')));
        self.method == *method
            && fits
            && (segments.next().is_none() || template.ends_with("{source}"))
    }

    fn writes(&self) -> bool {
        let is_question =
            ["/nsopw", "/health", "/auth"].iter().any(|start| self.target.starts_with(start))
                || self.target == "/members";
        !matches!(&*self.method, "GET" | "OPTIONS") && !is_question
    }

    /// Such a request goes on working after it has committed, and leaves what it cannot do to the
    /// sweeper.
    fn starts_search(&self) -> bool {
        self.writes() && ["/data-requests", "/retention"].iter().any(|it| self.target.contains(it))
    }

    /// An import commits each row apart, and has tests of its own.
    fn is_import(&self) -> bool {
        self.writes() && self.target.ends_with("/imports")
    }

    fn by(&self, caller: &Caller) -> Request {
        self.once_by(caller).header("idempotency-key", "once")
    }

    fn once_by(&self, caller: &Caller) -> Request {
        let request = caller.request(&self.method, &self.target);
        match self.body.strip_suffix("&$photo") {
            Some(form) => request.multipart(
                &url::form_urlencoded::parse(form.as_bytes()).collect(),
                Some((
                    if self.service == Some(Service::Issues) { "media" } else { "photo" },
                    &crate::issues::photo(0),
                )),
            ),
            None => request.body(self.body.clone()),
        }
    }
}

/// A server with something of every kind in its store, to which it can go back.
struct Tour {
    app: TestApp,
    receiver: Receiver,
    stops: Vec<Stop>,
    start: Vec<Snapshot>,
}

impl Tour {
    async fn new() -> Self {
        let (app, receiver) = (TestApp::new().await, Receiver::start().await);
        let names = set_up::fill(&app, &receiver).await;
        let (mut service, mut stops) = (None, Vec::new());
        for line in include_str!("routes.txt")
            .lines()
            .filter(|line| !line.is_empty() && !line.starts_with('#'))
        {
            if line.starts_with('[') {
                service = Service::ALL.into_iter().find(|service| line.contains(service.name()));
                continue;
            }
            let line = names.iter().rev().fold(line.to_owned(), |line, (name, value)| {
                line.replace(&format!("${name}"), value)
            });
            let mut columns = line.split("  ").map(str::trim).filter(|column| !column.is_empty());
            let [access, method, target, body] =
                [(); 4].map(|()| columns.next().unwrap_or_default().to_owned());
            stops.push(Stop { service, access, method, target, body });
        }
        let mut start = Vec::new();
        for service in Service::ALL {
            start.push(without_readings(app.cloud.engine.snapshot(&table(service)).await));
        }
        Self { app, receiver, stops, start }
    }

    fn stops_of(&self, service: Service) -> impl Iterator<Item = &Stop> {
        self.stops.iter().filter(move |stop| stop.service == Some(service))
    }

    /// The requests that fetch a file from the album.
    fn photos(&self) -> impl Iterator<Item = &Stop> {
        self.stops.iter().filter(|it| {
            ["/media/", "/files/", "/photos/"].iter().any(|part| it.target.contains(part))
        })
    }

    /// The request, with a key only if it needs one.
    fn visit(&self, stop: &Stop) -> Request {
        stop.by(&stop
            .service
            .filter(|_| stop.access != "anyone")
            .map_or_else(|| self.app.anyone(), |service| self.app.staff(service)))
    }

    fn start(&self, service: Service) -> &Snapshot {
        &self.start[service as usize]
    }

    async fn stored(&self, service: Service) -> Snapshot {
        without_readings(self.app.cloud.engine.snapshot(&table(service)).await)
    }

    /// Puts a service's table back as it was, and returns what it held.
    async fn rewind(&self, service: Service) -> Snapshot {
        if !std::mem::take(&mut self.app.cloud.state().has_written) {
            return self.start(service).clone();
        }
        let present = self.app.cloud.engine.snapshot(&table(service)).await;
        self.app.cloud.engine.restore(&table(service), &present, self.start(service)).await;
        without_readings(present)
    }
}

/// A table less the audit entries that reading leaves, and the pointers to any entry.
fn without_readings(mut table: Snapshot) -> Snapshot {
    let is_change = |item: &Value| {
        data(item)["action"]
            .as_str()
            .is_some_and(|it| !["read", "list", "export", "backup", "restore"].contains(&it))
    };
    table.retain(|(pk, _), item| !pk.starts_with("audit#") || is_change(item));
    table
}

fn table(service: Service) -> String {
    format!("civicline-{service}")
}

fn data(item: &Value) -> Value {
    item["data"]["S"].as_str().map_or(Value::Null, |text| text.parse().unwrap())
}
