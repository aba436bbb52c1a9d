//! Awaab's Law. Each date here was counted on a calendar from the regulations' own words.

use repairs::Settings;
use serde_json::{Value, json};
use store::Service::Repairs;

use crate::app::{TestApp, each, with};
use crate::receiver::Receiver;

pub(crate) fn investigation(change: Value) -> Value {
    let found = json!({
        "investigator": "Priya Marsh", "inPerson": true, "finding": "significant-hazard", "details": "Black mould in the bedroom",
        "safetyWork": "Wash it off", "preventativeWork": "Mend the gutter", "timescale": "This week, and by March",
    });
    with(found, change)
}

struct Case<'a>(&'a TestApp, String);

impl TestApp {
    /// With its clock at the end of June 2027, so that all these dates are past.
    async fn later() -> Self {
        let app = Self::new().await;
        app.advance("9200h");
        app
    }

    async fn case(&self, change: Value) -> Case<'_> {
        let new = with(json!({"kind": "damp-and-mould", "propertyReference": "00078345"}), change);
        let case = self.staff(Repairs).post("/manage/repairs/hazards", &new).await.is(201);
        Case(self, case.header("location").split_once("/repairs/").unwrap().1.to_owned())
    }
}

impl Case<'_> {
    async fn investigate(&self, at: &str, change: Value) {
        let found = with(investigation(change), json!({"completedAt": at}));
        self.0
            .staff(Repairs)
            .post(&format!("/manage/repairs/{}/investigations", self.1), &found)
            .await
            .is(201);
    }

    async fn record(&self, number: u8, step: &str, at: &str) {
        let input = json!({"step": step, "at": at, "note": "As agreed"});
        self.0
            .act_on(&format!("{}/investigations/{number}", self.1), "record", input)
            .await
            .is(204);
    }

    async fn act(&self, action: &str, at: &str) {
        self.0.act_on(&self.1, action, json!({"at": at})).await.is(204);
    }

    /// One field of each duty of a kind, joined by spaces.
    async fn get(&self, duty: &str, field: &str) -> String {
        let duties = self.0.record(&self.1).await["duties"].take();
        let own = duties.as_array().unwrap().iter().filter(|it| it["duty"] == duty);
        Vec::from_iter(own.map(|it| it[field].as_str().unwrap_or("none"))).join(" ")
    }
}

fn no_hazard() -> Value {
    json!({"finding": "no-hazard", "safetyWork": null, "preventativeWork": null})
}

#[tokio::test]
async fn deadlines_skip_christmas_and_easter_but_never_the_landlords_own_holidays() {
    let app = TestApp::later().await;
    let own = json!(["2026-12-24", "2026-12-29", "2026-12-30", "2027-03-30", "2026-10-26"]);
    app.set::<Settings>(json!({"extraHolidays": own, "timeZone": "America/New_York"})).await;
    for (aware, investigated, [ten, three, five, twelve_weeks]) in [
        // 25 and 28 December and 1 January are bank holidays.
        (
            "2026-12-18T16:00:00Z",
            "2026-12-23T09:00:00Z",
            ["2027-01-06T23", "2026-12-30T23", "2027-01-04T23", "2027-03-17T23"],
        ),
        // 26 and 29 March are, and the clocks go forward between them.
        (
            "2027-03-18T09:00:00Z",
            "2027-03-25T17:00:00Z",
            ["2027-04-05T22", "2027-04-01T22", "2027-04-05T22", "2027-06-17T22"],
        ),
        // Both are after midnight in London, and the clocks go back on 25 October.
        (
            "2026-10-18T23:30:00Z",
            "2026-10-19T23:30:00Z",
            ["2026-11-02T23", "2026-10-23T22", "2026-10-27T23", "2027-01-12T23"],
        ),
        // A Saturday, and a Sunday.
        (
            "2027-01-09T10:00:00Z",
            "2027-01-10T10:00:00Z",
            ["2027-01-22T23", "2027-01-13T23", "2027-01-15T23", "2027-04-04T22"],
        ),
    ] {
        let case = app.case(json!({"awareAt": aware})).await;
        case.investigate(investigated, json!({})).await;
        for (duty, due) in [
            ("investigation", ten),
            ("summary", three),
            ("safety-work", five),
            ("arrange-prevention", five),
            ("begin-prevention", twelve_weeks),
        ] {
            assert_eq!(case.get(duty, "due").await, format!("{due}:59:59Z"), "{duty} from {aware}");
        }
    }
}

