//! Serves the pages of a report, and raises the repair at the end.

use askama::Template;
use axum::Extension;
use axum::http::StatusCode;
use notices::Origin;
use photos::{Album, Photo};
use repairs::{Progress, RepairFile};
use store::{Plan, Rejection, Service};
use web::{Call, LARGE_BODY, Params, Problem, Reply};

use super::Site;
use super::journey::{Journey, Report, Stop};
use super::step::Step;

/// A photo waits under this prefix until its report is sent. The bucket deletes what is left there.
const DRAFT_PREFIX: &str = "repairs.draft.";
/// The fields that say what to do with a page, and are not carried on to the next.
const CONTROLS: [&str; 6] = ["at", "go", "send", "later", "locale", "remove[0]"];

#[derive(Template)]
#[template(path = "report.html")]
struct ReportPage<'a> {
    site: &'a Site<'a>,
    params: &'a Params,
    /// The pages before this one.
    earlier: &'a [Step],
    view: View<'a>,
}

enum View<'a> {
    Step(&'a Step),
    Advice(&'a str, Option<&'a str>),
    Check,
}

impl ReportPage<'_> {
    /// Every answer so far, less any that `step` asks for itself.
    fn carried(&self, step: Option<&Step>) -> Vec<&(String, String)> {
        let is_asked =
            |name: &str| step.is_some_and(|step| step.questions.iter().any(|it| it.name == name));
        self.params
            .pairs
            .iter()
            .filter(|(name, _)| !CONTROLS.contains(&&**name) && !is_asked(name))
            .collect()
    }

    fn reply(&self) -> Reply {
        let (status, title) = match self.view {
            View::Step(step) if step.is_answered() => (StatusCode::OK, step.title().to_owned()),
            View::Step(step) => (StatusCode::BAD_REQUEST, step.title().to_owned()),
            View::Advice(_, Some(_)) => (StatusCode::OK, self.site.text("tenant-emergency")),
            View::Advice(..) => (StatusCode::OK, self.site.text("tenant-advice")),
            View::Check => (StatusCode::OK, self.site.text("tenant-check")),
        };
        self.site.page(status, &title, self)
    }
}

pub(super) async fn start(call: Call) -> Result<Reply, Problem> {
    let (site, params) =
        (Site::enter(&call).await?, Params::default().with("token", &store::random_token()));
    Ok(walk(&site, &params, false).await?.map_or_else(|page| page, |(_, check)| check))
}

pub(super) async fn go_on(
    call: Call,
    Extension(album): Extension<Album>,
) -> Result<Reply, Problem> {
    let site = Site::enter(&call).await?;
    let (params, is_photo_bad) =
        keep_photo(&site, &album, call.form_params(LARGE_BODY).await?).await?;
    if params.get("send").is_none() {
        return Ok(walk(&site, &params, is_photo_bad)
            .await?
            .map_or_else(|page| page, |(_, check)| check));
    }
    call.limit_address("raise", site.settings.reports_per_minute.get()).await?;
    // The walk is inside the plan, so a report that is sent twice is not told that its own slot has gone.
    let plan = || async {
        loop {
            match walk(&site, &params, is_photo_bad).await? {
                Ok((report, _)) => match raise(&site, &album, &params, report).await {
                    // The slot was taken this very moment, as the next walk will find.
                    Err(Rejection::Conflict(_)) if tokio::time::Instant::now() < call.deadline => {}
                    plan => return Ok(plan?),
                },
                // Only a reply that is an error is not kept for a repeat.
                Err(mut page) => {
                    page.status = StatusCode::BAD_REQUEST;
                    return Ok(Plan::nothing(page));
                }
            }
        }
    };
    call.commit_once_for(params.get("token"), Service::Repairs, plan).await
}

