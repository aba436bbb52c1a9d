//! How a service words its notices.

use jiff::Timestamp;
use messages::Language;
use store::{Error, Store};
use url::Url;
use validation::Zone;

use crate::{Event, Recipient, Subject};

/// A service, as the writer of its notices.
pub trait Author {
    fn voice(store: &Store) -> impl Future<Output = Result<Voice, Error>> + Send;

    /// Words a notice from its record as that is now. `None` withdraws the notice, because it is no
    /// longer true or may no longer be told.
    fn draft(brief: &Brief<'_>) -> impl Future<Output = Result<Option<Draft>, Error>> + Send;

    /// Runs after a subject's notices have been looked at, for a record that shows their outcome.
    fn follow_up(
        _: &Store,
        _: &Subject,
        _now: Timestamp,
    ) -> impl Future<Output = Result<(), Error>> + Send {
        async { Ok(()) }
    }
}

pub struct Voice {
    /// Whose name the notices bear if the deployment has no organisation's name.
    pub name: String,
    /// Where it must be daytime for a text to be sent.
    pub zone: Zone,
}

pub struct Brief<'a> {
    pub store: &'a Store,
    pub event: &'a Event,
    pub to: &'a Recipient,
    pub language: &'static Language,
    /// The URL of the site's root, without a slash at its end.
    pub root: &'a str,
    pub now: Timestamp,
}

impl Brief<'_> {
    /// The URL of a page, in the recipient's language.
    pub fn url(&self, segments: &[&str], query: &[(&str, &str)]) -> String {
        let Ok(mut url) = Url::parse(self.root) else { return String::new() };
        // The gateway would decode these, so a path has them with `~` for `%`, as `web::segment` does.
        let escape = |segment: &&str| {
            "~#%/?"
                .chars()
                .fold((*segment).to_owned(), |text, c| text.replace(c, &format!("~{:X}", c as u8)))
        };
        if let Ok(mut path) = url.path_segments_mut() {
            path.pop_if_empty().extend(segments.iter().map(escape));
        }
        url.query_pairs_mut().extend_pairs(query).append_pair("locale", self.language.tag());
        url.into()
    }
}

/// A notice's words. They are all plain text, so they may include what users typed.
#[derive(Debug, Clone, Default)]
pub struct Draft {
    /// An email's subject and heading.
    pub title: String,
    pub tone: Tone,
    pub parts: Vec<Part>,
    /// The words and URL of the one thing to do next.
    pub link: Option<(String, String)>,
    /// All that a text says, less the sender's name and the links.
    pub text: String,
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub enum Tone {
    #[default]
    Plain,
    Go,
    Stop,
}

#[derive(Debug, Clone)]
pub enum Part {
    Heading(String),
    Paragraph(String),
    /// Somebody's own words, with their line breaks.
    Quote(String),
    /// A name and its value.
    Fact(String, String),
    /// Words, and the URL to which they lead.
    Link(String, String),
}
