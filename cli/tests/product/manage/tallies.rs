//! Random work, repeated requests, imports and failing sweeps, after which each chart must equal a
//! count of the records that the staff API lists.

use std::collections::BTreeMap;
use std::time::Duration;

use civicline::Local;
use fastrand::Rng;
use jiff::Timestamp;
use serde_json::{Value, json};
use store::Service::{self, Issues, Locate, Repairs};

use crate::app::{TestApp, with};
use crate::cloud::{Fault, Weather};

const SEEDS: u64 = 2;
const STEPS: usize = 45;

/// Only the part of a sweep that counts.
pub(crate) async fn count(local: &Local) {
    try_count(local).await.unwrap();
}

async fn try_count(local: &Local) -> Result<(), store::Error> {
    let (store, now) = (&local.app.store, local.app.clock.now());
    let until = tokio::time::Instant::now() + Duration::from_mins(10);
    Box::pin(tallies::count::<locate::Deadlines>(store, now, until)).await?;
    Box::pin(tallies::count::<issues::Figures>(store, now, until)).await?;
    Box::pin(tallies::count::<repairs::Figures>(store, now, until)).await
}

/// Sums by chart, row and figure.
#[derive(Debug, Default, PartialEq)]
struct Sums(BTreeMap<(String, String, usize), i64>);

impl Sums {
    fn add(&mut self, chart: &str, row: &str, figure: usize, amount: i64) {
        if amount != 0 {
            *self.0.entry((chart.to_owned(), row.to_owned(), figure)).or_default() += amount;
        }
    }

    /// Adds a quotient, in tenths as a chart rounds it.
    fn add_mean(&mut self, chart: &str, row: &str, figure: usize, values: &[f64]) {
        let mean = values.iter().sum::<f64>() / values.len().max(1) as f64;
        self.add(chart, row, figure, (mean * 10.0).round() as i64);
    }
}

fn time(value: &Value) -> Option<Timestamp> {
    value.as_str()?.parse().ok()
}

fn text(value: &Value) -> String {
    value.as_str().unwrap_or("None").to_owned()
}

impl TestApp {
    pub(crate) async fn count(&self) {
        count(&self.local).await;
    }

    async fn managed(&self, service: Service, path: &str) -> Value {
        self.staff(service).get(&format!("/manage/{service}/{path}")).await.is(200).json
    }

    async fn records(&self, service: Service, list: &str) -> Vec<Value> {
        let (page, mut records) =
            (self.managed(service, &format!("{list}?_num=200")).await, Vec::new());
        assert!(page["_links"]["next"].is_null());
        for item in page["_links"]["item"].as_array().unwrap() {
            records.push(self.staff(service).get(&text(&item["href"])).await.is(200).json);
        }
        records
    }

    /// Gives a time's week, if it is one of those that an overview can show.
    async fn calendar(&self, service: Service) -> impl Fn(Timestamp) -> Option<String> {
        let zone = text(&self.managed(service, "settings").await["timeZone"]);
        let monday = move |time: Timestamp| {
            let day = time.in_tz(&zone).unwrap().date();
            day.tomorrow().unwrap().nth_weekday(-1, jiff::civil::Weekday::Monday).unwrap()
        };
        let last = monday(self.now());
        move |time| {
            (0..53 * 7)
                .contains(&(last - monday(time)).get_days())
                .then(|| monday(time).to_string())
        }
    }

    /// Every figure of the charts, in tenths.
    async fn charted(&self, service: Service) -> Sums {
        let (overview, mut sums) =
            (self.managed(service, "overview?weeks=53").await, Sums::default());
        assert_eq!(overview["isComplete"], true);
        for chart in overview["charts"].as_array().unwrap() {
            for row in chart["rows"].as_array().unwrap() {
                for (figure, value) in row["values"].as_array().unwrap().iter().enumerate() {
                    let tenths = (value.as_f64().unwrap_or(0.0) * 10.0).round() as i64;
                    sums.add(&text(&chart["id"]), &text(&row["name"]), figure, tenths);
                }
            }
        }
        sums
    }