#[tokio::test]
async fn an_emergency_has_24_real_hours_for_both_the_investigation_and_the_work() {
    let app = TestApp::later().await;
    let emergency = json!({"finding": "emergency-hazard"});
    for (aware, investigated, due) in [
        ("2027-03-27T12:00:00Z", "2027-03-28T09:00:00Z", "2027-03-28T12:00:00Z"),
        ("2026-10-24T12:00:00+01:00", "2026-10-24T20:00:00Z", "2026-10-25T11:00:00Z"),
        ("2026-12-24T18:00:00Z", "2026-12-25T08:00:00Z", "2026-12-25T18:00:00Z"),
    ] {
        let case = app.case(json!({"kind": "emergency", "awareAt": aware})).await;
        case.investigate(investigated, emergency.clone()).await;
        assert_eq!(
            [
                case.get("emergency-investigation", "due").await,
                case.get("emergency-work", "due").await
            ],
            [due; 2]
        );
        assert_eq!(case.get("investigation", "due").await, "");
    }
    // If an ordinary investigation is the first to find it, the hours run from that.
    let case = app.case(json!({"awareAt": "2027-02-01"})).await;
    case.investigate("2027-02-04T15:00:00Z", emergency).await;
    assert_eq!(case.get("emergency-work", "due").await, "2027-02-05T15:00:00Z");
    case.act("suspect-emergency", "2027-02-10T08:00:00Z").await;
    assert_eq!(case.get("emergency-investigation", "due").await, "2027-02-11T08:00:00Z");
}

#[tokio::test]
async fn asking_for_an_inspection_starts_ten_days_again_but_cures_no_lateness() {
    let app = TestApp::later().await;
    for (asked, standard, inspection) in
        [("2027-02-10", "", "2027-02-24T23:59:59Z"), ("2027-02-16", "late", "2027-03-02T23:59:59Z")]
    {
        let case = app.case(json!({"awareAt": "2027-02-01"})).await;
        case.act("request-inspection", asked).await;
        case.investigate("2027-02-17T10:00:00Z", with(no_hazard(), json!({"inPerson": false})))
            .await;
        assert_eq!(
            [case.get("investigation", "outcome").await, case.get("inspection", "due").await],
            [standard, inspection]
        );
        assert_eq!(case.get("inspection", "outcome").await, "overdue", "it was not in person");
    }
}

#[tokio::test]
async fn a_further_investigation_has_its_own_five_days_but_not_twelve_more_weeks() {
    let app = TestApp::later().await;
    let case = app.case(json!({"awareAt": "2027-01-04"})).await;
    case.investigate(
        "2027-01-11T10:00:00Z",
        json!({"needsFurther": true, "preventativeWork": null}),
    )
    .await;
    case.investigate("2027-02-01T10:00:00Z", json!({"safetyWork": null})).await;
    assert_eq!(case.get("arrange-prevention", "due").await, "2027-02-08T23:59:59Z");
    assert_eq!(case.get("begin-prevention", "due").await, "2027-04-05T22:59:59Z");
    assert_eq!(case.get("summary", "due").await, "2027-01-14T23:59:59Z 2027-02-04T23:59:59Z");
    assert_eq!(
        [case.get("safety-work", "outcome").await, case.get("rehousing", "outcome").await],
        ["overdue"; 2]
    );
    // Finding no hazard lifts what was not yet due, and excuses nothing that was.
    case.investigate("2027-02-05T10:00:00Z", no_hazard()).await;
    assert_eq!(
        [case.get("safety-work", "outcome").await, case.get("arrange-prevention", "outcome").await],
        ["late", "lifted"]
    );
}

