//! A deployed stack, reached with the operator's own AWS credentials.

mod credentials;
mod description;

use std::env;
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, bail};
use aws_config::{BehaviorVersion, SdkConfig};
use aws_sigv4::http_request::{
    PayloadChecksumKind, SignableBody, SignableRequest, SigningSettings, sign,
};
use aws_sigv4::sign::v4::SigningParams;
use aws_smithy_http_client::Connector;
use aws_smithy_http_client::proxy::ProxyConfig;
use aws_smithy_http_client::tls::{Provider, rustls_provider::CryptoMode};
use aws_smithy_runtime_api::client::http::{SharedHttpConnector, http_client_fn};
use object_store::ObjectStore;
use object_store::aws::AmazonS3Builder;

use credentials::Renewing;
pub(crate) use description::Description;

pub(crate) struct Stack {
    pub(crate) name: String,
    pub(crate) region: String,
    pub(crate) config: SdkConfig,
    credentials: Arc<Renewing>,
}

impl Stack {
    pub(crate) async fn new(name: &str) -> Result<Self> {
        let connector = Connector::builder().proxy_config(ProxyConfig::from_env());
        let connector = SharedHttpConnector::new(
            connector.tls_provider(Provider::Rustls(CryptoMode::Ring)).build(),
        );
        let http = http_client_fn(move |_, _| connector.clone());
        let config = aws_config::defaults(BehaviorVersion::latest()).http_client(http).load().await;
        let region = config
            .region()
            .context("no AWS region is set: set AWS_REGION or AWS_PROFILE")?
            .to_string();
        let provider = config.credentials_provider().context("there are no AWS credentials")?;
        Ok(Self {
            name: name.to_owned(),
            region,
            config,
            credentials: Arc::new(Renewing::new(provider)),
        })
    }

    /// Asks CloudFormation about the stack. Returns `None` if there is no such stack, as when it
    /// was deleted and left its tables behind.
    pub(crate) async fn describe(&self) -> Result<Option<Description>> {
        let endpoint = self.endpoint("cloudformation");
        // Tables at a custom endpoint, such as a local engine, don't belong to a CloudFormation
        // stack.
        if endpoint.is_none() && self.endpoint("dynamodb").is_some() {
            return Ok(None);
        }
        let root = endpoint.unwrap_or_else(|| self.aws_url("cloudformation"));
        let url = format!(
            "{root}/?Action=DescribeStacks&Version=2010-05-15&StackName={}",
            web::escape(&self.name)
        );
        match self.get("cloudformation", &url).await? {
            Ok(xml) => Description::read(&xml).map(Some),
            Err(refusal) if refusal.contains("does not exist") => Ok(None),
            Err(refusal) => bail!("CloudFormation did not describe the stack: {refusal}"),
        }
    }

    pub(crate) fn bucket(&self, name: &str) -> Result<Arc<dyn ObjectStore>> {
        use_ring();
        let bucket = AmazonS3Builder::new().with_region(&self.region).with_bucket_name(name);
        let bucket = bucket.with_credentials(self.credentials.clone()).with_endpoint(self.s3_url());
        Ok(Arc::new(bucket.with_allow_http(self.s3_url().starts_with("http://")).build()?))
    }

    pub(crate) async fn has_versions(&self, bucket: &str) -> Result<bool> {
        match self.get("s3", &format!("{}/{bucket}?versioning=", self.s3_url())).await? {
            Ok(xml) => Ok(xml.contains("<Status>Enabled</Status>")),
            Err(refusal) => bail!("S3 says: {refusal}"),
        }
    }

    /// Sends a GET to SES or SNS, and returns the reply's body or AWS's error message.
    pub(crate) async fn ask(&self, service: &str, target: &str) -> Result<Result<String, String>> {
        let host = if service == "ses" { "email" } else { service };
        let root = self.endpoint(service).unwrap_or_else(|| self.aws_url(host));
        self.get(service, &format!("{root}{target}")).await
    }

    fn s3_url(&self) -> String {
        self.endpoint("s3").unwrap_or_else(|| self.aws_url("s3"))
    }

    /// Returns the endpoint that the operator has set for a service in place of AWS's, if any.
    fn endpoint(&self, service: &str) -> Option<String> {
        let own = env::var(format!("AWS_ENDPOINT_URL_{}", service.to_uppercase())).ok();
        let url = own.as_deref().or(self.config.endpoint_url()).filter(|url| !url.is_empty())?;
        Some(url.trim_end_matches('/').to_owned())
    }

    fn aws_url(&self, service: &str) -> String {
        let country = if self.region.starts_with("cn-") { ".cn" } else { "" };
        format!("https://{service}.{}.amazonaws.com{country}", self.region)
    }

    /// Sends a signed GET, and returns the reply's body or AWS's error message. We sign by hand
    /// because the CloudFormation and S3 SDKs would add minutes to the first build, for one call
    /// each.
    async fn get(&self, service: &str, url: &str) -> Result<Result<String, String>> {
        let identity = self.credentials.current().await?.into();
        let mut settings = SigningSettings::default();
        settings.payload_checksum_kind = PayloadChecksumKind::XAmzSha256;
        let params =
            SigningParams::builder().identity(&identity).region(&self.region).name(service);
        let params = params.time(SystemTime::now()).settings(settings).build()?.into();
        let signable =
            SignableRequest::new("GET", url, std::iter::empty(), SignableBody::Bytes(&[]))?;
        let (signature, _) = sign(signable, &params)?.into_parts();
        let request = signature
            .headers()
            .fold(http()?.get(url), |request, (name, value)| request.header(name, value));
        let reply = request.send().await?;
        let (status, text) = (reply.status(), reply.text().await?);
        let message =
            text.split_once("<Message>").and_then(|(_, rest)| rest.split_once("</Message>"));
        let refusal = message.map_or_else(|| status.to_string(), |(message, _)| message.to_owned());
        Ok(if status.is_success() { Ok(text) } else { Err(refusal) })
    }
}

/// Builds an HTTP client that honours `HTTPS_PROXY` and doesn't follow redirects.
pub(crate) fn http() -> Result<reqwest::Client> {
    use_ring();
    let builder = reqwest::Client::builder().redirect(reqwest::redirect::Policy::none());
    Ok(builder.timeout(Duration::from_secs(30)).build()?)
}

fn use_ring() {
    #[expect(
        deprecated,
        reason = "ring is what the store's client links; see docs/change/lambda.md"
    )]
    drop(rustls::crypto::ring::default_provider().install_default());
}
