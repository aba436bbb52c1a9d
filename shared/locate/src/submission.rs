use validation::Faults;

use crate::Extras;

/// A response as a member sent it, in any wire format. Parts that were missing or malformed are
/// absent, so that the rest can still be checked and every fault reported at once.
#[derive(Debug, Default)]
pub struct Submission {
    pub ticket: Option<String>,
    pub member: Option<String>,
    pub facilities: Option<Vec<String>>,
    pub action: Option<String>,
    pub comment: Option<String>,
    pub session: Option<String>,
    pub references: Vec<Link>,
    pub wkt: Option<String>,
    pub geo_json: Option<serde_json::Value>,
    /// What the wire format found wrong.
    pub faults: Faults,
    /// What the wire format discarded.
    pub notes: Vec<String>,
}

/// A reference that is not yet checked, because the centre may not keep references at all.
#[derive(Debug)]
pub struct Link {
    pub name: Option<String>,
    pub url: String,
}

/// A response, with the version or revision of the ticket that it says it is for.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct ForWork {
    pub submission: Submission,
    /// The centre's version of the ticket.
    pub ticket_version: Option<String>,
    /// The service's own count of the ticket's reopenings.
    pub revision: Option<u32>,
    pub extras: Extras,
    /// Whoever stores these adds them to `extras`. Any that are left here are discarded.
    pub inline_files: Vec<InlineFile>,
}

/// A file that came inside a response.
#[derive(Debug)]
#[non_exhaustive]
pub struct InlineFile {
    pub name: Option<String>,
    pub base64: String,
}

impl InlineFile {
    pub fn new(name: Option<String>, base64: String) -> Self {
        Self { name, base64 }
    }
}

impl Submission {
    pub fn for_work(self, ticket_version: Option<String>, revision: Option<u32>) -> ForWork {
        ForWork { submission: self, ticket_version, revision, ..ForWork::default() }
    }
}
