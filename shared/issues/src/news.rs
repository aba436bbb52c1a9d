//! The emails and texts about an issue: a receipt, and each public update.

use jiff::Timestamp;
use notices::{Author, Brief, Channel, Draft, Joiner, News, Origin, Part, Subject, Voice, Weight};
use store::{Error, Plan, Service, Store};
use validation::Code;

use crate::{Case, Occasion, Reporter, Reporters, Settings, Step, Update, Visibility};

const RECEIVED: &str = "issue.received";
const UPDATED: &str = "issue.updated";

impl Reporter {
    /// Their address or number.
    pub fn contact(&self, channel: Channel) -> Option<&str> {
        match channel {
            Channel::Email => self.email.as_deref(),
            Channel::Text => self.phone.as_deref(),
        }
    }
}

impl Case {
    pub fn subject(&self) -> Subject {
        Subject::new(Service::Issues, "issues", &self.id)
    }

    pub(crate) fn send_receipt(
        &mut self,
        channel: Channel,
        language: String,
        now: Timestamp,
        plan: &mut Plan,
    ) {
        let Some(contact) = self.report.reporter.contact(channel).map(str::to_owned) else {
            return;
        };
        let origin = if self.sender().is_some() { Origin::Vouched } else { Origin::Typed };
        let news = News::of(self.subject(), now).saying(RECEIVED, "", Weight::Ordinary);
        news.adding([Joiner { contact, language, origin }]).add_to(plan);
        self.handling.has_recipients = true;
    }

    pub(crate) fn tell_of(&mut self, step: &Step, occasion: &Occasion, plan: &mut Plan) {
        let settings = occasion.configuration;
        let is_early = |day: validation::Moment| self.created_at < day.start(&settings.time_zone);
        let is_invited =
            !self.handling.has_recipients && settings.invite_reporters_before.is_some_and(is_early);
        let joiner =
            self.report.reporter.email.as_ref().filter(|_| is_invited).map(|email| Joiner {
                contact: email.to_string(),
                language: settings.default_locale.to_string(),
                origin: Origin::Typed,
            });
        if (self.handling.has_recipients || joiner.is_some()) && !self.handling.is_hidden {
            let news =
                News::of(self.subject(), occasion.now).saying(UPDATED, &step.id, Weight::Ordinary);
            news.adding(joiner).add_to(plan);
            self.handling.has_recipients = true;
        }
    }
}

impl Author for Reporters {
    async fn voice(store: &Store) -> Result<Voice, Error> {
        let settings = store.settings::<Settings>().await?;
        Ok(Voice { name: settings.provider().to_owned(), zone: settings.time_zone.clone() })
    }

    async fn draft(brief: &Brief<'_>) -> Result<Option<Draft>, Error> {
        let case = Case::find(brief.store, brief.to.subject.record()).await?;
        // An import can erase or change the reporter without touching the recipients.
        let is_told = |case: &Case| case.visibility() != Visibility::Hidden && !case.is_erased;
        let Some(case) = case.filter(is_told) else { return Ok(None) };
        let draft = match &*brief.event.name {
            RECEIVED => Some(receipt(brief, &case)),
            _ => {
                let key = Update::key_of(&case.id, &Code::known(&brief.event.detail));
                brief.store.get::<Step>(&key).await?.map(|step| update(brief, &case, &step))
            }
        };
        Ok(draft.map(|draft| with_particulars(draft, brief, &case)))
    }
}

fn receipt(brief: &Brief, case: &Case) -> Draft {
    let title = brief.language.with("notice-issue-received", "id", &case.id);
    let promise = brief.language.text("notice-issue-promise");
    Draft {
        text: format!("{title}. {promise}"),
        title,
        parts: vec![Part::Paragraph(promise)],
        ..Draft::default()
    }
}

/// A resident's comment can change the status, but its words are not passed on: they would let a
/// stranger write to the reporter.
fn update(brief: &Brief, case: &Case, step: &Step) -> Draft {
    let values =
        [("id", case.id.to_string().into()), ("status", step.stage().name(brief.language).into())];
    let title = brief.language.format("notice-issue-updated", values);
    let note = step.public_note().filter(|_| !step.is_comment()).map(ToString::to_string);
    Draft {
        text: format!("{title}. {}", note.as_deref().unwrap_or_default()),
        title,
        parts: Vec::from_iter(note.map(Part::Quote)),
        ..Draft::default()
    }
}

/// Adds what the issue is, and a link if it has a public page.
fn with_particulars(mut draft: Draft, brief: &Brief, case: &Case) -> Draft {
    let facts = [
        ("notice-issue-problem", Some(case.report.title())),
        ("notice-place", case.report.address.as_deref()),
    ];
    for (id, value) in facts {
        let value = value.filter(|value| !value.is_empty());
        draft
            .parts
            .extend(value.map(|value| Part::Fact(brief.language.text(id), value.to_owned())));
    }
    let url = brief.url(&["open311", "v1", "issue", &case.id], &[]);
    draft.link = case.is_public().then(|| (brief.language.text("notice-issue-link"), url));
    draft
}
