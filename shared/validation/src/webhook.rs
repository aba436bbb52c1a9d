use base64::prelude::{BASE64_STANDARD, Engine};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Code, Rule, WebUrl};

/// Where a service sends its events.
#[derive(Debug, Clone, Serialize, Deserialize, JsonSchema)]
pub struct Webhook {
    pub url: WebUrl,
    /// Signs each event. It is needed once, and never shown again.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub secret: Option<Secret>,
}

/// Another Open311 provider.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Peer {
    /// Its root, above `v1`.
    pub url: WebUrl,
    /// Our key there. It is never shown again.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(extend("writeOnly" = true))]
    pub api_key: Option<Code<500>>,
}

impl std::fmt::Debug for Peer {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Peer({})", self.url)
    }
}

/// A signing key as Standard Webhooks writes it: `whsec_`, then 24 to 64 bytes in base64.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(inline, extend("writeOnly" = true))]
pub struct Secret(String);

impl Secret {
    pub fn bytes(&self) -> Vec<u8> {
        BASE64_STANDARD.decode(self.0.trim_start_matches("whsec_")).unwrap_or_default()
    }
}

impl TryFrom<String> for Secret {
    type Error = Rule;

    fn try_from(text: String) -> Result<Self, Rule> {
        let rule =
            Rule::Form("whsec_ and 24 to 64 bytes in base64, as from: openssl rand -base64 32");
        Some(Self(text)).filter(|secret| (24..=64).contains(&secret.bytes().len())).ok_or(rule)
    }
}

impl std::fmt::Debug for Secret {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Secret")
    }
}
