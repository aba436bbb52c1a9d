//! The emails and texts about an issue: a receipt or a welcome, each public update, and a team's new work.

use jiff::Timestamp;
use notices::{
    Author, Brief, Channel, Draft, Joiner, News, Origin, Part, Recipient, Subject, Voice, Weight,
};
use store::{Error, Plan, Service, Store};
use validation::Code;

use crate::{
    Case, Comments, Configuration, Occasion, Reporter, Reporters, Settings, Step, Update,
    Visibility,
};

const RECEIVED: &str = "issue.received";
const UPDATED: &str = "issue.updated";
const ASSIGNED: &str = "issue.assigned";
pub(crate) const WELCOME: &str = "issue.followed";
pub(crate) const MOVED: &str = "issue.merged";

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
        is_by_staff: bool,
        now: Timestamp,
        plan: &mut Plan,
    ) {
        let Some(contact) = self.report.reporter.contact(channel).map(str::to_owned) else {
            return;
        };
        let origin =
            if is_by_staff || self.sender().is_some() { Origin::Vouched } else { Origin::Typed };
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
        self.handling.has_recipients |= joiner.is_some() && !self.handling.is_hidden;
        if (self.handling.has_recipients || self.handling.has_followers) && !self.handling.is_hidden
        {
            let news =
                News::of(self.subject(), occasion.now).saying(UPDATED, &step.id, Weight::Ordinary);
            news.adding(joiner).add_to(plan);
        }
    }

    pub(crate) fn tell_team(&self, configuration: &Configuration, now: Timestamp, plan: &mut Plan) {
        let Some(code) = self.team() else { return };
        let Some(email) = configuration.teams.get(code).and_then(|it| it.email.as_ref()) else {
            return;
        };
        let language = configuration.default_locale.to_string();
        let joiner = Joiner { contact: email.to_string(), language, origin: Origin::Listed };
        let news =
            News::of(self.subject().for_staff(), now).saying(ASSIGNED, code, Weight::Ordinary);
        news.for_only([joiner]).add_to(plan);
    }

    /// Whether a recipient may hear of it. A follower may only while it is public. An import can erase
    /// the reporter without touching the recipients, so that is checked too.
    pub fn is_told_to(&self, recipient: &Recipient) -> bool {
        match recipient.interest {
            Some(_) => self.is_public(),
            None => self.visibility() != Visibility::Hidden && !self.is_erased,
        }
    }

    /// Its title, which is in a language if it is the name of a service that has been translated.
    pub fn title_in(&self, tag: &str) -> &str {
        let service = self.service().filter(|_| self.report.summary.is_none());
        let name = service.and_then(|service| service.translation(tag)?.service_name.as_deref());
        name.unwrap_or(self.report.title())
    }
}

impl Author for Reporters {
    async fn voice(store: &Store) -> Result<Voice, Error> {
        let settings = store.settings::<Settings>().await?;
        Ok(Voice { name: settings.provider().to_owned(), zone: settings.time_zone.clone() })
    }

    async fn draft(brief: &Brief<'_>) -> Result<Option<Draft>, Error> {
        let case = Case::find(brief.store, brief.to.subject.record()).await?;
        let (event, configuration) = (brief.event, brief.store.settings::<Configuration>().await?);
        if event.name == ASSIGNED {
            let is_theirs =
                |case: &Case| case.is_work() && case.team().is_some_and(|it| it.is(&event.detail));
            return Ok(case.filter(is_theirs).map(|case| assignment(brief, &case, &configuration)));
        }
        let Some(case) = case.filter(|case| case.is_told_to(brief.to)) else { return Ok(None) };
        let draft = match &*event.name {
            RECEIVED => Some(promise(brief, &case, "notice-issue-received")),
            WELCOME => Some(promise(brief, &case, "notice-issue-followed")),
            MOVED => {
                let mut draft = promise(brief, &case, "notice-issue-merged");
                let status = case.stage().name(brief.language);
                draft.text = format!("{}. {status}", draft.title);
                draft.parts.push(Part::Fact(brief.language.text("open311-status"), status));
                Some(draft)
            }
            _ => {
                let key = Update::key_of(&case.id, &Code::known(&event.detail));
                brief.store.get::<Step>(&key).await?.map(|step| update(brief, &case, &step))
            }
        };
        let Some(mut draft) = draft.map(|it| with_particulars(it, brief, &case, &configuration))
        else {
            return Ok(None);
        };
        if case.is_public() {
            let page = brief.url(&["open311", "v1", "issue", &case.id], &[]);
            draft.link = Some((brief.language.text("notice-issue-link"), page));
        }
        if case.is_public() && configuration.comments != Comments::Off {
            let own_page = brief.url(&["open311", "follow", &brief.to.token()], &[]);
            draft.parts.push(Part::Link(brief.language.text("notice-issue-comment"), own_page));
        }
        Ok(Some(draft))
    }

    async fn follow_up(store: &Store, subject: &Subject, now: Timestamp) -> Result<(), Error> {
        match *subject == subject.for_staff() {
            true => Ok(()),
            false => crate::followers::follow_up(store, subject.record(), now).await,
        }
    }
}

/// A team's mailbox has many readers. So it gets nothing of the reporter, and of a private report only
/// its number and service.
fn assignment(brief: &Brief, case: &Case, configuration: &Configuration) -> Draft {
    let (language, is_private) = (brief.language, case.visibility() == Visibility::Private);
    let service = case.report.service_name.as_deref().unwrap_or(crate::GENERAL);
    let values = [("id", case.id.to_string().into()), ("service", service.to_owned().into())];
    let path = brief.url(&["manage", "issues", "issues", &case.id], &[]);
    let path = path.trim_start_matches(brief.root).split('?').next().unwrap_or_default();
    let mut draft = Draft {
        title: language.format("notice-issue-assigned", values),
        link: Some((
            language.text("notice-issue-console"),
            format!("{}/console#{path}", brief.root),
        )),
        ..Draft::default()
    };
    if is_private {
        draft.parts.push(Part::Paragraph(language.text("notice-issue-private")));
        return draft;
    }
    draft.parts.extend(case.report.description.as_ref().map(|text| Part::Quote(text.to_string())));
    with_particulars(draft, brief, case, configuration)
}

fn promise(brief: &Brief, case: &Case, title: &str) -> Draft {
    let title = brief.language.with(title, "id", &case.id);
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

/// Adds what and where the issue is, and who is to deal with it by when.
fn with_particulars(mut draft: Draft, brief: &Brief, case: &Case, settings: &Settings) -> Draft {
    let expected_at = case.expected_at.filter(|_| case.is_work());
    let expected = expected_at.map(|time| brief.language.day(time, &settings.time_zone, brief.now));
    let facts = [
        ("notice-issue-problem", Some(case.title_in(brief.language.tag()))),
        ("notice-place", case.report.address.as_deref()),
        ("report-team", case.agency.as_deref()),
        ("report-expected", expected.as_deref()),
    ];
    for (id, value) in facts {
        let value = value.filter(|value| !value.is_empty());
        draft
            .parts
            .extend(value.map(|value| Part::Fact(brief.language.text(id), value.to_owned())));
    }
    draft
}
