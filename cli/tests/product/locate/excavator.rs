//! What the excavator is told, and when.

use locate::Settings;
use serde_json::{Value, json};
use store::Service::Locate;

use crate::app::{TestApp, with};

const DEE: &str = "dee@example.org";
const CLEAR: &str = "Clear to dig: ticket T";
const STOP: &str = "Do not dig: ticket T";

impl TestApp {
    fn ticket_with_email(&self, change: Value) -> Value {
        let contacts = json!({"excavator": {"contactList": [{"name": "Dee Spade", "email": DEE}]}});
        with(with(self.ticket("T"), contacts), change)
    }

    /// With a ticket whose excavator has been told that it is clear.
    async fn told_clear() -> Self {
        let app = Self::new().await;
        app.take_in(&app.ticket_with_email(json!({}))).await.unwrap();
        app.mark_all("T").await;
        assert_eq!(app.subjects(DEE).await, [CLEAR]);
        app
    }

    async fn remark(&self, number: &str) {
        let ticket = format!("/manage/locate/tickets/{number}");
        self.staff(Locate).act(&ticket, "remark", json!({})).await.is(204);
    }
}

#[tokio::test]
async fn the_excavator_hears_nothing_until_the_last_answer_and_then_hears_it_once() {
    let app = TestApp::new().await;
    app.take_in(&app.ticket_with_email(json!({}))).await.unwrap();
    let marked = with(
        super::answer("T", "GAS", "Gas", "MARKED"),
        json!({"comment": "Valve code 4471", "excavatorNote": "Yellow flags by the gate"}),
    );
    app.client(Locate).post("/response", &marked).await.is(204);
    app.respond("T", "WAT", "Water", "MARKED").await;
    assert_eq!(app.inbox(DEE).await.len(), 0);
    app.respond("T", "WAT", "Sewer", "MARKED").await;
    app.respond("T", "WAT", "Sewer", "CLEAR").await;
    let [email] = &*app.inbox(DEE).await else { unreachable!() };
    let text = email["text"].as_str().unwrap();
    assert!(text.contains("Yellow flags") && text.contains("/tickets/T/status?phone="), "{text}");
    assert!(!email.to_string().contains("Valve code"));
}

#[tokio::test]
async fn whatever_takes_clear_away_stops_the_work() {
    let revisions = [
        json!({"header": {"ticketVersion": 2, "action": "Cancel"}}),
        json!({"header": {"ticketVersion": 2, "standardType": "Damage"}}),
        json!({"header": {"ticketVersion": 2}, "workSite": {"fullAddress": "9 Other Road"}}),
        json!({"header": {"ticketVersion": 2}, "timeline": {"legalOn": "2026-06-15"}}),
        json!({"header": {"ticketVersion": 2}, "timeline": {"legalOn": "unreadable"}}),
        json!({"header": {"ticketVersion": 2}, "memberList": [{"memberId": "NEW"}]}),
        // The stop still goes to the address that was told "clear".
        json!({"header": {"ticketVersion": 2, "action": "Cancel"}, "excavator": {"contactList": [{"email": "new@example.org"}]}}),
    ];
    for revision in revisions {
        let app = TestApp::told_clear().await;
        drop(
            app.staff(Locate)
                .post("/manage/locate/tickets", &app.ticket_with_email(revision.clone()))
                .await,
        );
        assert_eq!(app.subjects(DEE).await, [CLEAR, STOP], "{revision}");
    }
    let app = TestApp::told_clear().await;
    app.respond("T", "GAS", "Gas", "STANDBY").await;
    app.remark("T").await;
    assert_eq!(app.subjects(DEE).await, [CLEAR, STOP]);
    app.mark_all("T").await;
    app.drain().await;
    app.sweep_after("241h").await;
    assert_eq!(app.subjects(DEE).await, [CLEAR, STOP, CLEAR, STOP], "it has expired");
}

#[tokio::test]
async fn a_code_that_becomes_unsafe_stops_the_work_even_if_notices_are_turned_off_with_it() {
    let app = TestApp::told_clear().await;
    app.sweep_after("5m").await;
    let codes = json!([{"code": "MARKED", "final": true}]);
    app.set::<Settings>(json!({"responseCodes": codes, "excavatorNotices": "nobody"})).await;
    app.sweep_after("1m").await;
    assert_eq!(app.subjects(DEE).await, [CLEAR, STOP]);
}

