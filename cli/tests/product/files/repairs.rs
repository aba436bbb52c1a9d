//! A landlord's open and past repairs, and its questions for tenants.

use serde_json::{Value, json};

use crate::app::each;
use crate::command::Folder;

const HEADER: &str = "Job Number,Property Ref,Description,Priority,Date Raised,Status,Date Completed,SOR,Tenant,Phone";
const JOBS: &str = "\
    R1,78345,Tap drips,Routine,13/03/2026 09:00,Complete,16/03/2026,TAP,Ann Lowe,07700 900123\n\
    R1,78345,Tap drips,Routine,13/03/2026 09:00,Cancelled,,FAN,Ann Lowe,07700 900123\n\
    R2,78345,No water,Emergency,14/04/2026 09:00,Open,,,,\n\
    R3,78345,Fan hums,Urgent,15/04/2026 09:00,Cancelled,,FAN,,\n\
    R4,78345,Fan hums,U,16/04/2026 09:00,In progress,,FAN,,\n";

fn landlord() -> Folder {
    let folder = Folder::new();
    folder.import("properties", "propertyReference,address,postcode\n00078345,1 Elm Row,E8 1HH\n");
    folder.import(
        "sor-codes",
        "sorCode,description,supplierReference\nTAP,Mend a tap,S\nFAN,Mend a fan,S\n",
    );
    folder
}

#[test]
fn a_spreadsheets_rows_become_repairs_with_their_orders_and_targets() {
    let folder = landlord();
    folder.import("repairs", format!("{HEADER}\n{JOBS}"));
    let repairs = Value::from(folder.exported("repairs"));
    let statuses = repairs.as_array().unwrap().iter().map(|it| each(&it["workOrders"], "/status"));
    assert_eq!(
        Value::from_iter(statuses),
        json!([["completed", "cancelled"], [], ["cancelled"], ["open"]])
    );
    assert_eq!(
        Vec::from_iter(each(&repairs, "/cancelledAt").iter().map(Value::is_string)),
        [false, false, true, false]
    );
    assert_eq!(
        [&repairs[0]["contact"]["name"], &repairs[1]["targetDate"]],
        ["Ann Lowe", "2026-04-15T08:00:00Z"]
    );
    assert!(folder.run("import repairs file").unwrap().contains("5 unchanged"));

    // An export goes into another store as it is, in either format.
    for format in ["jsonl", "csv"] {
        let other = landlord();
        other.import("repairs", folder.run(&format!("export repairs --format {format}")).unwrap());
        assert_eq!(Value::from(other.exported("repairs")), repairs, "{format}");
    }
}

#[test]
fn a_later_file_can_close_work_but_changes_nothing_else() {
    let folder = landlord();
    folder.import("repairs", format!("{HEADER}\n{JOBS}"));
    let later = "R1,78345,Other words,E,13/03/2026 09:00,Open,,TAP,Bo,07700 900999\nR4,78345,Fan,U,16/04/2026 09:00,Done,17/04/2026,FAN,,\n";
    let before = folder.exported("repairs");
    folder.import("repairs", format!("{HEADER}\n{later}"));
    let after = folder.exported("repairs");
    assert_eq!(after[..3], before[..3]);
    assert_eq!(after[3]["workOrders"][0]["closedAt"], "2026-04-17T22:59:59Z");
}

#[test]
fn a_row_that_leaves_its_state_in_doubt_is_refused() {
    let folder = landlord();
    for (row, field) in [
        ("78345,Leak,P1,13/03/2026,Open,,TAP", "priority"),
        ("78345,Leak,N,13/03/2026,Closed,16/03/2026,TAP", "status"),
        ("78345,Leak,N,13/03/2026,Open,16/03/2026,TAP", "status"),
        ("78345,Leak,N,13/03/2026,Complete,,TAP", "completedAt"),
        ("78345,Leak,N,13/03/2026,Complete,12/03/2026,TAP", "completedAt"),
        ("78345,Leak,N,13/03/2026,Open,,ROOF", "sorCode"),
        ("11111,Leak,N,13/03/2026,Open,,TAP", "propertyReference"),
    ] {
        let refusal = folder.refusal("repairs", format!("{HEADER}\nR,{row},,\n"));
        assert!(
            refusal.lines().any(|line| line.contains("line 2") && line.contains(field)),
            "{row}: {refusal}"
        );
    }
    assert_eq!(folder.exported("repairs").len(), 0);
}

#[test]
fn questions_are_stored_only_if_every_way_through_them_ends() {
    const TREE: &str = "question,text,answer,next,priority,sorCode,advice\nroom,Where?,Kitchen,what,,,\nwhat,What?,A tap,,Urgent,TAP,\n";
    let folder = landlord();
    folder.import("questions", TREE);
    for (row, reason) in [
        ("what,,A fan,,N,ROOF,", "not a known code"),
        ("what,,A fan,room,,,", "leads back"),
        ("what,,A fan,nowhere,,,", "is not a question"),
        ("what,,A fan,,,,", "exactly one"),
        ("what,,a TAP,,N,,", "listed twice"),
        ("lost,Why?,Because,,N,,", "can be reached"),
    ] {
        let refusal = folder.refusal("questions", format!("{TREE}{row}\n"));
        assert!(
            refusal.lines().any(|line| line.contains("line 4") && line.contains(reason)),
            "{refusal}"
        );
    }
    folder.expect("questions", json!([{"next": "what"}, {"priority": "U", "sorCode": "TAP"}]));
}

#[test]
fn no_row_makes_other_open_work_disappear() {
    let folder = landlord();
    let rows = "R,78345,Leak,N,13/03/2026 09:00,Done,16/03/2026,TAP,,\nR,78345,Flood,E,20/03/2026 09:00,Open,,TAP,,\n\
                R,78345,Leak,N,13/03/2026 09:00,Cancelled,,,,\n";
    folder.import("repairs", format!("{HEADER}\n{rows}"));
    let repair = folder.exported("repairs").remove(0);
    assert_eq!(each(&repair["workOrders"], "/status"), ["completed", "open"]);
    assert_eq!(
        [&repair["priority"], &repair["workOrders"][1]["targetDate"]],
        ["E", "2026-03-21T09:00:00Z"]
    );
    let codeless = format!("{HEADER},Order Number\nR,78345,Leak,N,13/03/2026,Open,,,,,W2\n");
    assert!(folder.refusal("repairs", codeless).contains("sorCode is required"));
}
