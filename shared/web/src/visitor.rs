//! The language of a public page, and the frame around them.

use askama::Template;
use axum::http::{Method, StatusCode, header};
use messages::Language;

use crate::{Call, Frame, Link, Params, Reply, Sources};

#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Visitor<'a> {
    pub call: &'a Call,
    pub language: &'static Language,
    /// Whether `?locale=` chose the language, in which case links must pass it on.
    pub is_chosen: bool,
    /// The id of the message that names the site, and the path of its first page.
    site: (&'static str, &'static str),
}

impl<'a> Visitor<'a> {
    /// Takes the language from `?locale=`, then from `Accept-Language`, and falls back to English.
    pub fn of(call: &'a Call, site: (&'static str, &'static str)) -> Self {
        let chosen =
            call.query_params().ok().and_then(|params| Language::find(params.get("locale")?));
        let preferred = || Language::preferred(call.header(header::ACCEPT_LANGUAGE)?);
        Self {
            call,
            language: chosen.or_else(preferred).unwrap_or(Language::english()),
            is_chosen: chosen.is_some(),
            site,
        }
    }

    pub fn text(&self, id: &str) -> String {
        self.language.text(id)
    }

    /// The URL of a path and query, in this visitor's language.
    pub fn link(&self, path: &str, query: Params) -> String {
        let query = if self.is_chosen { query.with("locale", self.language.tag()) } else { query };
        self.call.url(query.on(path).trim_end_matches('?'))
    }

    pub fn home(&self) -> String {
        self.link(self.site.1, Params::default())
    }

    pub fn page(&self, status: StatusCode, title: &str, content: &impl Template) -> Reply {
        self.page_loading(Sources::default(), status, title, content)
    }

    /// Like [`Self::page`], for one that loads something from elsewhere, such as a map.
    pub fn page_loading(
        &self,
        sources: Sources,
        status: StatusCode,
        title: &str,
        content: &impl Template,
    ) -> Reply {
        let [site, skip, languages] =
            [self.site.0, "page-skip", "page-languages"].map(|id| self.text(id));
        let (query, names) = (
            self.call.query_params().unwrap_or_default(),
            Vec::from_iter(Language::all().iter().map(Language::name)),
        );
        let translations = Language::all().iter().zip(&names).map(|(language, text)| {
            (
                language.tag(),
                Link {
                    text,
                    href: self.call.url(&query.with("locale", language.tag()).on(&self.call.path)),
                },
            )
        });
        let frame = Frame {
            home: Link { text: &site, href: self.home() },
            language: self.language.tag(),
            // A link could not carry what has been posted, and so would lose it.
            translations: translations.filter(|_| self.call.method != Method::POST).collect(),
            skip: &skip,
            languages: &languages,
            sources,
            ..Frame::new(self.call, &site, self.site.1)
        };
        frame.page(status, title, content).header(header::CONTENT_LANGUAGE, self.language.tag())
    }
}
