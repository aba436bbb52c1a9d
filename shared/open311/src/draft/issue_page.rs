use askama::Template;
use issues::{Attribute, Case, Pictures, ServiceType, Stage, Status, Step, Update};
use jiff::Timestamp;

use super::{FLAG, FOLLOW, Map, Visit};
use crate::georeport::photo_url;

/// What an issue's page shows beyond the issue itself.
#[derive(Default)]
pub struct Background {
    pub history: Vec<Update>,
    pub service: Option<ServiceType>,
}

#[derive(Template)]
#[template(path = "issue.html")]
pub(super) struct IssuePage<'a> {
    pub(super) visit: &'a Visit,
    pub(super) issue: &'a Case,
    pub(super) service: Option<&'a ServiceType>,
    pub(super) history: &'a [Step],
}

/// One entry of the page's history.
struct Row<'a> {
    at: Timestamp,
    heading: String,
    note: Option<&'a str>,
    pictures: Pictures,
}

impl IssuePage<'_> {
    fn map(&self) -> Map<'_> {
        Map { visit: self.visit, issues: vec![self.issue] }
    }

    fn expected(&self) -> Option<String> {
        let (visit, time) = (self.visit, self.issue.expected_at.filter(|_| self.issue.is_work())?);
        Some(visit.language().day(time, &visit.settings.time_zone, visit.call.now))
    }

    fn affected(&self) -> Option<String> {
        let count = Some(self.issue.affected()).filter(|count| *count > 0)?;
        Some(self.visit.language().format("follow-affected-count", [("count", count.into())]))
    }

    /// Each public question with its answer. A choice is shown by its name, not its key.
    fn answers(&self) -> impl Iterator<Item = (&str, String)> {
        let in_words = |attribute: &Attribute, value: &String| {
            let choice = attribute.values.iter().find(|choice| choice.key.is(value));
            choice.map_or_else(|| value.clone(), |choice| choice.name.to_string())
        };
        let answers = self
            .service
            .iter()
            .flat_map(|service| service.public_answers(&self.issue.report.attributes));
        answers.map(move |(attribute, values)| {
            let words: Vec<_> = values.iter().map(|value| in_words(attribute, value)).collect();
            (attribute.label(), words.join(", "))
        })
    }

    /// The changes of status, the public notes and the comments, newest first.
    fn rows(&self) -> Vec<Row<'_>> {
        let (issue, text, mut stage, mut rows) =
            (self.issue, self.visit.text, Stage::Open, Vec::new());
        for step in self.history {
            let (note, pictures) = (step.public_note().map(|note| &**note), step.public_pictures());
            let is_change =
                step.sets_status() && std::mem::replace(&mut stage, step.stage()) != stage;
            let heading = match (step.is_comment(), step.sets_status()) {
                (false, _) => text.stage_name(stage).to_owned(),
                (true, false) => match step.claim() {
                    Some(Stage::Fixed) => self.visit.say("follow-said-fixed"),
                    Some(_) => self.visit.say("follow-said-not-fixed"),
                    None => text.site.comment.clone(),
                },
                (true, true) => format!("{} – {}", text.site.comment, text.stage_name(stage)),
            };
            let is_claim = step.claim().is_some() && step.is_listed();
            if is_change || is_claim || note.is_some() || !pictures.is_empty() {
                rows.push(Row { at: step.at, heading, note, pictures });
            }
        }
        // An import sets a status without recording an update, so we add a row for it here.
        let has_updates = self.history.iter().any(Step::sets_status);
        if stage != issue.stage() || !has_updates && issue.status_notes.is_some() {
            rows.push(Row {
                at: issue.status_at.unwrap_or(issue.updated_at),
                heading: text.stage_name(issue.stage()).to_owned(),
                note: issue.status_notes.as_deref(),
                pictures: Pictures::default(),
            });
        }
        rows.sort_by_key(|row| row.at);
        rows.reverse();
        rows
    }
}
