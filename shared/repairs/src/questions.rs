//! The questions that tenants are asked, as a table with a row for each answer.

use std::collections::BTreeSet;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Error, Rejection, Store, Stored};
use validation::{Code, Faults, List, Text};

use crate::{Priority, Reference, Settings, SorCode};

/// So that the whole table fits one item.
const MAX_BYTES: usize = 350_000;

/// Tenants start at the first row's question.
#[derive(Debug, Clone, Default, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Questions {
    #[serde(default)]
    pub answers: List<Answer, 0, 1500>,
}

/// It has exactly one of `next`, `priority` and `advice`.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Answer {
    /// The question's id.
    pub question: Code<40>,
    /// The question's words, on its first row.
    pub text: Option<Text<300>>,
    pub answer: Text<200>,
    /// The id of the question to ask next.
    pub next: Option<Code<40>>,
    /// Ends in a repair.
    pub priority: Option<Priority>,
    /// Without one, the repair goes to triage.
    pub sor_code: Option<Reference>,
    /// The kind of hazard case that the repair opens.
    pub hazard: Option<Code<40>>,
    /// Ends with these words, and no repair.
    pub advice: Option<Text<1000>>,
}

impl Questions {
    pub async fn load(store: &Store) -> Result<Stored<Self>, Error> {
        Ok(store.get(&Self::key()).await?.unwrap_or_else(|| Stored::derived(Self::default())))
    }

    pub fn first(&self) -> Option<&Code<40>> {
        self.answers.first().map(|answer| &answer.question)
    }

    pub fn answers_to(&self, question: &Code<40>) -> Vec<&Answer> {
        self.answers.iter().filter(|answer| answer.question == *question).collect()
    }

    /// Checks that every way through ends, in something that exists.
    pub async fn check(&self, store: &Store) -> Result<(), Rejection> {
        let settings = store.current_settings::<Settings>().await?;
        let keys: Vec<_> = self
            .answers
            .iter()
            .filter_map(|it| it.sor_code.as_ref())
            .map(SorCode::key_of)
            .collect();
        let (codes, mut faults) = (store.fetch(keys).await?, Faults::default());
        let reached = self.first().map(|first| self.reached_from(first)).unwrap_or_default();
        for (index, row) in self.answers.iter().enumerate() {
            let mut refuse = |field: &str, is_wrong: bool, rule: &str| {
                if is_wrong {
                    faults.add(format!("/answers/{index}/{field}"), rule);
                }
            };
            let earlier = || self.answers[..index].iter().filter(|it| it.question == row.question);
            let endings = [row.next.is_some(), row.priority.is_some(), row.advice.is_some()];
            refuse(
                "answer",
                endings.into_iter().filter(|it| *it).count() != 1,
                "must have exactly one of next, priority and advice",
            );
            refuse(
                "answer",
                earlier().any(|it| it.answer.to_lowercase() == row.answer.to_lowercase()),
                "is listed twice",
            );
            refuse(
                "text",
                earlier().next().is_none() && row.text.is_none(),
                "is required on a question's first row",
            );
            refuse(
                "question",
                !reached.contains(&row.question.canonical()),
                "is not the next of any answer that can be reached",
            );
            if let Some(next) = &row.next {
                refuse("next", self.answers_to(next).is_empty(), "is not a question");
                refuse(
                    "next",
                    self.reached_from(next).contains(&row.question.canonical()),
                    "leads back to this question",
                );
            }
            let is_known = |code| codes.readable::<SorCode>(&SorCode::key_of(code)).is_some();
            refuse(
                "sorCode",
                row.sor_code.as_ref().is_some_and(|code| !is_known(code)),
                "is not a known code",
            );
            refuse(
                "hazard",
                row.hazard.as_ref().is_some_and(|it| settings.hazard_kind(it).is_none()),
                "is not one of the setting hazardKinds",
            );
            refuse(
                "priority",
                row.priority.is_none() && (row.sor_code.is_some() || row.hazard.is_some()),
                "is required with sorCode or hazard",
            );
        }
        if serde_json::to_string(self).is_ok_and(|text| text.len() > MAX_BYTES) {
            faults.add("/answers", "must have fewer or shorter rows");
        }
        Ok(faults.into_result()?)
    }

    /// The ids of `start` and of every question that can follow it.
    fn reached_from(&self, start: &Code<40>) -> BTreeSet<String> {
        let (mut reached, mut queue) = (BTreeSet::new(), vec![start]);
        while let Some(question) = queue.pop() {
            if reached.insert(question.canonical()) {
                queue.extend(
                    self.answers_to(question).into_iter().filter_map(|it| it.next.as_ref()),
                );
            }
        }
        reached
    }
}
