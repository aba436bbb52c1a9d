use serde_json::json;
use store::Service::{Registry, Repairs};

use super::property;
use crate::app::{TestApp, with};
use crate::request::{Answer, Caller};

/// The pages from `start` along a relation.
async fn walk(caller: &Caller, start: &str, relation: &str) -> Vec<Answer> {
    let mut pages = vec![caller.get(start).await.is(200)];
    while let Some(link) = pages.last().unwrap().link(relation) {
        assert!(
            pages.last().unwrap().header("link").contains(&format!("<{link}>; rel=\"{relation}\""))
        );
        pages.push(caller.get(link).await.is(200));
    }
    pages
}

#[tokio::test]
async fn pages_neither_repeat_nor_skip_in_either_direction() {
    let app = TestApp::new().await;
    let references: Vec<_> = (10..24).map(|n| format!("P{n}")).collect();
    for reference in &references {
        app.staff(Repairs).post("/manage/repairs/properties", &property(reference)).await.is(201);
    }
    for (caller, start, field, count) in [
        (app.staff(Repairs), "/manage/repairs/properties?_num=5", "propertyReference", 20),
        (
            app.staff(Repairs),
            "/manage/repairs/properties?_num=3&postcode=e11aa",
            "propertyReference",
            14,
        ),
        (app.staff(Registry), "/manage/registry/jurisdictions?_num=1", "id", 2),
    ] {
        let forwards = walk(&caller, start, "next").await;
        let backwards = walk(&caller, forwards.last().unwrap().link("self").unwrap(), "prev").await;
        let pages: Vec<_> = forwards.iter().map(|page| page.items(field)).collect();
        assert_eq!(pages, backwards.iter().rev().map(|page| page.items(field)).collect::<Vec<_>>());
        assert!(pages.iter().all(|page| !page.is_empty()));
        assert!(
            pages.concat().is_sorted_by(|a, b| a.as_str() < b.as_str())
                && pages.concat().len() == count
        );
    }
}

#[tokio::test]
async fn a_bad_parameter_is_refused_and_no_match_is_an_empty_list() {
    let app = TestApp::new().await;
    let list = |query: &str| app.staff(Repairs).get(&format!("/manage/repairs/properties?{query}"));
    for query in ["_num=0", "_after=x", "postcod=E1+1AA", "postcode=x"] {
        list(query).await.is(400);
    }
    assert_eq!(list("postcode=E1+1AA").await.is(200).json["_links"]["item"], json!([]));
}

#[tokio::test]
async fn a_record_that_cannot_be_read_does_not_hide_the_rest() {
    let app = TestApp::new().await;
    let item = app.items(Repairs).await.into_iter().find(|item| item["sk"] == "property").unwrap();
    app.overwrite(Repairs, &with(item, json!({"data": {"postcode": 7}}))).await;
    assert_eq!(
        app.staff(Repairs).get("/manage/repairs/properties").await.is(200).items("address").len(),
        5
    );
}
