//! The town's 811 tickets.

use anyhow::Result;
use futures_util::future::try_join_all;
use imports::Kind;
use serde_json::{Value, json};
use store::{Plan, Range, Service, Table, Task};

use super::town::{HOURS, Town, number, text};

const TICKETS: u32 = 64;
/// So many of them are of the last few days.
const RECENT: u32 = 16;
const HOURS_TO_ANSWER: f64 = 48.0;

pub(super) async fn add(mut town: Town<'_>) -> Result<()> {
    town.import_list(Kind::Members, "members").await?;
    let tickets: Vec<_> = (0..TICKETS).map(|index| ticket(&mut town, index)).collect();
    // Each is taken in before its deadline, so that its members are judged at it.
    let arrivals = tickets
        .iter()
        .map(|(ticket, age)| (ticket.clone(), town.ago((age - HOURS_TO_ANSWER + 0.1).max(0.0))));
    let earlier_jobs = town.store.due_tasks(Service::Locate, town.now).await?;
    town.import(Kind::Tickets, arrivals).await?;
    let (store, settings) = (&town.store, &*town.store.settings().await?);
    let judgements =
        tickets.iter().filter(|(_, age)| *age > HOURS_TO_ANSWER).map(async |(ticket, age)| {
            let key = locate::Ticket::key_of(&text(&ticket["header"]["ticketNumber"]).parse()?);
            anyhow::Ok(
                store
                    .commit(|| {
                        locate::wake(store, &key, settings, town.ago(age - HOURS_TO_ANSWER - 0.02))
                    })
                    .await?,
            )
        });
    try_join_all(judgements).await?;
    drop_new_jobs(&town, &earlier_jobs).await?;

    let older = |back: u32| tickets[(TICKETS - RECENT - back) as usize].0.clone();
    let path = |ticket: Value| format!("tickets/{}", text(&ticket["header"]["ticketNumber"]));
    town.act(&path(older(1)), "remark", json!({})).await?;
    town.act(&path(older(2)), "cancel", json!({})).await?;
    let mut damaged = older(3);
    validation::json::merge(
        &mut damaged,
        &json!({"header": {"ticketVersion": 2, "action": "Damage"}}),
    );
    town.import(Kind::Tickets, [(damaged, town.ago(2.0))]).await
}

/// Nobody is sent weeks of old tickets and notices now.
async fn drop_new_jobs(town: &Town<'_>, earlier: &[Task]) -> Result<()> {
    let jobs = town.store.due_tasks(Service::Locate, town.now).await?;
    let new = jobs.iter().filter(|job| !earlier.contains(job));
    let partitions = new.map(|job| format!("job#{}#{}", job.kind, job.id)).collect();
    let mut items = town.store.cursor(Range::of(Table::Of(Service::Locate), partitions));
    let mut plan = Plan::new();
    items.take(10_000).await?.into_iter().for_each(|item| plan.tidy(item.subject));
    Ok(town.store.write_entries(&plan).await?)
}

/// A ticket, and how many hours old it is.
fn ticket(town: &mut Town, index: u32) -> (Value, f64) {
    let left = f64::from(TICKETS - index) - town.dice.f64();
    let age = if left < f64::from(RECENT) {
        left * 5.0
    } else {
        80.0 + (left - f64::from(RECENT)) * HOURS / f64::from(TICKETS - RECENT)
    };
    let (mut members, mut answers) = (Vec::new(), Vec::new());
    for utility in town
        .list("utilities")
        .iter()
        .filter(|it| index.is_multiple_of(number(&it["everyNth"]) as u32))
    {
        let is_late = town.dice.f64() < number(&utility["late"]);
        let after = if is_late {
            HOURS_TO_ANSWER + 4.0 + town.dice.f64() * 40.0
        } else {
            3.0 + town.dice.f64() * 40.0
        };
        members.push(json!({"memberId": utility["code"], "memberName": utility["name"], "facilityTypeList": [{"typeName": utility["facility"]}]}));
        let answer = json!({"responseDate": town.ago(age - after), "responseCode": town.pick(&json!(["MARKED", "CLEAR"]))});
        if after < age {
            answers.push(json!({"memberId": utility["code"], "facilityTypeList": [utility["facility"]], "responseList": [answer]}));
        }
    }
    let (x, y, work) =
        (-84.185 + town.dice.f64() * 0.035, 33.981 + town.dice.f64() * 0.014, town.any("works"));
    let corners = [(0.0, 0.0), (6.0, 1.0), (5.0, 5.0), (-1.0, 4.0), (0.0, 0.0)]
        .map(|(east, north)| format!("{:.4} {:.4}", x + east / 1e4, y + north / 1e4));
    let ticket = json!({
        "header": {"ticketNumber": format!("A{}", 40_101 + index), "ticketVersion": 1, "standardType": if index == TICKETS - 1 { "Emergency" } else { "Normal" }},
        "workSite": {"fullAddress": format!("{} {}", town.dice.u8(2..200), text(&town.any("streets"))), "place": "Alderbrook"},
        "geometry": {"workSiteArea": [format!("POLYGON(({}))", corners.join(","))]},
        "markingInformation": {"markingInstructions": work[1]},
        "project": {"workType": work[0]},
        "timeline": {"createdOn": town.ago(age), "responseDue": town.ago(age - HOURS_TO_ANSWER), "legalOn": town.ago(age - 56.0), "expiresOn": town.ago(age - 720.0)},
        "excavator": {"phoneNumber": "770-555-0177"},
        "memberList": members,
        "responseHistory": answers,
    });
    (ticket, age)
}