/// The whole report and the page on which it is checked, or else the page to show first.
async fn walk<'a>(
    site: &'a Site<'a>,
    params: &'a Params,
    is_photo_bad: bool,
) -> Result<Result<(Report<'a>, Reply), Reply>, Problem> {
    let mut journey = Journey::new(site, params);
    let outcome = journey.walk(is_photo_bad).await;
    let steps = &mut journey.steps;
    let wanted = params.get("later").map(|_| "slot").or(params.get("go"));
    let unanswered =
        steps.len().checked_sub(1).filter(|_| matches!(outcome, Err(Stop::Unanswered)));
    let shown = steps.iter().position(|step| wanted == Some(&step.id)).or(unanswered);
    if let Some(step) = shown.map(|index| &mut steps[index]) {
        let has_lost_slot = step.id == "slot" && params.get("slot").is_some();
        let is_sent = params.get("at") == Some(&step.id) || params.get("send").is_some();
        if !has_lost_slot && (wanted.is_some() || !is_sent) {
            step.hide_errors();
        }
    }
    let page = |earlier, view| ReportPage { site, params, earlier, view }.reply();
    Ok(match (outcome, shown) {
        (Err(Stop::Failed(problem)), _) => return Err(problem),
        (_, Some(index)) => Err(page(&steps[..index], View::Step(&steps[index]))),
        (Ok(report), None) => Ok((report, page(steps, View::Check))),
        (Err(Stop::Advice(ref advice, ref phone)), None) => Err(ReportPage {
            site,
            params,
            earlier: steps,
            view: View::Advice(advice, phone.as_deref()),
        }
        .reply()),
        (Err(Stop::Unanswered), None) => {
            return Err(Problem::failed("a report stopped at no page"));
        }
    })
}

/// Stores a photo that has just been chosen, and notes its name among the answers. It also says whether
/// one was chosen that cannot be used.
async fn keep_photo(
    site: &Site<'_>,
    album: &Album,
    mut params: Params,
) -> Result<(Params, bool), Problem> {
    if params.get("remove[0]").is_some() {
        params = params.without("kept");
    }
    let Some((_, upload)) = params.files.iter().find(|(_, bytes)| !bytes.is_empty()).cloned()
    else {
        return Ok((params, false));
    };
    site.visit.call.limit_address("photo", site.settings.reports_per_minute.get()).await?;
    let Ok(photo) = tokio::task::spawn_blocking(move || Photo::clean(&upload))
        .await
        .map_err(Problem::failed)?
    else {
        return Ok((params, true));
    };
    album.put_under(DRAFT_PREFIX, &photo).await.map_err(Problem::failed)?;
    Ok((params.with("kept", &photo.name), false))
}

async fn raise(
    site: &Site<'_>,
    album: &Album,
    params: &Params,
    report: Report<'_>,
) -> Result<Plan<Reply>, Rejection> {
    let (call, language) = (site.visit.call, site.visit.language.tag());
    let (store, what) = (call.store(), (report.problem, report.priority));
    let mut file = RepairFile::new(
        report.home.property_reference,
        what,
        None,
        site.settings.clone(),
        call.now,
    );
    file.set_contact(
        Some(report.contact),
        report.notify.map(|channel| (channel, language, Origin::Typed)),
    );
    report.hazard.into_iter().for_each(|kind| file.open_hazard(kind));
    let order = report.job.map(|job| file.add_order(&job, call.now));
    if let Some((order, slot)) = order.zip(report.slot) {
        file.book(store, &order.reference, slot, call.now).await?;
    }
    let is_name = |name: &&str| {
        name.len() < 40 && name.chars().all(|c| c.is_ascii_alphanumeric() || "-_.".contains(c))
    };
    if let Some(name) = params.get("kept").filter(is_name) {
        let kept = format!("{}{name}", Progress::PHOTO_PREFIX);
        match album.copy(&format!("{DRAFT_PREFIX}{name}"), &kept).await {
            Ok(()) => file.progress.photo = Some(kept),
            // A report that was left for days is still worth more than its photo.
            Err(error) if error.is_missing() => {}
            Err(error) => return Err(store::Error::Failed(error.to_string()).into()),
        }
    }
    let link = file.link(call.now).map(|path| format!("/{}", path.join("/"))).unwrap_or_default();
    let reply = Reply::see_other(site.visit.link(&link, Params::default().with("done", "raised")));
    Ok(file.plan(store, call.now).await?.yielding(reply))
}
