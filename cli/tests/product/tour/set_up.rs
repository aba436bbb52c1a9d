use std::collections::BTreeMap;

use serde_json::{Value, json};
use store::Service::{self, Issues, Locate, Registry, Repairs};

use crate::app::TestApp;
use crate::receiver::Receiver;

/// Adds what the demo data lacks, and returns the value of each `$name` in the table of routes.
pub(super) async fn fill(app: &TestApp, receiver: &Receiver) -> BTreeMap<&'static str, String> {
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let first = async |service, path: &str| {
        let list = app.staff(service).get(&format!("/manage/{service}/{path}")).await.is(200).json;
        text(&list["_links"]["item"][0]["href"]).rsplit('/').next().unwrap().to_owned()
    };
    let limit = json!(1_000_000);
    app.set::<locate::Settings>(crate::app::with(
        receiver.as_webhook(),
        json!({"statusChecksPerMinute": limit}),
    ))
    .await;
    let repairs = crate::app::with(
        receiver.as_webhook(),
        json!({"pagesPerMinute": limit, "reportsPerMinute": limit}),
    );
    app.set::<repairs::Settings>(repairs).await;
    let peers = json!({"next": {"url": receiver.url, "apiKey": "the-key-of-a-peer"}});
    let parks = crate::app::with(
        receiver.as_webhook(),
        json!({"name": "Parks", "email": "parks@example.org"}),
    );
    let teams = json!({"roads": {"name": "Roads"}, "parks": parks});
    app.set::<issues::Configuration>(
        json!({"teams": teams, "routing": [{"team": "roads"}], "peers": peers, "publishFigures": true, "reportsPerMinute": limit, "searchesPerMinute": limit}),
    )
    .await;

    app.client(Locate).post("/response", &crate::locate::response()).await.is(204);
    let last = json!({"ticket": "200131-001002", "code": "XYZ02", "facilities": ["Sewer"], "action": "CLEAR"});
    app.client(Locate).post("/response", &last).await.is(204);

    let attached = |ticket| crate::locate::with_files(ticket, "GAS01", &[&crate::issues::photo(0)]);
    app.client(Locate).post("/2025/response", &attached("DEMO-1003")).await.is(201);
    let status = app.anyone().get("/tickets/DEMO-1003/status?phone=7705550142").await.json;
    let file = text(&status["members"][0]["facilities"][0]["attachments"][0]["url"]);

    // A ticket that is on hold, and has dropped a member.
    let damage = json!({"header": {"action": "Damage"}, "memberList": [{"memberId": "GAS01"}]});
    for ticket in [app.ticket("HELD"), crate::app::with(app.ticket("HELD"), damage)] {
        app.take_in(&ticket).await.unwrap();
    }

    let told =
        json!({"excavator": {"email": "dee@example.org"}, "memberList": [{"memberId": "M"}]});
    app.take_in(&crate::app::with(app.ticket("TOLD"), told)).await.unwrap();
    let clear = json!({"ticket": "TOLD", "code": "M", "facilities": ["Gas"], "action": "CLEAR"});
    app.client(Locate).post("/response", &clear).await.is(204);
    let excavator = app.consent_link("dee@example.org").await;

    let gone = crate::app::with(app.ticket("GONE"), json!({"memberList": [{"memberId": "GAS01"}]}));
    app.take_in(&gone).await.unwrap();
    app.staff(Locate).act("/manage/locate/tickets/GONE", "cancel", json!({})).await.is(204);

    for (ids, action) in [(json!(["1001", "1002"]), "route"), (json!(["1003"]), "assign")] {
        let input = json!({"ids": ids, "team": "roads"});
        app.staff(Issues).act("/manage/issues/issues", action, input).await.is(200);
    }
    let clerk = app.key(Issues, store::Role::Staff, |_| ()).await;
    clerk.act("/manage/issues/issues/1001", "take", json!({})).await.is(204);
    app.anyone().request("POST", "/open311/flag?issue=1001&reason=other").await.is(303);
    let issue = app.report(json!({"callback": receiver.url})).await;
    app.set_status(&issue, "Closed").await;
    for (id, action) in [("1002", "forward"), ("1003", "hide")] {
        app.staff(Issues)
            .act(&format!("/manage/issues/issues/{id}"), action, json!({}))
            .await
            .is(204);
    }
    let followed = app.report_as_resident(json!({"email": "pia@example.org"})).await;
    let consent = app.consent_link("pia@example.org").await;
    app.choose(&consent, "start").await;
    let form = json!({"service_code": "general", "address_string": "Elm Row"});
    let pictured = app
        .client(Issues)
        .request("POST", "/open311/v2/requests")
        .multipart(&form, Some(("media", &crate::issues::photo(0))));
    let media = text(&pictured.await.is(201).json[0]["media_url"]);

    // A private report, one that was private, and one that is held with its comments.
    let shelter = json!({"service_code": "shelter", "service_name": "Shelter", "type": "blackbox"});
    app.staff(Issues).post("/manage/issues/services", &shelter).await.is(201);
    app.send_request(json!({"service_code": "shelter"})).await;
    let moved = app.send_request(json!({"service_code": "shelter"})).await;
    let correction = json!({"serviceCode": "pothole"});
    app.staff(Issues)
        .act(&format!("/manage/issues/issues/{moved}"), "correct", correction)
        .await
        .is(204);
    app.set::<issues::Configuration>(json!({"hold": "reports"})).await;
    // More words than a transaction has places.
    let words = (0..101).map(|n| format!("w{n}")).collect::<Vec<_>>().join(" ");
    let held =
        app.send_request(json!({"description": words, "media_url": "https://example.org/1"})).await;
    app.post_update(
        &app.client(Issues),
        &held,
        "fixed",
        json!({"update_id": "C1", "description": "Gone", "media_url": "https://example.org/2"}),
    )
    .await
    .is(201);
    app.set::<issues::Configuration>(json!({"hold": "nothing"})).await;

    let landlord = landlord(app).await;
    let (repair, orders) = app.raise(json!({"priority": "E"})).await;
    let order = format!("/v1/work_orders/{}", orders[0]);
    let slots = app
        .client(Repairs)
        .get(&format!("{order}/available_appointments"))
        .await
        .is(200)
        .json["results"]
        .take();
    app.client(Repairs).post(&format!("{order}/appointments"), &slots[0]).await.is(201);
    app.drain().await;
    crate::manage::tallies::count(&app.local).await;
    let forwarded = receiver
        .received()
        .into_iter()
        .find_map(|request| Some(request.body.split_once("peer%2F")?.1[..32].to_owned()));

    // More members and names than a transaction has places.
    let members: Value = (0..101).map(|n| json!({"memberId": format!("M{n}")})).collect();
    let aliases: Value = (b'a'..=b'p')
        .map(|c| json!({"firstName": char::from(c), "lastName": "De Made Up"}))
        .collect();
    for service in Service::ALL {
        let grant = json!({"claim": "groups", "value": "Audit", "level": "viewer", "scope": ["*"]});
        app.staff(service).post(&format!("/manage/{service}/rights"), &grant).await.is(201);
    }
    // A data request, and retention that is on, with a new preview.
    for (service, contact) in
        [(Locate, "770 555 0142"), (Issues, "ola@example.org"), (Repairs, "07700 900123")]
    {
        let (staff, retention) = (app.staff(service), format!("/manage/{service}/retention"));
        staff
            .post(&format!("/manage/{service}/data-requests"), &json!({"contact": contact}))
            .await
            .is(201);
        for action in ["preview", "switch-on", "preview"] {
            let input = if action == "preview" { json!({"days": 9000}) } else { json!({}) };
            staff.act(&retention, action, input).await.is(204);
        }
    }
    for service in Service::ALL {
        app.try_import(service).await;
    }
    app.count().await;
    BTreeMap::from([
        ("locateImport", first(Locate, "imports").await),
        ("issuesImport", first(Issues, "imports").await),
        ("repairsImport", first(Repairs, "imports").await),
        ("registryImport", first(Registry, "imports").await),
        ("right", first(Locate, "rights").await),
        ("locateEntry", first(Locate, "audit?action=create").await),
        ("issuesEntry", first(Issues, "audit?action=create").await),
        ("repairsEntry", first(Repairs, "audit?action=create").await),
        ("registryEntry", first(Registry, "audit?action=create").await),
        ("locateRequest", first(Locate, "data-requests").await),
        ("issuesRequest", first(Issues, "data-requests").await),
        ("repairsRequest", first(Repairs, "data-requests").await),
        ("response", first(Locate, "tickets/DEMO-1003/responses?member=GAS01").await),
        ("locateDelivery", first(Locate, "deliveries").await),
        ("push", first(Locate, "pushes?member=GAS01").await),
        ("locateNotice", first(Locate, "notices").await),
        ("locateToken", excavator.rsplit('/').next().unwrap().to_owned()),
        ("file", file.split(['/', '?']).nth_back(1).unwrap().to_owned()),
        ("attached", attached("DEMO-1001").to_string()),
        ("members", members.to_string()),
        ("update", first(Issues, &format!("issues/{issue}/updates")).await),
        ("issue", issue),
        ("followed", followed),
        ("issuesNotice", first(Issues, "notices").await),
        ("issuesToken", consent.rsplit('/').next().unwrap().to_owned()),
        ("held", held),
        ("moved", moved),
        ("words", words),
        ("issuesDelivery", first(Issues, "deliveries").await),
        ("secret", forwarded.unwrap()),
        ("media", media.split_once("/media/").unwrap().1.to_owned()),
        ("repair", repair),
        ("order", orders[0].clone()),
        ("slot", slots[1].to_string()),
        ("repairsDelivery", first(Repairs, "deliveries").await),
        ("change", first(Registry, "jurisdictions/DC/changes").await),
        ("aliases", aliases.to_string()),
        ("repairsNotice", first(Repairs, "notices").await),
    ])
    .into_iter()
    .chain(landlord)
    .collect()
}

