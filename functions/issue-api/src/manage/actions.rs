//! How staff correct and moderate an issue.

use hypermedia::{Effects, NoInput, Planned};
use issues::{Case, Correction};
use notices::{Channel, Erasure, Senders, Subject};
use schemars::JsonSchema;
use serde::Deserialize;
use store::{Plan, Service, Stored};
use validation::{List, Text};

use super::Context;

pub(super) fn done<T>(plan: Plan<T>) -> Planned {
    Ok(plan.yielding(Effects::default()))
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Forward {
    /// A name from the setting `peers`. It may be left out where only one is possible.
    peer: Option<Text<40>>,
}

pub(super) async fn forward(context: Context, case: Stored<Case>, input: Forward) -> Planned {
    let (issue, root) = (case.record.into_stored(), context.call.url("/open311"));
    done(issues::forward(issue, input.peer.as_deref(), &root, &context.settings, context.now())?)
}

pub(super) async fn correct(context: Context, case: Stored<Case>, input: Correction) -> Planned {
    done(case.record.correct(context.store(), input, &context.settings, context.now()).await?)
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct Redact {
    /// Each word or phrase to take out, such as a name or a number plate.
    words: List<Text<4000>, 1, 50>,
}

pub(super) async fn redact(context: Context, case: Stored<Case>, input: Redact) -> Planned {
    let mut plan = privacy::clear_receipts(context.store(), Service::Issues, &case.id).await?;
    plan.include(case.record.redact(context.store(), &input.words, context.now()).await?);
    done(plan)
}

#[derive(Deserialize, JsonSchema)]
pub(super) struct RemovePhoto {
    /// Its URL, as the issue or one of its updates lists it.
    photo: Text<2048>,
}

pub(super) async fn remove_photo(
    context: Context,
    case: Stored<Case>,
    input: RemovePhoto,
) -> Planned {
    done(case.record.remove_picture(context.store(), &input.photo, context.now()).await?)
}

pub(super) async fn publish(context: Context, case: Stored<Case>, _: NoInput) -> Planned {
    done(case.record.publish(context.store(), context.now()).await?)
}

pub(super) async fn dismiss_flags(_: Context, case: Stored<Case>, _: NoInput) -> Planned {
    done(case.record.dismiss_flags())
}

pub(super) async fn make_public(context: Context, case: Stored<Case>, _: NoInput) -> Planned {
    done(case.record.make_public(context.now()))
}

pub(super) async fn hide(context: Context, case: Stored<Case>, _: NoInput) -> Planned {
    done(case.record.set_hidden(context.store(), true, context.now()).await?)
}

pub(super) async fn unhide(context: Context, case: Stored<Case>, _: NoInput) -> Planned {
    done(case.record.set_hidden(context.store(), false, context.now()).await?)
}

pub(super) async fn erase(context: Context, case: Stored<Case>, _: NoInput) -> Planned {
    let mut plan = privacy::clear_receipts(context.store(), Service::Issues, &case.id).await?;
    if let Erasure::Planned(erasure) =
        Erasure::of(context.store(), &case.subject(), |_, interest| interest.is_none()).await?
    {
        plan.include(erasure);
    }
    // As the reporter of a duplicate, they were made a follower of the original.
    if let Some(original) = &case.duplicate_of {
        let contacts = [Channel::Email, Channel::Text].map(|it| case.report.reporter.contact(it));
        let addresses =
            Vec::from_iter(contacts.into_iter().filter_map(|it| Senders::current().address(it?)));
        let is_theirs = |address: &str, interest: Option<_>| {
            interest.is_some() && addresses.iter().any(|it| it.as_str() == address)
        };
        let subject = Subject::new(Service::Issues, "issues", original);
        if let Erasure::Planned(erasure) = Erasure::of(context.store(), &subject, is_theirs).await?
        {
            plan.include(erasure);
        }
    }
    plan.include(issues::erase(case.record.into_stored(), context.now()));
    done(plan)
}