#[tokio::test]
async fn a_ticket_that_is_answered_early_is_clear_when_it_becomes_legal() {
    let app = TestApp::new().await;
    let early = app.ticket_with_email(json!({"timeline": {"legalOn": app.in_hours(30)}}));
    app.take_in(&early).await.unwrap();
    app.mark_all("T").await;
    app.sweep_after("29h").await;
    assert_eq!(app.inbox(DEE).await.len(), 0);
    app.sweep_after("2h").await;
    assert_eq!(app.subjects(DEE).await, [CLEAR]);
}

#[tokio::test]
async fn the_excavator_is_told_once_in_their_language_that_the_deadline_has_passed() {
    let app = TestApp::new().await;
    app.take_in(&app.ticket_with_email(json!({"excavator": {"language": "es"}}))).await.unwrap();
    app.sweep_after("25h").await;
    app.sweep_after("1h").await;
    let subjects = app.subjects(DEE).await;
    assert!(matches!(&*subjects, [one] if one.starts_with("No excave")), "{subjects:?}");
}

#[tokio::test]
async fn a_stop_passes_a_cap_the_night_and_an_unsubscribe() {
    let mut app = TestApp::told_clear().await;
    // Texts are told apart by their first words.
    let texts = async |app: &TestApp| {
        let all = app.inbox("7705550142").await.into_iter();
        let own = all.map(|it| it["text"].to_string()).filter(|it| it.contains("ticket T."));
        Vec::from_iter(own.map(|it| it.contains("Do not dig")))
    };
    app.sweep_after("4h").await;
    assert_eq!(texts(&app).await, [false]);
    app.choose(&app.consent_link(DEE).await, "stop").await;
    app.cap(1, 1);
    app.advance("14h");
    app.remark("T").await;
    assert_eq!(app.subjects(DEE).await, [CLEAR, STOP]);
    assert_eq!(texts(&app).await, [false, true]);
}

#[tokio::test]
async fn an_all_clear_that_is_waiting_never_follows_a_stop() {
    for trouble in [(500, "InternalFailure"), (429, "TooManyRequestsException")] {
        let mut app = TestApp::new().await;
        app.set::<Settings>(json!({"excavatorNotices": "email"})).await;
        app.take_in(&app.ticket_with_email(json!({}))).await.unwrap();
        let provider = app.use_provider().await;
        provider.will(&[trouble]);
        app.mark_all("T").await;
        app.drain().await;
        app.remark("T").await;
        app.drain().await;
        for _ in 0..3 {
            app.sweep_after("10m").await;
        }
        assert_eq!(provider.subjects(), [CLEAR, STOP]);
    }
}

#[tokio::test]
async fn a_test_ticket_and_one_that_had_expired_when_it_came_tell_nobody() {
    let app = TestApp::new().await;
    let history = |member, facilities| json!({"memberId": member, "facilityTypeList": facilities, "responseList": [{"responseDate": app.in_hours(-30), "responseCode": "CLEAR"}]});
    let answered = json!({"responseHistory": [history("GAS", json!(["Gas"])), history("WAT", json!(["Water", "Sewer"]))]});
    for (change, count) in [
        (json!({"header": {"ticketNumber": "A", "isTest": true}}), 0),
        (json!({"header": {"ticketNumber": "B"}, "timeline": {"expiresOn": app.in_hours(-1)}}), 0),
        (json!({"header": {"ticketNumber": "C"}}), 1),
    ] {
        app.take_in(&app.ticket_with_email(with(answered.clone(), change))).await.unwrap();
        assert_eq!(app.inbox(DEE).await.len(), count);
    }
}

#[tokio::test]
async fn a_note_that_comes_after_clear_is_sent_and_a_follow_up_does_not_take_it_away() {
    let app = TestApp::told_clear().await;
    let reference = json!({"references": [{"value": "https://example.org/1"}]});
    for extra in [json!({"excavatorNote": "Hand dig only"}), reference] {
        let marked = with(super::answer("T", "GAS", "Gas", "MARKED"), extra);
        app.client(Locate).post("/response", &marked).await.is(204);
    }
    app.attach("T", &crate::issues::photo(0)).await;
    assert_eq!(app.subjects(DEE).await, [CLEAR, "Read before you dig: a new note on ticket T"]);
    assert!(app.inbox(DEE).await[1]["text"].to_string().contains("Hand dig only"));
    let gas = &app.status("T").await["members"][0]["facilities"][0];
    assert_eq!(
        [&gas["note"], &gas["references"][0]["url"]],
        ["Hand dig only", "https://example.org/1"]
    );
}
