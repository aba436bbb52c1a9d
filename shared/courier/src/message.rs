//! Builds the HTTP request for each kind of message.

use jiff::Timestamp;
use outbox::{Delivery, Message, RemoteCopy};
use reqwest::{Method, Response};
use store::Recipients;
use validation::Code;

use crate::client::Request;
use crate::signature;

/// We stop reading a peer's reply at this size, which is far more than an issue takes as JSON.
const MAX_REPLY_BYTES: usize = 100_000;

/// Builds a delivery's request. Returns `None` if its recipient is no longer in the settings.
pub(crate) fn request(
    delivery: &Delivery,
    mut recipients: Recipients,
    now: Timestamp,
) -> Option<Request> {
    Some(match &delivery.message {
        Message::Callback { url } => Request {
            method: Method::POST,
            url: url.clone(),
            headers: Vec::new(),
            body: String::new(),
        },
        Message::Webhook { body } => {
            let webhook = recipients.webhook?;
            let headers = signature::headers(&webhook.secret?, &delivery.message_id, body, now);
            Request { method: Method::POST, url: webhook.url, headers, body: body.clone() }
        }
        Message::Forward { peer, form } => {
            let peer = recipients.peers.remove(&Code::known(peer))?;
            let (root, query) = peer.url.split_at(peer.url.find('?').unwrap_or(peer.url.len()));
            let url =
                format!("{}/v1/issue.json{query}", root.trim_end_matches('/')).parse().ok()?;
            let mut headers = vec![
                ("content-type", "application/x-www-form-urlencoded".to_owned()),
                ("idempotency-key", delivery.message_id.clone()),
            ];
            headers.extend(peer.api_key.map(|key| ("authorization", format!("Bearer {key}"))));
            Request { method: Method::PUT, url, headers, body: form.clone() }
        }
    })
}

/// Reads the id that a peer gave to a forwarded issue from the peer's reply.
pub(crate) async fn remote_copy(
    delivery: &Delivery,
    host: String,
    response: Response,
) -> Option<RemoteCopy> {
    let Message::Forward { .. } = delivery.message else { return None };
    let body = start_of(response).await?;
    let id = serde_json::from_slice::<serde_json::Value>(&body).ok()?.get("id")?.to_string();
    Some(RemoteCopy {
        service: delivery.service,
        host,
        id: id.trim_matches('"').to_owned(),
        subject: delivery.subject.clone(),
    })
}

/// As much of a reply's body as we read.
pub(crate) async fn start_of(mut response: Response) -> Option<Vec<u8>> {
    let mut body = Vec::new();
    while let Some(chunk) = response.chunk().await.ok()?.filter(|_| body.len() < MAX_REPLY_BYTES) {
        body.extend(chunk);
    }
    Some(body)
}
