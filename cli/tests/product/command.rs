//! The `civicline` binary, as people run it.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::app::with;
use crate::request::Caller;
use crate::{issues, repairs};

/// An empty working folder.
pub(crate) struct Folder(pub(crate) TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn write(&self, name: &str, content: impl ToString) {
        std::fs::write(self.0.path().join(name), content.to_string()).unwrap();
    }

    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_civicline"));
        command.args(line.split(' ')).current_dir(self.0.path());
        command
    }

    /// Standard output if the command succeeds, else standard error.
    pub(crate) fn run(&self, line: &str) -> Result<String, String> {
        let output = self.command(line).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
    }

    pub(crate) fn serve(&self, flags: &str) -> Server {
        let mut command = self.command(format!("serve --port 0 {flags}").trim());
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let first = BufReader::new(child.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap();
        Server { url: first.rsplit(' ').next().unwrap().to_owned(), child }
    }
}

pub(crate) struct Server {
    pub(crate) url: String,
    pub(crate) child: Child,
}

impl Server {
    pub(crate) fn anyone(&self) -> Caller {
        Caller::new(&self.url, None)
    }

    pub(crate) fn caller(&self, key: &str) -> Caller {
        Caller::new(&self.url, Some(key.trim()))
    }

    /// Kills the server without warning, and returns its log.
    pub(crate) fn kill(mut self) -> String {
        self.child.kill().unwrap();
        let mut log = String::new();
        self.child.stderr.take().unwrap().read_to_string(&mut log).unwrap();
        log
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}

#[tokio::test]
async fn the_log_has_a_line_a_request_and_nothing_private() {
    let folder = Folder::new();
    let server = folder.serve("--demo --no-history");
    let put =
        server.caller("demo-issues-client").request("PUT", "/open311/v1/issue.json?locale=fr");
    let id = put.form(&issues::form()).await.is(201).header("x-request-id").to_owned();
    let line: Value = serde_json::from_str(&server.kill()).unwrap();
    let fields: Vec<_> = line.as_object().unwrap().keys().collect();
    assert_eq!(fields, ["timestamp", "level", "id", "method", "route", "status", "ms", "key"]);
    assert_eq!((&line["id"], &line["route"]), (&json!(id), &json!("/open311/v1/issue.json")));
    assert!(folder.run("keys list").unwrap().contains(line["key"].as_str().unwrap()));
}

#[tokio::test]
async fn keys_and_imports_work_beside_a_running_server() {
    let folder = Folder::new();
    let server = folder.serve("");
    let caller = server
        .caller(&folder.run("keys create --service repairs --role client --name app").unwrap());
    caller.post("/v1/repairs", &repairs::request()).await.is(400);

    folder.write(
        "homes.json",
        json!([{"propertyReference": "00078345", "address": "1 A St", "postcode": "n168re"}]),
    );
    folder.write(
        "codes.json",
        json!({"sorCode": 20090190, "description": "Fan", "supplierReference": "S1"}),
    );
    assert_eq!(
        folder.run("import properties homes.json").unwrap(),
        "1 stored, 0 refused\n1 added, 0 changed, 0 unchanged\n"
    );
    folder.run("import sor-codes codes.json").unwrap();
    caller.post("/v1/repairs", &repairs::request()).await.is(201);

    let listed = folder.run("keys list").unwrap();
    folder.run(&format!("keys revoke {}", &listed.lines().nth(1).unwrap()[..12])).unwrap();
    caller.post("/v1/repairs", &repairs::request()).await.is(401);
}

#[test]
fn a_key_that_has_leaked_is_revoked_without_its_id_and_never_echoed() {
    let folder = Folder::new();
    let key = folder.run("keys create --service repairs --role client --name app").unwrap();
    let revoke = || folder.run(&format!("keys revoke {}", key.trim()));
    revoke().unwrap();
    assert!(folder.run("keys list").unwrap().contains("revoked"));
    assert!(!revoke().unwrap_err().contains(key.trim()));
}

#[test]
fn a_key_has_a_scope_exactly_where_its_service_does() {
    let folder = Folder::new();
    let create =
        |flags| folder.run(&format!("keys create --role client --name n --service {flags}"));
    assert!(create("locate").unwrap_err().contains("needs --scope"));
    assert!(create("registry --scope GA,Atlantis").unwrap_err().contains("Atlantis"));
    assert!(create("issues --scope A").unwrap_err().contains("no scope"));
    assert!(create("locate --scope A,B").unwrap().starts_with("cvl_"));
}

#[test]
fn settings_are_merged_and_a_bad_patch_changes_nothing() {
    let folder = Folder::new();
    let settings = |line| serde_json::from_str::<Value>(&folder.run(line).unwrap()).unwrap();
    folder.write("good.json", json!({"targets": {"U": {"workingDays": 3}}}));
    folder.write(
        "bad.json",
        json!({"timeZone": "Mars/Olympus", "extraHoliday": [], "targets": {"U": null}}),
    );
    let merged = settings("settings repairs good.json");
    assert_eq!(
        (&merged["targets"]["U"], &merged["targets"]["I"]),
        (&json!({"workingDays": 3}), &json!({"hours": 2}))
    );
    let error = folder.run("settings repairs bad.json").unwrap_err();
    assert!(
        error.contains("timeZone must be") && error.contains("extraHoliday is not a known"),
        "{error}"
    );
    assert_eq!(settings("settings repairs"), merged);
}

#[test]
fn a_jurisdiction_is_hosted_once_an_import_has_no_fault() {
    let folder = Folder::new();
    let person =
        json!({"id": "1", "name": {"firstName": "Nemo"}, "offenderUri": "https://example.org/1"});
    folder.write("bad.json", json!([person, {"id": "2"}]));
    folder.write("good.json", json!([person]));
    let error = folder.run("import offenders --jurisdiction wy bad.json").unwrap_err();
    assert!(error.contains("bad.json, line 1: offenderUri is required"), "{error}");
    assert!(!folder.run("settings registry").unwrap().contains("WY"));
    folder.run("import offenders --jurisdiction wy good.json").unwrap();
    assert!(folder.run("settings registry").unwrap().contains("WY"));
}

#[test]
fn every_event_gets_its_reply() {
    let output =
        Folder::new().run(concat!("replay ", env!("CARGO_MANIFEST_DIR"), "/../events")).unwrap();
    let replies = output.lines().map(|line| {
        let line: Value = serde_json::from_str(line).unwrap();
        let name = line["event"].as_str().unwrap().rsplit('/').next().unwrap().to_owned();
        assert!(name.starts_with(line["function"].as_str().unwrap()), "{line}");
        let reply = match line["reply"].get("statusCode") {
            Some(status) => {
                let body = serde_json::from_str::<Value>(line["reply"]["body"].as_str().unwrap());
                let body = body.ok().map(|body| with(body, json!({"_options": null})));
                json!({"status": status, "body": body})
            }
            None => line["reply"].clone(),
        };
        (name, reply)
    });
    insta::assert_json_snapshot!(replies.collect::<BTreeMap<_, _>>(), {
        r#"["issue-create.accepted.json"].body.id"# => "[id]",
        ".*.body.created_at" => "[time]",
        ".*.body.updated_at" => "[time]",
        ".*.body.repairRequestReference" => "[reference]",
        ".*.body.workOrders[].workOrderReference" => "[reference]",
    });
}
