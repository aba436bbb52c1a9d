use civicline::Engine;
use serde_json::json;
use store::Service::Issues;
use tempfile::TempDir;
use tokio::net::TcpSocket;

use crate::app::{TestApp, with};
use crate::command::Folder;
use crate::issues::form;
use crate::receiver::Receiver;

impl TestApp {
    /// Closes a new issue whose callback is `url`, and returns its id.
    async fn close_for(&self, url: &str) -> String {
        let id = self.report(json!({"callback": url})).await;
        self.set_status(&id, "closed").await;
        id
    }

    pub(crate) async fn drain(&self) {
        self.local.drain_streams().await.unwrap();
    }

    pub(crate) async fn sweep_after(&self, pause: &str) {
        self.advance(pause);
        self.local.sweep().await.unwrap();
    }

    async fn only_delivery(&self) -> crate::request::Answer {
        let list = self.staff(Issues).get("/manage/issues/deliveries").await.is(200);
        assert_eq!(list.items("status").len(), 1);
        self.staff(Issues)
            .get(list.json["_links"]["item"][0]["href"].as_str().unwrap())
            .await
            .is(200)
    }
}

#[tokio::test]
async fn a_change_of_status_calls_back_once_as_the_draft_describes() {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    let id = app.close_for(&format!("{}/open311/?token=t", receiver.url)).await;
    app.drain().await;
    app.set_status(&id, "Closed").await;
    app.drain().await;
    app.sweep_after("1h").await;
    let host = app.url.trim_start_matches("http://");
    let lines: Vec<_> = receiver.received().into_iter().map(|request| request.line).collect();
    assert_eq!(
        lines,
        [format!("POST /open311/callback/{host}/open311/v1/issue/{id}?token=t&status=Closed")]
    );
    let request = &receiver.received()[0];
    assert!(request.body.is_empty() && request.headers["content-length"] == "0");
    assert_eq!(app.only_delivery().await.json["status"], "delivered");
}

#[tokio::test]
async fn a_failing_receiver_is_tried_for_a_day_and_then_staff_can_resend() {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    receiver.answer(Some(307));
    app.close_for(&receiver.url).await;
    app.drain().await;
    for (pause, attempts) in [("0s", 1), ("1m", 2), ("24h", 3), ("1h", 3)] {
        app.sweep_after(pause).await;
        assert_eq!(receiver.received().len(), attempts);
    }
    let failed = app.only_delivery().await;
    assert_eq!(
        json!([failed.json["status"], failed.json["lastError"]]),
        json!(["failed", "the receiver answered with status 307"])
    );
    assert_eq!(
        app.staff(Issues)
            .get("/manage/issues/deliveries?status=pending")
            .await
            .items("event")
            .len(),
        0
    );

    receiver.answer(Some(204));
    app.staff(Issues).act(failed.link("self").unwrap(), "resend", json!({})).await.is(204);
    app.drain().await;
    assert_eq!(app.only_delivery().await.json["status"], "delivered");
}

#[tokio::test]
async fn a_receiver_that_was_down_gets_its_delivery_after_a_restart() {
    // Bound but not listening: the port is ours, and refuses connections.
    let (folder, socket) = (TempDir::new().unwrap(), TcpSocket::new_v4().unwrap());
    socket.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let app = TestApp::on(Engine::open(folder.path()).await.unwrap()).await;
    app.close_for(&format!("http://{}", socket.local_addr().unwrap())).await;
    app.drain().await;
    assert_eq!(app.only_delivery().await.json["lastError"], "the receiver could not be reached");

    let receiver = Receiver::on(socket.listen(8).unwrap());
    TestApp::on(Engine::open(folder.path()).await.unwrap()).await.sweep_after("1m").await;
    assert_eq!(receiver.statuses(), ["Closed"]);
}

#[tokio::test]
async fn a_slow_receiver_holds_up_no_other_and_gets_its_deliveries_later() {
    let (app, slow, quick) =
        (TestApp::new().await, Receiver::start().await, Receiver::start().await);
    slow.answer(None);
    for _ in 0..10 {
        app.close_for(&slow.url).await;
    }
    app.close_for(&quick.url).await;
    let meanwhile = async {
        quick.wait_for(1).await;
        let pending =
            app.staff(Issues).get("/manage/issues/deliveries?status=pending").await.is(200);
        assert!(!pending.items("attempts").is_empty());
        assert!(
            pending.items("attempts").iter().all(|attempts| *attempts == 0),
            "the quick one waited its turn"
        );
    };
    tokio::join!(app.drain(), meanwhile);
    slow.answer(Some(200));
    app.sweep_after("1m").await;
    assert_eq!(
        app.staff(Issues)
            .get("/manage/issues/deliveries?status=delivered")
            .await
            .items("event")
            .len(),
        11
    );
}

#[tokio::test]
async fn newer_news_replaces_what_is_still_pending() {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    receiver.answer(Some(500));
    let id = app.close_for(&receiver.url).await;
    app.drain().await;
    receiver.answer(Some(200));
    app.set_status(&id, "Open").await;
    app.drain().await;
    app.sweep_after("1h").await;
    assert_eq!(receiver.statuses(), ["Closed", "Open"]);
}

#[tokio::test]
async fn newer_news_waits_for_what_is_on_its_way() {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    receiver.answer(None);
    let id = app.close_for(&receiver.url).await;
    let meanwhile = async {
        receiver.wait_for(1).await;
        app.set_status(&id, "Open").await;
        app.drain().await;
        app.sweep_after("0s").await;
        assert_eq!(receiver.statuses(), ["Closed"]);
        receiver.answer(Some(200));
    };
    tokio::join!(app.drain(), meanwhile);
    assert_eq!(receiver.statuses(), ["Closed", "Open"]);
}

#[tokio::test]
async fn a_host_that_is_no_longer_allowed_is_not_dialled() {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    app.close_for(&receiver.url).await;
    let mut stricter = app.local.clone();
    stricter.app.allowed_hosts = Default::default();
    stricter.sweep().await.unwrap();
    assert!(receiver.received().is_empty());
    assert!(app.only_delivery().await.json["lastError"].as_str().unwrap().contains("not public"));
}

#[tokio::test]
async fn a_record_whose_job_the_store_stopped_is_reported_for_retry() {
    let app = TestApp::new().await;
    app.break_table(store::Service::Registry).await;
    let event =
        serde_json::from_str(include_str!("../../../events/stream-worker.purge.json")).unwrap();
    let reply = app.local.replay(event).await.unwrap().1;
    assert_eq!(reply, json!({"batchItemFailures": [{"itemIdentifier": "100000000000000000001"}]}));
    assert!(app.local.sweep().await.is_err());
}

#[tokio::test]
async fn the_server_drives_the_background_work_itself() {
    let (folder, receiver) = (Folder::new(), Receiver::start().await);
    let server = folder.serve("--demo --no-history --allow-host 127.0.0.1");
    let staff = server.caller("demo-issues-staff");
    let put = staff
        .request("PUT", "/open311/v1/issue.json")
        .form(&with(form(), json!({"callback": receiver.url})));
    let issue = format!("/manage/issues/issues/{}", put.await.json["id"].as_str().unwrap());
    staff.act(&issue, "change-status", json!({"status": "Closed"})).await.is(204);
    receiver.wait_for(1).await;
    assert_eq!(receiver.statuses(), ["Closed"]);
}
