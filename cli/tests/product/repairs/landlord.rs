//! Targets, triage, changes by staff, and the report.

use repairs::Settings;
use serde_json::{Value, json};
use store::Service::Repairs;

use crate::app::{TestApp, each};
use crate::receiver::Receiver;
use crate::request::race;

impl TestApp {
    /// Raises a repair with no order, and returns its reference.
    async fn raise_bare(&self, priority: &str) -> String {
        self.raise(json!({"priority": priority, "workOrders": []})).await.0
    }

    /// The hours from now to a record's target, to the nearest.
    async fn hours_left(&self, path: &str) -> i64 {
        let target: jiff::Timestamp =
            self.record(path).await["targetDate"].as_str().unwrap().parse().unwrap();
        (target.duration_since(self.now()).as_secs_f64() / 3600.0).round() as i64
    }
}

#[tokio::test]
async fn an_emergency_without_an_order_has_a_target_and_is_in_triage_until_it_gets_one() {
    let app = TestApp::new().await;
    let (normal, emergency) = (app.raise_bare("N").await, app.raise_bare("E").await);
    let (ordered, path) = (app.raise(json!({})).await.0, format!("repairs/{emergency}"));
    assert_eq!(app.repairs_listed("status=triage").await, [&*emergency, &*normal]);
    assert_eq!(app.repairs_listed("status=ordered").await, [&*ordered]);
    assert_eq!(app.repairs_listed("priority=e").await, [&*emergency]);
    assert_eq!(app.hours_left(&path).await, 24);
    app.advance("20h");
    let added = app.act_on(&path, "add-work-order", json!({"sorCode": "20060020"})).await.is(204);
    let order = added.header("x-csc-modified").split_once("/repairs/").unwrap().1;
    assert_eq!(app.hours_left(order).await, 4, "time in triage counts");
    assert_eq!(app.repairs_listed("status=triage").await, [&*normal]);
    assert_eq!(app.repairs_listed("overdue=true").await.len(), 0);
    app.advance("5h");
    assert_eq!(app.repairs_listed("overdue=true").await, [&*emergency]);
    app.act_on(order, "cancel", json!({})).await.is(204);
    assert_eq!(app.repairs_listed("status=triage&overdue=true").await, [&*emergency]);
}

#[tokio::test]
async fn escalating_gives_a_new_target_and_the_webhook_and_going_to_and_fro_gains_nothing() {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    app.set::<Settings>(receiver.as_webhook()).await;
    let (repair, orders) = app.raise(json!({})).await;
    let paths = [format!("repairs/{repair}"), format!("work-orders/{}", orders[0])];
    let first = app.record(&paths[0]).await["targetDate"].take();
    app.advance("100h");
    for (priority, hours) in [("E", 24), ("I", 2)] {
        app.act_on(&paths[0], "change-priority", json!({"priority": priority})).await.is(204);
        assert_eq!([app.hours_left(&paths[0]).await, app.hours_left(&paths[1]).await], [hours; 2]);
        app.drain().await;
    }
    let events = Value::from(receiver.events(&repair));
    assert_eq!(
        (each(&events, "/sequence"), each(&events, "/data/priority")),
        (vec![1.into(), 2.into()], vec!["E".into(), "I".into()])
    );
    app.act_on(&paths[0], "change-priority", json!({"priority": "N"})).await.is(204);
    for path in &paths {
        assert_eq!(app.record(path).await["targetDate"], first);
    }
}

#[tokio::test]
async fn orders_that_are_completed_at_once_complete_their_repair_and_either_can_be_reopened() {
    let app = TestApp::new().await;
    let (repair, orders) =
        app.raise(json!({"workOrders": vec![json!({"sorCode": "20060020"}); 5]})).await;
    let (path, staff) = (format!("repairs/{repair}"), app.staff(Repairs));
    let complete =
        |order| staff.act(&format!("/manage/repairs/work-orders/{order}"), "complete", json!({}));
    assert_eq!(race(orders.iter().map(complete)).await, [204; 5]);
    let status = async || app.record(&path).await["status"].take();
    assert_eq!(status().await, "completed");
    app.act_on(&path, "reopen", json!({})).await.is(204);
    assert_eq!(status().await, "triage");
    app.act_on(&format!("work-orders/{}", orders[0]), "reopen", json!({})).await.is(204);
    assert_eq!(status().await, "ordered");
    complete(&orders[0]).await.is(204);
    assert_eq!(status().await, "completed");
}