    /// Runs `step` many times, among sweeps of which some fail part-way or race. Then the charts must
    /// be what `counted` works out, and so again after a recount in another time zone.
    async fn check_tallies(
        &self,
        (service, seed): (Service, u64),
        mut step: impl AsyncFnMut(&mut Rng),
        counted: impl AsyncFn() -> Sums,
    ) {
        let mut dice = Rng::with_seed(seed);
        self.store_format_1(service).await;
        self.sweep_after("1m").await;
        // From here on only marks are counted, since the walk through older records has ended.
        self.sweep_after("11m").await;
        for _ in 0..STEPS {
            step(&mut dice).await;
            self.advance(&format!("{}m", dice.u32(1..900)));
            if dice.u8(..3) == 0 {
                let fault = [Fault::LostReply, Fault::ServerError][dice.usize(..2)].clone();
                let mut writes = dice.i8(0..3);
                self.cloud.state().weather = Weather::of(move |call| {
                    writes = writes.saturating_sub(call.operation.contains("Write").into());
                    (writes < 0).then(|| fault.clone())
                });
                let _ = tokio::join!(try_count(&self.local), try_count(&self.local));
                self.cloud.state().weather = Weather::default();
            }
        }
        self.sweep_after("1m").await;
        self.count().await;
        let expected = counted().await;
        assert!(expected.0.len() > 10, "{expected:?}");
        assert_eq!(self.charted(service).await, expected, "seed {seed}");

        let (staff, root) = (self.staff(service), format!("/manage/{service}"));
        staff.act(&format!("{root}/overview"), "recount", json!({})).await.is(204);
        assert_eq!(self.managed(service, "overview").await["isComplete"], false);
        self.count().await;
        assert_eq!(self.charted(service).await, expected, "seed {seed}, counted again");
        staff
            .patch(&format!("{root}/settings"), &json!({"timeZone": "Pacific/Auckland"}))
            .await
            .is(200);
        self.count().await;
        assert_eq!(self.charted(service).await, counted().await, "seed {seed}, in another zone");
    }

    /// Acts on any record of a list, twice with one idempotency key. The action may not apply to it.
    async fn act_on_any(
        &self,
        service: Service,
        list: &str,
        dice: &mut Rng,
        actions: &[(&str, Value)],
    ) {
        let page = self.managed(service, &format!("{list}?_num=200")).await;
        let Some(item) = dice.choice(page["_links"]["item"].as_array().unwrap()) else { return };
        let ((action, input), key) = (dice.choice(actions).unwrap(), dice.u64(..).to_string());
        for _ in 0..2 {
            let request = self.staff(service).act(&text(&item["href"]), action, input.clone());
            let answer = request.header("idempotency-key", &key).await;
            assert!(answer.status < 500, "{answer:?}");
        }
    }
}

#[tokio::test]
async fn a_citys_tallies_equal_a_count_of_its_reports() {
    for seed in 0..SEEDS {
        let app = TestApp::new().await;
        let teams = json!({"roads": {"name": "Roads"}, "parks": {"name": "Parks"}});
        let step = async |dice: &mut Rng| {
            let service = dice.choice(["pothole", "graffiti", "general"]);
            let (lat, long) = (37.39 + dice.f64() / 40.0, -121.99 + dice.f64() / 40.0);
            match dice.u8(..5) {
                0 => {
                    let routing = json!([{"team": "roads", "services": ["pothole"]}]);
                    app.set::<issues::Configuration>(json!({"teams": teams, "routing": routing}))
                        .await;
                    app.send_request(json!({"service_code": service, "lat": lat, "long": long}))
                        .await;
                }
                1 | 2 => {
                    let closed = dice.bool().then(|| app.in_hours(-dice.i64(0..200)));
                    let request = json!({
                        "service_request_id": format!("I{}", dice.u8(..10)), "service_code": service, "lat": lat, "long": long,
                        "requested_datetime": app.in_hours(-dice.i64(200..900)), "expected_datetime": app.in_hours(-100),
                        "status": if closed.is_some() { "closed" } else { "open" }, "closed_datetime": closed,
                    });
                    app.import(request).await;
                }
                _ => {
                    let actions = [
                        ("change-status", json!({"status": "fixed"})),
                        ("change-status", json!({"status": "Open"})),
                        ("mark-duplicate", json!({"duplicateOf": "1001"})),
                        ("assign", json!({"team": "parks"})),
                        (
                            "correct",
                            json!({"serviceCode": service, "position": {"latitude": lat, "longitude": long}}),
                        ),
                        ("hide", json!({})),
                        ("unhide", json!({})),
                    ];
                    app.act_on_any(Issues, "issues", dice, &actions).await;
                }
            }
        };
        app.check_tallies((Issues, seed), step, async || count_reports(&app).await).await;
    }
}

