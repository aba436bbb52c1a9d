use jiff::Timestamp;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::{ApiKey, Error, Key, Store};
use validation::{GeoJson, Stamp, Text, WebUrl, Wkt};

use crate::codes::Action;
use crate::{FacilityName, MemberCode, Ticket, TicketNumber};

/// One response or event in a ticket's history. Entries are never removed, and only a redaction
/// changes one.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Entry {
    pub ticket: TicketNumber,
    /// Begins with the time, so that ids sort as the history does.
    pub id: String,
    pub at: Timestamp,
    pub action: Action,
    /// A member's own response has one party. One that the service writes may have many.
    pub parties: Vec<Party>,
    /// The id of the key that sent it, or `system` or `import`.
    pub by: String,
    pub is_late: bool,
    pub comment: Option<String>,
    pub session: Option<String>,
    pub references: Vec<Reference>,
    pub wkt: Option<Wkt>,
    pub geo_json: Option<GeoJson>,
}

#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Party {
    pub member: MemberCode,
    pub facilities: Vec<FacilityName>,
}

/// A link to photos or notes of a marking.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Reference {
    pub name: Option<Text<200>>,
    pub url: WebUrl,
}

/// What an entry says about one member.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Row<'a> {
    at: Stamp,
    code: &'a str,
    facilities: &'a [FacilityName],
    action: &'a str,
    late: bool,
    by: &'a str,
    comment: Option<&'a str>,
    session: Option<&'a str>,
    references: &'a [Reference],
    located_wkt: Option<&'a str>,
    geo_json: Option<&'a str>,
}

impl Entry {
    pub fn row<'a>(&'a self, party: &'a Party) -> Row<'a> {
        Row {
            at: Stamp(self.at),
            code: &party.member,
            facilities: &party.facilities,
            action: &self.action,
            late: self.is_late,
            by: &self.by,
            comment: self.comment.as_deref(),
            session: self.session.as_deref(),
            references: &self.references,
            located_wkt: self.wkt.as_deref(),
            geo_json: self.geo_json.as_deref(),
        }
    }

    /// The parties that a key may know about.
    pub fn seen_by(&self, key: &ApiKey) -> impl Iterator<Item = &Party> {
        self.parties.iter().filter(|party| key.covers(&party.member))
    }

    /// The entries that hold the references of a ticket's present states.
    pub async fn with_references(store: &Store, ticket: &Ticket) -> Result<Vec<Self>, Error> {
        let found = store.get_each(&Self::keys_with_references(ticket)).await?;
        Ok(found.into_iter().map(|stored| stored.record).collect())
    }

    pub(crate) fn keys_with_references(ticket: &Ticket) -> Vec<Key> {
        let own = ticket.facilities().filter_map(|(_, facility)| facility.voices.here.as_ref());
        own.filter_map(|state| Some(Self::key_of(&ticket.number, state.references_in.as_ref()?)))
            .collect()
    }

    pub(crate) fn start_of_id(at: Timestamp) -> String {
        at.strftime("%Y%m%d%H%M%S%6f").to_string()
    }

    /// `tag` tells apart the entries of one instant.
    pub(crate) fn new(
        ticket: &TicketNumber,
        tag: String,
        action: Action,
        parties: Vec<Party>,
        by: &str,
        at: Timestamp,
    ) -> Self {
        Self {
            ticket: ticket.clone(),
            id: format!("{}-{tag}", Self::start_of_id(at)),
            at,
            action,
            parties,
            by: by.to_owned(),
            is_late: false,
            comment: None,
            session: None,
            references: Vec::new(),
            wkt: None,
            geo_json: None,
        }
    }
}
