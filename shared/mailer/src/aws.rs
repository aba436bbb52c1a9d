//! Sends through SES and SNS. We sign the two requests ourselves, because their SDKs would add
//! minutes to every first build.

use std::sync::LazyLock;
use std::time::{Duration, SystemTime};

use aws_credential_types::Credentials;
use aws_sigv4::http_request::{SignableBody, SignableRequest, SigningSettings, sign};
use aws_sigv4::sign::v4::SigningParams;
use base64::prelude::{BASE64_STANDARD, Engine};
use reqwest::{Client, Response};
use serde_json::json;
use url::form_urlencoded;

use crate::carrier::SendError;
use crate::{Email, Message, var};

/// The errors that are about the message itself. Any other may pass, or be mended by the operator.
const REFUSALS: [&str; 4] =
    ["MessageRejected", "BadRequestException", "InvalidParameter", "ParameterValueInvalid"];

#[derive(Clone)]
pub struct Aws {
    region: String,
    credentials: Credentials,
    /// In place of AWS's own, for both services.
    endpoint: Option<String>,
    /// The SES configuration set that reports bounces and complaints.
    configuration_set: Option<String>,
}

impl Aws {
    /// Lambda always puts the region and credentials in the environment.
    pub(crate) fn from_env() -> Self {
        let [region, id, secret] = ["AWS_REGION", "AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY"]
            .map(|name| var(name).unwrap_or_default());
        Self {
            region,
            credentials: Credentials::new(id, secret, var("AWS_SESSION_TOKEN"), None, "env"),
            endpoint: var("AWS_ENDPOINT_URL"),
            configuration_set: var("EMAIL_CONFIGURATION_SET"),
        }
    }

    /// A stand-in for AWS on this machine, which needs no real credentials.
    pub fn at(endpoint: &str) -> Self {
        Self {
            region: "us-east-1".to_owned(),
            credentials: Credentials::new("local", "local", None, None, "local"),
            endpoint: Some(endpoint.to_owned()),
            configuration_set: None,
        }
    }

    pub(crate) async fn send(
        &self,
        message: &Message,
        patience: Duration,
    ) -> Result<(), SendError> {
        let (service, url, content_type, body) = match message {
            Message::Email(email) => (
                "ses",
                self.url("email", "/v2/email/outbound-emails"),
                "application/json",
                self.email(email),
            ),
            Message::Text { from, to, text } => {
                let form = publish(from, to.as_str(), text);
                ("sns", self.url("sns", "/"), "application/x-www-form-urlencoded", form)
            }
        };
        let headers = self.signature(service, &url, content_type, &body);
        let (client, headers) = client().zip(headers).ok_or(SendError::Unreachable)?;
        let request =
            client.post(url).timeout(patience).header("content-type", content_type).body(body);
        let request =
            headers.into_iter().fold(request, |request, (name, value)| request.header(name, value));
        match request.send().await {
            Ok(reply) if reply.status().is_success() => Ok(()),
            Ok(reply) => Err(failure(reply).await),
            Err(error) if error.is_timeout() => Err(SendError::TimedOut),
            Err(_) => Err(SendError::Unreachable),
        }
    }

    fn url(&self, host: &str, path: &str) -> String {
        let country = if self.region.starts_with("cn-") { ".cn" } else { "" };
        match &self.endpoint {
            Some(endpoint) => format!("{}{path}", endpoint.trim_end_matches('/')),
            None => format!("https://{host}.{}.amazonaws.com{country}{path}", self.region),
        }
    }

    fn email(&self, email: &Email) -> String {
        let mut request = json!({
            "Destination": {"ToAddresses": [email.to]},
            "Content": {"Raw": {"Data": BASE64_STANDARD.encode(email.mime())}},
            // A bounce or complaint comes back with these.
            "EmailTags": [{"Name": "service", "Value": email.service}, {"Name": "notice", "Value": email.notice}],
        });
        if let Some(name) = &self.configuration_set {
            request["ConfigurationSetName"] = name.as_str().into();
        }
        request.to_string()
    }

    fn signature(
        &self,
        service: &str,
        url: &str,
        content_type: &str,
        body: &str,
    ) -> Option<Vec<(String, String)>> {
        let identity = self.credentials.clone().into();
        let params =
            SigningParams::builder().identity(&identity).region(&self.region).name(service);
        let params =
            params.time(SystemTime::now()).settings(SigningSettings::default()).build().ok()?;
        let headers = [("content-type", content_type)].into_iter();
        let request =
            SignableRequest::new("POST", url, headers, SignableBody::Bytes(body.as_bytes()))
                .ok()?;
        let (signed, _) = sign(request, &params.into()).ok()?.into_parts();
        Some(signed.headers().map(|(name, value)| (name.to_owned(), value.to_owned())).collect())
    }
}

/// The form of SNS's `Publish`.
fn publish(from: &str, to: &str, text: &str) -> String {
    let mut form = form_urlencoded::Serializer::new(String::new());
    form.extend_pairs([
        ("Action", "Publish"),
        ("Version", "2010-03-31"),
        ("PhoneNumber", to),
        ("Message", text),
    ]);
    let sender =
        if from.starts_with('+') { "AWS.MM.SMS.OriginationNumber" } else { "AWS.SNS.SMS.SenderID" };
    for (number, (name, value)) in
        (1..).zip([("AWS.SNS.SMS.SMSType", "Transactional"), (sender, from)])
    {
        let fields = [("Name", name), ("Value.DataType", "String"), ("Value.StringValue", value)];
        form.extend_pairs(
            fields
                .map(|(field, value)| (format!("MessageAttributes.entry.{number}.{field}"), value)),
        );
    }
    form.finish()
}

/// SES names an error in a header, and SNS in its XML.
async fn failure(reply: Response) -> SendError {
    let (status, header) = (reply.status(), reply.headers().get("x-amzn-errortype").cloned());
    let body = reply.text().await.unwrap_or_default();
    let named =
        header.as_ref().and_then(|it| it.to_str().ok()).or_else(|| body.split("<Code>").nth(1));
    let code = named.and_then(|text| text.split(|c: char| !c.is_ascii_alphabetic()).next());
    match code.filter(|code| !code.is_empty()) {
        Some(code) if REFUSALS.contains(&code) => SendError::Refused(code.to_owned()),
        Some(code) => SendError::Unavailable(format!("{code:.60}")),
        None => SendError::Unavailable(format!("status {}", status.as_u16())),
    }
}

fn client() -> Option<&'static Client> {
    static CLIENT: LazyLock<Option<Client>> = LazyLock::new(|| {
        #[expect(
            deprecated,
            reason = "ring is what the store's client links; see docs/change/lambda.md"
        )]
        drop(rustls::crypto::ring::default_provider().install_default());
        // An idle connection goes stale while Lambda freezes the process.
        Client::builder().no_proxy().pool_idle_timeout(Duration::from_secs(5)).build().ok()
    });
    CLIENT.as_ref()
}
