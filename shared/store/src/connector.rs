//! Sends the SDK's requests with our own TLS settings, which its own client does not take.

use aws_smithy_runtime_api::client::connection::{CaptureSmithyConnection, ConnectionMetadata};
use aws_smithy_runtime_api::client::http::{
    HttpConnector, HttpConnectorFuture, SharedHttpClient, SharedHttpConnector, http_client_fn,
};
use aws_smithy_runtime_api::client::orchestrator::{HttpRequest, HttpResponse};
use aws_smithy_runtime_api::client::result::ConnectorError;
use aws_smithy_types::body::SdkBody;
use hyper_rustls::{HttpsConnector, HttpsConnectorBuilder};
use hyper_util::client::legacy::Client;
use hyper_util::client::legacy::connect::{self, CaptureConnection, capture_connection};
use hyper_util::rt::{TokioExecutor, TokioTimer};
use rustls::ClientConfig;

/// A pool of connections. It has no time limits, since the store gives each attempt one.
#[derive(Clone, Debug)]
pub(crate) struct Connector(Client<HttpsConnector<connect::HttpConnector>, SdkBody>);

impl Connector {
    pub(crate) fn client(tls: ClientConfig) -> SharedHttpClient {
        let mut tcp = connect::HttpConnector::new();
        tcp.set_nodelay(true);
        tcp.enforce_http(false);
        let https = HttpsConnectorBuilder::new().with_tls_config(tls).https_only().enable_http1();
        let pool = Client::builder(TokioExecutor::new())
            .pool_timer(TokioTimer::new())
            .build(https.wrap_connector(tcp));
        let connector = SharedHttpConnector::new(Self(pool));
        http_client_fn(move |_, _| connector.clone())
    }

    async fn send(self, request: HttpRequest) -> Result<HttpResponse, ConnectorError> {
        let mut request = request.try_into_http1x().map_err(|e| ConnectorError::user(e.into()))?;
        let connection = capture_connection(&mut request);
        if let Some(asker) = request.extensions().get::<CaptureSmithyConnection>() {
            asker.set_connection_retriever(move || Some(retirable(connection.clone())));
        }
        // The SDK retries an `io` error.
        let response = self.0.request(request).await.map_err(|e| ConnectorError::io(e.into()))?;
        HttpResponse::try_from(response.map(SdkBody::from_body_1_x))
            .map_err(|e| ConnectorError::other(e.into(), None))
    }
}

impl HttpConnector for Connector {
    fn call(&self, request: HttpRequest) -> HttpConnectorFuture {
        HttpConnectorFuture::new(self.clone().send(request))
    }
}

/// Lets the SDK retire a connection that it no longer trusts, as it can with its own client.
fn retirable(connection: CaptureConnection) -> ConnectionMetadata {
    let retire = move || connection.connection_metadata().iter().for_each(|it| it.poison());
    ConnectionMetadata::builder().proxied(false).poison_fn(retire).build()
}
