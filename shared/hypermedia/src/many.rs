//! One action on several items of a collection. Each item is changed by itself, with the same checks
//! and audit entry as if it had been addressed, so one that is refused does not stop the rest.

use axum::http::StatusCode;
use futures_util::{StreamExt, stream};
use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;
use validation::{Code, Fault, List, Typing};
use web::schema::accepted;
use web::{Operation, Problem, Reply};

use crate::operations::Action;
use crate::options::{Interaction, Options};
use crate::outcome::Report;
use crate::write::input;
use crate::{Context, Effects, Operations, Resource};

const CONCURRENCY: usize = 8;

#[derive(Deserialize, JsonSchema)]
struct Selection {
    /// The items to act on.
    ids: List<Code<100>, 1, 100>,
}

impl<R: Resource> Action<R> {
    fn schema_for_many(&self) -> Value {
        let mut schema = (self.operation.schema)();
        schema["properties"]["ids"] = accepted::<Selection>()["properties"]["ids"].take();
        let required = schema["required"].as_array().into_iter().flatten().cloned();
        schema["required"] = required.chain(["ids".into()]).collect();
        // A file is of one item, so it is neither offered nor taken here.
        if let Some(properties) = schema["properties"].as_object_mut() {
            properties.retain(|_, property| property.get("contentEncoding").is_none());
        }
        schema
    }

    fn url_for_many(&self, context: &Context<R::Settings>) -> String {
        format!("{}/operations/{}/execute", context.collection::<R>(), self.name)
    }

    pub(crate) fn offer_for_many(&self, context: &Context<R::Settings>) -> Option<Interaction> {
        (self.is_for_many && context.check_write::<R>().is_ok()).then(|| {
            Interaction::new(self.name, self.title, "POST", &self.url_for_many(context))
                .taking(self.schema_for_many())
        })
    }

    pub(crate) fn options_for_many(&self, context: &Context<R::Settings>) -> Reply {
        let mut options = Options::at(self.url_for_many(context), self.title, &Value::Null);
        self.offer_for_many(context).into_iter().for_each(|offer| options.offer(offer));
        options.reply()
    }

    pub(crate) fn describe_for_many(&self, operation: Operation) -> Operation {
        operation
            .does(format!("{}, several at once: {}", R::TITLE, self.title.to_lowercase()))
            .idempotent()
            .body("application/json", &format!("{}-many", self.name), self.schema_for_many())
            .gives::<Report>(200, "Done for at least one, with a warning for each of the others.")
            .refuses(409, "Not possible for any of them.")
    }
}

impl<R: Resource> Operations<R> {
    pub(crate) async fn act_on_many(
        &self,
        context: &Context<R::Settings>,
        action: &Action<R>,
    ) -> Result<Reply, Problem> {
        let mut input = input::<R>(context, web::SMALL_BODY)?;
        let mut ids = validation::read::<Selection>(&input, Typing::Strict).whole()?.ids.to_vec();
        ids.sort();
        ids.dedup();
        let (schema, mut effects) = (action.schema_for_many(), Effects::default());
        if let Some(fields) = input.as_object_mut() {
            let unknown = fields.keys().filter(|name| schema["properties"].get(name).is_none());
            effects.warnings.extend(
                unknown.map(|name| Fault::new(format!("/{name:.100}"), "is not a known field")),
            );
            fields.retain(|name, _| name != "ids" && schema["properties"].get(name).is_some());
        }
        let act = async |id: &Code<100>| {
            let mut context = context.clone();
            context.id = id.to_string();
            let token = context.call.header("idempotency-key").map(|token| format!("{token} {id}"));
            self.act_once(&context, action, &input, token.as_deref()).await
        };
        let acts: Vec<_> = ids.iter().map(act).collect();
        let outcomes: Vec<_> = stream::iter(acts).buffered(CONCURRENCY).collect().await;
        let mut first_refusal = None;
        for (id, outcome) in ids.iter().zip(outcomes) {
            match outcome {
                Ok(_) => effects.modified.push(context.link::<R>(id)),
                Err(problem) if problem.status().is_server_error() => return Err(problem),
                Err(problem) => {
                    let why = problem.faults().messages().join("; ");
                    effects
                        .warnings
                        .push(Fault::worded("/ids", format!("{id} was left as it is: {why}")));
                    first_refusal.get_or_insert(problem);
                }
            }
        }
        match first_refusal.filter(|_| effects.modified.is_empty()) {
            Some(problem) => Err(problem),
            None => Ok(effects.reply(None, StatusCode::OK)),
        }
    }
}
