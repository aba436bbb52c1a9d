//! Handles creates, updates, deletes and actions. Each does its reads and checks while building its
//! plan, so a write that loses a race is retried against the new state.

use std::sync::{Mutex, PoisonError};

use axum::http::{Method, StatusCode, header};
use serde_json::Value;
use store::{Plan, Settings, Stored};
use validation::{Fault, json};
use web::{LARGE_BODY, Problem, Reply, SMALL_BODY};

use crate::auditing::{Change, changed_fields, given_fields};
use crate::item::{addressed, find};
use crate::operations::{Action, Edit, Operation};
use crate::representation::{check_conditions, fields, hal_type};
use crate::{Context, Effects, Operations, Planned, Resource, Saved};

impl<R: Resource> Operations<R> {
    /// The schema of a POST body, if the collection accepts POST.
    pub(crate) fn creation_schema(&self) -> Option<Value> {
        let schema = self.create.as_ref().map(|create| create.schema);
        schema.or(self.edit.as_ref().map(|edit| edit.save.schema)).map(|schema| schema())
    }

    /// POST to the collection.
    pub(crate) async fn post(&self, context: &Context<R::Settings>) -> Result<Reply, Problem> {
        let input =
            input::<R>(context, if self.create.is_some() { LARGE_BODY } else { SMALL_BODY })?;
        let created = Mutex::new(None);
        let plan = || async {
            let mut plan = match (&self.create, &self.edit) {
                (Some(create), _) => (create.run)(context.clone(), (), &input).await?,
                (None, Some(edit)) => {
                    let id =
                        edit.id_field.and_then(|field| input[field].as_str()).unwrap_or_default();
                    if find::<R>(context, id.trim()).await?.is_some() {
                        return Err(Problem::Conflict(format!(
                            "the {} {id} exists already",
                            R::NAME
                        )));
                    }
                    (edit.save.run)(context.clone(), None, &input).await?
                }
                (None, None) => return Err(Problem::MethodNotAllowed),
            };
            *created.lock().unwrap_or_else(PoisonError::into_inner) =
                Some(R::id(&plan.outcome.0.record));
            let fields = given_fields(&input, &self.creation_schema().unwrap_or_default());
            audit_saving::<R>(context, &mut plan, fields);
            Ok(plan.map(|(saved, ignored)| self.saved(context, saved, ignored)))
        };
        let reply = context.call.commit_once(R::Settings::SERVICE, plan).await?;
        if let Some(id) = created.into_inner().unwrap_or_else(PoisonError::into_inner) {
            R::after_write(context, &id).await;
        }
        Ok(reply)
    }

    /// PUT or PATCH.
    pub(crate) async fn update(&self, context: &Context<R::Settings>) -> Result<Reply, Problem> {
        let edit = self.edit.as_ref().ok_or(Problem::MethodNotAllowed)?;
        let input = input::<R>(context, SMALL_BODY)?;
        let plan = || async {
            let held = find::<R>(context, &context.id).await?;
            let mut document = input.clone();
            if context.call.method == Method::PATCH {
                document =
                    fields(&R::view(context, held.as_ref().ok_or(Problem::NotFound(R::NAME))?))
                        .into();
                json::merge(&mut document, &input);
            }
            self.check_conditions(context, held.as_ref())?;
            let id = held.as_ref().map_or_else(|| context.id.clone(), |held| R::id(held));
            let pinned = edit.pin_id(&mut document, id);
            let before = held.as_ref().map(|held| fields(&R::view(context, held)));
            let mut plan = match (pinned, (edit.save.run)(context.clone(), held, &document).await) {
                (Ok(()), plan) => plan?,
                (Err(fault), Err(Problem::Invalid(others))) => {
                    return Err(Problem::Invalid([fault].into_iter().chain(others).collect()));
                }
                (Err(fault), _) => return Err(fault.into()),
            };
            // For a singleton such as the settings, an unknown field is an error and not a warning,
            // because a mistyped setting would silently have no effect.
            if edit.id_field.is_none() && !plan.outcome.1.is_empty() {
                return Err(Problem::Invalid(plan.outcome.1.into_iter().collect()));
            }
            let changed = match before {
                Some(before) => changed_fields(
                    &before,
                    &fields(&R::view(context, &plan.outcome.0.record)),
                    &document,
                ),
                None => given_fields(&document, &(edit.save.schema)()),
            };
            audit_saving::<R>(context, &mut plan, changed);
            Ok(plan.map(|(saved, ignored)| self.saved(context, saved, ignored)))
        };
        context.store().commit(plan).await
    }

    pub(crate) async fn remove(&self, context: &Context<R::Settings>) -> Result<Reply, Problem> {
        let delete = self.delete.as_ref().ok_or(Problem::MethodNotAllowed)?;
        context.check_write::<R>()?;
        let nothing = Value::Object(Default::default());
        let plan = || async {
            self.run(context, ("delete", &[]), delete, addressed::<R>(context).await?, &nothing)
                .await
        };
        context.store().commit(plan).await
    }

