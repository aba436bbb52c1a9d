//! What can be done to a resource.

use std::borrow::Cow;
use std::marker::PhantomData;

use futures_util::future::{BoxFuture, FutureExt, ready};
use print::Sheet;
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};
use serde_json::Value;
use store::{Guard, Plan, Record, Stored};
use validation::{Fault, Faults, Typing};
use web::Problem;
use web::schema::accepted;

use crate::export::Export;
use crate::{Context, Effects, Resource};

/// What an operation returns. The operation runs again if a record that it read changes before the
/// commit.
pub type Planned<T = Effects> = Result<Plan<T>, Problem>;

/// The record that results from a create or an update.
pub struct Saved<T> {
    pub record: T,
    pub is_new: bool,
    pub effects: Effects,
}

impl<T> Saved<T> {
    pub fn new(record: T, is_new: bool) -> Self {
        Self { record, is_new, effects: Effects::default() }
    }
}

/// For an action that takes nothing.
#[derive(Deserialize, JsonSchema)]
#[schemars(description = "")]
pub struct NoInput {}

/// Raw JSON input that is documented with the schema of `T`. The operation parses it itself.
pub struct Verbatim<T>(pub Value, PhantomData<T>);

impl<'de, T> Deserialize<'de> for Verbatim<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(Value::deserialize(deserializer)?, PhantomData))
    }
}

impl<T: JsonSchema> JsonSchema for Verbatim<T> {
    fn schema_name() -> Cow<'static, str> {
        T::schema_name()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        T::json_schema(generator)
    }
}

type Cx<R> = Context<<R as Resource>::Settings>;
type Held<R> = Stored<<R as Resource>::Record>;
type Run<R, On, T> =
    Box<dyn Fn(Cx<R>, On, &Value) -> BoxFuture<'static, Planned<(T, Vec<Fault>)>> + Send + Sync>;
type Print<R> = Box<
    dyn Fn(Cx<R>, <R as Resource>::Record) -> BoxFuture<'static, Result<Sheet, Problem>>
        + Send
        + Sync,
>;

/// A function with its input's type erased. It yields a warning for each field that it ignored.
pub(crate) struct Operation<R: Resource, On, T> {
    pub(crate) schema: fn() -> Value,
    pub(crate) run: Run<R, On, T>,
}

impl<R: Resource, On, T: Send + 'static> Operation<R, On, T> {
    fn new<I, F>(run: impl Fn(Cx<R>, On, I) -> F + Send + Sync + 'static) -> Self
    where
        I: DeserializeOwned + JsonSchema,
        F: Future<Output = Planned<T>> + Send + 'static,
    {
        let run = move |context, on, input: &Value| {
            let mut reading = validation::read::<I>(input, Typing::Strict);
            let unknown = std::mem::take(&mut reading.unknown).into_iter();
            let ignored: Vec<_> =
                unknown.map(|at| Fault::new(at, "is not a known field")).collect();
            match reading.whole() {
                Ok(input) => {
                    run(context, on, input).map(|plan| Ok(plan?.map(|t| (t, ignored)))).boxed()
                }
                Err(faults) => ready(Err(faults.into())).boxed(),
            }
        };
        Self { schema: accepted::<I>, run: Box::new(run) }
    }
}

pub(crate) struct Edit<R: Resource> {
    /// The view's id field, or `None` for a singleton resource.
    pub(crate) id_field: Option<&'static str>,
    pub(crate) save: Operation<R, Option<Held<R>>, Saved<R::Record>>,
}

impl<R: Resource> Edit<R> {
    /// The schema for PATCH: no field is required, and the id is read-only.
    pub(crate) fn patch_schema(&self) -> Value {
        let mut schema = (self.save.schema)();
        schema["required"] = Value::Array(Vec::new());
        if let Some(id) = self.id_field {
            schema["properties"][id]["readOnly"] = true.into();
        }
        schema
    }
}

pub(crate) struct Action<R: Resource> {
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    /// The fields that it can change, for the audit trail.
    pub(crate) changes: &'static [&'static str],
    /// Whether its collection also offers it, for several items at once.
    pub(crate) is_for_many: bool,
    pub(crate) body_limit: usize,
    pub(crate) is_possible: fn(&Cx<R>, &R::Record) -> bool,
    pub(crate) operation: Operation<R, Held<R>, Effects>,
}

pub struct Operations<R: Resource> {
    pub(crate) create: Option<Operation<R, (), Saved<R::Record>>>,
    pub(crate) edit: Option<Edit<R>>,
    pub(crate) delete: Option<Operation<R, Held<R>, Effects>>,
    pub(crate) actions: Vec<Action<R>>,
    pub(crate) print: Option<Print<R>>,
    pub(crate) search: Option<fn() -> Value>,
    pub(crate) list_export: Option<Export<R::Settings>>,
    pub(crate) item_export: Option<Export<R::Settings>>,
}