#[tokio::test]
async fn a_case_stays_open_until_every_duty_has_ended() {
    let app = TestApp::later().await;
    let case = app.case(json!({"awareAt": "2027-02-01"})).await;
    let open = async || {
        app.staff(Repairs)
            .get("/manage/repairs/hazards?open=true")
            .await
            .is(200)
            .items("status")
            .len()
    };
    let nothing_to_do = investigation(json!({"safetyWork": null, "preventativeWork": null}));
    app.staff(Repairs)
        .post(&format!("/manage/repairs/{}/investigations", case.1), &nothing_to_do)
        .await
        .is(400);
    case.investigate("2027-02-02T10:00:00Z", json!({})).await;
    for (step, at) in [
        ("rehoused", "2027-02-09"),
        ("summary-given", "2027-02-06"),
        ("prevention-arranged", "2027-02-09"),
        ("safety-work-done", "2027-03-01"),
        ("prevention-begun", "2027-04-27"),
        ("prevention-done", "2027-05-20"),
    ] {
        assert_eq!(open().await, 1);
        case.record(1, step, at).await;
    }
    assert_eq!(
        each(&app.record(&case.1).await["duties"], "/outcome"),
        ["met", "late", "met", "met", "met", "met", "met"]
    );
    assert_eq!(open().await, 0);

    // Work that is all done within three working days needs no summary.
    for (done, summary) in [("2027-02-05", "lifted"), ("2027-02-08", "overdue")] {
        let case = app.case(json!({"awareAt": "2027-02-01"})).await;
        case.investigate("2027-02-02T10:00:00Z", json!({"preventativeWork": null})).await;
        case.record(1, "safety-work-done", done).await;
        assert_eq!(case.get("summary", "outcome").await, summary);
    }
}

#[tokio::test]
async fn staff_are_warned_once_of_a_new_case_before_its_deadline_and_when_that_passes() {
    const TEAM: &str = "damp@landlord.example";
    let (app, receiver) = (TestApp::new().await, Receiver::start().await);
    let kinds = json!([{"code": "damp", "name": "Damp", "sorCodes": ["20110010"]}]);
    app.set::<Settings>(with(
        receiver.as_webhook(),
        json!({"hazardEmails": [TEAM], "hazardKinds": kinds}),
    ))
    .await;
    app.raise(json!({"workOrders": [{"sorCode": "20110010"}]})).await;
    let met = app.case(json!({"kind": "damp"})).await;
    met.investigate(&app.now().to_string(), no_hazard()).await;
    met.record(1, "summary-given", &app.now().to_string()).await;
    // It was reported on Wednesday 10 June, so it is due on the 24th, and the warning comes on the 19th.
    for (pause, count) in
        [("0s", 1), ("210h", 1), ("2h", 2), ("1h", 2), ("133h", 2), ("2h", 3), ("500h", 3)]
    {
        app.sweep_after(pause).await;
        assert_eq!(app.inbox(TEAM).await.len(), count, "{}", app.now());
    }
    assert!(app.inbox(TEAM).await[1]["text"].to_string().contains("Wednesday 24 June, 11:59 pm"));
    assert_eq!(
        each(&receiver.events("00078345").into(), "/type"),
        ["hazard.opened", "hazard.due", "hazard.overdue"]
    );
}

#[tokio::test]
async fn the_summary_has_what_regulation_9_lists_and_the_tenant_gets_it_once_it_is_given() {
    let app = TestApp::new().await;
    let link = app.report_repair(json!({"damp": "yes"})).await;
    let reference =
        app.staff(Repairs).get("/manage/repairs/hazards").await.items("hazardReference").remove(0);
    let case = Case(&app, format!("hazards/{}", reference.as_str().unwrap()));
    case.investigate(&app.now().to_string(), json!({})).await;
    app.anyone().get(&format!("{link}/summaries/1")).await.is(404);
    case.record(1, "summary-given", &app.now().to_string()).await;
    let pdf = app.anyone().get(&format!("{link}/summaries/1")).await.is(200);
    let text = pdf.pdf_text();
    for words in [
        "significant hazard",
        "Black mould",
        "Wash it off",
        "Wednesday 17 June 2026",
        "Mend the gutter",
        "by March",
        "020 7946 0100",
    ] {
        assert!(text.contains(words), "{words} in {text}");
    }
}

