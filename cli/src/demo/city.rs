//! The town's street reports.

use std::io::Cursor;

use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};
use imports::Kind;
use serde_json::{Value, json};

use super::town::{HOURS, Town, number, text};

const REPORTS: u32 = 240;
const FIRST_ID: u32 = 2001;

pub(super) async fn add(mut town: Town<'_>) -> Result<()> {
    town.import_list(Kind::Services, "services").await?;
    for (code, days) in [("pothole", 5), ("street-light", 7), ("graffiti", 4)] {
        town.send(
            "PATCH",
            &format!("/manage/issues/services/{code}"),
            json!({"target_days": days}),
        )
        .await?;
    }
    let streets = town.list("streets");
    let homes = streets
        .iter()
        .flat_map(|street| (1..=HOMES).map(|number| (home(street, number), town.now)));
    town.import(Kind::Addresses, homes).await?;
    let reports: Vec<_> = (0..REPORTS).map(|index| (report(&mut town, index), town.now)).collect();
    town.import(Kind::Requests, reports).await?;
    add_morning(&town).await
}

/// In each street.
const HOMES: u32 = 6;

fn home(street: &Value, house: u32) -> Value {
    let along = |from: &str, to: &str| {
        let degrees =
            number(&street[from]) + number(&street[to]) * f64::from(house) / f64::from(HOMES);
        (degrees * 1e5).round() / 1e5
    };
    json!({"address": format!("{} {}", house * 12 + 1, text(&street["name"])), "city": "Alderbrook", "lat": along("lat", "north"), "long": along("long", "east")})
}

fn report(town: &mut Town, index: u32) -> Value {
    let (kind, street) = (town.any("problems"), town.any("streets"));
    let mut report = home(&street, town.dice.u32(1..=HOMES));
    for axis in ["lat", "long"] {
        report[axis] = (((number(&report[axis]) + (town.dice.f64() - 0.5) / 1500.0) * 1e5).round()
            / 1e5)
            .into();
    }
    // Reports have grown a little more frequent, and most are closed within their target.
    let age =
        6.0 + HOURS * (1.0 - (f64::from(index) + town.dice.f64()) / f64::from(REPORTS)).powf(1.15);
    let allowed = number(&kind["days"]) * 24.0 * 1.4;
    let taken = allowed * (0.15 + town.dice.f64().powi(2) * number(&kind["slowness"]));
    let is_closed = taken < age && (age > 700.0 || town.dice.u8(..10) > 0);
    let open_stage =
        town.pick(&json!(["open", "action_scheduled", "in_progress", "investigating"]));
    let fields = json!({
        "service_request_id": (FIRST_ID + index).to_string(),
        "service_code": kind["service"],
        "description": town.pick(&kind["reports"]),
        "agency_responsible": kind["team"],
        "requested_datetime": town.ago(age),
        "expected_datetime": kind["team"].is_string().then(|| town.ago(age - allowed)),
        "status": if is_closed { json!("fixed") } else { open_stage },
        "status_notes": is_closed.then(|| kind["done"].clone()),
        "closed_datetime": is_closed.then(|| town.ago(age - taken)),
    });
    validation::json::merge(&mut report, &fields);
    report
}

/// What staff and residents have done since the last of those.
async fn add_morning(town: &Town<'_>) -> Result<()> {
    town.act("issues", "route", json!({"ids": ["1001", "1002"]})).await?;
    let mut ids = Vec::new();
    for call in town.list("calls") {
        ids.push(text(&town.send("POST", "/manage/issues/issues", call).await?["id"]).to_owned());
    }
    let [repaired, taken, flagged, ..] = &ids[..] else { return Ok(()) };
    for (id, action, input) in [
        (repaired, "take", json!({})),
        (
            repaired,
            "change-status",
            json!({"status": "in_progress", "note": "The crew is on site. This is how they found it.", "public": true, "photo": road(false)?}),
        ),
        (
            repaired,
            "change-status",
            json!({"status": "fixed", "note": "Cut out and patched.", "public": true, "photo": road(true)?}),
        ),
        (taken, "take", json!({})),
        (taken, "reply", json!({"reply": "scheduled"})),
    ] {
        town.act(&format!("issues/{id}"), action, input).await?;
    }
    town.send(
        "POST",
        &format!("/open311/flag?issue={flagged}&reason=personal-details"),
        Value::Null,
    )
    .await
    .map(drop)
}

/// A drawing of a pothole or of its patch, in base64.
fn road(is_patched: bool) -> Result<String> {
    let mut dice = fastrand::Rng::with_seed(1);
    let picture = image::GrayImage::from_fn(320, 200, |x, y| {
        let (across, down) = ((f64::from(x) - 180.0) / 70.0, (f64::from(y) - 105.0) / 42.0);
        let edge = 1.0 + (down.atan2(across) * 5.0).sin() / 9.0;
        let shade = match is_patched {
            _ if (34..46).contains(&x) => 215,
            true if across.abs().max(down.abs()) < 1.3 => 62,
            false if across.hypot(down) < edge => 20 + (across.hypot(down) * 45.0) as u8,
            _ => 118,
        };
        image::Luma([shade + dice.u8(..26)])
    });
    let mut png = Cursor::new(Vec::new());
    picture.write_to(&mut png, image::ImageFormat::Png)?;
    Ok(BASE64_STANDARD.encode(png.into_inner()))
}
