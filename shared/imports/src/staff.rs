//! The staff API's `imports`: a small file, tried or run by the same code as the command's.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::sync::{Arc, Mutex, PoisonError};

use anyhow::ensure;
use base64::prelude::{BASE64_STANDARD, Engine};
use clap::{Args, FromArgMatches, ValueEnum};
use hypermedia::{
    Context, Found, Level, Listed, NoFilter, Operations, Planned, Resource, Saved, Window,
};
use jiff::{SignedDuration, Timestamp};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Serialize};
use store::{Guard, Key, Page, Plan, Range, Record, Service, Settings, Store, Table};
use tokio::sync::oneshot;
use tokio::task::JoinHandle;
use validation::{Fault, List, Stamp, Text};
use web::Problem;

use crate::output::{Lines, Output};
use crate::{Kind, Options};

/// These keep an import well within a request's 30 seconds.
const MAX_BYTES: usize = 1 << 20;
const MAX_ROWS: usize = 1000;
/// With lines of at most 1,000 characters, these fit in an item.
const MAX_NOTES: usize = 80;
/// Its notes can quote rows, so it is not kept for long.
const LIFETIME: SignedDuration = SignedDuration::from_hours(24);

pub struct Imports<S>(PhantomData<S>);

pub fn resource<S: Settings>() -> Operations<Imports<S>> {
    Operations::none().create(import)
}

/// The name of one of a service's kinds.
#[derive(Deserialize)]
#[serde(transparent)]
struct KindName<S>(String, #[serde(skip)] PhantomData<S>);

fn names<S: Settings>() -> Vec<String> {
    let kinds = Kind::value_variants().iter().filter(|kind| kind.service() == S::SERVICE);
    kinds.filter_map(|kind| Some(kind.to_possible_value()?.get_name().to_owned())).collect()
}

impl<S: Settings> JsonSchema for KindName<S> {
    fn schema_name() -> Cow<'static, str> {
        "Kind".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({"type": "string", "enum": names::<S>()})
    }
}

#[derive(Deserialize, JsonSchema)]
#[serde(bound = "")]
#[schemars(bound = "S: Settings", transform = without_others_fields::<S>)]
struct Upload<S> {
    kind: KindName<S>,
    /// CSV, xlsx or JSON, of at most 1 MB and 1,000 rows. Use the civicline command for more.
    #[schemars(extend("contentEncoding" = "base64"))]
    file: String,
    /// Whose offenders they are, such as GA.
    jurisdiction: Option<Text<40>>,
    /// The command's flags, each like --column=status=State or --date-order=dmy.
    #[serde(default)]
    flags: List<Text<300>, 0, 50>,
    /// Whether only to say what would be stored and refused.
    #[serde(default)]
    #[schemars(extend("x-role" = "trial"))]
    trial: bool,
}

fn without_others_fields<S: Settings>(schema: &mut Schema) {
    let fields = schema.get_mut("properties").and_then(|it| it.as_object_mut());
    if let Some(fields) = fields.filter(|_| S::SERVICE != Service::Registry) {
        fields.shift_remove("jurisdiction");
    }
}

/// What an import did, or would do.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
pub struct Import {
    #[schemars(extend("x-role" = "id"))]
    id: String,
    #[schemars(with = "Stamp")]
    at: Timestamp,
    #[schemars(with = "String", extend("x-role" = "folded"))]
    service: Service,
    kind: String,
    #[schemars(extend("x-role" = "badge", "x-tones" = {"true": "busy"}))]
    trial: bool,
    /// One that has failed may still have stored its good rows.
    #[schemars(extend("x-role" = "status", "x-tones" = {"succeeded": "go", "failed": "stop"}))]
    outcome: String,
    #[schemars(extend("x-role" = "text"))]
    result: String,
    notes: Vec<String>,
}

fn key(service: Service, id: &str) -> Key {
    Key::new(Table::Of(service), "imports", id)
}

impl Record for Import {
    fn key(&self) -> Key {
        key(self.service, &self.id)
    }

    fn expires(&self) -> Option<Timestamp> {
        Some(self.at + LIFETIME)
    }
}

impl<S: Settings> Upload<S> {
    fn options(&self, file: &std::path::Path) -> Result<Options, Fault> {
        if !names::<S>().contains(&self.kind.0) {
            return Err(Fault::new(
                "/kind",
                format_args!("must be one of {}", names::<S>().join(", ")),
            ));
        }
        if S::SERVICE == Service::Registry && self.jurisdiction.is_none() {
            return Err(Fault::new("/jurisdiction", "is required"));
        }
        // A word that is not a flag would name a file of the server's. Removing a registry's people is
        // left to the command, which has the time for it.
        let is_allowed = |flag: &Text<300>| {
            flag.starts_with("--")
                && !["--", "--replace", "--force", "--dry-run"].contains(&&**flag)
        };
        if !self.flags.iter().all(is_allowed) {
            return Err(Fault::new(
                "/flags",
                "must each be like --name=value, and not --replace, --force or --dry-run",
            ));
        }
        let words =
            ["import".to_owned(), self.kind.0.clone(), file.display().to_string()].into_iter();
        let words = words.chain(self.jurisdiction.iter().map(|id| format!("--jurisdiction={id}")));
        let command = Options::augment_args(clap::Command::new("import").disable_help_flag(true));
        let matches =
            command.try_get_matches_from(words.chain(self.flags.iter().map(ToString::to_string)));
        let mut options =
            matches.and_then(|it| Options::from_arg_matches(&it)).map_err(|error| {
                let why = error.to_string();
                Fault::worded(
                    "/flags",
                    why.split("\n\n").next().unwrap_or_default().trim_start_matches("error: "),
                )
            })?;
        options.dry_run = self.trial;
        options.check().map_err(|why| Fault::worded("/flags", why.to_string()))?;
        Ok(options)
    }
}

