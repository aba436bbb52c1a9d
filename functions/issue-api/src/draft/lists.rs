//! `GET /open311/v1/issue`, `v1/search` and `v1/find`

use askama::Template;
use axum::http::StatusCode;
use issues::{Case, Configuration, Query, ServiceDefinition, Status};
use open311::draft::{self, Form, Map, PublicIssue, Visit};
use schemars::JsonSchema;
use serde::Serialize;
use validation::{Bounds, Position, Rule, Text};
use web::{Operation, Paging, Problem, Reply};

use crate::limit_search;

#[derive(Serialize, JsonSchema)]
struct List<'a> {
    issues: Vec<PublicIssue<'a>>,
    next: Option<String>,
}

#[derive(Template)]
#[template(path = "issues.html")]
struct ListPage<'a> {
    visit: &'a Visit,
    title: &'a str,
    cases: &'a [Case],
    map: Map<'a>,
    next: Option<&'a str>,
    /// The services by which to filter. A search has no filters, and its map shows what it found.
    services: Option<Vec<ServiceDefinition>>,
    has_figures: bool,
}

impl ListPage<'_> {
    fn is_chosen(&self, name: &str, value: &str) -> bool {
        self.visit.params.get(name).is_some_and(|given| given.eq_ignore_ascii_case(value))
    }
}

pub(super) async fn start(visit: Visit) -> Reply {
    Reply::see_other(visit.link(draft::RECENT))
}

pub(super) async fn recent(visit: Visit) -> Result<Reply, Problem> {
    let (mut form, mut query) = (visit.form(), Query::default());
    // The draft has no such filters, so its own formats go on ignoring them.
    if visit.wants_page() {
        read_filters(&mut form, &mut query);
    }
    list(&visit, form, query).await
}

pub(crate) fn read_filters(form: &mut Form, query: &mut Query) {
    query.status = form.optional("status", str::parse);
    query.services.extend(form.optional("service_code", str::parse));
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
    let is_search = visit.params.get("query").or(visit.params.get("bounding_box")).is_some();
    let title = if is_search { &visit.text.site.search_results } else { &visit.text.issues };
    let shown = page.entries.iter().take(if visit.wants_page() { issues.len() } else { 0 });
    let cases =
        &Case::of(visit.call.store(), shown.map(|(_, it)| it.record.clone()).collect()).await?;
    let (list, map) =
        (List { issues, next }, Map { visit, issues: cases.iter().map(|it| &**it).collect() });
    let mut services = None;
    if visit.wants_page() && !is_search {
        let mut all = crate::report::services_in_order(visit).await?;
        all.retain(|service| !service.is_private());
        services = Some(all);
    }
    let has_figures =
        services.is_some() && visit.call.store().settings::<Configuration>().await?.publish_figures;
    let page =
        ListPage { has_figures, visit, title, cases, map, next: list.next.as_deref(), services };
    Ok(visit.reply(StatusCode::OK, "open311", &list, (title, &page)))
}

pub(super) fn describe_start(operation: Operation) -> Operation {
    operation.does("The residents' site").answers(303, "On to the recent issues.")
}

pub(super) fn describe_recent(operation: Operation) -> Operation {
    draft::gives::<List>(
        operation.does("List recent issues").takes_all::<Paging>(),
        200,
        "Newest first.",
    )
}

pub(super) fn describe_search(operation: Operation) -> Operation {
    describe_recent(operation.needs::<Text<200>>("query", "Words that must all be there."))
        .does("Search issues by words")
        .optional_key()
        .example("query", "cycle lane")
}

pub(super) fn describe_find(operation: Operation) -> Operation {
    let operation = operation
        .needs::<String>(
            "bounding_box",
            "south,west,north,east, or two corners as lat,lng lat,lng.",
        )
        .takes::<String>("tags", "Separated by commas. All must be there.")
        .takes::<Text<200>>("keywords", "Words that must all be there.")
        .takes::<Status>("status", "Both, if left out.");
    describe_recent(operation)
        .does("Find issues in a box")
        .optional_key()
        .example("bounding_box", "37.40,-121.98,37.41,-121.97")
}

/// Parses `south,west,north,east`, or any two opposite corners as `lat,lng lat,lng`.
pub(crate) fn bounding_box(text: &str) -> Result<Bounds, Rule> {
    let numbers = text
        .split([',', ' '])
        .filter(|part| !part.is_empty())
        .map(|part| part.parse().unwrap_or(f64::NAN));
    let [mut south, mut west, mut north, mut east] = numbers.collect::<Vec<_>>()[..] else {
        return Err(Rule::Form("four numbers"));
    };
    if text.matches(',').count() < 3 {
        // If the first corner is the southern one, and the shorter way to the second is east across
        // the antimeridian, the box crosses it and the longitudes stay as given.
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
