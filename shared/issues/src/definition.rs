//! The full definition of a service. [`ServiceType`] reads a subset of the fields of the same item.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{Error, Store};
use validation::{Code, Faults, List, Rule, Text, fold};

use crate::{Attribute, Choice, Datatype, ServiceCode, ServiceType};

const PRIVATE: &str = "private";
const INACTIVE: &str = "inactive";
/// About four years.
const MAX_TARGET_DAYS: u16 = 1000;
/// With the longest words, this many still fit in an item beside the questions.
const MAX_TRANSLATIONS: usize = 20;

/// A kind of problem that can be reported, with GeoReport's field names.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ServiceDefinition {
    pub service_code: ServiceCode,
    pub service_name: Text<200>,
    pub description: Option<Text<4000>>,
    /// realtime or batch. Any other, such as blackbox, makes its reports private.
    #[serde(rename = "type")]
    pub kind: Option<Text<40>>,
    /// Separated by commas. With private its reports are private, and with inactive it takes none.
    pub keywords: Option<Text<1000>>,
    pub group: Option<Text<200>>,
    /// The questions that a reporter is asked.
    #[serde(default)]
    pub attributes: List<Question, 0, 50>,
    /// How many working days its team has. A new report is expected to be done by then.
    #[schemars(range(max = MAX_TARGET_DAYS))]
    pub target_days: Option<u16>,
    /// Its words in other languages, by a tag such as es.
    #[serde(default)]
    pub translations: BTreeMap<Code<35>, Translation>,
}

/// What is left out is shown as it is.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Translation {
    pub service_name: Option<Text<200>>,
    pub description: Option<Text<1000>>,
    pub group: Option<Text<200>>,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
#[schemars(rename = "Attribute")]
#[non_exhaustive]
pub struct Question {
    pub code: Code<100>,
    pub datatype: Datatype,
    /// False for a text that is only shown. True if left out.
    pub variable: Option<bool>,
    #[serde(default)]
    pub required: bool,
    /// Whether the public sees the answer.
    #[serde(default)]
    pub public: bool,
    /// The question.
    pub description: Option<Text<2000>>,
    /// A hint on how to answer.
    pub datatype_description: Option<Text<500>>,
    pub order: Option<i32>,
    #[serde(default)]
    pub values: List<Choice, 0, 500>,
    /// Such as server_set or hidden_field: an app answers it, and a resident is not asked.
    pub automated: Option<Text<40>>,
}

impl ServiceDefinition {
    pub(crate) fn named(
        service_code: ServiceCode,
        name: Option<&Text<200>>,
        is_retired: bool,
    ) -> Self {
        let service_name = name.cloned().unwrap_or_else(|| Text::from(&service_code));
        let keywords = Text::cut(INACTIVE).filter(|_| is_retired);
        let (description, kind, group, attributes, target_days, translations) = Default::default();
        Self {
            service_code,
            service_name,
            description,
            kind,
            keywords,
            group,
            attributes,
            target_days,
            translations,
        }
    }

    pub async fn find(store: &Store, code: &ServiceCode) -> Result<Option<Self>, Error> {
        Ok(store.get(&ServiceType::key_of(code)).await?.map(|stored| stored.record))
    }

    /// Every service that can be read, by code.
    pub async fn list(store: &Store) -> Result<Vec<Self>, Error> {
        Ok(store
            .page(ServiceType::all(), usize::MAX, |_: &Self, _| true)
            .await?
            .records()
            .collect())
    }

    /// Rejects a definition that is too large, repeats a question's code, or has a required list
    /// with no choices.
    pub fn check(&self) -> Result<(), Faults> {
        let mut faults = self.for_apps().check().err().unwrap_or_default();
        if self.target_days.is_some_and(|days| days > MAX_TARGET_DAYS) {
            faults.add("/target_days", Rule::Range(0, MAX_TARGET_DAYS.into()));
        }
        if self.translations.len() > MAX_TRANSLATIONS {
            faults.add("/translations", Rule::TooMany(MAX_TRANSLATIONS));
        }
        faults.into_result()
    }

    /// The translation for a language tag, or else for its language without a region.
    pub fn translation(&self, tag: &str) -> Option<&Translation> {
        let language = tag.split('-').next().unwrap_or(tag);
        [tag, language].into_iter().find_map(|tag| self.translations.get(&Code::known(tag)))
    }

    /// The service for showing in a language. Do not store it.
    pub fn translated(&self, tag: &str) -> Self {
        let mut service = self.clone();
        if let Some(words) = self.translation(tag).cloned() {
            service.service_name = words.service_name.unwrap_or(service.service_name);
            service.description =
                words.description.and_then(|it| Text::cut(&it)).or(service.description);
            service.group = words.group.or(service.group);
        }
        service
    }

    pub fn is_blackbox(&self) -> bool {
        self.kind.as_ref().is_some_and(|kind| !["realtime", "batch"].contains(&&*fold(kind)))
    }

    pub fn is_private(&self) -> bool {
        self.is_blackbox() || self.keywords().any(|word| fold(word) == PRIVATE)
    }

    /// Prepares this definition to replace `stored`. A private service stays private, because only
    /// staff may make one public. Its target and translations stay too, since GeoReport's list has none.
    pub fn in_place_of(mut self, stored: &Self) -> Self {
        self.target_days = self.target_days.or(stored.target_days);
        self.translations =
            stored.translations.clone().into_iter().chain(self.translations).collect();
        if stored.is_private() && !self.is_private() {
            self.keywords =
                Text::cut(&Vec::from_iter([PRIVATE].into_iter().chain(self.keywords())).join(","));
        }
        self
    }

    pub fn is_retired(&self) -> bool {
        self.keywords().any(|word| fold(word) == INACTIVE)
    }

    fn keywords(&self) -> impl Iterator<Item = &str> {
        self.keywords.iter().flat_map(|words| words.split([',', ';']))
    }

    /// The keywords to publish. FixMyStreet recognises a private or retired service only by the
    /// exact keyword with no surrounding space, so that keyword is added if it is missing.
    pub fn listed_keywords(&self) -> Option<String> {
        let flags = [(PRIVATE, self.is_private()), (INACTIVE, self.is_retired())].into_iter();
        let missing =
            flags.filter(|(flag, is_set)| *is_set && !self.keywords().any(|word| word == *flag));
        let words: Vec<_> = self.keywords().chain(missing.map(|(flag, _)| flag)).collect();
        (!words.is_empty()).then(|| words.join(","))
    }

    /// The service with all its questions, including those that an app answers automatically.
    pub fn for_apps(&self) -> ServiceType {
        self.asking(|_| true)
    }

    /// The service with only the questions that a person answers.
    pub fn for_residents(&self) -> ServiceType {
        self.asking(|question| question.automated.is_none())
    }

    fn asking(&self, is_asked: fn(&Question) -> bool) -> ServiceType {
        let Self { service_code, service_name, description, keywords, group, attributes, .. } =
            self.clone();
        let asked: Vec<_> = attributes.into_iter().filter(is_asked).map(Attribute::from).collect();
        let attributes = asked.try_into().unwrap_or_default();
        ServiceType { service_code, service_name, description, keywords, group, attributes }
    }
}

impl From<Question> for Attribute {
    fn from(question: Question) -> Self {
        Self {
            code: question.code,
            datatype: question.datatype,
            variable: question.variable,
            required: question.required,
            public: question.public,
            description: question.description,
            datatype_description: question.datatype_description,
            order: question.order,
            values: question.values,
        }
    }
}