#[tokio::test]
async fn reassigning_and_no_access_free_the_slot_and_keep_the_order_open() {
    let app = TestApp::new().await;
    let (repair, orders) = app.raise(json!({})).await;
    let order = format!("work-orders/{}", orders[0]);
    for (action, input) in
        [("no-access", json!({})), ("reassign", json!({"supplierReference": "00000233"}))]
    {
        let day = app.book_first(&orders[0]).await["beginDate"].take();
        app.act_on(&order, action, input).await.is(204);
        let visits =
            format!("/manage/repairs/work-orders?visitsOf=00000127&day={}", day.as_str().unwrap());
        assert_eq!(app.staff(Repairs).get(&visits).await.is(200).items("status").len(), 0);
        let order = app.record(&order).await;
        assert_eq!([&order["status"], &order["appointment"]], [&json!("open"), &Value::Null]);
    }
    app.act_on(&order, "reassign", json!({"supplierReference": "nobody"})).await.is(400);
    let repair = app.record(&format!("repairs/{repair}")).await;
    assert_eq!(repair["workOrders"][0]["supplierReference"], "00000233");
    assert_eq!(each(&repair["noAccess"], "/workOrderReference"), orders);
}

#[tokio::test]
async fn the_report_counts_by_the_true_times_with_emergencies_apart() {
    let app = TestApp::new().await;
    let mut paths = Vec::new();
    for priority in ["E", "E", "I", "N", "N", "N"] {
        paths.push(format!("repairs/{}", app.raise_bare(priority).await));
    }
    // The second was really reported a day before it was raised.
    for (hours, status) in [(1, 400), (-23, 204)] {
        app.act_on(&paths[1], "correct-report-time", json!({"reportedAt": app.in_hours(hours)}))
            .await
            .is(status);
    }
    app.advance("48h");
    for hours in [1, -49] {
        app.act_on(&paths[0], "complete", json!({"completedAt": app.in_hours(hours)}))
            .await
            .is(400);
    }
    for path in [&paths[0], &paths[1], &paths[3]] {
        app.act_on(path, "complete", json!({"completedAt": app.in_hours(-40)})).await.is(204);
    }
    app.act_on(&paths[4], "cancel", json!({})).await.is(204);
    let figures = async |query: &str| {
        let report = app.record(&format!("within-target{query}")).await;
        let names = [
            "completed",
            "withinTarget",
            "percentWithinTarget",
            "stillOpen",
            "stillOpenAndOverdue",
        ];
        json!(["emergency", "other"].map(|kind| names.map(|name| report[kind][name].clone())))
    };
    assert_eq!(figures("").await, json!([[2, 1, 50.0, 1, 1], [1, 1, 100.0, 1, 0]]));
    // What was completed after a period was still open at its end.
    assert_eq!(
        figures("?to=2026-06-10T13:30:00Z").await,
        json!([[0, 0, null, 3, 1], [0, 0, null, 2, 0]])
    );
    assert_eq!(figures("?from=2026-06-12").await, json!([[0, 0, null, 1, 1], [0, 0, null, 1, 0]]));
}

