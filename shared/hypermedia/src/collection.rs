//! Reading a collection.

use serde_json::{Map, Value, json};
use validation::Faults;
use web::schema::{accepted, shown};
use web::{PageToken, Params, Problem, Reply};

use crate::options::{Interaction, Options};
use crate::representation::{Link, Representation, fields};
use crate::{Context, Listed, Operations, Window};

impl<R: Listed> Operations<R> {
    pub(crate) fn collection_options(&self, context: &Context<R::Settings>) -> Options {
        let href = context.collection::<R>();
        let mut options = Options::new(href.clone(), R::TITLE, &Value::Null);
        let mut view = shown::<R::View>();
        let summary =
            R::SUMMARY.iter().map(|name| ((*name).to_owned(), view["properties"][name].take()));
        options.items = Some(json!({"properties": summary.collect::<Map<_, _>>()}));
        options
            .offer(Interaction::new("search", "Search", "GET", &href).taking(search_schema::<R>()));
        if let Some(schema) = self.creation_schema().filter(|_| context.check_write::<R>().is_ok())
        {
            options
                .offer(Interaction::new("create", R::CREATE_TITLE, "POST", &href).taking(schema));
        }
        self.actions
            .iter()
            .filter_map(|it| it.offer_for_many(context))
            .for_each(|it| options.offer(it));
        // With the request's own filters, so that the file has what the list has.
        self.list_export
            .iter()
            .for_each(|export| options.offer(export.offer(&context.request_url())));
        options
    }

    pub(crate) async fn fetch_list(
        &self,
        context: &Context<R::Settings>,
    ) -> Result<Reply, Problem> {
        let url = context.collection::<R>();
        if let Some(export) = self.list_export.as_ref().filter(|it| it.is_wanted(context)) {
            let file = export.reply(context).await?;
            context.audit_reading::<R>("export", &url, &[]).await?;
            return Ok(file);
        }
        let list = self.list(context).await?;
        if R::IS_PRIVATE {
            context.audit_reading::<R>("list", &url, &[]).await?;
        }
        list.fetched(&context.call)
    }

    async fn list(&self, context: &Context<R::Settings>) -> Result<Representation, Problem> {
        let params = context.call.query_params()?;
        let (window, filter) = read::<R>(&params)?;
        let mut page = R::list(context, filter, &window).await?;
        let (before, after) = window.neighbours(&mut page);
        let items = page.records().filter(|record| R::is_in_scope(context, record)).map(|record| {
            let mut view = fields(&R::view(context, &record));
            let summary = R::SUMMARY.iter().filter_map(|name| view.remove_entry(*name)).collect();
            Link {
                href: context.link::<R>(&R::id(&record)),
                summary: Some(summary),
                ..Link::default()
            }
        });
        let href = context.collection::<R>();
        let first = params.without("_before").without("_after");
        let page_url =
            |name, position: String| first.with(name, &PageToken::encode(&position)).on(&href);
        let up = href.rsplit_once('/').map(|(up, _)| up.to_owned());
        Ok(Representation::new(&(), self.collection_options(context))
            .link("self", params.on(&href))
            .link("up", up)
            .link("type", context.schema_url("collection"))
            .link("first", first.on(&href))
            .link("prev", before.map(|position| page_url("_before", position)))
            .link("next", after.map(|position| page_url("_after", position)))
            .relate("search", search_link(&href, &search_schema::<R>()))
            .relate("item", items.collect::<Vec<_>>()))
    }
}

/// Parses the paging and filter parameters. Unknown ones are rejected, because a mistyped filter
/// would otherwise match everything.
pub(crate) fn read<R: Listed>(params: &Params) -> Result<(Window, R::Filter), Faults> {
    let (own, filters) =
        params.pairs.iter().cloned().partition(|(name, _)| Window::PARAMETERS.contains(&&**name));
    let [own, filters] = [own, filters].map(|pairs| Params { pairs, files: Vec::new() });
    Faults::both(own.read().exact(), filters.read().exact())
}

pub(crate) fn search_schema<R: Listed>() -> Value {
    let mut schema = accepted::<R::Filter>();
    schema["properties"]["_num"] = accepted::<Window>()["properties"]["_num"].take();
    schema
}

/// An RFC 6570 template with the parameters of a schema.
pub(crate) fn search_link(href: &str, schema: &Value) -> Link {
    let names: Vec<_> =
        schema["properties"].as_object().into_iter().flatten().map(|(name, _)| &**name).collect();
    Link { href: format!("{href}{{?{}}}", names.join(",")), templated: true, ..Link::default() }
}