async fn count_reports(app: &TestApp) -> Sums {
    let (week, store) = (app.calendar(Issues).await, app.store());
    let (mut sums, mut means) = (Sums::default(), BTreeMap::<_, Vec<f64>>::new());
    let ids =
        app.records(Issues, "issues").await.into_iter().map(|it| text(&it["id"]).parse().unwrap());
    let cases = issues::Case::named(store, &Vec::from_iter(ids)).await.unwrap();
    let positions = Vec::from_iter(cases.iter().map(|case| case.report.position));
    let districts = issues::District::around(store, &positions).await.unwrap();
    for (case, districts) in cases.iter().zip(districts) {
        if case.visibility() == issues::Visibility::Hidden {
            continue;
        }
        let name = async |path: String, field: &str| text(&app.managed(Issues, &path).await[field]);
        let mut rows = vec![(
            "service",
            name(format!("services/{}", case.report.service()), "service_name").await,
        )];
        rows.push((
            "team",
            match case.team() {
                Some(team) => name(format!("teams/{team}"), "name").await,
                None => "None".to_owned(),
            },
        ));
        rows.extend(districts.is_empty().then(|| ("district", "None".to_owned())));
        for district in districts {
            rows.push(("district", name(format!("districts/{district}"), "name").await));
        }
        for (figure, at) in [Some(case.created_at), case.closed_at()].into_iter().enumerate() {
            let Some((at, week)) = at.and_then(|at| Some((at, week(at)?))) else { continue };
            sums.add("weeks", &week, figure, 10);
            for (chart, row) in &rows {
                sums.add(chart, row, figure, 10);
                if figure == 1 && case.stage() != issues::Stage::Duplicate {
                    let days = at.duration_since(case.created_at).as_secs() as f64 / 86_400.0;
                    means.entry((*chart, row.clone(), 2)).or_default().push(days);
                    let share = case.expected_at.map(|due| if at <= due { 100.0 } else { 0.0 });
                    means.entry((*chart, row.clone(), 3)).or_default().extend(share);
                }
            }
        }
    }
    means
        .iter()
        .for_each(|((chart, row, figure), values)| sums.add_mean(chart, row, *figure, values));
    sums
}

#[tokio::test]
async fn a_landlords_tallies_equal_a_count_of_its_repairs() {
    for seed in 0..SEEDS {
        let app = TestApp::new().await;
        let importer = imports::Importer::new(app.store().clone(), imports::Kind::Repairs, None);
        let step = async |dice: &mut Rng| {
            let priority = dice.choice(["E", "U", "N"]);
            match dice.u8(..5) {
                0 => drop(app.raise(json!({"priority": priority})).await),
                1 => {
                    let number = dice.u8(..8);
                    let repair = json!({
                        "repairRequestReference": format!("5000010{number}"), "workOrderReference": format!("6000010{number}"),
                        "propertyReference": "00078345", "problemDescription": "Drip", "priority": priority, "sorCode": "20090190",
                        "raisedAt": app.in_hours(-dice.i64(200..900)), "completedAt": dice.bool().then(|| app.in_hours(-dice.i64(0..200))),
                    });
                    // One that staff have since worked on is refused.
                    let _ = app.store().commit(|| importer.plan(&repair, app.now())).await;
                }
                2 => {
                    let actions = [
                        ("change-priority", json!({"priority": priority})),
                        ("correct-report-time", json!({"reportedAt": app.in_hours(-1000)})),
                        ("cancel", json!({})),
                        ("reopen", json!({})),
                    ];
                    app.act_on_any(Repairs, "repairs", dice, &actions).await;
                }
                _ => {
                    let actions =
                        ["complete", "complete", "reopen", "cancel"].map(|it| (it, json!({})));
                    app.act_on_any(Repairs, "work-orders", dice, &actions).await;
                }
            }
        };
        app.check_tallies((Repairs, seed), step, async || count_repairs(&app).await).await;
    }
}

