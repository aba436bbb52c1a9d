use hypermedia::{Found, Operations, Planned, Resource, Saved};
use repairs::{Questions, Settings};
use store::{Guard, Plan, Stored};

use super::Context;

pub(super) struct Tree;

pub(super) fn resource() -> Operations<Tree> {
    Operations::none().edit(None, save)
}

impl Resource for Tree {
    const PATH: &str = "questions";
    const NAME: &str = "questions";
    const TITLE: &str = "Questions for tenants";
    type Settings = Settings;
    type Record = Questions;
    type View = Questions;

    fn id(_: &Questions) -> String {
        String::new()
    }

    fn view(_: &Context, questions: &Questions) -> Questions {
        questions.clone()
    }

    async fn load(context: &Context, _: &str) -> Found<Self> {
        Ok(Some(Questions::load(context.store()).await?))
    }
}

async fn save(
    context: Context,
    held: Option<Stored<Questions>>,
    questions: Questions,
) -> Planned<Saved<Questions>> {
    questions.check(context.store()).await?;
    let mut plan = Plan::new();
    plan.put(&questions, Guard::of(held.as_ref()));
    Ok(plan.yielding(Saved::new(questions, false)))
}
