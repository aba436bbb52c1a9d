//! The town's housing repairs.

use anyhow::Result;
use imports::Kind;
use jiff::Timestamp;
use serde_json::{Value, json};

use super::town::{HOURS, Town, number, text};

const HOMES: u32 = 24;
const REPAIRS: u32 = 84;
/// The hours of a day at which the town's visits begin. Each lasts four.
const VISITS: [i8; 3] = [8, 8, 12];

fn home(index: u32) -> String {
    format!("{:08}", 90_001 + index)
}

pub(super) async fn add(mut town: Town<'_>) -> Result<()> {
    town.import_list(Kind::Suppliers, "suppliers").await?;
    town.import_list(Kind::SorCodes, "codes").await?;
    let blocks = town.list("blocks");
    let homes = (0..HOMES).zip(blocks.iter().cycle()).map(|(index, block)| {
        let address = format!("{} {}", index + 1, text(&block[0]));
        (
            json!({"propertyReference": home(index), "address": address, "postcode": block[1]}),
            town.now,
        )
    });
    town.import(Kind::Properties, homes).await?;
    let zone = town.store.settings::<repairs::Settings>().await?.time_zone.clone();
    let today = VISITS.map(|hour| zone.instant(zone.date_of(town.now).at(hour, 0, 0, 0)));
    let mut visits = (0..)
        .flat_map(|days| today.map(|begin| begin + jiff::SignedDuration::from_hours(24 * days)));
    let repairs: Vec<_> =
        (0..REPAIRS).map(|index| (repair(&mut town, index, &mut visits), town.now)).collect();
    town.import(Kind::Repairs, repairs).await?;

    let mut references = Vec::new();
    for call in town.list("calls") {
        references
            .push(town.send("POST", "/v1/repairs", call).await?["repairRequestReference"].take());
    }
    // Its 24 hours are running, whatever holidays there are.
    let emergency = json!({"kind": "emergency", "propertyReference": home(5), "awareAt": town.ago(2.0), "description": "The kitchen ceiling is bowed and dripping."});
    town.send("POST", "/manage/repairs/hazards", emergency).await?;
    let case = json!({"kind": "damp-and-mould", "repairRequestReference": references.first(), "awareAt": town.ago(150.0), "description": "Black mould around the bedroom window. A child with asthma sleeps there."});
    let case = town.send("POST", "/manage/repairs/hazards", case).await?;
    let path = format!("/manage/repairs/hazards/{}/investigations", text(&case["hazardReference"]));
    let mut investigation = town.data["investigation"].clone();
    investigation["completedAt"] = json!(town.ago(50.0));
    town.send("POST", &path, investigation).await.map(drop)
}

fn repair(town: &mut Town, index: u32, visits: &mut impl Iterator<Item = Timestamp>) -> Value {
    let job = town.any("jobs");
    let age =
        8.0 + HOURS * (1.0 - (f64::from(index) + town.dice.f64()) / f64::from(REPAIRS)).powf(1.1);
    let taken = number(&job["hours"]) * (0.2 + town.dice.f64().powi(2) * 1.15);
    let is_forgotten = index % 7 == 6 && age < 1100.0 && number(&job["hours"]) > 24.0;
    let is_done = taken < age && !is_forgotten;
    let visit = (!is_done && age < 400.0).then(|| visits.next()).flatten();
    json!({
        "repairRequestReference": format!("{}", 50_000_101 + index),
        "workOrderReference": format!("{}", 60_000_101 + index),
        "propertyReference": home(town.dice.u32(..HOMES)),
        "problemDescription": job["problem"],
        "priority": job["priority"],
        "sorCode": job["code"],
        "raisedAt": town.ago(age),
        "completedAt": is_done.then(|| town.ago(age - taken)),
        "visitBegins": visit,
        "visitEnds": visit.map(|begin| begin + jiff::SignedDuration::from_hours(4)),
        "contactName": town.any("tenants"),
        "contactPhone": format!("07700 900{}", town.dice.u16(400..999)),
    })
}
