//! Lays a draft out as an email, in plain text and in HTML.

use askama::Template;
use mail_builder::MessageBuilder;
use mail_builder::headers::raw::Raw;
use messages::Language;
use notices::{Address, Draft, Notice, Part, Tone};
use pages::Organisation;
use serde::Serialize;
use store::Service;

/// What surrounds a draft, in an email or a text.
pub(crate) struct Stationery<'a> {
    pub(crate) organisation: &'a str,
    pub(crate) language: &'static Language,
    /// The page on which the recipient can unsubscribe.
    pub(crate) unsubscribe: String,
}

#[derive(Debug, Clone, Serialize)]
pub struct Email {
    /// The sender's name and address.
    pub from: (String, Address),
    pub to: Address,
    pub subject: String,
    pub text: String,
    pub html: String,
    pub unsubscribe: String,
    pub(crate) language: &'static str,
    pub(crate) service: Service,
    pub(crate) notice: String,
}

#[derive(Template)]
#[template(path = "email.html")]
struct Html<'a> {
    draft: &'a Draft,
    paper: &'a Stationery<'a>,
    /// The background and text colours of the banner.
    banner: (String, &'static str),
}

#[derive(Template)]
#[template(path = "email.txt")]
struct Plain<'a> {
    draft: &'a Draft,
    paper: &'a Stationery<'a>,
}

impl Email {
    pub(crate) fn new(
        notice: &Notice,
        [from, to]: [&Address; 2],
        draft: &Draft,
        paper: &Stationery,
    ) -> askama::Result<Self> {
        let banner = Organisation::current().colour.unwrap_or_default().with_text();
        Ok(Self {
            from: (header_text(paper.organisation), from.clone()),
            to: to.clone(),
            subject: header_text(&draft.title),
            text: Plain { draft, paper }.render()?,
            html: Html { draft, paper, banner }.render()?,
            unsubscribe: paper.unsubscribe.clone(),
            language: paper.language.tag(),
            service: notice.subject.service,
            notice: notice.id(),
        })
    }

    /// The whole message, as SMTP carries it.
    pub(crate) fn mime(&self) -> Vec<u8> {
        let mut message = Vec::new();
        MessageBuilder::new()
            .from((self.from.0.as_str(), self.from.1.as_str()))
            .to(self.to.as_str())
            .subject(self.subject.as_str())
            .header("Content-Language", Raw::new(self.language))
            // RFC 3834: no "out of office" is to be sent back.
            .header("Auto-Submitted", Raw::new("auto-generated"))
            // RFC 8058: a mail program unsubscribes with one POST.
            .header("List-Unsubscribe", Raw::new(format!("<{}>", self.unsubscribe)))
            .header("List-Unsubscribe-Post", Raw::new("List-Unsubscribe=One-Click"))
            .text_body(self.text.as_str())
            .html_body(self.html.as_str())
            .serialize(&mut message);
        message
    }
}

/// One short line that a mail program shows as it is. It would decode what follows `=?`.
fn header_text(text: &str) -> String {
    let words =
        text.split(|c: char| c.is_control() || c.is_whitespace()).filter(|it| !it.is_empty());
    format!("{:.200}", words.collect::<Vec<_>>().join(" ").replace("=?", "= ?"))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_users_text_cannot_start_a_header_or_an_encoded_word() {
        let text = super::header_text("Hole\r\nBcc: a@example.org\u{2028}=?utf-8?Q?=0A?=");
        assert_eq!(text, "Hole Bcc: a@example.org = ?utf-8?Q?=0A?=");
    }
}
