//! Posts an Open Ticket document to a member, and reads the answer as that standard describes.

use jiff::SignedDuration;
use reqwest::header::RETRY_AFTER;
use reqwest::{Method, Response};
use serde_json::Value;
use validation::{Secret, WebUrl};

use crate::client::{Request, SendError};
use crate::message::start_of;
use crate::{Courier, signature};

/// These are about the ticket itself, so it would be refused again. Anything else may pass or be mended.
const REFUSALS: [u16; 3] = [400, 409, 413];
const MAX_ERRORS: usize = 5;

#[derive(Debug)]
#[non_exhaustive]
pub struct Undelivered {
    /// For staff. It has the receiver's error codes and fields, but none of its messages.
    pub reason: String,
    pub is_final: bool,
    /// How long the receiver has asked us to wait.
    pub retry_after: SignedDuration,
    /// The receiver may still be handling the request.
    pub has_timed_out: bool,
}

impl Courier<'_> {
    /// `id` stays the same across attempts.
    pub async fn post_ticket(
        &self,
        url: &WebUrl,
        secret: Option<&Secret>,
        id: &str,
        body: String,
    ) -> Result<(), Undelivered> {
        let headers = match secret {
            Some(secret) => signature::headers(secret, id, &body, (self.now)()),
            None => {
                vec![("content-type", "application/json".to_owned()), ("webhook-id", id.to_owned())]
            }
        };
        let request = Request { method: Method::POST, url: url.clone(), headers, body };
        match request.exchange(self.allowed_hosts, self.patience).await {
            Ok(response) if response.status().is_success() => Ok(()),
            Ok(response) => Err(read_refusal(response).await),
            Err(error) => Err(Undelivered {
                reason: error.to_string(),
                is_final: false,
                retry_after: SignedDuration::ZERO,
                has_timed_out: matches!(error, SendError::TimedOut),
            }),
        }
    }
}

async fn read_refusal(response: Response) -> Undelivered {
    let status = response.status().as_u16();
    let seconds =
        response.headers().get(RETRY_AFTER).and_then(|it| it.to_str().ok()?.parse::<u32>().ok());
    let body: Value =
        serde_json::from_slice(&start_of(response).await.unwrap_or_default()).unwrap_or_default();
    let name = |value: &Value| {
        let is_plain = |c: &char| c.is_ascii_alphanumeric() || "_.[]".contains(*c);
        value.as_str().unwrap_or_default().chars().take_while(is_plain).take(80).collect::<String>()
    };
    let errors = body["errorList"].as_array().into_iter().flatten().take(MAX_ERRORS);
    let errors: String = errors
        .map(|it| format!(", {} {}", name(&it["error"]), name(&it["field"])).trim_end().to_owned())
        .collect();
    Undelivered {
        reason: format!("{}{errors}", SendError::Status(status)),
        is_final: REFUSALS.contains(&status),
        retry_after: SignedDuration::from_secs(seconds.unwrap_or(0).into()),
        has_timed_out: false,
    }
}