async fn count_repairs(app: &TestApp) -> Sums {
    let week = app.calendar(Repairs).await;
    let (mut sums, mut shares) = (Sums::default(), BTreeMap::<_, Vec<f64>>::new());
    for repair in app.records(Repairs, "repairs").await {
        let kind =
            if ["E", "I"].contains(&&*text(&repair["priority"])) { "Emergency" } else { "Other" };
        for (figure, field) in ["reportedAt", "completedAt"].into_iter().enumerate() {
            let Some(week) = time(&repair[field]).and_then(&week) else { continue };
            for (chart, row) in [("weeks", week), ("kind", kind.to_owned())] {
                sums.add(chart, &row, figure, 10);
                let share =
                    if time(&repair[field]) <= time(&repair["targetDate"]) { 100.0 } else { 0.0 };
                shares.entry((chart, row)).or_default().extend((figure == 1).then_some(share));
            }
        }
    }
    shares.iter().for_each(|((chart, row), values)| sums.add_mean(chart, row, 2, values));
    sums
}

#[tokio::test]
async fn a_centres_tallies_equal_a_count_of_its_deadlines() {
    for seed in 0..SEEDS {
        let app = TestApp::new().await;
        let step = async |dice: &mut Rng| {
            let number = format!("T{}", dice.u8(..12));
            match dice.u8(..6) {
                0 | 1 => {
                    let timeline = json!({"responseDue": app.in_hours(dice.i64(1..60))});
                    let _ = app
                        .take_in(&with(app.ticket(&number), json!({"timeline": timeline})))
                        .await;
                }
                2 | 3 => {
                    let answer = json!({"ticket": number, "code": "GAS", "facilities": ["Gas"], "action": "MARKED"});
                    assert!(app.client(Locate).post("/response", &answer).await.status < 500);
                }
                4 => app.sweep_after("1m").await,
                _ => {
                    let actions = ["remark", "cancel"].map(|it| (it, json!({})));
                    app.act_on_any(Locate, "tickets", dice, &actions).await;
                }
            }
        };
        app.check_tallies((Locate, seed), step, async || count_deadlines(&app).await).await;
    }
}

/// Each deadline that has passed leaves an item, which says who met it.
async fn count_deadlines(app: &TestApp) -> Sums {
    let (week, members) = (app.calendar(Locate).await, app.records(Locate, "members").await);
    let (mut sums, mut shares) = (Sums::default(), BTreeMap::<_, Vec<f64>>::new());
    for deadline in
        app.items(Locate).await.iter().map(|it| &it["data"]).filter(|it| it["onTime"].is_array())
    {
        let Some(week) = time(&deadline["due"]).and_then(&week) else { continue };
        for (field, late) in [("onTime", 0), ("late", 10)] {
            for code in deadline[field].as_array().unwrap() {
                let name =
                    members.iter().find(|it| it["code"] == *code).map(|it| text(&it["name"]));
                let name = name.map_or(text(code), |name| format!("{name} ({})", text(code)));
                for (chart, row) in [("weeks", &week), ("member", &name)] {
                    sums.add(chart, row, 0, 10);
                    sums.add(chart, row, 1, late);
                }
                shares.entry(name).or_default().push(if late == 0 { 100.0 } else { 0.0 });
            }
        }
    }
    shares.iter().for_each(|(row, values)| sums.add_mean("member", row, 2, values));
    sums
}
