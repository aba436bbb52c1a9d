//! The `notices` of a service that sends emails and texts.

use std::marker::PhantomData;

use notices::{Address, Channel, Consent, Notice, Recipient, Status, Subject, Weight};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Page, Settings, Stored};
use validation::{Stamp, Text};
use web::{Problem, escape, segment};

use crate::{Context, Effects, Found, Listed, NoInput, Operations, Planned, Resource, Window};

pub(crate) struct Notices<S>(PhantomData<S>);

pub(crate) fn resource<S: Settings>() -> Operations<Notices<S>> {
    Operations::<Notices<S>>::none()
        .action("resend", "Send again now", |_, it| it.to.is_some(), resend)
        .changing(&["status", "reason", "attempts"])
}

impl<S: Settings> Context<S> {
    /// The URL of the list of a subject's notices.
    pub fn notices_url(&self, subject: &Subject) -> String {
        format!("{}?subject={}", self.collection::<Notices<S>>(), escape(&subject.path))
    }
}

#[derive(Clone)]
pub(crate) struct Addressed {
    pub(crate) notice: Notice,
    pub(crate) to: Option<Recipient>,
}

/// An email or text to one person.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct View {
    id: String,
    event: String,
    /// The record that it is about.
    subject: String,
    channel: Channel,
    #[schemars(with = "Option<String>")]
    to: Option<Address>,
    /// `sent` means that the provider took it.
    #[schemars(extend("x-role" = "status", "x-tones" = {"sent": "go", "failed": "stop", "bounced": "stop", "withdrawn": "done", "blocked": "done"}))]
    status: Status,
    reason: Option<String>,
    created_at: Stamp,
    attempts: u32,
    last_attempt_at: Option<Stamp>,
    next_attempt_at: Option<Stamp>,
}

impl Addressed {
    pub(crate) fn view(self) -> View {
        let Self { notice, to } = self;
        let is_held = notice.status == Status::Waiting
            && notice.event.weight != Weight::Invitation
            && to.as_ref().is_some_and(|to| to.consent == Consent::Unconfirmed);
        View {
            id: notice.id(),
            event: notice.event.name,
            subject: notice.subject.path,
            channel: notice.channel,
            to: to.map(|to| to.address),
            status: notice.status,
            reason: if is_held {
                Some("the address is not confirmed".to_owned())
            } else {
                notice.reason
            },
            created_at: Stamp(notice.created_at),
            attempts: notice.attempts,
            last_attempt_at: notice.last_attempt_at.map(Stamp),
            next_attempt_at: notice.due_at.map(Stamp),
        }
    }
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Filter {
    status: Option<Status>,
    /// A record's path under the service: its collection, a slash and its id.
    subject: Option<Text<200>>,
}

impl<S: Settings> Resource for Notices<S> {
    const PATH: &str = "notices";
    const NAME: &str = "notice";
    const TITLE: &str = "Emails and texts";
    const IS_PRIVATE: bool = true;
    type Settings = S;
    type Record = Addressed;
    type View = View;

    fn id(it: &Addressed) -> String {
        it.notice.id()
    }

    fn view(_: &Context<S>, it: &Addressed) -> View {
        it.clone().view()
    }

    fn links(context: &Context<S>, it: &Addressed) -> Vec<(&'static str, String)> {
        let subject = &it.notice.subject;
        vec![(
            "about",
            context.url(&format!("{}/{}", subject.collection(), segment(subject.record()))),
        )]
    }

    fn shows(context: &Context<S>, it: &Addressed) -> Vec<String> {
        Self::links(context, it).into_iter().map(|(_, url)| url).collect()
    }

    async fn enter(context: &Context<S>) -> Result<(), Problem> {
        context.require_full_scope()
    }

    async fn load(context: &Context<S>, id: &str) -> Found<Self> {
        let notice = Notice::find(context.store(), S::SERVICE, id).await?;
        let Some(notice) = notice.filter(|it| it.is_current(context.now())) else {
            return Ok(None);
        };
        let to = context.store().get(&notice.recipient_key()).await?.map(|to| to.record);
        Ok(Some(notice.part(Addressed { notice: notice.record.clone(), to })))
    }
}

impl<S: Settings> Listed for Notices<S> {
    /// An address is only on a notice's own page, whose reading is audited.
    const SUMMARY: &[&str] = &["event", "subject", "channel", "status", "reason", "createdAt"];
    type Filter = Filter;

    async fn list(
        context: &Context<S>,
        filter: Filter,
        window: &Window,
    ) -> Result<Page<Addressed>, Problem> {
        let range = match &filter.subject {
            Some(path) => {
                let (collection, record) = path.split_once('/').unwrap_or((path, ""));
                Notice::about(&Subject::new(S::SERVICE, collection, record))
            }
            None => Notice::all(S::SERVICE, filter.status),
        };
        let keep = |it: &Notice| {
            it.is_current(context.now()) && filter.status.is_none_or(|one| one == it.status)
        };
        let page = window.read(context.store(), range, keep).await?;
        let keys = Vec::from_iter(page.entries.iter().map(|(_, notice)| notice.recipient_key()));
        let recipients = context.store().fetch(keys).await?;
        Ok(page.map(|notice| Addressed {
            notice: notice.clone(),
            to: recipients.readable(&notice.recipient_key()),
        }))
    }
}

async fn resend<S: Settings>(context: Context<S>, it: Stored<Addressed>, _: NoInput) -> Planned {
    let plan = Notice::resend(context.store(), it.part(it.notice.clone()), context.now()).await?;
    Ok(plan.yielding(Effects::default()))
}
