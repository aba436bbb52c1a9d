//! The `deliveries` of a service that sends callbacks or webhooks.

use std::marker::PhantomData;

use outbox::{Delivery, Message, Status};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Page, Settings, Stored};
use validation::{Stamp, Text, WebUrl};
use web::Problem;

use crate::{Context, Effects, Found, Listed, NoInput, Operations, Planned, Resource, Window};

pub(crate) struct Deliveries<S>(PhantomData<S>);

pub(crate) fn resource<S: Settings>() -> Operations<Deliveries<S>> {
    Operations::none().action("resend", "Send again now", |_, _| true, resend).changing(&[
        "status",
        "attempts",
        "nextAttemptAt",
    ])
}

/// The latest news of one subject for one receiver.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct View {
    id: String,
    event: String,
    /// The ticket, issue or repair.
    subject: String,
    #[schemars(extend("x-role" = "status", "x-tones" = {"delivered": "go", "failed": "stop"}))]
    status: Status,
    /// Where a callback goes. Anything else goes to a URL in the settings.
    url: Option<WebUrl>,
    body: Option<String>,
    created_at: Stamp,
    attempts: u32,
    last_attempt_at: Option<Stamp>,
    last_error: Option<String>,
    next_attempt_at: Option<Stamp>,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct Filter {
    status: Option<Status>,
}

impl<S: Settings> Resource for Deliveries<S> {
    const PATH: &str = "deliveries";
    const NAME: &str = "delivery";
    const TITLE: &str = "Deliveries";
    /// A webhook can have a resident's own words.
    const IS_PRIVATE: bool = true;
    type Settings = S;
    type Record = Delivery;
    type View = View;

    fn id(delivery: &Delivery) -> String {
        delivery.id.clone()
    }

    fn view(_: &Context<S>, delivery: &Delivery) -> View {
        let delivery = delivery.clone();
        let (url, body) = match delivery.message {
            Message::Callback { url } => (Some(url), None),
            Message::Webhook { body } => (None, Some(body)),
            // A forward's body is not shown, because it contains the secret of our callback URL.
            Message::Forward { .. } => (None, None),
        };
        View {
            id: delivery.id,
            event: delivery.event,
            subject: delivery.subject,
            status: delivery.status,
            url,
            body,
            created_at: Stamp(delivery.created_at),
            attempts: delivery.attempts,
            last_attempt_at: delivery.last_attempt_at.map(Stamp),
            last_error: delivery.last_error,
            next_attempt_at: (delivery.status == Status::Pending).then_some(Stamp(delivery.due_at)),
        }
    }

    async fn enter(context: &Context<S>) -> Result<(), Problem> {
        context.require_full_scope()
    }

    async fn load(context: &Context<S>, id: &str) -> Found<Self> {
        context.find(id, |id: &Text<64>| Delivery::key_of(S::SERVICE, id)).await
    }
}

impl<S: Settings> Listed for Deliveries<S> {
    const SUMMARY: &[&str] = &["event", "subject", "status", "attempts", "createdAt"];
    type Filter = Filter;

    async fn list(
        context: &Context<S>,
        filter: Filter,
        window: &Window,
    ) -> Result<Page<Delivery>, Problem> {
        window.read(context.store(), Delivery::all(S::SERVICE, filter.status), |_| true).await
    }
}

async fn resend<S: Settings>(
    context: Context<S>,
    delivery: Stored<Delivery>,
    _: NoInput,
) -> Planned {
    Ok(delivery.changed(|delivery| delivery.resend(context.now())).yielding(Effects::default()))
}
