use issues::Settings;
use serde_json::{Value, json};
use store::Service::Issues;

use crate::app::{TestApp, each};

impl TestApp {
    async fn forward(&self, id: &str, to: &Self) -> String {
        let peer = json!({"url": format!("{}/open311/", to.url), "apiKey": "demo-issues-client"});
        self.staff(Issues)
            .patch("/manage/issues/settings", &json!({"peers": {"county": peer}}))
            .await
            .is(200);
        self.staff(Issues)
            .act(&format!("/manage/issues/issues/{id}"), "forward", json!({}))
            .await
            .is(204);
        self.drain().await;
        to.anyone().get("/open311/v1/issue.json").await.json["issues"][0]["id"]
            .as_str()
            .unwrap()
            .to_owned()
    }

    async fn issue(&self, id: &str) -> Value {
        self.staff(Issues).get(&format!("/manage/issues/issues/{id}")).await.is(200).json
    }
}

#[tokio::test]
async fn closing_a_forwarded_issue_there_closes_it_here() {
    let (city, county) = (TestApp::new().await, TestApp::new().await);
    let copy = city.forward("1001", &county).await;
    assert_eq!(county.issue(&copy).await["description"], city.issue("1001").await["description"]);
    county.set_status(&copy, "Closed").await;
    county.drain().await;
    assert_eq!(city.issue("1001").await["status"], "Closed");

    city.staff(Issues).act("/manage/issues/issues/1001", "forward", json!({})).await.is(409);
    assert!(
        !city
            .staff(Issues)
            .get("/manage/issues/settings")
            .await
            .text
            .contains("demo-issues-client")
    );
}

#[tokio::test]
async fn a_callback_needs_its_issues_secret_or_a_staff_key() {
    let (city, county) = (TestApp::new().await, TestApp::new().await);
    let copy = city.forward("1001", &county).await;
    let root = county.issue(&copy).await["callback"].as_str().unwrap().to_owned();
    let source = format!(
        "callback/{}/open311/v1/issue/{copy}?status=Closed",
        county.url.trim_start_matches("http://")
    );
    let before = city.items(Issues).await;
    city.anyone()
        .request("POST", &format!("/open311/peer/{}/v1/{source}", "0".repeat(32)))
        .await
        .is(404);
    city.anyone().request("POST", &format!("/open311/v1/{source}")).await.is(401);
    city.client(Issues).request("POST", &format!("/open311/{source}")).await.is(403);
    city.anyone().request("POST", &format!("{root}v1/callback/a/b?status=Lost")).await.is(400);
    city.staff(Issues)
        .request("POST", &format!("/open311/v1/{}", source.replace(&copy, "1002")))
        .await
        .is(404);
    assert_eq!(city.items(Issues).await, before);

    city.staff(Issues).request("POST", &format!("/open311/v1/{source}")).await.is(204);
    assert_eq!(city.issue("1001").await["status"], "Closed");
    city.anyone()
        .request("POST", &format!("{root}v1/callback/other/issue/1003?status=Open"))
        .await
        .is(204);
    assert_eq!(
        json!([city.issue("1001").await["status"], city.issue("1003").await["status"]]),
        json!(["Open", "Closed"])
    );

    city.set::<Settings>(json!({"peers": null})).await;
    city.anyone().request("POST", &format!("{root}v1/{source}")).await.is(404);
}

#[tokio::test]
async fn providers_that_forward_to_each_other_do_not_loop() {
    let (city, county) = (TestApp::new().await, TestApp::new().await);
    let there = city.forward("1001", &county).await;
    let back = county.forward(&there, &city).await;
    city.set_status(&back, "Closed").await;
    for _ in 0..3 {
        city.drain().await;
        county.drain().await;
    }
    for (app, id) in [(&city, "1001"), (&county, &*there), (&city, &*back)] {
        let updates = app.staff(Issues).get(&format!("/manage/issues/issues/{id}/updates")).await;
        assert_eq!(updates.items("status"), ["Closed"]);
    }
    assert_eq!(
        each(&city.anyone().get("/open311/v1/issue.json").await.json["issues"], "/id").len(),
        4
    );
}
