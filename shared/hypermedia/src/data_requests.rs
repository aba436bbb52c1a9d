//! `data-requests`: all that a service holds under an email address or phone number, to export or
//! erase.

use std::marker::PhantomData;
use std::time::Duration;

use futures_util::{FutureExt, StreamExt, TryStreamExt, stream};
use notices::{Subject, Thread};
use privacy::{Contact, Finding, Goal, Purpose, Records, Search};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use store::{Guard, Page, Plan, Settings, Stored};
use tokio::time::Instant;
use validation::{Fault, Moment, Stamp, Text, Zone};
use web::Problem;

use crate::export::Export;
use crate::notices::Addressed;
use crate::{Context, Effects, Found, Level, Listed, NoFilter, NoInput, Operations, Planned};
use crate::{Resource, Saved, Window};

/// How long a request runs a search that it has started. That finishes one in a small store, and the
/// sweeper does the rest of any other.
const FIRST_TURN: Duration = Duration::from_secs(4);
const CONCURRENCY: usize = 16;

/// The resource whose records have a service's personal details.
pub trait Holder: Resource {
    type Records: Records;

    /// All that is held in the record with an id, and in its parts. `contact` is whom it is for.
    fn holding(
        context: &Context<Self::Settings>,
        id: &str,
        contact: Option<&Contact>,
    ) -> impl Future<Output = Result<Option<Holding>, Problem>> + Send;
}

#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Holding {
    /// What is exported.
    details: Value,
    /// What only a person can judge, and may have to redact.
    text: Vec<String>,
    photos: Vec<String>,
}

impl Holding {
    pub fn new(
        details: Value,
        text: impl IntoIterator<Item = impl ToString>,
        photos: Vec<String>,
    ) -> Self {
        Self { details, text: text.into_iter().map(|text| text.to_string()).collect(), photos }
    }
}

pub(crate) struct DataRequests<H>(PhantomData<H>);

pub(crate) fn resource<H: Holder>() -> Operations<DataRequests<H>> {
    let export = Export {
        media_type: "application/jsonl",
        file_name: "data-request.jsonl",
        write: |context| export::<H>(context).boxed(),
    };
    Operations::<DataRequests<H>> { item_export: Some(export), ..Operations::none() }
        .create(open::<H>)
        .action(
            "erase",
            "Erase what was found",
            |_, it| matches!(Status::of(&it.search), Status::Found | Status::PartlyErased),
            erase::<H>,
        )
        .changing(&["status"])
}

#[derive(Clone)]
pub(crate) struct Request {
    search: Search,
    /// For each of the search's findings, as the record is now. A list leaves these out.
    holdings: Vec<Holding>,
}

#[derive(Clone, Copy, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[schemars(inline)]
pub(crate) enum Status {
    Searching,
    Found,
    Erasing,
    PartlyErased,
    Erased,
}

impl Status {
    pub(crate) fn of(search: &Search) -> Self {
        match (&search.eraser, search.finished_at) {
            (None, None) => Self::Searching,
            (None, Some(_)) => Self::Found,
            (Some(_), None) => Self::Erasing,
            (Some(_), Some(_)) if search.has_kept => Self::PartlyErased,
            (Some(_), Some(_)) => Self::Erased,
        }
    }
}

/// A search for what is held about one person.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct View {
    id: String,
    /// A part of the address or number.
    contact: String,
    /// In a large store, searching and erasing take some minutes. Reload to follow them.
    status: Status,
    started_at: Stamp,
    /// How many records have been found. The first 200 are listed.
    count: u64,
    records: Vec<RecordView>,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct RecordView {
    record: String,
    /// False if it is somebody else's, and only mentions the address or number.
    theirs: bool,
    /// What erasing removes, or has removed.
    erases: Vec<String>,
    /// Why nothing can be erased from it for now.
    kept_because: Option<String>,
    /// Erasing takes only the address or number out of this. Redact any more on the record's page.
    text: Vec<String>,
    /// Erasing leaves these. Remove any that show the person on the record's page.
    photos: Vec<String>,
}

impl<H: Holder> Resource for DataRequests<H> {
    const PATH: &str = "data-requests";
    const NAME: &str = "data-request";
    const TITLE: &str = "Data requests";
    const READERS: Level = Level::Administrator;
    const WRITERS: Level = Level::Administrator;
    const IS_PRIVATE: bool = true;
    type Settings = H::Settings;
    type Record = Request;
    type View = View;

    fn id(request: &Request) -> String {
        request.search.id.clone()
    }

    fn view(context: &Context<H::Settings>, Request { search, holdings }: &Request) -> View {
        let record = |(finding, holding): (&Finding, &Holding)| RecordView {
            record: context.link::<H>(&finding.id),
            theirs: finding.is_theirs,
            erases: finding.fields.clone(),
            kept_because: finding.kept_because.clone(),
            text: holding.text.clone(),
            photos: holding.photos.clone(),
        };
        View {
            id: search.id.clone(),
            contact: if let Purpose::Request { hint, .. } = &search.purpose {
                hint.clone()
            } else {
                String::new()
            },
            status: Status::of(search),
            started_at: Stamp(search.started_at),
            count: search.count,
            records: search.findings.iter().zip(holdings).map(record).collect(),
        }
    }