async fn import<S: Settings>(context: Context<S>, upload: Upload<S>) -> Planned<Saved<Import>> {
    let bytes = BASE64_STANDARD.decode(&upload.file).ok().filter(|bytes| bytes.len() <= MAX_BYTES);
    let bytes = bytes.ok_or_else(|| Fault::new("/file", "must be at most 1 MB, in base64"))?;
    let folder = tempfile::tempdir().map_err(Problem::failed)?;
    let path = folder.path().join("file");
    let options = upload.options(&path)?;
    std::fs::write(&path, bytes).map_err(Problem::failed)?;
    if !upload.trial {
        // First, so that an import which is cut off is in the trail too.
        context
            .audit_entry("import", &context.url(&options.collection()))
            .store(context.store())
            .await?;
    }
    let (lines, store) = (Arc::default(), context.store().clone());
    // The work ends with the request, which drops the sender if its time runs out.
    let (_waiting, abandoned) = oneshot::channel();
    let work = start(options, store, Output::Kept(Arc::clone(&lines)), abandoned);
    let failure = match work.await.map_err(Problem::failed)? {
        Err(error) if error.chain().any(|cause| cause.is::<store::Error>()) => {
            return Err(Problem::failed(error));
        }
        outcome => outcome.err().map(|error| format!("{error:#}")),
    };
    let Lines { results, mut notes } =
        std::mem::take(&mut *Mutex::lock(&lines).unwrap_or_else(PoisonError::into_inner));
    if notes.len() > MAX_NOTES {
        let more = notes.drain(MAX_NOTES..).count();
        notes.push(format!("and {more} more"));
    }
    let tidy = |text: &str| format!("{:.1000}", text.replace(&*path.to_string_lossy(), "The file"));
    let import = Import {
        id: format!("{}-{}", context.now().as_second(), store::random_digits(4)),
        at: context.now(),
        service: S::SERVICE,
        kind: upload.kind.0,
        trial: upload.trial,
        outcome: if failure.is_some() { "failed" } else { "succeeded" }.to_owned(),
        result: tidy(&Vec::from_iter(results.into_iter().chain(failure)).join("\n")),
        notes: notes.iter().map(|note| tidy(note)).collect(),
    };
    let mut plan = Plan::new();
    plan.put(&import, Guard::Absent);
    Ok(plan.yielding(Saved::new(import, true)))
}

/// Runs an import on a thread of its own, since it reads its file without yielding.
fn start(
    options: Options,
    store: Store,
    output: Output,
    abandoned: oneshot::Receiver<()>,
) -> JoinHandle<anyhow::Result<()>> {
    let runtime = tokio::runtime::Handle::current();
    tokio::task::spawn_blocking(move || {
        runtime.block_on(async {
            tokio::select! {
                outcome = run(options, store, output) => outcome,
                _ = abandoned => Err(store::Error::Timeout.into()),
            }
        })
    })
}

async fn run(options: Options, store: Store, output: Output) -> anyhow::Result<()> {
    let rows = options.reading(Output::Kept(Arc::default())).count_rows()?;
    ensure!(
        rows <= MAX_ROWS,
        "nothing was stored, because it has over {MAX_ROWS} rows: use the civicline command"
    );
    options.run_to(store, output).await
}

impl<S: Settings> Resource for Imports<S> {
    const PATH: &str = "imports";
    const NAME: &str = "import";
    const TITLE: &str = "Imports";
    const CREATE_TITLE: &str = "Import a file";
    const READERS: Level = Level::Administrator;
    const WRITERS: Level = Level::Administrator;
    const HAS_TRAIL: bool = false;
    type Settings = S;
    type Record = Import;
    type View = Import;

    fn id(import: &Import) -> String {
        import.id.clone()
    }

    fn view(_: &Context<S>, import: &Import) -> Import {
        import.clone()
    }

    async fn load(context: &Context<S>, id: &str) -> Found<Self> {
        let found = context.find::<_, Import>(id, |id: &Text<64>| key(S::SERVICE, id)).await?;
        Ok(found.filter(|it| context.now() < it.at + LIFETIME))
    }
}

impl<S: Settings> Listed for Imports<S> {
    const SUMMARY: &[&str] = &["at", "kind", "outcome", "trial", "result"];
    type Filter = NoFilter;

    async fn list(
        context: &Context<S>,
        _: NoFilter,
        window: &Window,
    ) -> Result<Page<Import>, Problem> {
        let range = Range::of(Table::Of(S::SERVICE), vec!["imports".to_owned()]).reversed();
        window.read(context.store(), range, |it: &Import| context.now() < it.at + LIFETIME).await
    }
}
