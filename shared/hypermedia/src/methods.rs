//! Routes one path of a resource.

use std::sync::Arc;

use axum::http::Method;
use axum::response::{IntoResponse, Response};
use futures_util::future::BoxFuture;
use web::{Operation, Problem, Reply, Router};

use crate::{Context, Operations, Resource, describe};

type Pending<'a, T> = BoxFuture<'a, Result<T, Problem>>;
type Handler<R> = Arc<
    dyn for<'a> Fn(
            &'a Operations<R>,
            &'a Context<<R as Resource>::Settings>,
        ) -> Pending<'a, Response>
        + Send
        + Sync,
>;
type Describer<R> = Box<dyn Fn(&Operations<R>, Operation) -> Operation + Send + Sync>;

pub(crate) trait Handle<R: Resource, T>:
    for<'a> Fn(&'a Operations<R>, &'a Context<R::Settings>) -> Pending<'a, T>
    + Clone
    + Send
    + Sync
    + 'static
{
}

impl<R: Resource, T, F> Handle<R, T> for F where
    F: for<'a> Fn(&'a Operations<R>, &'a Context<R::Settings>) -> Pending<'a, T>
        + Clone
        + Send
        + Sync
        + 'static
{
}

/// Adds the methods of one path of a resource to a router.
pub(crate) struct Methods<R: Resource> {
    pub(crate) router: Router,
    path: String,
    operations: Arc<Operations<R>>,
}

impl<R: Resource> Methods<R> {
    pub(crate) fn at(router: Router, path: String, operations: &Arc<Operations<R>>) -> Self {
        Self { router, path, operations: operations.clone() }
    }

    pub(crate) fn options(self, handle: impl Handle<R, Reply>) -> Self {
        self.on(Method::OPTIONS, true, |_, operation| describe::options(operation), handle)
    }

    /// This is compiled for each of some hundreds of handlers, so it only erases their types.
    pub(crate) fn on<T: IntoResponse + 'static>(
        self,
        method: Method,
        is_supported: bool,
        describe: impl Fn(&Operations<R>, Operation) -> Operation + Send + Sync + 'static,
        handle: impl Handle<R, T>,
    ) -> Self {
        if !is_supported {
            return self;
        }
        let handle: Handler<R> =
            Arc::new(move |operations, context| respond(handle(operations, context)));
        self.add(method, Box::new(describe), handle)
    }

    fn add(mut self, method: Method, describe: Describer<R>, handle: Handler<R>) -> Self {
        let (operations, described) = (self.operations.clone(), self.operations.clone());
        let handler = move |context: Context<R::Settings>| async move {
            context.check_read::<R>()?;
            R::enter(&context).await?;
            handle(&operations, &context).await
        };
        self.router = self
            .router
            .on(method, &self.path, handler, move |operation| describe(&described, operation));
        self
    }
}

fn respond<T: IntoResponse + 'static>(reply: Pending<'_, T>) -> Pending<'_, Response> {
    Box::pin(async { reply.await.map(T::into_response) })
}