    async fn load(context: &Context<H::Settings>, id: &str) -> Found<Self> {
        let Ok(id) = id.parse::<Text<64>>() else { return Ok(None) };
        let search =
            Search::find(context.store(), H::Settings::SERVICE, &id, context.now()).await?;
        let Some(search) = search.filter(|it| matches!(it.purpose, Purpose::Request { .. })) else {
            return Ok(None);
        };
        let goal = search.goal();
        let contact = if let Some(Goal::Contact(contact)) = &goal { Some(contact) } else { None };
        // A record that could not be read is listed without its text.
        let holdings = search.findings.iter().map(|finding| async move {
            let holding = if finding.fields.is_empty() {
                None
            } else {
                H::holding(context, &finding.id, contact).await?
            };
            Ok::<_, Problem>(holding.unwrap_or_default())
        });
        let holdings =
            stream::iter(Vec::from_iter(holdings)).buffered(CONCURRENCY).try_collect().await?;
        Ok(Some(search.part(Request { search: search.record.clone(), holdings })))
    }

    fn shows(context: &Context<H::Settings>, request: &Request) -> Vec<String> {
        request.search.findings.iter().map(|finding| context.link::<H>(&finding.id)).collect()
    }

    async fn after_write(context: &Context<H::Settings>, id: &str) {
        take_first_turn::<H>(context, id).await;
    }
}

impl<H: Holder> Listed for DataRequests<H> {
    const SUMMARY: &[&str] = &["startedAt", "contact", "status", "count"];
    type Filter = NoFilter;

    async fn list(
        context: &Context<H::Settings>,
        _: NoFilter,
        window: &Window,
    ) -> Result<Page<Request>, Problem> {
        let (range, now) = (Search::requests(H::Settings::SERVICE), context.now());
        let page =
            window.read(context.store(), range, |search: &Search| search.is_current(now)).await?;
        Ok(page.map(|search| Request { search: search.clone(), holdings: Vec::new() }))
    }
}

/// The search is stored already, so a failure here only leaves more for the sweeper.
pub(crate) async fn take_first_turn<H: Holder>(context: &Context<H::Settings>, id: &str) {
    let until = Instant::now() + FIRST_TURN;
    let turn = privacy::advance::<H::Records>(context.store(), id, context.now(), until);
    let limit = (until + FIRST_TURN).min(context.call.deadline - Duration::from_secs(1));
    if let Ok(Err(error)) = tokio::time::timeout_at(limit, turn).await {
        tracing::warn!(id = context.call.id, %error, "a search was left to the sweeper");
    }
}

#[derive(Deserialize, JsonSchema)]
struct Opening {
    /// An email address or a phone number.
    contact: Contact,
    /// Only for somebody who has more than 200 records: the first day of a period to search.
    from: Option<Moment>,
    /// Its last day.
    to: Option<Moment>,
}

async fn open<H: Holder>(
    context: Context<H::Settings>,
    opening: Opening,
) -> Planned<Saved<Request>> {
    let utc = Zone::known("UTC");
    let period = [opening.from.map(|from| from.start(&utc)), opening.to.map(|to| to.end(&utc))];
    if matches!(period, [Some(from), Some(to)] if from > to) {
        return Err(Fault::new("/from", "must not be after to").into());
    }
    let search = Search::request(H::Settings::SERVICE, opening.contact, period, context.now());
    let mut plan = Plan::new();
    plan.put(&search, Guard::Absent);
    Ok(plan.yielding(Saved::new(Request { search, holdings: Vec::new() }, true)))
}

/// It searches again as it erases, and so takes in what has arrived since the first search.
async fn erase<H: Holder>(
    context: Context<H::Settings>,
    request: Stored<Request>,
    _: NoInput,
) -> Planned {
    let mut plan = Plan::<Effects>::default();
    plan.put(&request.search.erasing(context.actor(), context.now()), request.unchanged());
    Ok(plan)
}

/// A line for each record. Of somebody else's record it has only the texts that mention the person.
async fn export<H: Holder>(context: &Context<H::Settings>) -> Result<String, Problem> {
    let Request { search, holdings } =
        crate::item::addressed::<DataRequests<H>>(context).await?.record;
    let refuse = |why: &str| Err(Problem::Conflict(why.to_owned()));
    let (Status::Found, Some(Goal::Contact(contact))) = (Status::of(&search), search.goal()) else {
        return refuse(
            "a request can be exported once its search has finished, and until it is erased",
        );
    };
    if search.count > search.findings.len() as u64 {
        return refuse(
            "there are too many records for one file: make a request for each shorter period",
        );
    }
    let mut lines = String::new();
    for (finding, mut holding) in search.findings.iter().zip(holdings) {
        let subject = Subject::new(H::Settings::SERVICE, H::PATH, &finding.id);
        holding.text.retain(|text| contact.is_in(text));
        let mut line = match finding.is_theirs {
            true => json!({"record": subject.path, "details": holding.details}),
            false => json!({"record": subject.path, "mentions": holding.text}),
        };
        let thread = Thread::load(context.store(), &subject).await?;
        let theirs = thread.notices.iter().filter_map(|notice| {
            let to =
                thread.recipient(&notice.recipient).filter(|to| contact.is(to.address.as_str()))?;
            Some(Addressed { notice: notice.record.clone(), to: Some(to.record.clone()) }.view())
        });
        if let notices @ [_, ..] = &Vec::from_iter(theirs)[..] {
            line["notices"] = json!(notices);
        }
        lines += &format!("{line}\n");
    }
    Ok(lines)
}
