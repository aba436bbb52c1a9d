//! What the pages of the residents' site share.

use askama::Template;
use axum::http::StatusCode;
use issues::{Case, Issue, Locale};
use jiff::Timestamp;
use messages::Language;
use notices::{Channel, Senders};
use web::{Frame, Link, Params, Reply, segment};

use super::{Messages, Visit};

pub const RECENT: &str = "/open311/v1/issue";
pub const REPORT: &str = "/open311/report";
pub const FOLLOW: &str = "/open311/follow";
pub const FLAG: &str = "/open311/flag";

pub(super) fn issue_path(id: &str) -> String {
    format!("{RECENT}/{}", segment(id))
}

impl Visit {
    pub fn page(&self, status: StatusCode, title: &str, content: &impl Template) -> Reply {
        let text = self.text;
        let link = |text, path| Link { text, href: self.link(path) };
        let report = self.settings.anonymous_reports.then(|| link(&text.site.report, REPORT));
        let links =
            [report, Some(link(&text.issues, RECENT)), Some(link(&text.about, "/open311/v1/info"))];
        let frame = Frame {
            call: &self.call,
            home: link(self.settings.provider(), RECENT),
            links: links.into_iter().flatten().collect(),
            language: &self.locale,
            translations: self
                .settings
                .all_locales()
                .map(|locale| (&**locale, self.translation(locale, status)))
                .collect(),
            skip: &text.site.skip,
            languages: &text.languages,
            sources: self.settings.map.sources(),
        };
        self.localised(frame.page(status, title, content))
    }

    /// Copies this visit with the address at which a GET would show the page. The links to other
    /// languages use that address.
    pub fn shown_at(&self, path: &str, query: Params) -> Self {
        let mut visit = self.clone();
        visit.address = (path.to_owned(), query);
        visit
    }

    /// The link to this page in another language.
    fn translation<'a>(&self, locale: &'a Locale, status: StatusCode) -> Link<'a> {
        let (path, query) = &self.address;
        let nothing = Params::default();
        let (path, query) =
            if status == StatusCode::NOT_FOUND { (RECENT, &nothing) } else { (&**path, query) };
        let href = self.call.url(&query.with("locale", locale).on(path));
        // A locale such as `en-GB` is labelled with its tag, because the language's name would not
        // tell two such locales apart.
        let language = Language::find(locale).filter(|_| !locale.contains('-'));
        Link { text: language.map_or(locale, |it| &Messages::of(it).site.language), href }
    }

    /// The URL of a path, in this visit's language.
    pub fn link(&self, path: &str) -> String {
        self.call.url(&Params::default().with("locale", &self.locale).on(path))
    }

    pub fn issue_link(&self, issue: &Issue) -> String {
        self.link(&issue_path(&issue.id))
    }

    /// An issue's title followed by its address. Many issues have their service's name as their
    /// title, so the address tells them apart.
    pub fn headline(&self, issue: &Issue) -> String {
        self.placed(issue.report.title(), issue)
    }

    /// Like [`Self::headline`], with the service's name in this visit's language.
    pub fn case_headline(&self, case: &Case) -> String {
        self.placed(case.title_in(&self.locale), case)
    }

    /// The URL of a page that does something about an issue.
    pub fn link_about(&self, path: &str, issue: &Issue) -> String {
        self.call
            .url(&Params::default().with("issue", &issue.id).with("locale", &self.locale).on(path))
    }

    /// Whether residents can follow an issue, which needs a way of writing to them.
    pub fn offers_following(&self, case: &Case) -> bool {
        let has_sender =
            [Channel::Email, Channel::Text].into_iter().any(|it| Senders::current().has(it));
        has_sender && case.is_public() && case.duplicate_of.is_none()
    }

    pub fn say(&self, id: &str) -> String {
        self.language().text(id)
    }

    fn placed(&self, title: &str, issue: &Issue) -> String {
        let title = Some(title).filter(|title| !title.is_empty()).unwrap_or(&self.text.issue);
        issue
            .report
            .address
            .as_ref()
            .map_or_else(|| title.to_owned(), |address| format!("{title}, {address}"))
    }

    /// A time in the provider's zone.
    pub fn local(&self, time: &Timestamp) -> String {
        self.language().time(*time, &self.settings.time_zone, self.call.now)
    }
}
