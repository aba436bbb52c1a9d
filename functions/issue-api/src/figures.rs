//! `/open311/figures`: the city's weekly figures, if it publishes them.

use askama::Template;
use axum::http::{StatusCode, header};
use issues::{Configuration, Figures};
use open311::draft::Visit;
use tallies::{Chart, Period};
use web::{Operation, Problem, Reply, Router};

pub(crate) const FIGURES: &str = "/open311/figures";

#[derive(Template)]
#[template(path = "figures.html")]
struct FiguresPage<'a> {
    visit: &'a Visit,
    /// `None` while they are being counted.
    charts: Option<Vec<Chart>>,
}

pub(crate) fn routes() -> Router {
    Router::new().get(FIGURES, show, describe)
}

async fn show(visit: Visit) -> Result<Reply, Problem> {
    let (call, store) = (&visit.call, visit.call.store());
    let settings = Some(store.settings::<Configuration>().await?).filter(|it| it.publish_figures);
    let settings = settings.ok_or(Problem::NotFound("page"))?;
    crate::limit_search(call, None, &settings).await?;
    let period =
        Period::read::<Figures>(store, Period::USUAL_WEEKS, call.now, &settings.time_zone).await?;
    // Until a count is complete, the reports of a service that has just become private are still in it.
    let charts = match period.is_complete {
        true => Some(Figures::charts(store, &period, &settings, None, visit.language()).await?),
        false => None,
    };
    let Some(id) = visit.params.get("chart") else {
        return Ok(visit.page(
            StatusCode::OK,
            &visit.say("figures-title"),
            &FiguresPage { visit: &visit, charts },
        ));
    };
    let chart =
        charts.iter().flatten().find(|chart| chart.id == id).ok_or(Problem::NotFound("chart"))?;
    Ok(Reply::written(StatusCode::OK, "text/csv; charset=utf-8", chart.to_csv())
        .header(header::CONTENT_DISPOSITION, format!("attachment; filename=\"{}.csv\"", chart.id)))
}

fn describe(operation: Operation) -> Operation {
    operation
        .does("The city's weekly figures")
        .optional_key()
        .takes::<String>("chart", "weeks, team, service or district, for that table as CSV.")
        .answers(200, "The page, if the setting publishFigures is on.")
        .as_a("text/html")
        .as_a("text/csv")
}
