//! `kill -9` while the server is writing.

use std::cell::RefCell;

use futures_util::future::join_all;
use serde_json::{Value, json};

use crate::app::{each, samples, with};
use crate::command::{Folder, Server};
use crate::receiver::Receiver;
use crate::request::{Answer, Caller, Request};

const FLAGS: &str = "--demo --no-history --allow-host 127.0.0.1";

/// A write of each service. Each is told apart by `mark`.
fn write(server: &Server, kind: usize, mark: &str) -> Request {
    let staff = |service: &str| server.caller(&format!("demo-{service}-staff"));
    match kind % 4 {
        0 => staff("repairs").post(
            "/v1/repairs",
            &with(crate::repairs::request(), json!({"priority": "E", "problemDescription": mark})),
        ),
        1 => staff("locate")
            .post("/response", &with(crate::locate::response(), json!({"comment": mark}))),
        2 => staff("issues")
            .request("PUT", "/open311/v1/issue.json")
            .form(&with(crate::issues::form(), json!({"summary": mark}))),
        _ => staff("registry").post(
            "/manage/registry/jurisdictions/GA/offenders",
            &crate::registry::person(mark, "Nemo", "Madeup"),
        ),
    }
}

async fn all(caller: &Caller, mut next: Value, list: &str, field: &str) -> Vec<Value> {
    let mut found = Vec::new();
    while let Some(url) = next.as_str() {
        let page = caller.get(url).await.is(200).json;
        found.extend(each(page.pointer(list).unwrap(), field));
        next = page.pointer("/_links/next/href").unwrap_or(&page["next"]).clone();
    }
    found
}

#[tokio::test]
async fn what_was_acknowledged_outlives_twenty_kills() {
    let (folder, receiver) = (Folder::new(), Receiver::start().await);
    receiver.answer(Some(503));
    folder
        .serve(FLAGS)
        .caller("demo-repairs-staff")
        .patch("/manage/repairs/settings", &receiver.as_webhook())
        .await
        .is(200);
    let acknowledged = RefCell::new(Vec::<(usize, String, Answer)>::new());
    for (round, writes) in samples(4..16_usize, 20).into_iter().enumerate() {
        let (server, enough) =
            (RefCell::new(folder.serve(FLAGS)), acknowledged.borrow().len() + writes);
        let writer = async |kind: usize| {
            for mark in (0..).map(|number| format!("{round}-{kind}-{number}")) {
                let request = write(&server.borrow(), kind, &mark);
                let Ok(answer) = request.send().await else { return };
                assert!(answer.status < 300, "{answer:?}");
                acknowledged.borrow_mut().push((kind % 4, mark, answer));
                if acknowledged.borrow().len() == enough {
                    server.borrow_mut().child.kill().unwrap();
                }
            }
        };
        join_all((round..round + 8).map(writer)).await;
    }

    let server = folder.serve(FLAGS);
    let staff = |service: &str| server.caller(&format!("demo-{service}-staff"));
    let pending = all(
        &staff("repairs"),
        json!("/manage/repairs/deliveries?status=pending"),
        "/_links/item",
        "/summary/subject",
    )
    .await;
    let stored = [
        all(
            &staff("repairs"),
            json!("/manage/repairs/repairs"),
            "/_links/item",
            "/summary/repairRequestReference",
        )
        .await,
        all(&staff("locate"), json!("/tickets/200131-001002/responses"), "/responses", "/comment")
            .await,
        all(&staff("issues"), json!("/open311/v1/issue.json"), "/issues", "/summary").await,
        all(
            &staff("registry"),
            json!("/manage/registry/jurisdictions/GA/offenders"),
            "/_links/item",
            "/summary/id",
        )
        .await,
    ];
    // Also for a repair whose reply the kill cut off: it has its webhook, or does not exist.
    assert!(
        pending.len() == stored[0].len() && stored[0].iter().all(|repair| pending.contains(repair))
    );
    let acknowledged = acknowledged.take();
    assert!((0..4).all(|kind| acknowledged.iter().any(|(own, ..)| *own == kind)));
    for (kind, mark, answer) in acknowledged {
        let id = answer.json.get("repairRequestReference").cloned().unwrap_or(mark.into());
        assert_eq!(stored[kind].iter().filter(|own| **own == id).count(), 1, "{id}");
    }
}
