use serde_json::json;

use crate::app::{each, with};
use crate::command::Folder;
use crate::{issues, locate, repairs};

/// The demo store, after some use.
async fn used() -> Folder {
    let folder = Folder::new();
    let server = folder.serve("--demo --no-history");
    let [centre, city, landlord] = ["locate", "issues", "repairs"]
        .map(|service| server.caller(&format!("demo-{service}-staff")));
    centre.post("/response", &with(locate::response(), json!({"comment": "=1+1"}))).await.is(204);
    centre
        .act("/manage/locate/tickets/DEMO-1003", "remark", json!({"members": ["GAS01"]}))
        .await
        .is(204);
    centre.act("/manage/locate/tickets/DEMO-1002", "cancel", json!({})).await.is(204);
    for summary in ["=HYPERLINK(\"x\")", "'=quoted", "-1, \"or\"\nso"] {
        city.request("PUT", "/open311/v1/issue.json")
            .form(&with(issues::form(), json!({"summary": summary})))
            .await
            .is(201);
    }
    let request = json!({"service_code": "pothole", "address_id": 7, "phone": "+1 555", "attribute[size]": "small"});
    city.request("POST", "/open311/v2/requests.json").form(&request).await.is(201);
    city.act("/manage/issues/issues/1001", "hide", json!({})).await.is(204);
    landlord
        .request("PUT", "/manage/repairs/properties/42")
        .json(&json!({"address": "@home", "postcode": "E1 1AA"}))
        .await
        .is(201);
    landlord.post("/v1/repairs", &repairs::request()).await.is(201);
    folder
}

#[tokio::test]
async fn an_export_imported_into_an_empty_store_exports_the_same_again() {
    let original = used().await;
    for format in ["jsonl", "csv"] {
        let copy = Folder::new();
        for kind in [
            "tickets",
            "services",
            "requests",
            "properties",
            "sor-codes",
            "suppliers",
            "accounts",
            "offenders --jurisdiction DC",
        ] {
            let exported = original.run(&format!("export {kind} --format {format}")).unwrap();
            assert!(exported.lines().count() > 1, "{kind}");
            copy.write("export", &exported);
            copy.run(&format!("import {kind} export")).unwrap();
            assert_eq!(copy.exported(kind), original.exported(kind), "{kind} as {format}");
        }
    }
}

#[tokio::test]
async fn in_csv_no_cell_is_a_formula_and_every_field_has_a_column() {
    let folder = used().await;
    for kind in ["requests", "properties", "responses", "repairs"] {
        let table = folder.run(&format!("export {kind} --format csv")).unwrap();
        let mut reader = csv::Reader::from_reader(table.as_bytes());
        let header = reader.headers().unwrap().clone();
        let (rows, records) =
            (Vec::from_iter(reader.records().map(Result::unwrap)), folder.exported(kind));
        assert!(!rows.is_empty() && rows.len() == records.len(), "{kind}");
        for (row, record) in rows.into_iter().zip(records) {
            assert!(
                row.iter()
                    .all(|cell| !cell.starts_with(['=', '+', '-', '@'])
                        || cell.parse::<f64>().is_ok()),
                "{row:?}"
            );
            assert!(
                record
                    .as_object()
                    .unwrap()
                    .keys()
                    .all(|field| header.iter().any(|column| column == field))
            );
        }
    }
    assert!(each(&folder.exported("responses").into(), "/comment").contains(&json!("=1+1")));
    assert_eq!(folder.exported("repairs")[0]["workOrders"][0]["status"], "open");
}

#[tokio::test]
async fn an_answer_that_no_longer_counts_does_not_clear_an_exported_ticket() {
    let (original, copy) = (Folder::new(), Folder::new());
    let clear = |member| json!([{"memberId": member, "responseList": [{"responseDate": "2026-01-06", "responseCode": "CLEAR"}]}]);
    let revisions = [(vec!["G"], clear("G")), (vec!["W"], clear("W")), (vec!["G", "W"], json!([]))];
    let documents = revisions.map(|(members, history)| {
        let members: Vec<_> = members.iter().map(|code| json!({"memberId": code})).collect();
        json!({
            "header": {"ticketNumber": "T"}, "timeline": {"createdOn": "2026-01-05", "legalOn": "2026-01-07", "expiresOn": "2098-01-01"},
            "excavator": {"phoneNumber": "7705550142"}, "memberList": members, "responseHistory": history,
        })
    });
    original.write("a.json", json!(documents));
    original.run("import tickets a.json").unwrap();
    copy.write("b.jsonl", original.run("export tickets").unwrap());
    copy.run("import tickets b.jsonl").unwrap();
    assert_eq!(copy.exported("tickets"), original.exported("tickets"));
    for folder in [original, copy] {
        let server = folder.serve("--demo --no-history");
        let status = server.caller("demo-locate-client").get("/tickets/T/status?phone=7705550142");
        let reasons = &status.await.is(200).json["reasons"];
        assert_eq!(*reasons, json!(["G has not given a final answer."]));
    }
}
