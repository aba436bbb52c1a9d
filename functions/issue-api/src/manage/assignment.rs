//! The actions that decide who has an issue.

use hypermedia::{NoInput, Planned};
use issues::{Case, TeamCode};
use schemars::JsonSchema;
use serde::Deserialize;
use store::Stored;

use super::Context;
use super::actions::done;

#[derive(Deserialize, JsonSchema)]
pub(super) struct Assign {
    /// Without one, it goes back among the unassigned.
    #[schemars(extend("x-options" = "teams"))]
    team: Option<TeamCode>,
}

pub(super) async fn assign(context: Context, case: Stored<Case>, input: Assign) -> Planned {
    done(case.record.assign(input.team.as_ref(), &context.settings, context.now())?)
}

pub(super) async fn route(context: Context, case: Stored<Case>, _: NoInput) -> Planned {
    done(case.record.route(context.store(), &context.settings, context.now()).await?)
}

pub(super) async fn take(context: Context, case: Stored<Case>, _: NoInput) -> Planned {
    done(case.record.take(&context.actor().id, &context.actor().name))
}

pub(super) async fn give_back(_: Context, case: Stored<Case>, _: NoInput) -> Planned {
    done(case.record.give_back())
}
