//! The little of a document that is kept on its ticket, for lists and for showing what has changed.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use serde_json::Value;
use validation::{Position, fold};

use super::sheet::{FIELDS, custom_facts};
use super::{site, text};
use crate::rule::kind::Kind;
use crate::ticket::Hold;
use crate::{Settings, Ticket};

/// These keep the changes within 3 KB or so of the ticket's item.
const MAX_CHANGES: usize = 12;
const MAX_BEFORE: usize = 200;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub(crate) struct Outline {
    /// A point of the work site.
    #[serde(skip_serializing_if = "Option::is_none")]
    position: Option<Position>,
    /// The header's `priority` says so.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    is_emergency: bool,
    /// How the latest document differs from the one before.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) changes: Vec<Difference>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Label {
    /// The id of a message.
    Message(String),
    Custom(String),
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Difference {
    pub(super) label: Label,
    /// The start of the earlier value: empty if there was none, and absent if it is not kept.
    pub(super) before: Option<String>,
}

impl Outline {
    pub(crate) fn of(document: &Value, earlier: Option<&Value>) -> Self {
        Self {
            position: site::shape(document).and_then(|shape| site::first_point(&shape)),
            is_emergency: text(&document["header"]["priority"])
                .is_some_and(|it| fold(&it).starts_with("emergenc")),
            changes: earlier.map(|earlier| differences(earlier, document)).unwrap_or_default(),
        }
    }
}

fn differences(old: &Value, new: &Value) -> Vec<Difference> {
    let message = |id: &str| Label::Message(id.to_owned());
    let values = |document: &Value| {
        let own = FIELDS
            .iter()
            .filter_map(|(_, id, at)| Some((message(id), text(document.pointer(at)?)?)));
        let custom = custom_facts(document)
            .map(|(name, value)| (Label::Custom(format!("{name:.60}")), value));
        own.chain(custom).collect::<BTreeMap<_, _>>()
    };
    let (before, after) = (values(old), values(new));
    let labels: BTreeSet<_> = before.keys().chain(after.keys()).collect();
    let changed =
        labels.into_iter().filter(|label| before.get(label) != after.get(label)).map(|label| {
            let before = before.get(label).map_or("", String::as_str);
            Difference {
                label: label.clone(),
                before: Some(before[..before.floor_char_boundary(MAX_BEFORE)].to_owned()),
            }
        });
    let parts = [
        ("geometry", "ticket-geometry"),
        ("excavator", "ticket-excavator"),
        ("memberList", "dig-utilities"),
        ("attachmentList", "ticket-attachments"),
    ];
    let parts = parts.into_iter().filter(|(part, _)| old[part] != new[part]);
    parts
        .map(|(_, id)| Difference { label: message(id), before: None })
        .chain(changed)
        .take(MAX_CHANGES)
        .collect()
}

impl Ticket {
    /// A point of its work site, if its document has one.
    pub fn position(&self) -> Option<Position> {
        self.outline.position
    }

    /// Whether its type or priority is an emergency, or damage has been reported.
    pub fn is_emergency(&self, settings: &Settings) -> bool {
        let is_urgent = self.outline.is_emergency || self.holds.contains(&Hold::Damage);
        !self.is_cancelled && (is_urgent || self.kinds_of_work(settings).contains(&Kind::Emergency))
    }
}
