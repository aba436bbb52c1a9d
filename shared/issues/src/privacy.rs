//! Who may see an issue.
//!
//! A report to a private service is marked private, and stays so even if the service changes.
//! Reports made before their service became private have no mark, so every read also checks the
//! service.

use std::collections::BTreeSet;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{ApiKey, Error, Role, Store};

use crate::{Case, Issue, ServiceCode, ServiceDefinition, ServiceType};

const BATCH_SIZE: usize = 1000;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Visibility {
    Public,
    Held,
    Private,
    Hidden,
}

impl Case {
    pub fn visibility(&self) -> Visibility {
        match self.handling.withheld {
            _ if self.handling.is_hidden => Visibility::Hidden,
            _ if self.has_private_service() => Visibility::Private,
            withheld => withheld.unwrap_or(Visibility::Public),
        }
    }

    pub fn is_public(&self) -> bool {
        self.visibility() == Visibility::Public
    }

    pub(crate) fn has_private_service(&self) -> bool {
        self.service().is_some_and(ServiceDefinition::is_private)
    }

    /// Whether the key sent the report, or is a staff key whose scope has it.
    pub fn belongs_to(&self, key: &ApiKey) -> bool {
        self.is_open_to_staff(key) || self.sender() == Some(&key.id)
    }

    pub fn is_open_to_staff(&self, key: &ApiKey) -> bool {
        key.role == Role::Staff && self.is_covered_by(key)
    }

    /// Whether Open311's routes show it to a caller with this key, or with none.
    pub fn is_shown_to(&self, key: Option<&ApiKey>) -> bool {
        match self.visibility() {
            Visibility::Public => true,
            Visibility::Held | Visibility::Private => key.is_some_and(|key| self.belongs_to(key)),
            Visibility::Hidden => false,
        }
    }

    /// Whether it has a photo of this name that the caller may fetch. Staff may fetch any.
    pub async fn shows_photo(
        &self,
        store: &Store,
        name: &str,
        key: Option<&ApiKey>,
    ) -> Result<bool, Error> {
        let is_staff = key.is_some_and(|key| self.is_open_to_staff(key));
        let has = |photos: &[String]| photos.iter().any(|own| own == name);
        if !is_staff && !self.is_shown_to(key) {
            return Ok(false);
        }
        if has(&self.report.photos) || is_staff && has(&self.held_pictures().photos) {
            return Ok(true);
        }
        let steps = self.steps(store).await?;
        Ok(steps
            .iter()
            .any(|step| (is_staff || !step.is_withheld()) && has(&step.all_pictures().photos)))
    }

    /// Moves the issue to another service. If either service is private, the issue is marked
    /// private.
    pub(crate) fn move_to(&mut self, service: Option<ServiceDefinition>) {
        if self.has_private_service() || service.as_ref().is_some_and(ServiceDefinition::is_private)
        {
            self.handling.withheld = Some(Visibility::Private);
        }
        self.service = service.map(Into::into);
    }
}

impl ServiceDefinition {
    /// Whether this private service has reports that are not marked private themselves, and so
    /// could be exposed if the service became public.
    pub async fn is_sole_cover(&self, store: &Store) -> Result<bool, Error> {
        if !self.is_private() {
            return Ok(false);
        }
        let mut cursor = store.cursor(Issue::newest(None, Some(&self.service_code), None));
        while let Some(issues) = cursor.records(BATCH_SIZE).await? {
            for case in Case::complete(store, issues).await? {
                if case?.handling.withheld != Some(Visibility::Private) {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}

/// The codes of the private services. An unreadable service counts as private. The set is never
/// cached, so making a service private takes effect at once.
pub(crate) struct PrivateServices(pub(crate) BTreeSet<ServiceCode>);

impl PrivateServices {
    pub(crate) async fn read(store: &Store) -> Result<Self, Error> {
        let (mut cursor, mut codes) = (store.cursor(ServiceType::all()), BTreeSet::new());
        while let hits @ [_, ..] = &cursor.take(BATCH_SIZE).await?[..] {
            let private = hits
                .iter()
                .filter(|hit| !hit.record::<ServiceDefinition>().is_ok_and(|it| !it.is_private()));
            codes.extend(private.map(|hit| ServiceCode::known(&hit.position)));
        }
        Ok(Self(codes))
    }

    pub(crate) fn includes(&self, issue: &Issue) -> bool {
        self.0.contains(&issue.report.service())
    }
}
