//! Turns a service's resources into routes.

use std::sync::Arc;

use axum::http::Method;
use axum::middleware::from_fn;
use futures_util::future::FutureExt;
use store::{Role, Settings};
use web::schema::shown;
use web::{Operation, Problem, Router};

use crate::access::admit;
use crate::index::{Entry, Index};
use crate::item::addressed;
use crate::methods::Methods;
use crate::representation::{JSON, Representation};
use crate::schemas::{Links, Schema, Schemas};
use crate::{Context, Holder, Level, Listed, Locality, Operations, Overview, Resource, Section};
use crate::{audit, data_requests, deliveries, describe, outcome, retention, rights};

/// One service's part of `/manage`.
pub struct Api<S> {
    routes: Router,
    index: Index<S>,
    /// Where the index puts what is added next.
    section: Section,
    schemas: Schemas,
}

impl<S: Settings> Api<S> {
    pub fn new(title: &'static str) -> Self {
        let index = Index { title, entries: Vec::new(), locality: |_| Locality::default() };
        Self { routes: Router::new(), index, schemas: Schemas::default(), section: Section::Work }
    }

    /// Tells clients, in the index, how to show the service's times and places.
    pub fn locality(mut self, locality: fn(&S) -> Locality) -> Self {
        self.index.locality = locality;
        self
    }

    /// Puts what is added after this in another part of the menu.
    pub fn section(self, section: Section) -> Self {
        Self { section, ..self }
    }

    /// Adds the page on which the console opens. It is for callers of any scope.
    pub fn overview<O: Overview<Settings = S>>(self) -> Self {
        let mut api = self.single(crate::overview::resource::<O>());
        api.index.entries.last_mut().into_iter().for_each(|entry| entry.needs = None);
        api
    }

    /// Adds a collection and its items.
    pub fn collection<R: Listed<Settings = S>>(mut self, operations: Operations<R>) -> Self {
        let can_create = operations.create.is_some() || operations.edit.is_some();
        let operations = Arc::new(operations);
        self.routes = Methods::at(self.routes, format!("/{}", R::PATH), &operations)
            .on(Method::GET, true, Operations::describe_list, |ops, cx| ops.fetch_list(cx).boxed())
            .options(|ops, cx| async { Ok(ops.collection_options(cx).reply()) }.boxed())
            .on(Method::POST, can_create, Operations::describe_create, |ops, cx| {
                ops.post(cx).boxed()
            })
            .router;
        for (number, action) in
            operations.actions.iter().enumerate().filter(|(_, it)| it.is_for_many)
        {
            let path = format!("/{}/operations/{}/execute", R::PATH, action.name);
            let describe = move |ops: &Operations<R>, it| ops.actions[number].describe_for_many(it);
            self.routes = Methods::at(self.routes, path, &operations)
                .on(Method::POST, true, describe, move |ops, cx| {
                    ops.act_on_many(cx, &ops.actions[number]).boxed()
                })
                .options(move |ops, cx| {
                    async move { Ok(ops.actions[number].options_for_many(cx)) }.boxed()
                })
                .router;
        }
        if !R::PATH.contains("{parent}") {
            self.index.entries.push(Entry {
                section: self.section,
                relation: R::PATH,
                path: R::PATH,
                title: R::TITLE,
                needs: Some(R::READERS).filter(|level| *level > Level::Viewer),
            });
        }
        self.item(&format!("/{}/{{id}}", R::PATH), &operations)
    }

    /// Adds a singleton resource, such as the settings.
    pub fn single<R: Resource<Settings = S>>(mut self, operations: Operations<R>) -> Self {
        self.index.entries.push(Entry {
            section: self.section,
            relation: R::PATH,
            path: R::PATH,
            title: R::TITLE,
            needs: Some(R::READERS),
        });
        self.item(&format!("/{}", R::PATH), &Arc::new(operations))
    }

    /// Adds a link from the index to a collection with a filter that staff often want.
    pub fn shortcut(
        mut self,
        relation: &'static str,
        title: &'static str,
        path: &'static str,
    ) -> Self {
        self.index.entries.push(Entry {
            section: self.section,
            relation,
            path,
            title,
            needs: None,
        });
        self
    }

    /// Like [`Self::shortcut`], but only for somebody whose scope is the whole service.
    pub fn whole_service_shortcut(
        mut self,
        relation: &'static str,
        title: &'static str,
        path: &'static str,
    ) -> Self {
        self.index.entries.push(Entry {
            section: self.section,
            relation,
            path,
            title,
            needs: Some(Level::Viewer),
        });
        self
    }

    /// Adds the callbacks or webhooks that the service sends.
    pub fn deliveries(self) -> Self {
        self.whole_service_collection(deliveries::resource())
    }

