//! Each check of `civicline doctor`, passing and failing.

use std::sync::{Arc, Mutex};

use axum::Router;
use axum::body::Bytes;
use axum::http::{HeaderMap, Method, StatusCode, Uri};
use civicline::Local;
use serde_json::json;
use tokio::net::TcpListener;

use super::aws::{Aws, serve};
use crate::command::Folder;
use crate::request::http;

/// Changes a request's target, headers and body, as a wayward gateway would.
type Meddling = fn(&mut String, &mut HeaderMap, &mut Bytes);

struct Patient {
    aws: Aws,
    local: Local,
    folder: Folder,
    url: String,
    meddling: Arc<Mutex<Meddling>>,
}

impl Patient {
    /// A stack whose functions are behind a proxy, with nothing stored.
    async fn new() -> Self {
        let (aws, listener) = (Aws::start().await, TcpListener::bind("127.0.0.1:0").await.unwrap());
        let local = Local::new(aws.engine.clone(), Default::default()).unwrap();
        let meddling = Arc::new(Mutex::<Meddling>::new(|_, _, _| {}));
        let shared = (listener.local_addr().unwrap(), meddling.clone(), http());
        tokio::spawn(local.clone().serve(listener));
        let proxy = move |method: Method, uri: Uri, mut headers: HeaderMap, mut body: Bytes| async move {
            let ((address, meddling, http), mut target) = (shared, uri.to_string());
            meddling.lock().unwrap()(&mut target, &mut headers, &mut body);
            if target == "/fail" {
                return (StatusCode::INTERNAL_SERVER_ERROR, Bytes::new());
            }
            headers.remove("content-length");
            let reply = http
                .request(method, format!("http://{address}{target}"))
                .headers(headers)
                .body(body)
                .send()
                .await
                .unwrap();
            let (status, text) = (reply.status(), reply.text().await.unwrap());
            let other =
                if target.ends_with("?other-stack") { "\"store\":\"x" } else { "\"store\":\"" };
            (status, text.replace("\"store\":\"", other).into())
        };
        local.sweep().await.unwrap();
        Self {
            url: serve(Router::new().fallback(proxy)).await,
            aws,
            local,
            folder: Folder::new(),
            meddling,
        }
    }

    fn examine(&self) -> Result<String, String> {
        self.aws.run(&self.folder, &format!("doctor --url {}", self.url))
    }

