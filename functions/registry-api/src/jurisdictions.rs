use std::num::NonZeroU16;

use hypermedia::{Effects, Found, Level, Listed, Operations, Planned, Resource, Saved, Window};
use registry::{Hosting, Jurisdiction, Outcome, Removal, Settings, Status};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Page, Stored};
use validation::Stamp;
use web::Problem;

use crate::changes::Changes;
use crate::offenders::Offenders;
use crate::{Context, settings};

pub(crate) struct Jurisdictions;

pub(crate) fn resource() -> Operations<Jurisdictions> {
    Operations::none().edit(Some("id"), save).delete(delete)
}

/// A jurisdiction that is hosted here, with its entry in the settings.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Hosted {
    id: Jurisdiction,
    /// Whether it can be searched by distance. It can, unless this says no.
    geographic: Option<bool>,
    /// Whether a name that finds nobody is tried by its sound.
    soundex: Option<bool>,
    /// Whether the national site may fetch every record.
    all_results: Option<bool>,
    /// Whether searches are told that it is offline.
    #[schemars(extend("x-role" = "badge", "x-tones" = {"true": "stop"}))]
    offline: Option<bool>,
    /// Whether the names of employers and schools are shown.
    publish_location_names: Option<bool>,
    /// Searches say that the data may be incomplete once no import has succeeded for so many hours.
    #[serde(skip_serializing_if = "Option::is_none")]
    max_age_hours: Option<NonZeroU16>,
    /// When the latest import began.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(extend("readOnly" = true))]
    last_import_at: Option<String>,
    /// One that is unfinished is still running, or was killed.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(extend("readOnly" = true))]
    #[schemars(title = "Last import", extend("x-role" = "status", "x-tones" = {"succeeded": "go", "failed": "stop", "unfinished": "warn"}))]
    last_import_outcome: Option<Outcome>,
    /// When an import last succeeded.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(extend("readOnly" = true))]
    last_success_at: Option<String>,
    /// What searches are told, if the data may be incomplete.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(extend("readOnly" = true))]
    #[schemars(extend("x-role" = "text"))]
    warning: Option<String>,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Filter {
    /// Only those whose searches say that the data may be incomplete.
    #[serde(default)]
    incomplete: bool,
    #[serde(default)]
    offline: bool,
}

impl Hosted {
    fn new(id: &Jurisdiction, hosting: &Hosting, status: &Status, context: &Context) -> Self {
        Self {
            id: id.clone(),
            geographic: Some(hosting.geographic),
            soundex: Some(hosting.soundex),
            all_results: Some(hosting.all_results),
            offline: Some(hosting.offline),
            publish_location_names: Some(hosting.publish_location_names),
            max_age_hours: status.max_age_hours,
            last_import_at: status.last_import.map(|import| Stamp(import.started_at).into()),
            last_import_outcome: status.last_import.map(|import| import.outcome),
            warning: status.caveat(context.now()).map(|it| it.message().to_owned()),
            last_success_at: status.last_success.map(|at| Stamp(at).into()),
        }
    }

    fn hosting(&self) -> Hosting {
        let default = Hosting::default();
        Hosting {
            geographic: self.geographic.unwrap_or(default.geographic),
            soundex: self.soundex.unwrap_or(default.soundex),
            all_results: self.all_results.unwrap_or(default.all_results),
            offline: self.offline.unwrap_or(default.offline),
            publish_location_names: self
                .publish_location_names
                .unwrap_or(default.publish_location_names),
        }
    }
}

/// The jurisdiction in the path of an offenders or changes route. Fails unless the key covers it.
pub(crate) fn parent_in_scope(context: &Context) -> Result<Jurisdiction, Problem> {
    let id: Jurisdiction = context.parent_id::<Jurisdictions, _>()?;
    match context.key.covers(&id) {
        true => Ok(id),
        false => Err(Problem::Forbidden(format!("this key is not for {id}"))),
    }
}

/// Like [`parent_in_scope`], but also fails unless the jurisdiction is hosted here.
pub(crate) fn hosted_parent(context: &Context) -> Result<Jurisdiction, Problem> {
    let id = Some(parent_in_scope(context)?)
        .filter(|id| context.settings.jurisdictions.contains_key(id));
    id.ok_or(Problem::NotFound("jurisdiction"))
}

