//! `/repairs/visit/{reference}/{secret}`: the tenant's own repair. Opening it changes nothing.

use askama::Template;
use axum::http::{StatusCode, header};
use axum::response::Response;
use repairs::{
    Hazard, Property, Reference, RepairFile, Slot, Stage, Status, Step as Milestone, WorkOrder,
};
use store::Rejection;
use web::{Call, Params, Path, Problem, Reply, SMALL_BODY};

use super::Site;
use super::step::{Question, Step};

const UNKNOWN: Problem = Problem::NotFound("repair");

struct Own<'a> {
    site: Site<'a>,
    file: RepairFile,
    path: String,
}

impl<'a> Own<'a> {
    async fn open(call: &'a Call, reference: &Reference, secret: &str) -> Result<Self, Problem> {
        let site = Site::enter(call).await?;
        let file = load(call, reference, secret).await?;
        Ok(Self {
            site,
            file,
            path: format!("/repairs/visit/{}/{secret}", web::segment(reference)),
        })
    }

    fn url(&self, name: &str, value: &str) -> String {
        self.site.visit.link(
            &self.path,
            if name.is_empty() { Params::default() } else { Params::default().with(name, value) },
        )
    }

    /// The open orders whose visit the tenant can book or change. An emergency does not wait for a slot,
    /// and one that has begun is too late to change.
    fn changeable(&self) -> impl Iterator<Item = &WorkOrder> {
        let now = self.site.visit.call.now;
        let is_under_way = move |slot: Slot| slot.begin <= now && now < slot.end;
        self.file.orders.iter().filter(move |order| {
            order.status == Status::Open
                && !self.file.repair.priority.is_emergency()
                && !order.appointment.is_some_and(is_under_way)
        })
    }

    fn order(&self, params: &Params, name: &str) -> Option<&WorkOrder> {
        self.changeable().find(|order| params.get(name).is_some_and(|it| order.reference.is(it)))
    }

    /// The page for choosing a time, and the time if one has been chosen.
    async fn times(
        &self,
        order: &WorkOrder,
        params: &Params,
    ) -> Result<(Step, Option<Slot>), Problem> {
        let call = self.site.visit.call;
        let offers = repairs::available(call.store(), order, call.now).await?;
        let (question, slot, has_later_slots) = Question::slot(&self.site, params, &offers, None);
        Ok((Step { has_later_slots, ..Step::of(question) }, slot.flatten()))
    }

    fn times_page(&self, order: &WorkOrder, step: &Step, params: &Params) -> Reply {
        let status = if step.is_answered() { StatusCode::OK } else { StatusCode::CONFLICT };
        self.site.page(status, step.title(), &TimesPage { own: self, order, step, params })
    }

    async fn hazard(&self) -> Result<Option<Hazard>, Problem> {
        let Some(reference) = &self.file.progress.hazard else { return Ok(None) };
        Ok(self.site.visit.call.store().get(&Hazard::key_of(reference)).await?.map(|it| it.record))
    }
}

async fn load(call: &Call, reference: &Reference, secret: &str) -> Result<RepairFile, Problem> {
    RepairFile::load(call.store(), reference)
        .await?
        .filter(|it| it.is_opened_by(secret, call.now))
        .ok_or(UNKNOWN)
}

/// The numbers of the investigations whose summaries staff have given to the tenant.
fn summaries(hazard: &Hazard) -> impl Iterator<Item = usize> {
    (1..)
        .zip(&hazard.investigations)
        .filter(|(_, it)| it.milestone(Milestone::SummaryGiven).is_some())
        .map(|it| it.0)
}

#[derive(Template)]
#[template(path = "repair.html")]
struct RepairPage<'a> {
    own: &'a Own<'a>,
    /// The id of the message that says what has just been done.
    done: Option<&'a str>,
    home: Option<Property>,
    has_open_hazard: bool,
    summaries: Vec<usize>,
}

impl RepairPage<'_> {
    fn state(&self) -> String {
        let file = &self.own.file;
        self.own.site.text(match file.progress.stage {
            Stage::Completed => "tenant-completed",
            Stage::Cancelled => "tenant-cancelled",
            _ if file.visits(self.own.site.visit.call.now).next().is_some() => "tenant-booked",
            _ => "tenant-open",
        })
    }

    /// Each open order with its visit, if that is not over, and whether the tenant can change it.
    fn visits(&self) -> Vec<(&WorkOrder, Option<String>, bool)> {
        let (own, now) = (self.own, self.own.site.visit.call.now);
        let open = own.file.orders.iter().filter(|order| order.status == Status::Open);
        let visit = |order: &WorkOrder| {
            order.appointment.filter(|slot| slot.end > now).map(|slot| own.site.span(slot))
        };
        open.map(|order| {
            (order, visit(order), own.changeable().any(|it| it.reference == order.reference))
        })
        .collect()
    }
}

