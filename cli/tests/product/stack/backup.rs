//! What a restore refuses, and how it goes on. `tour::backup` compares every route.

use std::io::{Read, Write};

use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use serde_json::json;
use sha2::{Digest, Sha256};

use super::aws::Aws;
use crate::cloud::{Snapshot, Wire};
use crate::command::Folder;
use crate::registry::person;

const NEW_KEY: &str = "keys create --service repairs --role staff --name desk";

impl Folder {
    /// One whose store has the demo data, and `store.backup` of that.
    fn with_backup() -> Self {
        let folder = Self::new();
        drop(folder.serve("--demo --no-history"));
        folder.run("backup store.backup").unwrap();
        folder
    }
}

/// A table without its audit trail, to which a backup and a restore each add.
fn data(mut table: Snapshot) -> Snapshot {
    table.retain(|(pk, _), _| !pk.starts_with("audit#"));
    table
}

/// Makes a table with `items`, as DynamoDB does when it restores one.
async fn make_table(wire: &Wire, name: &str, items: &Snapshot) {
    let key = |name, kind| json!({"AttributeName": name, "KeyType": kind});
    let attributes = ["pk", "sk"].map(|name| json!({"AttributeName": name, "AttributeType": "S"}));
    wire.ask("CreateTable", json!({"TableName": name, "BillingMode": "PAY_PER_REQUEST", "AttributeDefinitions": attributes, "KeySchema": [key("pk", "HASH"), key("sk", "RANGE")]})).await;
    wire.restore(name, &Snapshot::new(), items).await;
}