#[tokio::test]
async fn a_slot_that_is_shorter_than_the_job_is_not_offered_unless_none_is_longer() {
    let app = TestApp::new().await;
    let order = format!("/v1/work_orders/{}", app.raise(json!({})).await.1[0]);
    let offered = async || {
        app.client(Repairs).get(&format!("{order}/available_appointments?limit=100")).await.json["results"].take()
    };
    let morning = offered().await[0].take();
    // The supplier's slots have 240, 255 and 495 minutes.
    for (minutes, hours) in
        [(240, "07-11 07-15 11-15"), (241, "07-15 11-15"), (300, "07-15"), (900, "07-15")]
    {
        app.staff(Repairs)
            .patch("/manage/repairs/sor-codes/20090190", &json!({"duration": minutes}))
            .await
            .is(200);
        let hour = |slot: &Value, field: &str| slot[field].as_str().unwrap()[11..13].to_owned();
        let kinds = offered()
            .await
            .as_array()
            .unwrap()
            .iter()
            .map(|it| format!("{}-{}", hour(it, "beginDate"), hour(it, "endDate")))
            .collect::<std::collections::BTreeSet<_>>();
        assert_eq!(Vec::from_iter(kinds).join(" "), hours);
    }
    app.client(Repairs).post(&format!("{order}/appointments"), &morning).await.is(400);
}

#[tokio::test]
async fn what_open_work_needs_cannot_be_deleted() {
    let app = TestApp::new().await;
    let repairs = [app.raise(json!({})).await.0, app.raise_bare("N").await];
    let delete = async |path: &str| {
        app.staff(Repairs).request("DELETE", &format!("/manage/repairs/{path}")).await.status
    };
    let paths = ["properties/00078345", "sor-codes/20090190", "suppliers/00000127"];
    for path in paths {
        assert_eq!(delete(path).await, 409, "{path}");
    }
    app.act_on(&format!("repairs/{}", repairs[0]), "cancel", json!({})).await.is(204);
    assert_eq!(
        [delete(paths[0]).await, delete(paths[1]).await, delete(paths[2]).await],
        [409, 204, 204]
    );
    app.act_on(&format!("repairs/{}", repairs[1]), "complete", json!({})).await.is(204);
    assert_eq!(delete(paths[0]).await, 204);
}

#[tokio::test]
async fn repairs_that_were_stored_without_progress_join_the_lists_and_no_list_is_short_meanwhile() {
    let app = TestApp::new().await;
    let (bare, (_, orders)) = (app.raise_bare("E").await, app.raise(json!({})).await);
    app.act_on(&format!("work-orders/{}", orders[0]), "complete", json!({})).await.is(204);
    for item in app.items(Repairs).await.iter().filter(|item| item["sk"] == "progress") {
        let key = json!({"pk": {"S": item["pk"]}, "sk": {"S": "progress"}});
        app.cloud
            .engine
            .ask("DeleteItem", json!({"TableName": "civicline-repairs", "Key": key}))
            .await;
    }
    assert_eq!(app.hours_left(&format!("repairs/{bare}")).await, 24);
    for path in ["repairs?status=triage", "within-target"] {
        app.staff(Repairs).get(&format!("/manage/repairs/{path}")).await.is(409);
    }
    app.sweep_after("1m").await;
    assert_eq!(app.repairs_listed("status=triage").await, [&*bare]);
    assert_eq!(app.record("within-target").await["other"]["withinTarget"], 1);
}

#[tokio::test]
async fn a_late_emergency_cannot_be_made_to_look_timely() {
    let app = TestApp::new().await;
    let two = json!({"priority": "E", "workOrders": vec![json!({"sorCode": "20060020"}); 2]});
    let (repair, orders) = app.raise(two).await;
    let [repair, first, second] = [
        format!("repairs/{repair}"),
        format!("work-orders/{}", orders[0]),
        format!("work-orders/{}", orders[1]),
    ];
    app.act_on(&first, "complete", json!({})).await.is(204);
    app.advance("48h");
    for priority in ["N", "E"] {
        app.act_on(&repair, "change-priority", json!({"priority": priority})).await.is(204);
    }
    assert_eq!(app.hours_left(&repair).await, -24);
    app.act_on(&second, "no-access", json!({})).await.is(204);
    app.act_on(&second, "complete", json!({"completedAt": app.in_hours(-30)})).await.is(400);
    app.act_on(&second, "cancel", json!({})).await.is(204);
    let report = app.record("within-target").await;
    assert_eq!([&report["emergency"]["completed"], &report["emergency"]["withinTarget"]], [1, 0]);
}
