//! As much of AWS as the command talks to: an engine's tables, a bucket, and a stack named `civicline`.

use std::collections::BTreeMap;
use std::process::{Command, Output};
use std::sync::{Arc, Mutex};

use axum::Router;
use axum::body::Bytes;
use axum::http::{HeaderMap, Method, StatusCode, Uri};
use civicline::Engine;
use serde_json::json;
use tokio::net::TcpListener;

use crate::command::Folder;
use crate::request::http;

const STACK: &str = "<DescribeStacksResponse><DescribeStacksResult><Stacks><member><StackStatus>CREATE_COMPLETE</StackStatus>\
    <Parameters><member><ParameterKey>AlarmEmail</ParameterKey><ParameterValue>ops@alderbrook.example</ParameterValue></member>\
    <member><ParameterKey>EmailSender</ParameterKey><ParameterValue>news@mail.alderbrook.example</ParameterValue></member>\
    <member><ParameterKey>TextSender</ParameterKey><ParameterValue>Alderbrook</ParameterValue></member>\
    <member><ParameterKey>CacheSeconds</ParameterKey><ParameterValue>0</ParameterValue></member>\
    <member><ParameterKey>EnableRepairs</ParameterKey><ParameterValue>true</ParameterValue></member></Parameters>\
    <Outputs><member><OutputKey>PhotoBucket</OutputKey><OutputValue>album</OutputValue></member></Outputs>\
    </member></Stacks></DescribeStacksResult></DescribeStacksResponse>";

#[derive(Default)]
pub(crate) struct State {
    /// Text that is replaced in every reply.
    pub(super) spoilt: Option<(&'static str, &'static str)>,
    /// Once so many calls of this operation have been answered, the rest are refused.
    pub(super) refused: Option<(&'static str, usize)>,
    pub(super) operations: Vec<String>,
    photos: BTreeMap<String, Bytes>,
}

pub(crate) struct Aws {
    pub(super) engine: Engine,
    pub(super) url: String,
    pub(super) state: Arc<Mutex<State>>,
}

/// Serves on loopback, and returns the URL.
pub(crate) async fn serve(router: Router) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(axum::serve(listener, router).into_future());
    url
}

impl Aws {
    pub(crate) async fn start() -> Self {
        let (engine, state) = (Engine::in_memory().await.unwrap(), Arc::<Mutex<State>>::default());
        let shared = (engine.endpoint.clone(), state.clone(), http());
        let handle = move |method: Method, uri: Uri, headers: HeaderMap, body: Bytes| async move {
            let (endpoint, state, http) = shared;
            let target = headers
                .get("x-amz-target")
                .map(|it| it.to_str().unwrap().rsplit('.').next().unwrap().to_owned());
            let operation = target.clone().unwrap_or_else(|| format!("{method} {}", uri.path()));
            let (status, mut reply) = match target.as_deref() {
                _ if !headers.contains_key("authorization")
                    || state.lock().unwrap().refuses(&operation) =>
                {
                    (
                        StatusCode::BAD_REQUEST,
                        json!({"__type": "AccessDeniedException"}).to_string().into(),
                    )
                }
                Some("DescribeContinuousBackups") => {
                    let recovery = json!({"PointInTimeRecoveryStatus": "ENABLED"});
                    let backups = json!({"ContinuousBackupsStatus": "ENABLED", "PointInTimeRecoveryDescription": recovery});
                    (
                        StatusCode::OK,
                        json!({"ContinuousBackupsDescription": backups}).to_string().into(),
                    )
                }
                Some(_) => {
                    let reply =
                        http.post(endpoint).headers(headers).body(body).send().await.unwrap();
                    (reply.status(), reply.bytes().await.unwrap())
                }
                None => (StatusCode::OK, state.lock().unwrap().answer(&method, &uri, body)),
            };
            if let Some((from, to)) = state.lock().unwrap().spoilt {
                reply = String::from_utf8_lossy(&reply).replace(from, to).into();
            }
            (status, [("etag", "\"1\""), ("last-modified", "Thu, 01 Jan 2026 00:00:00 GMT")], reply)
        };
        Self { url: serve(Router::new().fallback(handle)).await, engine, state }
    }

    pub(super) fn command(&self, folder: &Folder, line: &str) -> Command {
        let mut command = folder.command(line);
        command.env_clear().env("HOME", folder.0.path()).env("AWS_ENDPOINT_URL", &self.url).envs([
            ("AWS_REGION", "us-east-1"),
            ("AWS_ACCESS_KEY_ID", "local"),
            ("AWS_SECRET_ACCESS_KEY", "local"),
            ("AWS_EC2_METADATA_DISABLED", "true"),
        ]);
        command
    }

    /// Runs a command on the stack. Either way, the result is all that it printed.
    pub(crate) fn run(&self, folder: &Folder, line: &str) -> Result<String, String> {
        printed(self.command(folder, &format!("{line} --stack civicline")).output().unwrap())
    }
}

pub(super) fn printed(output: Output) -> Result<String, String> {
    let text = String::from_utf8([output.stderr, output.stdout].concat()).unwrap();
    if output.status.success() { Ok(text) } else { Err(text) }
}

impl State {
    fn refuses(&mut self, operation: &str) -> bool {
        let answered = self.operations.iter().filter(|earlier| *earlier == operation).count();
        self.operations.push(operation.to_owned());
        self.refused.is_some_and(|(refused, after)| refused == operation && answered >= after)
    }

    /// For CloudFormation, S3, SES and SNS.
    fn answer(&mut self, method: &Method, uri: &Uri, body: Bytes) -> Bytes {
        let query = uri.query().unwrap_or_default();
        match uri.path().strip_prefix("/album/") {
            _ if query.contains("DescribeStacks") => STACK.into(),
            _ if query.contains("Sandbox") => "<IsInSandbox>false</IsInSandbox>".into(),
            _ if query.contains("SMSAttributes") => {
                "<key>MonthlySpendLimit</key><value>50</value>".into()
            }
            _ if uri.path() == "/v2/email/account" => {
                r#"{"SendingEnabled":true,"ProductionAccessEnabled":true}"#.into()
            }
            _ if uri.path() == "/v2/email/identities/alderbrook.example" => {
                r#"{"VerifiedForSendingStatus":true,"DkimAttributes":{"Status":"SUCCESS"}}"#.into()
            }
            _ if query.contains("versioning") => {
                "<VersioningConfiguration><Status>Enabled</Status></VersioningConfiguration>".into()
            }
            Some(name) if method == Method::PUT => {
                self.photos.insert(name.to_owned(), body).map(|_| Bytes::new()).unwrap_or_default()
            }
            Some(name) => self.photos[name].clone(),
            None => {
                let entry = |name| {
                    format!(
                        "<Contents><Key>{name}</Key><Size>1</Size><LastModified>2026-01-01T00:00:00Z</LastModified></Contents>"
                    )
                };
                format!(
                    "<ListBucketResult>{}</ListBucketResult>",
                    self.photos.keys().map(entry).collect::<String>()
                )
                .into()
            }
        }
    }
}