    pub(crate) async fn act(
        &self,
        context: &Context<R::Settings>,
        action: &Action<R>,
    ) -> Result<Reply, Problem> {
        let input = input::<R>(context, action.body_limit)?;
        self.act_once(context, action, &input, context.call.header("idempotency-key")).await
    }

    pub(crate) async fn act_once(
        &self,
        context: &Context<R::Settings>,
        action: &Action<R>,
        input: &Value,
        token: Option<&str>,
    ) -> Result<Reply, Problem> {
        let plan = || async {
            let held = addressed::<R>(context).await?;
            context.check_action::<R>(&held, action.name)?;
            if !(action.is_possible)(context, &held) {
                let (name, action) = (R::NAME, action.name);
                return Err(Problem::Conflict(format!(
                    "{action} is not possible in this {name}'s present state"
                )));
            }
            self.run(context, (action.name, action.changes), &action.operation, held, input).await
        };
        let reply = context.call.commit_once_for(token, R::Settings::SERVICE, plan).await?;
        R::after_write(context, &context.id).await;
        Ok(reply)
    }

    /// Plans an operation whose reply has no representation.
    async fn run(
        &self,
        context: &Context<R::Settings>,
        (action, changes): (&str, &[&str]),
        operation: &Operation<R, Stored<R::Record>, Effects>,
        held: Stored<R::Record>,
        input: &Value,
    ) -> Planned<Reply> {
        self.check_conditions(context, Some(&held))?;
        let record = held.record.clone();
        let mut plan = (operation.run)(context.clone(), held, input).await?;
        let (fields, others) =
            (changes.iter().map(|name| (*name).to_owned()).collect(), plan.outcome.0.urls());
        context.audit_change::<R, _>(&mut plan, Change { action, record: &record, fields, others });
        Ok(plan.map(|(mut effects, ignored)| {
            effects.warnings.extend(ignored);
            effects.reply(Some(Reply::empty(StatusCode::NO_CONTENT)), StatusCode::OK)
        }))
    }

    fn check_conditions(
        &self,
        context: &Context<R::Settings>,
        held: Option<&Stored<R::Record>>,
    ) -> Result<(), Problem> {
        check_conditions(
            &context.call,
            held.map(|held| self.represent(context, held).etag()).as_deref(),
        )
    }

    /// The reply to a create or an update. A caller that asked for HAL gets the resource itself,
    /// with `Content-Location`; any other gets an outcome report.
    fn saved(
        &self,
        context: &Context<R::Settings>,
        mut saved: Saved<R::Record>,
        ignored: Vec<Fault>,
    ) -> Reply {
        saved.effects.warnings.extend(ignored);
        let status = if saved.is_new { StatusCode::CREATED } else { StatusCode::OK };
        let url = context.link::<R>(&R::id(&saved.record));
        let is_elsewhere = saved.is_new || context.call.method == Method::POST;
        let resource = hal_type(&context.call).map(|content_type| {
            let location = if is_elsewhere { url.clone() } else { context.request_url() };
            self.represent(context, &saved.record)
                .reply(status, content_type)
                .header(header::CONTENT_LOCATION, location)
        });
        let reply = saved.effects.reply(resource, status);
        if is_elsewhere { reply.header(header::LOCATION, url) } else { reply }
    }
}

fn audit_saving<R: Resource>(
    context: &Context<R::Settings>,
    plan: &mut Plan<(Saved<R::Record>, Vec<Fault>)>,
    fields: Vec<String>,
) {
    let Saved { record, is_new, effects } = &plan.outcome.0;
    let (action, record, others) =
        (if *is_new { "create" } else { "update" }, record.clone(), effects.urls());
    context.audit_change::<R, _>(plan, Change { action, record: &record, fields, others });
}

impl<R: Resource> Edit<R> {
    /// Sets the body's id to the one in the URL. The body may repeat that id, but not change it.
    fn pin_id(&self, document: &mut Value, id: String) -> Result<(), Fault> {
        let (Some(field), Some(fields)) = (self.id_field, document.as_object_mut()) else {
            return Ok(());
        };
        let given = fields
            .insert(field.to_owned(), id.as_str().into())
            .filter(|given| !json::is_absent(given));
        if given.is_some_and(|given| {
            given.as_str().is_none_or(|given| !given.trim().eq_ignore_ascii_case(&id))
        }) {
            return Err(Fault::new(
                format!("/{field}"),
                format_args!("must be {id}, as in the URL"),
            ));
        }
        Ok(())
    }
}

/// The body of a write. Clients send back what they fetched, so HAL's own fields are dropped.
pub(crate) fn input<R: Resource>(
    context: &Context<R::Settings>,
    limit: usize,
) -> Result<Value, Problem> {
    context.check_write::<R>()?;
    if context.call.method == Method::POST && context.call.body(limit)?.is_empty() {
        return Ok(Value::Object(Default::default()));
    }
    let mut input = context.call.json(limit)?;
    if let Some(fields) = input.as_object_mut() {
        fields.retain(|name, _| !matches!(&**name, "_links" | "_options" | "_embedded"));
    }
    Ok(input)
}