impl<R: Resource> Operations<R> {
    /// A resource that can only be read.
    pub fn none() -> Self {
        Self {
            create: None,
            edit: None,
            delete: None,
            actions: Vec::new(),
            print: None,
            search: None,
            list_export: None,
            item_export: None,
        }
    }

    /// Adds POST to the collection, for a record whose input differs from its view.
    pub fn create<I, F>(self, create: fn(Cx<R>, I) -> F) -> Self
    where
        I: DeserializeOwned + JsonSchema + 'static,
        F: Future<Output = Planned<Saved<R::Record>>> + Send + 'static,
    {
        Self {
            create: Some(Operation::new(move |context, (), input| create(context, input))),
            ..self
        }
    }

    /// Adds PUT and PATCH. With an `id_field`, it also adds POST to the collection.
    pub fn edit<F>(
        self,
        id_field: Option<&'static str>,
        save: impl Fn(Cx<R>, Option<Held<R>>, R::View) -> F + Send + Sync + 'static,
    ) -> Self
    where
        R::View: DeserializeOwned,
        F: Future<Output = Planned<Saved<R::Record>>> + Send + 'static,
    {
        Self { edit: Some(Edit { id_field, save: Operation::new(save) }), ..self }
    }

    pub fn delete<F>(self, delete: fn(Cx<R>, Held<R>) -> F) -> Self
    where
        F: Future<Output = Planned> + Send + 'static,
    {
        Self {
            delete: Some(Operation::new(move |context, held, NoInput {}| delete(context, held))),
            ..self
        }
    }

    /// Adds POST to `operations/{name}/execute`. The action is offered and accepted only while
    /// `is_possible` returns true.
    pub fn action<I, F>(
        mut self,
        name: &'static str,
        title: &'static str,
        is_possible: fn(&Cx<R>, &R::Record) -> bool,
        run: fn(Cx<R>, Held<R>, I) -> F,
    ) -> Self
    where
        I: DeserializeOwned + JsonSchema + 'static,
        F: Future<Output = Planned> + Send + 'static,
    {
        self.actions.push(Action {
            name,
            title,
            changes: &[],
            is_for_many: false,
            body_limit: web::SMALL_BODY,
            is_possible,
            operation: Operation::new(run),
        });
        self
    }

    /// Names the fields that the action added last can change, for its audit entries.
    pub fn changing(mut self, fields: &'static [&'static str]) -> Self {
        if let Some(action) = self.actions.last_mut() {
            action.changes = fields;
        }
        self
    }

    /// Offers the action added last on the collection too, where it takes a list of `ids`.
    pub fn for_many(mut self) -> Self {
        self.actions.last_mut().into_iter().for_each(|action| action.is_for_many = true);
        self
    }

    /// Lets the action added last have a body that is large enough for a photo.
    pub fn taking_files(mut self) -> Self {
        self.actions.last_mut().into_iter().for_each(|action| action.body_limit = web::LARGE_BODY);
        self
    }

    /// Declares the query parameters of a computed resource, such as a report.
    pub fn search<Query: JsonSchema>(self) -> Self {
        Self { search: Some(accepted::<Query>), ..self }
    }

    /// GET with `Accept: application/pdf`.
    pub fn print<F>(self, print: fn(Cx<R>, R::Record) -> F) -> Self
    where
        F: Future<Output = Result<Sheet, Problem>> + Send + 'static,
    {
        Self {
            print: Some(Box::new(move |context, record| print(context, record).boxed())),
            ..self
        }
    }
}

impl<T, R> Operations<R>
where
    T: Record + Clone + 'static,
    R: Resource<Record = T, View = T>,
{
    /// Create, replace, patch and delete, for a record that is stored just as it is shown.
    pub fn reference_data(id_field: &'static str) -> Self {
        Self::checked_data(id_field, |_| Ok(()))
    }

    /// Like [`Self::reference_data`], with a `check` for rules that involve several fields.
    pub fn checked_data(id_field: &'static str, check: fn(&T) -> Result<(), Faults>) -> Self {
        let save = move |_, held: Option<Held<R>>, record: T| async move {
            check(&record)?;
            let mut plan = Plan::new();
            plan.put(&record, Guard::of(held.as_ref()));
            Ok(plan.yielding(Saved::new(record, held.is_none())))
        };
        Self::none().edit(Some(id_field), save).delete(|_, held| {
            let mut plan = Plan::<Effects>::default();
            plan.delete(held.key(), held.unchanged());
            ready(Ok(plan))
        })
    }
}