/// Loads the hosted jurisdictions that `is_wanted` accepts, each with its import status.
async fn hosted(
    context: &Context,
    is_wanted: impl Fn(&Jurisdiction) -> bool,
) -> Result<Vec<Stored<Hosted>>, Problem> {
    let settings = context.store().current_settings::<Settings>().await?;
    let wanted: Vec<_> = settings.jurisdictions.iter().filter(|(id, _)| is_wanted(id)).collect();
    let statuses =
        Status::load_each(context.store(), wanted.iter().map(|(id, _)| *id).collect()).await?;
    let hosted = wanted.into_iter().zip(statuses);
    Ok(hosted
        .map(|((id, hosting), status)| settings.part(Hosted::new(id, hosting, &status, context)))
        .collect())
}

impl Resource for Jurisdictions {
    const PATH: &str = "jurisdictions";
    const NAME: &str = "jurisdiction";
    const TITLE: &str = "Jurisdictions";
    /// It is a part of the settings.
    const WRITERS: Level = Level::Administrator;
    type Settings = Settings;
    type Record = Hosted;
    type View = Hosted;

    fn id(hosted: &Hosted) -> String {
        hosted.id.to_string()
    }

    fn view(_: &Context, hosted: &Hosted) -> Hosted {
        hosted.clone()
    }

    async fn load(context: &Context, id: &str) -> Found<Self> {
        Ok(hosted(context, |own| own.eq_ignore_ascii_case(id)).await?.pop())
    }

    fn links(context: &Context, hosted: &Hosted) -> Vec<(&'static str, String)> {
        let inside = context.inside(&hosted.id);
        vec![
            ("offenders", inside.collection::<Offenders>()),
            ("changes", inside.collection::<Changes>()),
        ]
    }

    fn is_in_scope(context: &Context, hosted: &Hosted) -> bool {
        context.key.covers(&hosted.id)
    }
}

impl Listed for Jurisdictions {
    const SUMMARY: &[&str] = &["id", "offline", "lastImportAt", "lastImportOutcome", "warning"];
    type Filter = Filter;

    async fn list(
        context: &Context,
        filter: Filter,
        window: &Window,
    ) -> Result<Page<Hosted>, Problem> {
        let mut all = hosted(context, |id| context.key.covers(id)).await?;
        all.retain(|it| {
            (!filter.incomplete || it.warning.is_some())
                && (!filter.offline || it.offline == Some(true))
        });
        Ok(window.slice(all, Self::id))
    }
}

/// Plans to set one jurisdiction's entry in the settings, or to remove it if `new` is `None`.
async fn configure(
    context: &Context,
    stored: Option<&Stored<Hosted>>,
    id: &Jurisdiction,
    new: Option<Hosting>,
) -> Planned<Option<Removal>> {
    let current = context.store().current_settings::<Settings>().await?;
    // `stored` was read just before `current`, so we guard the write with its earlier revision. A
    // change between the two reads then causes a conflict.
    let current = stored.map_or(current.clone(), |stored| stored.part(current.record));
    let mut settings = current.record.clone();
    settings.jurisdictions.remove(id);
    settings.jurisdictions.extend(new.map(|hosting| (id.clone(), hosting)));
    let plan = registry::configure(
        context.store(),
        &current,
        settings,
        &context.actor().id,
        context.now(),
    )
    .await?;
    Ok(plan.map(|(_, removal)| removal))
}

async fn save(
    context: Context,
    stored: Option<Stored<Hosted>>,
    new: Hosted,
) -> Planned<Saved<Hosted>> {
    let mut plan = configure(&context, stored.as_ref(), &new.id, Some(new.hosting())).await?;
    let mut status = Status::load_to_change(context.store(), &new.id).await?;
    status.record.max_age_hours = new.max_age_hours;
    plan.put(&*status, status.unchanged());
    Ok(plan.yielding(Saved::new(
        Hosted::new(&new.id, &new.hosting(), &status, &context),
        stored.is_none(),
    )))
}

async fn delete(context: Context, stored: Stored<Hosted>) -> Planned {
    Ok(configure(&context, Some(&stored), &stored.id, None).await?.map(|removal| Effects {
        deleted: removal
            .iter()
            .flat_map(|removal| settings::offenders(&context, removal))
            .collect(),
        ..Effects::default()
    }))
}