    #[track_caller]
    fn has(&self, line: &str) {
        let report = self.examine();
        assert_eq!(report.is_err(), line.starts_with("FAIL"), "{report:?}");
        let report = report.unwrap_or_else(|report| report);
        assert!(report.contains(line), "{line} is not in:\n{report}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_new_stack_is_told_what_it_needs_and_one_that_is_set_up_passes_unchanged() {
    let patient = Patient::new().await;
    let report = patient.examine().unwrap();
    for check in [
        "locate keys",
        "locate settings",
        "issues settings: set name, contactInfo, timeZone",
        "issues data",
        "repairs data: there are no properties or sor-codes or suppliers",
        "registry data",
    ] {
        assert!(report.contains(&format!("TODO  {check}")), "{report}");
    }
    patient.local.add_demo().await.unwrap();
    patient.has("FAIL  demo keys");
    for mut key in patient.local.app.store.api_keys().await.unwrap() {
        patient
            .aws
            .run(
                &patient.folder,
                &format!(
                    "keys create --role staff --name desk --scope * --service {}",
                    key.service
                ),
            )
            .unwrap();
        key.revoked_at = Some(key.created_at);
        patient.local.app.store.put(&key).await.unwrap();
    }
    patient.folder.write("zone.json", json!({"timeZone": "America/Chicago"}));
    patient.aws.run(&patient.folder, "settings locate zone.json").unwrap();

    let wire = crate::cloud::Wire::to(&patient.aws.engine.endpoint);
    let stored = async || {
        let mut tables = Vec::new();
        for table in ["keys", "rates", "locate", "issues", "repairs", "registry"] {
            tables.push(wire.snapshot(&format!("civicline-{table}")).await);
        }
        tables
    };
    let before = stored().await;
    patient.has("0 failed, 0 to do");
    assert_eq!(stored().await, before);

    let (store, georgia) = (&patient.local.app.store, "GA".parse().unwrap());
    store
        .commit(|| registry::begin_import(store, &georgia, 1, false, patient.local.app.clock.now()))
        .await
        .unwrap();
    patient.has("TODO  registry data: searches of GA");
}

#[tokio::test(flavor = "multi_thread")]
async fn each_fault_of_the_stack_and_its_store_is_found() {
    let patient = Patient::new().await;
    for (from, to, line) in [
        (
            "CREATE_COMPLETE",
            "UPDATE_ROLLBACK_COMPLETE",
            "FAIL  stack: it is UPDATE_ROLLBACK_COMPLETE",
        ),
        ("ops@alderbrook.example", "", "TODO  address for alarms"),
        ("ops@alderbrook.example", "ops@example.org", "TODO  address for alarms"),
        (
            "\"TableStatus\":\"ACTIVE\"",
            "\"TableStatus\":\"UPDATING\"",
            "FAIL  table civicline-keys: it is UPDATING",
        ),
        ("list3", "other", "FAIL  table civicline-locate: its index list3"),
        ("KEYS_ONLY", "NEW_IMAGE", "FAIL  stream of civicline-issues"),
        ("\"expires\"", "\"other\"", "FAIL  expiry in civicline-rates"),
        (
            "RecoveryStatus\":\"ENABLED",
            "RecoveryStatus\":\"DISABLED",
            "FAIL  backups of civicline-keys",
        ),
        (">Enabled<", ">Suspended<", "FAIL  photos: the bucket keeps no versions"),
        ("PhotoBucket", "Other", "FAIL  photos: the stack has no bucket"),
        ("\"Item\"", "\"Other\"", "FAIL  sweeper: it has not run"),
        ("hasSucceeded\\\":true", "hasSucceeded\\\":false", "FAIL  sweeper: its last run failed"),
        (">true<", ">false<", "FAIL  health: it serves"),
    ] {
        patient.aws.state.lock().unwrap().spoilt = Some((from, to));
        patient.has(line);
    }
    patient.aws.state.lock().unwrap().spoilt = None;
    for (operation, line) in
        [("GET /", "FAIL  stack: your credentials"), ("GET /album", "FAIL  photos: cannot list")]
    {
        patient.aws.state.lock().unwrap().refused = Some((operation, 0));
        patient.has(line);
    }
    patient.local.app.clock.advance("-6m".parse().unwrap());
    patient.local.sweep().await.unwrap();
    patient.has("FAIL  sweeper: it last ran at");
    crate::cloud::Wire::to(&patient.aws.engine.endpoint)
        .ask("DeleteTable", json!({"TableName": "civicline-repairs"}))
        .await;
    patient.has("FAIL  table civicline-repairs: it does not exist");
}

#[tokio::test(flavor = "multi_thread")]
async fn each_way_in_which_a_gateway_could_differ_is_found() {
    let patient = Patient::new().await;
    let meddlings: [(Meddling, _); 11] = [
        (|target, _, _| *target = "/fail".into(), "FAIL  health: /health is 500"),
        (|target, _, _| target.insert_str(0, "/stage"), "FAIL  health: /health is 404"),
        (|target, _, _| *target = target.replace("/v1/repairs", "/gone"), "FAIL  repairs routes"),
        (
            |target, _, _| *target = target.replace("/batch/", "/batch/gone"),
            "FAIL  locate trailing slashes",
        ),
        (
            |target, _, _| *target = target.replace("echo/a", "echo/a?other-stack"),
            "FAIL  same stack",
        ),
        (|target, _, _| *target = target.replace("%2F", "%252F"), "FAIL  path decoding"),
        (|target, _, _| *target = target.replace("%26", "&"), "FAIL  query strings"),
        (
            |_, _, body| *body = String::from_utf8_lossy(body).into_owned().into(),
            "FAIL  base64 bodies",
        ),
        (
            |_, headers, _| drop(headers.insert("x-echo", "b".parse().unwrap())),
            "FAIL  repeated headers",
        ),
        (|target, _, _| *target = target.replace("/auth/sign-in", "/fail"), "FAIL  sign-in"),
        (|_, headers, _| drop(headers.remove("host")), "TODO  links"),
    ];
    for (meddling, line) in meddlings {
        *patient.meddling.lock().unwrap() = meddling;
        patient.has(line);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn the_type_of_a_body_alone_decides_whether_its_bytes_are_kept() {
    let patient = Patient::new().await;
    for (kind, base64) in [
        ("text/plain", "77+9"),
        ("application/JSON; a=b", "77+9"),
        ("application/merge-patch+json", "6Q=="),
    ] {
        let request =
            crate::request::Caller::new(&patient.url, None).request("POST", "/health/echo/a");
        assert!(
            request.header("content-type", kind).body(*b"\xe9").await.text.contains(base64),
            "{kind}"
        );
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_sender_that_cannot_reach_everybody_is_found() {
    let patient = Patient::new().await;
    for (from, to, line) in [
        (
            "SendingStatus\":true",
            "SendingStatus\":false",
            "FAIL  email sender: SES has not verified",
        ),
        ("SUCCESS", "PENDING", "TODO  DKIM"),
        (
            "AccessEnabled\":true",
            "AccessEnabled\":false",
            "FAIL  email account: it is in SES's sandbox",
        ),
        ("SendingEnabled\":true", "SendingEnabled\":false", "FAIL  email account: SES has paused"),
        ("Sandbox>false", "Sandbox>true", "FAIL  text account"),
        ("<value>50", "<value>1", "TODO  text spending"),
    ] {
        patient.aws.state.lock().unwrap().spoilt = Some((from, to));
        patient.has(line);
    }
}