/// A tenant's repair with a photo and a hazard case, an alert, and a repair in each other state.
pub(crate) async fn landlord(app: &TestApp) -> [(&'static str, String); 8] {
    let (staff, link) = (app.staff(Repairs), app.report_with_photo().await);
    let consent = app.consent_link("zoe@example.org").await;
    app.choose(&consent, "start").await;
    let part = |url: &str, index| url.split('/').nth_back(index).unwrap().to_owned();
    let repair = staff.get(&format!("/manage/repairs/repairs/{}", part(&link, 1))).await.is(200);
    let (hazard, remote) = (repair.link("hazard").unwrap(), json!({"inPerson": false}));
    for _ in 0..2 {
        let found = crate::repairs::hazards::investigation(remote.clone());
        staff.post(&format!("{hazard}/investigations"), &found).await.is(201);
    }
    staff
        .act(&format!("{hazard}/investigations/1"), "record", json!({"step": "summary-given"}))
        .await
        .is(204);
    let alert = json!({"code": "DOG", "note": "A dog"});
    staff.post("/manage/repairs/properties/00078345/alerts", &alert).await.is(201);
    let (closed, orders) = app.raise(json!({})).await;
    staff
        .act(&format!("/manage/repairs/work-orders/{}", orders[0]), "complete", json!({}))
        .await
        .is(204);
    [
        ("tenants", part(&link, 1)),
        ("link", part(&link, 0)),
        ("visit", repair.json["workOrders"][0]["workOrderReference"].as_str().unwrap().to_owned()),
        ("repairsToken", part(&consent, 0)),
        ("hazard", part(hazard, 0)),
        ("triaged", app.raise(json!({"workOrders": []})).await.0),
        ("closedRepair", closed),
        ("closedOrder", orders[0].clone()),
    ]
}
