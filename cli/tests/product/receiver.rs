//! Somebody else's server, to which deliveries are sent.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::Router;
use axum::http::{HeaderMap, Method, StatusCode, Uri};
use base64::prelude::{BASE64_STANDARD, Engine};
use hmac::{Hmac, KeyInit, Mac};
use serde_json::{Value, json};
use sha2::Sha256;
use tokio::net::TcpListener;
use tokio::sync::watch;

#[derive(Clone)]
pub(crate) struct Received {
    pub(crate) line: String,
    pub(crate) headers: HeaderMap,
    pub(crate) body: String,
}

pub(crate) struct Receiver {
    pub(crate) url: String,
    received: Arc<Mutex<Vec<Received>>>,
    /// `None` holds requests unanswered.
    status: watch::Sender<Option<u16>>,
}

impl Receiver {
    pub(crate) async fn start() -> Self {
        Self::on(TcpListener::bind("127.0.0.1:0").await.unwrap())
    }

    pub(crate) fn on(listener: TcpListener) -> Self {
        let url = format!("http://{}", listener.local_addr().unwrap());
        let (received, (status, watched)) =
            (Arc::<Mutex<Vec<_>>>::default(), watch::channel(Some(200)));
        let log = received.clone();
        let handle = move |method: Method, uri: Uri, headers: HeaderMap, body: String| async move {
            log.lock().unwrap().push(Received { line: format!("{method} {uri}"), headers, body });
            let status = watched.clone().wait_for(Option::is_some).await.map(|status| *status);
            (
                StatusCode::from_u16(status.ok().flatten().unwrap_or(500)).unwrap(),
                [("location", "/elsewhere")],
            )
        };
        tokio::spawn(axum::serve(listener, Router::new().fallback(handle)).into_future());
        Self { url, received, status }
    }

    pub(crate) fn answer(&self, status: Option<u16>) {
        self.status.send_replace(status);
    }

    pub(crate) fn received(&self) -> Vec<Received> {
        self.received.lock().unwrap().clone()
    }

    /// The status that each callback so far has announced.
    pub(crate) fn statuses(&self) -> Vec<String> {
        self.received()
            .iter()
            .map(|request| request.line.rsplit('=').next().unwrap().to_owned())
            .collect()
    }

    pub(crate) async fn wait_for(&self, count: usize) {
        let arrived = async {
            while self.received().len() < count {
                tokio::time::sleep(Duration::from_millis(10)).await;
            }
        };
        tokio::time::timeout(Duration::from_secs(60), arrived).await.unwrap();
    }
}

impl Receiver {
    const KEY: &[u8] = b"a key that is only for tests....";

    /// The settings that send a service's webhook here.
    pub(crate) fn as_webhook(&self) -> Value {
        json!({"webhook": {"url": self.url, "secret": format!("whsec_{}", BASE64_STANDARD.encode(Self::KEY))}})
    }

    /// The bodies so far. Each must be signed as Standard Webhooks describes.
    pub(crate) fn signed(&self) -> Vec<Value> {
        let events = self.received().into_iter().map(|Received { headers, body, .. }| {
            let header = |name: &str| headers[name].to_str().unwrap();
            let signed = format!("{}.{}.{body}", header("webhook-id"), header("webhook-timestamp"));
            let signature = BASE64_STANDARD
                .decode(header("webhook-signature").strip_prefix("v1,").unwrap())
                .unwrap();
            Hmac::<Sha256>::new_from_slice(Self::KEY)
                .unwrap()
                .chain_update(signed)
                .verify_slice(&signature)
                .unwrap();
            serde_json::from_str::<Value>(&body).unwrap()
        });
        events.collect()
    }

    /// The events about a subject so far.
    pub(crate) fn events(&self, subject: &str) -> Vec<Value> {
        self.signed()
            .into_iter()
            .filter(|event| {
                event["data"].as_object().unwrap().values().any(|value| value == subject)
            })
            .collect()
    }
}
