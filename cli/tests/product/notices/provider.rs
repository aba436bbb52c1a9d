//! SES and SNS that throttle, time out or refuse, and a store that fails between their calls.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use axum::Router;
use axum::http::StatusCode;
use base64::prelude::{BASE64_STANDARD, Engine};
use mailer::{Aws, Carrier};
use serde_json::{Value, json};
use store::Service::{Issues, Locate};

use super::OLA;
use crate::app::{TestApp, logs};
use crate::cloud::{Fault, Weather};

/// A status and an error's name. Status 0 never answers.
type Trouble = (u16, &'static str);

/// Answers with each trouble that is queued, and then takes every message.
#[derive(Clone, Default)]
pub(crate) struct Provider {
    troubles: Arc<Mutex<VecDeque<Trouble>>>,
    /// Each request, as its whole email or its form.
    offered: Arc<Mutex<Vec<String>>>,
}

impl Provider {
    pub(crate) fn will(&self, troubles: &[Trouble]) {
        self.troubles.lock().unwrap().extend(troubles);
    }

    pub(crate) fn offered(&self) -> Vec<String> {
        self.offered.lock().unwrap().clone()
    }

    /// The subject of each email that it has been offered.
    pub(crate) fn subjects(&self) -> Vec<String> {
        let subject =
            |mail: &String| Some(mail.split("\r\nSubject: ").nth(1)?.lines().next()?.to_owned());
        self.offered().iter().filter_map(subject).collect()
    }
}

impl TestApp {
    pub(crate) async fn use_provider(&mut self) -> Provider {
        // The demo's own tickets must not use up the provider's troubles.
        for member in ["GAS01", "PWR01"] {
            let url = format!("/manage/locate/members/{member}");
            self.staff(Locate).request("DELETE", &url).await.is(204);
        }
        self.sweep_after("0s").await;
        self.drain().await;
        let provider = Provider::default();
        let own = provider.clone();
        let handle = move |body: String| async move {
            let raw = body
                .parse::<Value>()
                .ok()
                .map(|it| it["Content"]["Raw"]["Data"].as_str().unwrap().to_owned());
            let mail =
                raw.map(|raw| String::from_utf8(BASE64_STANDARD.decode(raw).unwrap()).unwrap());
            let header = if mail.is_some() { "x-amzn-errortype" } else { "x-other" };
            own.offered.lock().unwrap().push(mail.unwrap_or(body));
            let (status, code) = own.troubles.lock().unwrap().pop_front().unwrap_or((200, ""));
            if status == 0 {
                std::future::pending::<()>().await;
            }
            let xml = format!("<Error><Code>{code}</Code><Message>Not to {OLA}</Message></Error>");
            (
                StatusCode::from_u16(status).unwrap(),
                [(header, format!("{code}:http://internal/"))],
                xml,
            )
        };
        let url = crate::stack::aws::serve(Router::new().fallback(handle)).await;
        self.local =
            self.local.clone().with_post(|post| post.carrier = Carrier::Aws(Aws::at(&url)));
        provider
    }
}

#[tokio::test]
async fn a_provider_that_throttles_times_out_or_fails_is_tried_again_and_order_is_kept() {
    let mut app = TestApp::new().await;
    let provider = app.use_provider().await;
    provider.will(&[(0, ""), (429, "TooManyRequestsException"), (500, "")]);
    let id = app.report_by_app().await;
    app.set_status(&id, "fixed").await;
    app.drain().await;
    for reason in [
        "did not answer in time",
        "cannot send now (TooManyRequestsException)",
        "cannot send now (status 500)",
    ] {
        assert_eq!(
            app.notices(Issues, "reason").await,
            [json!(format!("the provider {reason}")), Value::Null]
        );
        app.sweep_after("1m").await;
    }
    assert_eq!(app.notices(Issues, "status").await, ["sent"; 2]);
    assert_eq!(
        provider.subjects()[3..],
        [format!("We have your report {id}"), format!("Report {id}: Fixed")]
    );
    assert!(
        app.items(Issues).await.iter().all(|item| !item["pk"].to_string().contains("job#notices"))
    );
}

#[tokio::test]
async fn a_refused_notice_fails_at_once_with_no_address_in_the_log_and_staff_can_resend_it() {
    for (wish, code) in [("email", "MessageRejected"), ("text", "InvalidParameter")] {
        let mut app = TestApp::new().await;
        let provider = app.use_provider().await;
        provider.will(&[(400, code)]);
        app.advance("5h");
        let id =
            app.send_request(json!({"email": OLA, "phone": "408-555-0177", "notify": wish})).await;
        app.sweep_after("1h").await;
        app.sweep_after("1h").await;
        assert_eq!(
            app.notices(Issues, "reason").await,
            [format!("the provider refused it ({code})")]
        );
        assert!(logs().lines().any(|line| line.contains(&id) && line.contains("gave up a notice")));
        assert!(!logs().contains(OLA) && !logs().contains("4085550177"));
        app.resend_latest().await;
        app.drain().await;
        assert_eq!(
            (app.notices(Issues, "status").await, provider.offered().len()),
            (vec![json!("sent")], 2)
        );
    }
}

#[tokio::test]
async fn a_notice_is_given_up_after_three_days() {
    let mut app = TestApp::new().await;
    app.use_provider().await.will(&[(403, "AccessDeniedException"); 3]);
    app.report_by_app().await;
    for (pause, status) in [("1s", "waiting"), ("71h", "waiting"), ("2h", "failed")] {
        app.sweep_after(pause).await;
        assert_eq!(app.notices(Issues, "status").await, [status]);
    }
}

#[tokio::test]
async fn a_notice_is_sent_whichever_store_call_fails() {
    let app = TestApp::new().await;
    app.drain().await;
    app.report_by_app().await;
    let (_, calls) = app.cloud.watch(app.drain()).await;
    for number in 0..calls.len() {
        for fault in [Fault::ServerError, Fault::LostReply] {
            let address = format!("{}@example.org", store::random_token());
            app.send_request(json!({"email": address, "notify": "email"})).await;
            app.cloud.state().weather = Weather::at(number, fault, usize::MAX);
            app.drain().await;
            app.cloud.state().weather = Weather::default();
            app.sweep_after("1m").await;
            assert!((1..=2).contains(&app.inbox(&address).await.len()), "call {number}");
        }
    }
}
