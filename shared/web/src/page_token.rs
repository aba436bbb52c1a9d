use base64::prelude::{BASE64_URL_SAFE_NO_PAD, Engine};
use schemars::JsonSchema;
use serde::Deserialize;
use validation::Rule;

/// Lets the form of tokens change without misreading those that callers hold.
const VERSION: char = '1';

/// A place in a list, from the link to a next or previous page.
#[derive(Debug, Clone, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(inline)]
pub struct PageToken(String);

impl PageToken {
    pub fn encode(position: &str) -> String {
        format!("{VERSION}{}", BASE64_URL_SAFE_NO_PAD.encode(position))
    }

    /// It only bounds a range that the route chose, so a forged one reaches nothing new.
    pub fn position(&self) -> &str {
        &self.0
    }
}

impl TryFrom<String> for PageToken {
    type Error = Rule;

    fn try_from(token: String) -> Result<Self, Rule> {
        let bytes =
            token.strip_prefix(VERSION).and_then(|text| BASE64_URL_SAFE_NO_PAD.decode(text).ok());
        let position = bytes.and_then(|bytes| String::from_utf8(bytes).ok());
        position.map(Self).ok_or(Rule::Form("a token from a link to another page"))
    }
}