#[tokio::test]
async fn work_that_is_not_done_has_24_hours_once_the_hazard_is_found_to_be_an_emergency() {
    let app = TestApp::later().await;
    let case = app.case(json!({"awareAt": "2027-02-01"})).await;
    case.investigate("2027-02-02T10:00:00Z", json!({})).await;
    let worse = json!({"finding": "emergency-hazard", "safetyWork": null, "preventativeWork": null, "noWorkBecause": "It is ordered"});
    case.investigate("2027-02-04T10:00:00Z", worse).await;
    assert_eq!(
        [case.get("emergency-work", "due").await, case.get("rehousing", "due").await],
        ["2027-02-05T10:00:00Z"; 2]
    );
    let summary = app.staff(Repairs).get(&format!("/manage/repairs/{}/investigations/2", case.1));
    let text = summary.header("accept", "application/pdf").await.is(200).pdf_text();
    assert!(text.contains("Wash it off") && !text.contains("no further action"), "{text}");
    // Each kind of work ends by itself.
    case.record(1, "prevention-ended", "2027-02-04T11:00:00Z").await;
    assert_eq!(
        [
            case.get("emergency-work", "outcome").await,
            case.get("begin-prevention", "outcome").await
        ],
        ["overdue", "lifted"]
    );
}

#[tokio::test]
async fn waiting_for_a_further_investigation_does_not_put_off_rehousing_or_the_twelve_weeks() {
    let app = TestApp::later().await;
    let case = app.case(json!({"awareAt": "2026-09-01"})).await;
    case.investigate(
        "2026-09-02T10:00:00Z",
        json!({"needsFurther": true, "safetyWork": null, "preventativeWork": null}),
    )
    .await;
    assert_eq!(case.get("further-investigation", "due").await, "2026-09-09T22:59:59Z");
    case.investigate("2026-12-18T10:00:00Z", json!({})).await;
    case.record(2, "rehoused", "2026-12-21").await;
    case.record(2, "safety-work-done", "2027-01-20").await;
    for (duty, due, outcome) in [
        ("rehousing", "2026-09-09T22", "late"),
        ("safety-work", "2026-12-29T23", "late"),
        ("begin-prevention", "2026-11-25T23", "overdue"),
    ] {
        assert_eq!(
            [case.get(duty, "due").await, case.get(duty, "outcome").await],
            [&format!("{due}:59:59Z"), outcome]
        );
    }
}

#[tokio::test]
async fn escalating_a_repair_alarms_its_case_and_reopening_it_opens_another() {
    let app = TestApp::new().await;
    let repair =
        format!("repairs/{}", app.raise(json!({"workOrders": [{"sorCode": "20110010"}]})).await.0);
    let current = async || {
        let link = app.record(&repair).await["_links"]["hazard"]["href"].take();
        Case(&app, link.as_str().unwrap().split_once("/repairs/").unwrap().1.to_owned())
    };
    app.act_on(&repair, "change-priority", json!({"priority": "E"})).await.is(204);
    let first = current().await;
    assert_eq!(first.get("emergency-investigation", "outcome").await, "waiting");
    let undated = with(investigation(no_hazard()), json!({"completedAt": "2026-06-10"}));
    app.staff(Repairs)
        .post(&format!("/manage/repairs/{}/investigations", first.1), &undated)
        .await
        .is(400);
    first.investigate(&app.now().to_string(), no_hazard()).await;
    first.record(1, "summary-given", &app.now().to_string()).await;
    for action in ["cancel", "reopen"] {
        app.act_on(&repair, action, json!({})).await.is(204);
    }
    assert_eq!(
        [
            app.record(&first.1).await["status"].take(),
            app.record(&current().await.1).await["status"].take()
        ],
        ["closed", "open"]
    );
}
