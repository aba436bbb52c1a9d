//! `GET /open311/v1/issue`, `v1/search` and `v1/find`

use askama::Template;
use axum::http::StatusCode;
use issue_create::draft::{self, Form, PublicIssue, Visit, issue_url};
use issues::Query;
use serde::Serialize;
use validation::{Bounds, Position, Rule};
use web::{Paging, Problem, Reply};

use crate::limit_search;

#[derive(Serialize)]
struct List<'a> {
    issues: Vec<PublicIssue<'a>>,
    next: Option<String>,
}

#[derive(Template)]
#[template(path = "issues.html")]
struct ListPage<'a> {
    visit: &'a Visit,
    list: &'a List<'a>,
}

impl ListPage<'_> {
    fn link(&self, id: &str) -> String {
        format!("{}?locale={}", issue_url(&self.visit.call, id), self.visit.locale)
    }
}

pub(super) async fn recent(visit: Visit) -> Result<Reply, Problem> {
    list(&visit, visit.form(), Query::default()).await
}

pub(super) async fn search(visit: Visit) -> Result<Reply, Problem> {
    limit_search(&visit.call, None, &visit.settings).await?;
    let (mut form, mut query) = (visit.form(), Query::default());
    form.required("query", |text| query.words(text));
    list(&visit, form, query).await
}

pub(super) async fn find(visit: Visit) -> Result<Reply, Problem> {
    let (mut form, mut query) = (visit.form(), Query::default());
    query.bounds = form.required("bounding_box", bounding_box);
    query.status = form.optional("status", str::parse);
    form.optional("tags", draft::tags).into_iter().flatten().for_each(|tag| query.tagged(&tag));
    if form.optional("keywords", |text| query.words(text)).is_some() {
        limit_search(&visit.call, None, &visit.settings).await?;
    }
    list(&visit, form, query).await
}

async fn list(visit: &Visit, mut form: Form<'_>, query: Query) -> Result<Reply, Problem> {
    let limit = form.optional("limit", |text| text.parse().map_err(|_| Rule::Range(1, 200)));
    let paging = Paging { limit, after: form.optional("after", |text| text.to_owned().try_into()) };
    form.finish()?;
    let page =
        issues::search(visit.call.store(), &query, paging.position(), paging.size(50, 200)).await?;
    let (issues, next) = visit.call.list(&visit.params, &page, PublicIssue::from);
    let list = &List { issues, next };
    Ok(visit.reply(StatusCode::OK, "open311", list, &ListPage { visit, list }))
}

/// `south,west,north,east`, or any two opposite corners as `lat,lng lat,lng`.
fn bounding_box(text: &str) -> Result<Bounds, Rule> {
    let numbers = text
        .split([',', ' '])
        .filter(|part| !part.is_empty())
        .map(|part| part.parse().unwrap_or(f64::NAN));
    let [mut south, mut west, mut north, mut east] = numbers.collect::<Vec<_>>()[..] else {
        return Err(Rule::Form("four numbers"));
    };
    if text.matches(',').count() < 3 {
        // From the south-west, corners that are nearer across the antimeridian mean that way.
        let is_across = south < north && (180.0..360.0).contains(&(west - east));
        if west > east && !is_across {
            (west, east) = (east, west);
        }
        if south > north {
            (south, north) = (north, south);
        }
    }
    Bounds::new(Position::new(south, west)?, Position::new(north, east)?)
}
