use locate::{Link, Submission};
use serde::Deserialize;
use serde_json::Value;
use validation::{Fault, List, Reading, Text, Typing};

/// The required fields are optional here, so that a response that lacks one is still checked.
#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Response {
    ticket: Option<String>,
    code: Option<String>,
    facilities: Option<List<String, 1, 300>>,
    action: Option<String>,
    comment: Option<String>,
    /// The standard's key has a colon in it.
    #[serde(rename = "session:", alias = "session")]
    session: Option<Value>,
    #[serde(default)]
    references: Vec<Reference>,
    located_wkt: Option<String>,
}

#[derive(Deserialize)]
struct Reference {
    name: Option<Text<200>>,
    value: String,
}

/// Reads one response, alone or from a batch.
pub fn read(document: &Value) -> Submission {
    let Reading { value, mut faults, unknown } =
        validation::read::<Response>(document, Typing::Strict);
    let Some(response) = value else { return Submission { faults, ..Submission::default() } };
    let references = response.references.into_iter();
    let discarded = |pointer| {
        let field = Fault::worded(pointer, "").field();
        format!("Response accepted, but the field {field} is not known and has been discarded")
    };
    Submission {
        ticket: faults.require("/ticket", response.ticket),
        member: faults.require("/code", response.code),
        facilities: faults.require("/facilities", response.facilities).map(|list| list.to_vec()),
        action: faults.require("/action", response.action),
        comment: response.comment,
        session: response
            .session
            .map(|value| value.as_str().map_or_else(|| value.to_string(), str::to_owned)),
        references: references.map(|Reference { name, value }| Link { name, url: value }).collect(),
        wkt: response.located_wkt,
        faults,
        notes: unknown.into_iter().map(discarded).collect(),
    }
}
