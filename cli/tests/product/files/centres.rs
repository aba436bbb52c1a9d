//! An 811 centre's members and response codes.

use serde_json::{Value, json};

use crate::command::Folder;

impl Folder {
    /// The codes that allow digging.
    fn safe_codes(&self) -> Vec<Value> {
        let is_safe = |code: &Value| code["final"] == true && code["safeToDig"] == true;
        self.exported("response-codes")
            .into_iter()
            .filter(is_safe)
            .map(|it| it["code"].clone())
            .collect()
    }
}

#[test]
fn a_spreadsheet_replaces_the_table_of_codes_and_keeps_the_services_own() {
    let folder = Folder::new();
    let table = "Response Code,Meaning,Is Final,OK to dig,Ticket Type\n01,No conflict,Y,Y,\n1A,Do not dig,Y,N,\n\
                 30,Prints sent,Y,,\"Design, Survey\"\n";
    folder.import("response-codes --dry-run", table);
    assert_eq!(folder.safe_codes(), ["MARKED", "CLEAR"]);
    folder.import("response-codes", table);
    assert_eq!(folder.safe_codes(), ["01"]);
    let codes = Value::from(folder.exported("response-codes"));
    assert_eq!(crate::app::each(&codes, "/code"), ["01", "1A", "30", "LATE", "REMARK", "CANCEL"]);
    assert_eq!(codes[2]["ticketTypes"], json!(["Design", "Survey"]));
}

#[test]
fn no_code_is_safe_unless_its_own_row_says_so() {
    for (table, warning) in [
        ("code,final\nMARKED,yes\n", "no code allows digging"),
        ("code,final,Not safe to dig\nMARKED,yes,yes\n", "is not understood"),
        ("code,final,Safe to dig,Clear to dig\nMARKED,yes,yes,no\n", "is not understood"),
        ("code,final,safeToDig,Only for\nMARKED,yes,yes,Design\n", "is not understood"),
        ("code,final,!safeToDig\nMARKED,yes,yes\n", "is in doubt"),
        (",,Not\ncode,final,safe to dig\nMARKED,yes,yes\n", "above the header"),
        ("code,description,final,safeToDig,commentRequired\nA,yes,yes,yes\n", "fewer cells"),
        ("code,final,safeToDig\nMARKED,yes,\n", ""),
        ("code,final,safeToDig\nMARKED,yes\n", ""),
        (r#"[{"code": "MARKED", "final": true}]"#, ""),
    ] {
        let folder = Folder::new();
        folder.write("file", table);
        let output = folder.command("import response-codes file").output().unwrap();
        let notes = String::from_utf8(output.stderr).unwrap();
        assert!(notes.contains(warning), "{table}: {notes}");
        let untouched = if output.status.success() { vec![] } else { vec!["MARKED", "CLEAR"] };
        assert_eq!(folder.safe_codes(), untouched, "{table}");
    }
}

#[test]
fn one_doubtful_row_keeps_the_whole_table_out() {
    let folder = Folder::new();
    for row in ["B,yes,maybe", "a,yes,no", ",yes,yes"] {
        let table = format!("code,final,safeToDig\nA,yes,yes\n{row}\n");
        assert!(folder.refusal("response-codes", table).contains("nothing was stored"));
        assert_eq!(folder.safe_codes(), ["MARKED", "CLEAR"]);
    }
}

#[test]
fn a_members_plain_email_is_not_where_its_tickets_go() {
    let folder = Folder::new();
    let notes = folder.import("members", "Member Code,Company Name,Email,Emergency Phone\n007,Fen Water,ann@fen.example,770-555-0100\n");
    assert!(notes.contains("is sent no tickets"), "{notes}");
    let fen = json!({"code": "007", "email": "ann@fen.example", "ticketEmail": null, "damagePhone": "770-555-0100"});
    folder.expect("members", json!([fen]));
}

#[test]
fn a_members_secret_survives_an_export_and_import() {
    let folder = Folder::new();
    let member = |url| json!({"code": "G", "name": "Gas", "webhookUrl": url, "webhookSecret": format!("whsec_{}", "c2VjcmV0".repeat(4))});
    folder.import("members", member("https://gas.example/tickets"));
    let exported = folder.run("export members").unwrap();
    assert!(!exported.contains("whsec_"));
    folder.write("again", exported);
    assert!(folder.run("import members again").unwrap().contains("1 unchanged"));
}
