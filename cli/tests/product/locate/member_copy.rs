//! `GET /tickets/{number}`, and what one member may learn of another.

use serde_json::{Value, json};
use store::Role::{Client, Staff};
use store::Service::Locate;

use crate::app::{TestApp, each, with};
use crate::receiver::Receiver;

/// A ticket in version 0.5's spelling, in which everything that is private to WAT says "secret".
fn older_ticket(app: &TestApp) -> Value {
    let said = json!({"responseDate": app.in_hours(-3), "responseCode": "DELAYED", "remarks": "secret 1", "respondent": "secret 2", "note": "secret 3"});
    json!({
        "header": {"ticketNumber": "T", "ticketVersion": 1, "standardType": "Normal", "status": "New"},
        "workSite": {"fullAddress": "5 Cañada Road"},
        "locateInformation": {"markingInstructions": "Both verges"},
        "timeLine": {"createdOn": app.in_hours(-48), "legalOn": app.in_hours(-1), "responseDue": app.in_hours(24), "expiresOn": app.in_hours(240)},
        "excavator": {"phoneNumber": "770-555-0142", "callerName": "Dee Spade", "callerPhone": "770-555-0143"},
        "members": [super::member("GAS", &["Gas"]), with(super::member("WAT", &["Water"]), json!({"notes": "secret 4"}))],
        "responseHistory": [{"memberId": "WAT", "facilityTypeList": ["Water"], "comments": "secret 5", "responseList": [said]}],
        "customFieldGroups": [
            {"groupName": "lastResponse", "fields": [{"fieldName": "comment", "value": "secret 6"}]},
            {"groupName": "permit", "fields": [{"fieldName": "permit", "value": "P-77"}, {"fieldName": "x", "DisplayName": "Last Response Comment", "value": "secret 13"}]},
            {"groupName": "own", "IsCenterCreated": false, "fields": [{"fieldName": "x", "value": "secret 14"}]},
        ],
        "lastResponse": "secret 7",
    })
}

#[tokio::test]
async fn a_member_reads_an_older_ticket_in_the_present_spelling_with_its_history() {
    let app = TestApp::new().await;
    app.take_in(&older_ticket(&app)).await.unwrap();
    let own = with(
        super::answer("T", "GAS", "Gas", "MARKED"),
        json!({"comment": "Ours", "respondent": "Gil"}),
    );
    app.client(Locate).post("/response", &own).await.is(204);
    let copy = app.scoped(Locate, Client, "gas").await.get("/tickets/t").await.is(200).json;
    assert_eq!(copy["markingInformation"]["markingInstructions"], "Both verges");
    assert_eq!(each(&copy["memberList"], "/memberId"), ["GAS", "WAT"]);
    assert_eq!(each(&copy["excavator"]["contactList"], "/name"), ["Dee Spade"]);
    assert_eq!(each(&copy["customFieldGroupList"], "/groupName"), ["permit", "civicline"]);
    let history = &copy["responseHistory"];
    assert_eq!(each(history, "/responseList/0/responseCode"), ["DELAYED", "MARKED"]);
    assert_eq!(each(history, "/responseList/0/respondent"), ["WAT", "Gil"]);
    assert!(["timeLine", "members", "locateInformation"].iter().all(|old| copy.get(old).is_none()));
    // A member's own system can take it in as a ticket.
    locate::OpenTicket::read(&copy).unwrap();
}

#[tokio::test]
async fn no_page_reply_or_push_has_another_members_words() {
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    app.list_member("GAS", json!({"webhookUrl": receiver.url})).await;
    app.list_member("PWR", json!({"ticketEmail": "pwr@example.org"})).await;
    let mut ticket = older_ticket(&app);
    ticket["members"].as_array_mut().unwrap().push(super::member("PWR", &["Electric"]));
    app.take_in(&ticket).await.unwrap();
    let words = json!({"comment": "secret 8", "respondent": "secret 9", "excavatorNote": "secret 10", "session": "secret 11", "references": [{"value": "https://example.org/secret"}]});
    let answer = with(super::answer("T", "WAT", "Water", "MARKED"), words);
    app.client(Locate).post("/response", &answer).await.is(204);
    app.drain().await;
    ticket["customFieldGroups"][0]["fields"][0]["value"] = "secret 12".into();
    app.take_in(&with(ticket, json!({"header": {"ticketVersion": 2}}))).await.unwrap();

    let mut seen = Vec::from_iter(app.inbox("pwr@example.org").await.iter().map(Value::to_string));
    seen.extend(receiver.received().into_iter().map(|push| push.body));
    for role in [Client, Staff] {
        let gas = app.scoped(Locate, role, "GAS").await;
        for path in ["/tickets/T", "/members/GAS/tickets/T", "/members/GAS/respond?ticket=T"] {
            seen.push(gas.get(path).await.is(200).text);
        }
    }
    assert_eq!(seen.len(), 10);
    for text in seen {
        assert!(text.contains("Both verges") && !text.contains("secret"), "{text}");
    }
    let whole = app.staff(Locate).get("/tickets/T").await.is(200).text;
    assert!(["secret 1", "secret 8", "secret 12"].iter().all(|it| whole.contains(it)), "{whole}");
}

#[tokio::test]
async fn a_member_reaches_nothing_of_a_ticket_that_it_is_not_on() {
    let app = TestApp::new().await;
    app.take_in(&app.ticket("T")).await.unwrap();
    let file = app.attach("T", &crate::issues::photo(0)).await;
    let stranger = app.scoped(Locate, Client, "PWR01").await;
    let before = app.items(Locate).await;
    let form =
        json!({"ticket[0]": "T", "revision[0]": "0", "facility[0]": "Gas", "action": "CLEAR"});
    for (request, status) in [
        (stranger.get("/tickets/T"), 403),
        (stranger.get("/tickets/T/responses"), 403),
        (stranger.get(file.split('?').next().unwrap()), 404),
        (stranger.get("/members/PWR01/tickets/T"), 404),
        (stranger.get("/members/PWR01/respond?ticket[0]=DEMO-1002&ticket[1]=T"), 404),
        (stranger.request("POST", "/members/PWR01/respond").form(&form), 404),
        (stranger.get("/members/GAS"), 403),
        (stranger.get("/members/*/tickets/T"), 403),
        (stranger.get("/members/GAS/tickets/T"), 403),
        (stranger.get("/members/GAS/audit"), 403),
        (stranger.request("POST", "/members/GAS/respond").form(&form), 403),
        // A key for every member is still at one member's desk.
        (app.client(Locate).get("/members/PWR01/tickets/T"), 404),
    ] {
        let answer = request.header("accept", "text/html").await.is(status);
        assert!(!answer.text.contains("Cañada"));
    }
    assert_eq!(app.items(Locate).await, before);
    // A member that is on the ticket does not get another's file either.
    app.scoped(Locate, Client, "WAT").await.get(file.split('?').next().unwrap()).await.is(404);
}
