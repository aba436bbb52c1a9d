//! Turns a service's resources into routes.

use std::sync::Arc;

use crate::context::admit;
use axum::Router;
use axum::middleware::from_fn;
use axum::response::IntoResponse;
use axum::routing::{MethodFilter, MethodRouter, any, get};
use futures_util::future::{BoxFuture, FutureExt};
use serde_json::Value;
use store::Settings;
use web::{Problem, Reply};

use crate::index::{Entry, Index};
use crate::item::addressed;
use crate::options::Options;
use crate::representation::{JSON, Representation};
use crate::schemas::{Schemas, shown};
use crate::{Context, Listed, Operations, Resource, deliveries, outcome};

/// One service's part of `/manage`.
pub struct Api<S> {
    routes: Router,
    index: Index,
    schemas: Schemas,
    service: std::marker::PhantomData<S>,
}

impl<S: Settings> Api<S> {
    pub fn new(title: &'static str) -> Self {
        let index = Index { title, entries: Vec::new() };
        Self {
            routes: Router::new(),
            index,
            schemas: Schemas::default(),
            service: Default::default(),
        }
    }

    /// Adds a collection and its items.
    pub fn collection<R: Listed<Settings = S>>(mut self, operations: Operations<R>) -> Self {
        let methods = Methods::of(operations);
        let can_create = methods.operations.create.is_some() || methods.operations.edit.is_some();
        let collection = methods
            .clone()
            .on(MethodFilter::GET, true, |ops, cx| {
                async { ops.list(cx).await?.fetched(&cx.call) }.boxed()
            })
            .on(MethodFilter::OPTIONS, true, |ops, cx| {
                async { Ok(ops.collection_options(cx).reply()) }.boxed()
            })
            .on(MethodFilter::POST, can_create, |ops, cx| ops.post(cx).boxed());
        self.routes = self.routes.route(&format!("/{}", R::PATH), collection.router);
        if !R::PATH.contains("{parent}") {
            self.index.entries.push(Entry {
                relation: R::PATH,
                path: R::PATH,
                title: R::TITLE,
                needs_full_scope: false,
            });
        }
        self.item(&format!("/{}/{{id}}", R::PATH), methods)
    }

    /// Adds a resource of which the service has one.
    pub fn single<R: Resource<Settings = S>>(mut self, operations: Operations<R>) -> Self {
        self.index.entries.push(Entry {
            relation: R::PATH,
            path: R::PATH,
            title: R::TITLE,
            needs_full_scope: true,
        });
        self.item(&format!("/{}", R::PATH), Methods::of(operations))
    }

    /// Adds a link from the index to a collection with a filter that staff often want.
    pub fn shortcut(
        mut self,
        relation: &'static str,
        title: &'static str,
        path: &'static str,
    ) -> Self {
        self.index.entries.push(Entry { relation, path, title, needs_full_scope: false });
        self
    }

    /// Adds the callbacks or webhooks that the service sends.
    pub fn deliveries(self) -> Self {
        self.collection(deliveries::resource())
    }

    fn item<R: Resource<Settings = S>>(mut self, path: &str, methods: Methods<R>) -> Self {
        self.schemas.0.insert(R::NAME, shown::<R::View>);
        let operations = methods.operations.clone();
        for (number, action) in operations.actions.iter().enumerate() {
            let action_methods = methods
                .clone()
                .on(MethodFilter::POST, true, move |ops, cx| {
                    ops.act(cx, &ops.actions[number]).boxed()
                })
                .on(MethodFilter::OPTIONS, true, move |ops, cx| {
                    ops.action_options(cx, number).boxed()
                });
            self.routes = self.routes.route(
                &format!("{path}/operations/{}/execute", action.name),
                action_methods.router,
            );
        }
        let item = methods
            .on(MethodFilter::GET, true, |ops, cx| ops.fetch(cx).boxed())
            .on(MethodFilter::OPTIONS, true, |ops, cx| {
                async { Ok(ops.represent(cx, &*addressed::<R>(cx).await?).options.reply()) }.boxed()
            })
            .on(MethodFilter::PUT.or(MethodFilter::PATCH), operations.edit.is_some(), |ops, cx| {
                ops.update(cx).boxed()
            })
            .on(MethodFilter::DELETE, operations.delete.is_some(), |ops, cx| {
                ops.remove(cx).boxed()
            });
        self.routes = self.routes.route(path, item.router);
        self
    }

    /// Serves it all under `/manage/<service>` of `router`.
    pub fn mount(mut self, router: Router) -> Router {
        self.index.entries.push(Entry {
            relation: "schemas",
            path: "schemas",
            title: "Schemas",
            needs_full_scope: false,
        });
        let (index, schemas) = (self.index, Arc::new(self.schemas));
        let list = Arc::clone(&schemas);
        let routes = self
            .routes
            .route("/", document(move |cx: &Context<S>| Ok(index.show(cx)), None))
            .route("/schemas", document(move |cx: &Context<S>| Ok(list.list(cx)), None))
            // A schema is not HAL, although it has links.
            .route("/schemas/{id}", document(move |cx: &Context<S>| schemas.one(cx), Some(JSON)))
            .route("/{*unknown}", any(web::unrouted))
            .layer(from_fn(admit::<S>));
        router
            .nest(&format!("/manage/{}", S::SERVICE), web::with_errors(routes, outcome::error_form))
    }
}

/// The methods of something that can only be read.
fn document<S: Settings>(
    show: impl Fn(&Context<S>) -> Result<Representation, Problem> + Send + Sync + 'static,
    content_type: Option<&'static str>,
) -> MethodRouter {
    let show = Arc::new(show);
    let again = Arc::clone(&show);
    get(move |cx: Context<S>| async move {
        match content_type {
            Some(content_type) => show(&cx)?.fetched_as(&cx.call, content_type),
            None => show(&cx)?.fetched(&cx.call),
        }
    })
    .options(move |cx: Context<S>| async move {
        again(&cx).map(|document| document.options.reply())
    })
}

/// The methods of one route of a resource.
struct Methods<R: Resource> {
    operations: Arc<Operations<R>>,
    router: MethodRouter,
}

impl<R: Resource> Clone for Methods<R> {
    fn clone(&self) -> Self {
        Self { operations: self.operations.clone(), router: self.router.clone() }
    }
}

impl<R: Resource> Methods<R> {
    fn of(operations: Operations<R>) -> Self {
        Self { operations: Arc::new(operations), router: MethodRouter::new() }
    }

    fn on<T: IntoResponse + 'static>(
        mut self,
        method: MethodFilter,
        is_supported: bool,
        handle: impl for<'a> Fn(
            &'a Operations<R>,
            &'a Context<R::Settings>,
        ) -> BoxFuture<'a, Result<T, Problem>>
        + Clone
        + Send
        + Sync
        + 'static,
    ) -> Self {
        let operations = self.operations.clone();
        if is_supported {
            self.router = self.router.on(method, move |context: Context<R::Settings>| async move {
                R::enter(&context).await?;
                handle(&operations, &context).await
            });
        }
        self
    }
}

impl<R: Resource> Operations<R> {
    async fn action_options(
        &self,
        context: &Context<R::Settings>,
        number: usize,
    ) -> Result<Reply, Problem> {
        let (action, held) = (&self.actions[number], addressed::<R>(context).await?);
        let mut options = Options::at(action.url(context, &held), action.title, &Value::Null);
        action.offer(context, &held).into_iter().for_each(|offer| options.offer(offer));
        Ok(options.reply())
    }
}