    /// Adds the emails and texts that the service sends.
    pub fn notices(self) -> Self {
        self.whole_service_collection(crate::notices::resource())
    }

    /// Adds a collection that the index shows only to somebody whose scope is the whole service.
    pub fn whole_service_collection<R: Listed<Settings = S>>(
        self,
        operations: Operations<R>,
    ) -> Self {
        let mut api = self.collection(operations);
        api.index
            .entries
            .last_mut()
            .into_iter()
            .for_each(|entry| entry.needs = Some(Level::Viewer));
        api
    }

    /// Adds data requests and retention, for a service whose records `H` have personal details.
    pub fn data_protection<H: Holder<Settings = S>>(self) -> Self {
        self.collection(data_requests::resource::<H>()).single(retention::resource::<H>())
    }

    fn item<R: Resource<Settings = S>>(
        mut self,
        path: &str,
        operations: &Arc<Operations<R>>,
    ) -> Self {
        self.schemas.0.insert(R::NAME, shown::<R::View>);
        let (can_edit, can_delete) = (operations.edit.is_some(), operations.delete.is_some());
        self.routes = Methods::at(self.routes, path.to_owned(), operations)
            .on(Method::GET, true, Operations::describe_fetch, |ops, cx| ops.fetch(cx).boxed())
            .options(|ops, cx| {
                async { Ok(ops.represent(cx, &*addressed::<R>(cx).await?).options.reply()) }.boxed()
            })
            .on(Method::PUT, can_edit, Operations::describe_put, |ops, cx| ops.update(cx).boxed())
            .on(Method::PATCH, can_edit, Operations::describe_patch, |ops, cx| {
                ops.update(cx).boxed()
            })
            .on(Method::DELETE, can_delete, Operations::describe_delete, |ops, cx| {
                ops.remove(cx).boxed()
            })
            .router;
        for (number, action) in operations.actions.iter().enumerate() {
            let describe =
                move |ops: &Operations<R>, operation| ops.actions[number].describe(operation);
            self.routes = Methods::at(
                self.routes,
                format!("{path}/operations/{}/execute", action.name),
                operations,
            )
            .on(Method::POST, true, describe, move |ops, cx| {
                ops.act(cx, &ops.actions[number]).boxed()
            })
            .options(move |ops, cx| ops.action_options(cx, number).boxed())
            .router;
        }
        self
    }

    /// Mounts the API on `router` under `/manage/<service>`, with the `rights` and `audit` that every
    /// service has.
    pub fn mount(mut self, router: Router) -> Router {
        self = self
            .section(Section::Administration)
            .collection(rights::resource())
            .collection(audit::resource());
        self.section = Section::Developers;
        self.index.entries.push(Entry {
            section: self.section,
            relation: "schemas",
            path: "schemas",
            title: "Schemas",
            needs: None,
        });
        let (index, schemas) = (self.index, Arc::new(self.schemas));
        let list = Arc::clone(&schemas);
        let links =
            |summary| move |op: Operation| describe::document::<Links>(op.does(summary), "links");
        let schema = |op: Operation| {
            describe::document::<Schema>(op.does("Schemas: fetch"), "schema")
                .example("id", "settings")
        };
        let routes = document(
            "/",
            move |cx: &Context<S>| Ok(index.show(cx)),
            None,
            links("Start: a link to each resource"),
        )
        .merge(self.routes)
        .merge(document(
            "/schemas",
            move |cx: &Context<S>| Ok(list.list(cx)),
            None,
            links("Schemas: list"),
        ))
        // A schema is not HAL, although it has links.
        .merge(document(
            "/schemas/{id}",
            move |cx: &Context<S>| schemas.one(cx),
            Some(JSON),
            schema,
        ))
        .or_not_found()
        .layer(from_fn(admit::<S>))
        .all(|operation| operation.key(Role::Staff));
        router.nest(&format!("/manage/{}", S::SERVICE), routes.wording_errors(outcome::ERRORS))
    }
}

/// The GET and OPTIONS routes of a read-only document.
fn document<S: Settings>(
    path: &str,
    show: impl Fn(&Context<S>) -> Result<Representation, Problem> + Send + Sync + 'static,
    content_type: Option<&'static str>,
    describe: impl web::Describe,
) -> Router {
    let show = Arc::new(show);
    let show_for_options = Arc::clone(&show);
    let fetch = move |cx: Context<S>| async move {
        match content_type {
            Some(content_type) => show(&cx)?.fetched_as(&cx.call, content_type),
            None => show(&cx)?.fetched(&cx.call),
        }
    };
    let options = move |cx: Context<S>| async move {
        show_for_options(&cx).map(|document| document.options.reply())
    };
    Router::new().get(path, fetch, describe).on(Method::OPTIONS, path, options, describe::options)
}
