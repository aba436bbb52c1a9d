//! Reading one item.

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::Value;
use store::Stored;
use web::schema::shown;
use web::{Problem, Reply};

use crate::collection::search_link;
use crate::operations::Action;
use crate::options::{Interaction, Options};
use crate::representation::{Link, Representation, cacheable, etag, unmodified};
use crate::{Context, Found, Operations, Resource};

const PDF: &str = "application/pdf";

/// The item with an id, if there is one.
pub(crate) async fn find<R: Resource>(context: &Context<R::Settings>, id: &str) -> Found<R> {
    match R::load(context, id).await? {
        Some(held) if !R::is_in_scope(context, &held) => Err(context.access.refusal(R::READERS)),
        held => Ok(held),
    }
}

/// The item that the request addresses.
pub(crate) async fn addressed<R: Resource>(
    context: &Context<R::Settings>,
) -> Result<Stored<R::Record>, Problem> {
    find::<R>(context, &context.id).await?.ok_or(Problem::NotFound(R::NAME))
}

impl<R: Resource> Action<R> {
    /// The link that offers this action, or `None` if the record's state or the key does not allow
    /// it.
    pub(crate) fn offer(
        &self,
        context: &Context<R::Settings>,
        record: &R::Record,
    ) -> Option<Interaction> {
        (context.check_action::<R>(record, self.name).is_ok()
            && (self.is_possible)(context, record))
        .then(|| {
            Interaction::new(self.name, self.title, "POST", &self.url(context, record))
                .taking((self.operation.schema)())
        })
    }

    pub(crate) fn url(&self, context: &Context<R::Settings>, record: &R::Record) -> String {
        format!("{}/operations/{}/execute", context.link::<R>(&R::id(record)), self.name)
    }
}

impl<R: Resource> Operations<R> {
    pub(crate) fn represent(
        &self,
        context: &Context<R::Settings>,
        record: &R::Record,
    ) -> Representation {
        let options = self.item_options(context, record);
        let up = options.href.rsplit_once('/').map(|(up, _)| up.to_owned());
        let href = options.href.clone();
        let mut item = Representation::new(&R::view(context, record), options);
        if let Some(schema) = self.search {
            let own = context.call.query_params().unwrap_or_default().on(&href);
            item = item.link("self", own).relate("search", search_link(&href, &schema()));
        }
        item = item.link("up", up).link("type", context.schema_url(R::NAME));
        if let Some(href) = context.trail_url(&href).filter(|_| R::HAS_TRAIL) {
            item =
                item.relate("audit", Link { href, title: Some("Audit trail"), ..Link::default() });
        }
        R::links(context, record).into_iter().fold(item, |item, (relation, href)| {
            let name = (relation == R::HISTORY).then_some("history");
            let name = name.or((relation == R::PARTS).then_some("parts"));
            item.relate(relation, Link { href, name, ..Link::default() })
        })
    }

    fn item_options(&self, context: &Context<R::Settings>, record: &R::Record) -> Options {
        let (id, may_write) = (R::id(record), context.check_write::<R>().is_ok());
        let href = context.link::<R>(&id);
        let mut options = Options::new(href.clone(), &title(R::NAME, &id), &shown::<R::View>());
        if let Some(schema) = self.search {
            options.offer(Interaction::new("search", "Search", "GET", &href).taking(schema()));
        }
        if self.print.is_some() {
            options.offer(Interaction {
                media_type: PDF,
                ..Interaction::new("fetch", "Print", "GET", &href)
            });
        }
        self.item_export.iter().for_each(|export| options.offer(export.offer(&href)));
        if let Some(edit) = self.edit.as_ref().filter(|_| may_write) {
            let update =
                Interaction::new("update", "Update", "PATCH", &href).taking(edit.patch_schema());
            options.offer(Interaction { media_type: "application/merge-patch+json", ..update });
            options.allow("PUT");
        }
        if self.delete.is_some() && may_write {
            options.offer(Interaction::new("delete", "Delete", "DELETE", &href));
        }
        self.actions
            .iter()
            .filter_map(|action| action.offer(context, record))
            .for_each(|offer| options.offer(offer));
        options
    }

    pub(crate) async fn fetch(&self, context: &Context<R::Settings>) -> Result<Response, Problem> {
        let (call, record) = (&context.call, addressed::<R>(context).await?.record);
        let (url, others) = (context.link::<R>(&R::id(&record)), R::shows(context, &record));
        if let Some(export) = self.item_export.as_ref().filter(|it| it.is_wanted(context)) {
            let file = export.reply(context).await?;
            context.audit_reading::<R>("export", &url, &others).await?;
            return Ok(file.into_response());
        }
        if R::IS_PRIVATE {
            context.audit_reading::<R>("read", &url, &others).await?;
        }
        let representation = self.represent(context, &record);
        let kinds = ["application/json", "application/hal+json", "application/vnd.hal+json", PDF];
        let wants_pdf = call.preferred(kinds.map(|kind| (kind, kind == PDF)));
        let Some(print) = self.print.as_ref().filter(|_| wants_pdf) else {
            return representation.fetched(call).map(IntoResponse::into_response);
        };
        let name = format!("{}-{}", R::NAME, R::id(&record))
            .replace(|c: char| !c.is_ascii_alphanumeric(), "-");
        let pdf = print(context.clone(), record).await?.pdf().map_err(Problem::failed)?;
        let etag = etag(&pdf);
        if let Some(reply) = unmodified(call, &etag)? {
            return Ok(reply.into_response());
        }
        Ok(cacheable(Reply::empty(StatusCode::OK), &etag)
            .header(header::LINK, representation.link_header())
            .header(header::CONTENT_DISPOSITION, format!("inline; filename=\"{name}.pdf\""))
            .with_bytes(PDF, pdf))
    }
}

/// Builds a title such as `Work order 7` from the name `work-order` and the id `7`.
fn title(name: &str, id: &str) -> String {
    let (initial, rest) = name.split_at_checked(1).unwrap_or_default();
    format!("{}{} {id}", initial.to_uppercase(), rest.replace('-', " ")).trim_end().to_owned()
}

impl<R: Resource> Operations<R> {
    pub(crate) async fn action_options(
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