#[test]
fn a_damaged_or_cut_off_file_is_refused_before_anything_is_written() {
    let folder = Folder::with_backup();
    let (whole, mut text) =
        (std::fs::read(folder.0.path().join("store.backup")).unwrap(), String::new());
    GzDecoder::new(&*whole).read_to_string(&mut text).unwrap();
    let packed = |text: String| {
        let mut encoder = GzEncoder::new(Vec::new(), Default::default());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    let without_line = |number| {
        packed(
            text.split_inclusive('\n')
                .enumerate()
                .filter(|(at, _)| *at != number)
                .map(|(_, line)| line)
                .collect(),
        )
    };
    let mut flipped = whole.clone();
    flipped[whole.len() / 2] ^= 1;
    for (bytes, fault) in [
        (whole[..whole.len() / 2].to_vec(), "damaged"),
        (whole[..whole.len() - 1].to_vec(), "damaged"),
        (flipped, "damaged"),
        ([&*whole, &whole].concat(), "follows its end"),
        (packed(text.replace("Tallow", "Yellow")), "checksum"),
        (without_line(20), "checksum"),
        (without_line(text.lines().count() - 1), "its end is missing"),
        (packed(text.replace("\"version\":1,", "\"version\":2,")), "later release"),
        (packed(text.replace("\"format\":{\"N\":\"", "\"format\":{\"N\":\"9")), "later release"),
        (b"id,name".to_vec(), "not a Civicline backup"),
    ] {
        std::fs::write(folder.0.path().join("bad"), bytes).unwrap();
        let refusal = folder.run("restore bad --data new").unwrap_err();
        assert!(refusal.contains(fault), "{refusal}");
    }
    assert!(folder.run("backup empty --data new").unwrap().starts_with("0 items and 0 photos"));
    assert!(folder.run("restore empty --data new").unwrap_err().contains("nothing to restore"));
}

#[test]
fn a_backup_replaces_only_a_backup_and_needs_a_store() {
    let folder = Folder::with_backup();
    assert!(folder.run("backup store.backup").unwrap_err().contains("add --replace"));
    let said = folder.run("backup store.backup --replace").unwrap();
    let hash = Sha256::digest(std::fs::read(folder.0.path().join("store.backup")).unwrap());
    assert!(said.contains(&String::from_iter(hash.iter().map(|byte| format!("{byte:02x}")))));
    folder.write("homes.csv", "precious");
    assert!(folder.run("backup homes.csv --replace").unwrap_err().contains("is not a backup"));
    assert!(folder.run("backup a --data mistyped").unwrap_err().contains("there is no store"));
}

#[test]
fn a_store_that_has_data_is_refused_but_for_a_service_that_has_none() {
    let folder = Folder::with_backup();
    folder.write("a.csv", "service_code,service_name\nown,Own");
    folder.run("import services a.csv --data new").unwrap();
    for flag in ["", " --service issues"] {
        assert!(
            folder
                .run(&format!("restore store.backup --data new{flag}"))
                .unwrap_err()
                .contains("already has data or settings of issues")
        );
    }
    folder.run("restore store.backup --data new --service repairs").unwrap();
    assert_eq!(folder.exported("properties --data new"), folder.exported("properties"));
    assert_eq!(
        (folder.exported("services --data new").len(), folder.exported("tickets --data new").len()),
        (1, 0)
    );
    assert!(!folder.run("keys list --data new").unwrap().contains("locate"));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_restore_revives_no_revoked_key_and_gives_a_stack_no_demo_key() {
    let (aws, folder) = (Aws::start().await, Folder::with_backup());
    let [here, there, kept] = [(); 3].map(|()| folder.run(NEW_KEY).unwrap().trim().to_owned());
    let local = civicline::Engine::open(&folder.0.path().join(".civicline")).await.unwrap().store();
    for secret in [&here, &there] {
        aws.engine.store().put(&*local.api_key(secret).await.unwrap().unwrap()).await.unwrap();
    }
    aws.run(&folder, &format!("keys revoke {there}")).unwrap();
    folder.run(&format!("keys revoke {here}")).unwrap();
    folder.run("backup store.backup --replace").unwrap();
    let said = aws.run(&folder, "restore store.backup").unwrap();
    assert!(
        said.contains("revocations of keys and rights, erasures")
            && said.contains("demo keys are left out"),
        "{said}"
    );
    for (secret, works) in
        [(&*here, false), (&there, false), (&kept, true), ("demo-issues-staff", false)]
    {
        assert_eq!(aws.engine.store().api_key(secret).await.unwrap().is_some(), works, "{secret}");
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_restore_that_stopped_goes_on_and_nothing_uses_the_store_until_it_is_whole() {
    let (aws, folder) = (Aws::start().await, Folder::with_backup());
    folder.write(
        "a.json",
        json!(Vec::from_iter((0..200).map(|id| person(&id.to_string(), "Nemo", "Nobody")))),
    );
    folder.run("import offenders --jurisdiction WY a.json").unwrap();
    folder.run("backup large").unwrap();
    let key = aws.run(&folder, NEW_KEY).unwrap().lines().last().unwrap().to_owned();
    aws.state.lock().unwrap().refused = Some(("BatchWriteItem", 30));
    assert!(aws.run(&folder, "restore large").unwrap_err().contains("run the same command again"));
    aws.state.lock().unwrap().refused = None;
    let store = aws.engine.store();
    assert!(store.settings::<registry::Settings>().await.unwrap().jurisdictions.is_empty());
    assert!(store.api_key(&key).await.unwrap_err().to_string().contains("restore of repairs"));
    for line in
        ["import offenders --jurisdiction WY a.json", "settings locate", "export tickets", NEW_KEY]
    {
        assert!(
            aws.run(&folder, line).unwrap_err().contains("finish that restore first"),
            "{line}"
        );
    }
    assert!(aws.run(&folder, "doctor").unwrap_err().contains("FAIL  restore: only a part"));
    assert!(aws.run(&folder, "backup part").unwrap_err().contains("has not finished"));
    assert!(aws.run(&folder, "restore store.backup").unwrap_err().contains("finish that restore"));

    let writes = || {
        let operations = std::mem::take(&mut aws.state.lock().unwrap().operations);
        operations.iter().filter(|name| *name == "BatchWriteItem").count()
    };
    writes();
    aws.run(&folder, "restore large").unwrap();
    // What was stored before it stopped is not written again.
    let fresh = Aws::start().await;
    fresh.run(&folder, "restore large").unwrap();
    let all = fresh
        .state
        .lock()
        .unwrap()
        .operations
        .iter()
        .filter(|name| *name == "BatchWriteItem")
        .count();
    assert!(writes() < all);
    assert!(store.api_key(&key).await.unwrap().is_some());
    for kind in ["offenders", "requests", "tickets"] {
        assert_eq!(
            aws.run(&folder, &format!("export {kind}")),
            folder.run(&format!("export {kind}"))
        );
    }
    assert!(aws.run(&folder, "restore large").unwrap_err().contains("already has data"));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_person_whose_search_entries_a_backup_missed_is_found_after_the_restore() {
    let folder = Folder::with_backup();
    let engine = civicline::Engine::open(&folder.0.path().join(".civicline")).await.unwrap();
    let wire = Wire::to(&engine.endpoint);
    let all = data(wire.snapshot("civicline-registry").await);
    let records: Snapshot =
        all.clone().into_iter().filter(|(_, item)| item["toPk"].is_null()).collect();
    wire.restore("civicline-registry", &all, &records).await;
    folder.run("backup store.backup --replace").unwrap();
    folder.run("restore store.backup --data new").unwrap();
    let restored = civicline::Engine::open(&folder.0.path().join("new")).await.unwrap();
    assert!(records.len() < all.len());
    assert_eq!(data(Wire::to(&restored.endpoint).snapshot("civicline-registry").await), all);

    let aws = Aws::start().await;
    let wire = Wire::to(&aws.engine.endpoint);
    make_table(&wire, "florida-keys-registry", &records).await;
    aws.run(&folder, "restore --from-table florida-keys-registry --service registry").unwrap();
    assert_eq!(data(wire.snapshot("civicline-registry").await), all);
}

#[test]
fn a_drill_has_no_webhook_and_tells_no_member_or_excavator() {
    let folder = Folder::with_backup();
    let webhook = json!({"url": "https://centre.example/hook", "secret": "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw"});
    folder.write("hook.json", json!({"webhook": webhook}));
    folder.run("settings locate hook.json").unwrap();
    folder.write("members.csv", "code,name,ticketEmail\nGAS,Gas,gas@example.org\n");
    folder.run("import members members.csv").unwrap();
    folder.run("backup hooked").unwrap();
    for (flags, has_webhook) in [("--data moved", true), ("--data practice --drill", false)] {
        folder.run(&format!("restore hooked {flags}")).unwrap();
        let settings = folder.run(&format!("settings locate {}", flags.replace(" --drill", "")));
        let settings = settings.unwrap();
        assert_eq!(
            [settings.contains("centre.example"), !settings.contains("nobody")],
            [has_webhook; 2]
        );
        let members = folder.run(&format!("export members {}", flags.replace(" --drill", "")));
        assert_eq!(members.unwrap().contains("gas@example.org"), has_webhook);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_table_that_dynamodb_restored_is_copied() {
    let (aws, folder) = (Aws::start().await, Folder::with_backup());
    let engine = civicline::Engine::open(&folder.0.path().join(".civicline")).await.unwrap();
    let (items, wire) = (
        Wire::to(&engine.endpoint).snapshot("civicline-repairs").await,
        Wire::to(&aws.engine.endpoint),
    );
    make_table(&wire, "monday", &items).await;
    for (flags, fault) in [
        ("monday", "say which with --service"),
        ("old-repairs", "there is no table"),
        ("civicline-repairs", "would restore into"),
        ("monday --service issues", "holds records of repairs, not of issues"),
    ] {
        assert!(
            aws.run(&folder, &format!("restore --from-table {flags}")).unwrap_err().contains(fault),
            "{flags}"
        );
    }
    aws.run(&folder, "restore --from-table monday --service repairs").unwrap();
    assert_eq!(data(wire.snapshot("civicline-repairs").await), data(items));
}
