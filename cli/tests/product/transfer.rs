//! Compression and validators.

use std::io::Read;

use serde_json::json;
use store::Service::{Issues, Locate};

use crate::app::TestApp;
use crate::request::Answer;

const REQUESTS: &str = "/open311/v2/requests.json";

fn unzipped(answer: &Answer) -> String {
    assert_eq!(answer.header("content-encoding"), "gzip", "{}", answer.url);
    assert!(answer.header("vary").contains("Accept-Encoding"));
    let mut text = String::new();
    flate2::read::GzDecoder::new(&*answer.bytes).read_to_string(&mut text).unwrap();
    text
}

#[tokio::test]
async fn a_long_reply_is_compressed_for_a_caller_that_accepts_it() {
    let app = TestApp::new().await;
    for caller in [app.anyone(), app.client(Issues)] {
        for path in ["/openapi.json", "/docs", REQUESTS, "/open311/v2/requests.xml"] {
            let plain = caller.get(path).await.is(200);
            assert_eq!(plain.header("content-encoding"), "");
            let small = caller.get(path).header("accept-encoding", "br, gzip").await.is(200);
            assert_eq!(unzipped(&small), plain.text);
            assert!(small.bytes.len() < plain.bytes.len() / 2, "{path}");
        }
    }
    let list = app.anyone().get(REQUESTS).await;
    assert_eq!(list.header("vary"), "Accept, Accept-Encoding");
}

#[tokio::test]
async fn a_reply_that_may_hold_a_secret_is_never_compressed() {
    let app = TestApp::new().await;
    let (anyone, staff, link) = (app.anyone(), app.staff(Locate), app.report_with_photo().await);
    for request in [
        anyone.get(&link),
        anyone.get("/tickets/DEMO-1003/status?phone=7705550142").header("accept", "text/html"),
        anyone.get("/open311/report"),
        staff.get("/manage/locate/settings").header("accept", "application/hal+json"),
        staff.get("/manage/locate/tickets?member=GAS01"),
        app.client(Locate).get("/tickets/DEMO-1001").header("cookie", "session=1"),
    ] {
        let answer = request.header("accept-encoding", "gzip").await.is(200);
        assert!(answer.bytes.len() > 1024, "{}", answer.url);
        assert_eq!(answer.header("content-encoding"), "", "{}", answer.url);
    }
}

#[tokio::test]
async fn a_cache_must_ask_and_so_loses_what_is_hidden() {
    let app = TestApp::new().await;
    let (id, anyone) = (app.report(json!({})).await, app.anyone());
    let mut held = Vec::new();
    for path in
        [REQUESTS, &format!("/open311/v2/requests/{id}.json"), &format!("/open311/v1/issue/{id}")]
    {
        let first = anyone.get(path).await.is(200);
        assert_eq!(first.header("cache-control"), "no-cache");
        let etag = first.header("etag").to_owned();
        let again =
            anyone.get(path).header("if-none-match", &format!("\"old\", {etag}")).await.is(304);
        assert_eq!((again.header("etag"), again.bytes.len()), (&*etag, 0));
        held.push((path.to_owned(), etag));
    }
    app.staff(Issues).act(&format!("/manage/issues/issues/{id}"), "hide", json!({})).await.is(204);
    for ((path, etag), status) in held.into_iter().zip([200, 404, 404]) {
        anyone.get(&path).header("if-none-match", &etag).await.is(status);
    }
}

#[tokio::test]
async fn what_a_key_earns_is_not_for_a_shared_cache() {
    let app = TestApp::new().await;
    let answer = app.client(Locate).get("/members/GAS01/outstanding").await.is(200);
    assert_eq!(answer.header("cache-control"), "private, no-cache");
}