#[derive(Template)]
#[template(path = "times.html")]
struct TimesPage<'a> {
    own: &'a Own<'a>,
    order: &'a WorkOrder,
    step: &'a Step,
    params: &'a Params,
}

#[derive(Template)]
#[template(path = "cancel.html")]
struct CancelPage<'a> {
    own: &'a Own<'a>,
    order: &'a WorkOrder,
    time: String,
}

pub(super) async fn show(
    call: Call,
    Path((reference, secret)): Path<(Reference, String)>,
) -> Result<Reply, Problem> {
    let (own, params) = (Own::open(&call, &reference, &secret).await?, call.query_params()?);
    let site = &own.site;
    if let Some(order) = own.order(&params, "move") {
        let (mut step, _) = own.times(order, &params).await?;
        step.hide_errors();
        return Ok(own.times_page(order, &step, &params));
    }
    if let Some((order, slot)) =
        own.order(&params, "cancel").and_then(|it| Some((it, it.appointment?)))
    {
        return Ok(site.page(
            StatusCode::OK,
            &site.text("tenant-cancel-ask"),
            &CancelPage { own: &own, order, time: site.span(slot) },
        ));
    }
    let done = match params.get("done") {
        Some("raised") => Some("tenant-raised"),
        Some("booked") => Some("tenant-now-booked"),
        Some("cancelled") => Some("tenant-now-unbooked"),
        _ => None,
    };
    let (home, hazard) =
        (Property::find(call.store(), &own.file.repair.property).await?, own.hazard().await?);
    let page = RepairPage {
        own: &own,
        done,
        home: home.map(|home| home.record),
        has_open_hazard: hazard
            .as_ref()
            .is_some_and(|it| it.is_open() && it.investigations.is_empty()),
        summaries: hazard.iter().flat_map(summaries).collect(),
    };
    Ok(site.page(StatusCode::OK, &site.text(done.unwrap_or("tenant-your-repair")), &page))
}

pub(super) async fn change(
    call: Call,
    Path((reference, secret)): Path<(Reference, String)>,
) -> Result<Reply, Problem> {
    let (own, params) =
        (Own::open(&call, &reference, &secret).await?, call.form_params(SMALL_BODY).await?);
    let Some(order) = own.order(&params, "order") else {
        return Ok(Reply::see_other(own.url("", "")));
    };
    let slot = match params.get("cancel") {
        Some(_) => None,
        // A form that is sent twice finds its own slot taken.
        None if order
            .appointment
            .is_some_and(|it| params.get("slot") == Some(&super::slot_value(it))) =>
        {
            order.appointment
        }
        None => match own.times(order, &params).await? {
            (_, Some(slot)) => Some(slot),
            (step, None) => return Ok(own.times_page(order, &step, &params)),
        },
    };
    let plan = || async {
        let mut file =
            RepairFile::load(call.store(), &reference).await?.unwrap_or_else(|| own.file.clone());
        match slot {
            Some(slot) => file.book(call.store(), &order.reference, slot, call.now).await?,
            None => file.unbook(&order.reference)?,
        }
        Ok::<_, Rejection>(file.plan(call.store(), call.now).await?.yielding(()))
    };
    match call.store().commit(plan).await {
        Err(Rejection::Conflict(_)) => {
            Ok(own.times_page(order, &own.times(order, &params).await?.0, &params))
        }
        outcome => Ok(outcome.map(|()| {
            Reply::see_other(own.url("done", if slot.is_some() { "booked" } else { "cancelled" }))
        })?),
    }
}

pub(super) async fn summary(
    call: Call,
    Path((reference, secret, number)): Path<(Reference, String, usize)>,
) -> Result<Response, Problem> {
    let own = Own::open(&call, &reference, &secret).await?;
    let hazard = own
        .hazard()
        .await?
        .filter(|hazard| summaries(hazard).any(|it| it == number))
        .ok_or(UNKNOWN)?;
    let sheet = crate::summary::sheet(&call, &own.site.settings, &hazard, number).await?;
    let pdf = tokio::task::spawn_blocking(move || sheet.pdf())
        .await
        .map_err(Problem::failed)?
        .map_err(Problem::failed)?;
    Ok(Reply::empty(StatusCode::OK)
        .header(header::CACHE_CONTROL, "no-store")
        .with_bytes("application/pdf", pdf))
}
