//! An HTTP client that refuses to connect to private addresses, unless the operator allows the
//! host.

use std::net::SocketAddr;
use std::sync::LazyLock;
use std::time::Duration;

use reqwest::dns::{Addrs, Name, Resolve, Resolving};
use reqwest::redirect::Policy;
use reqwest::{Client, ClientBuilder, Method, Response};
use validation::{AllowedHosts, WebUrl, is_public};

/// Why an attempt failed. Staff can read these messages, so none of them quotes a URL or a reply.
#[derive(Debug, thiserror::Error)]
pub(crate) enum SendError {
    #[error("the address is not public HTTPS, and its host is not allowed")]
    NotPublic,
    #[error("the receiver could not be reached")]
    Unreachable,
    #[error("the receiver did not answer in time")]
    TimedOut,
    #[error("the receiver answered with status {0}")]
    Status(u16),
    #[error("the settings no longer say where to send it")]
    NoRecipient,
}

impl From<reqwest::Error> for SendError {
    fn from(error: reqwest::Error) -> Self {
        let mut causes =
            std::iter::successors(Some(&error as &dyn std::error::Error), |e| e.source());
        if causes.any(|cause| cause.is::<Self>()) {
            Self::NotPublic
        } else if error.is_timeout() {
            Self::TimedOut
        } else {
            Self::Unreachable
        }
    }
}

pub(crate) struct Request {
    pub(crate) method: Method,
    pub(crate) url: WebUrl,
    pub(crate) headers: Vec<(&'static str, String)>,
    pub(crate) body: String,
}

impl Request {
    /// Sends the request. Any status other than 2xx is a failure, and redirects are not followed.
    pub(crate) async fn send(
        self,
        allowed: &AllowedHosts,
        timeout: Duration,
    ) -> Result<Response, SendError> {
        match self.exchange(allowed, timeout).await? {
            response if response.status().is_success() => Ok(response),
            response => Err(SendError::Status(response.status().as_u16())),
        }
    }

    /// Sends the request, and returns the reply whatever its status.
    pub(crate) async fn exchange(
        self,
        allowed: &AllowedHosts,
        timeout: Duration,
    ) -> Result<Response, SendError> {
        static UNRESTRICTED_CLIENT: LazyLock<Option<Client>> =
            LazyLock::new(|| builder().build().ok());
        static PUBLIC_ONLY_CLIENT: LazyLock<Option<Client>> =
            LazyLock::new(|| builder().dns_resolver(PublicOnly).build().ok());
        // A URL that holds an IP address never reaches the resolver, so check the URL here.
        allowed.check(&self.url).map_err(|_| SendError::NotPublic)?;
        let client =
            if allowed.includes(&self.url) { &UNRESTRICTED_CLIENT } else { &PUBLIC_ONLY_CLIENT };
        let request =
            client.as_ref().ok_or(SendError::Unreachable)?.request(self.method, &*self.url);
        let request =
            request.timeout(timeout).header("content-length", self.body.len()).body(self.body);
        let response = self
            .headers
            .into_iter()
            .fold(request, |request, (name, value)| request.header(name, value))
            .send()
            .await?;
        Ok(response)
    }
}

fn builder() -> ClientBuilder {
    #[expect(
        deprecated,
        reason = "ring is what the store's client links; see docs/change/lambda.md"
    )]
    drop(rustls::crypto::ring::default_provider().install_default());
    // Use no proxy, because it would resolve names without our check. Keep no idle connections,
    // because they go stale while Lambda freezes the process.
    let builder = Client::builder().no_proxy().redirect(Policy::none()).pool_max_idle_per_host(0);
    builder.user_agent(concat!("Civicline/", env!("CARGO_PKG_VERSION")))
}

/// A DNS resolver that fails if a name has any private address. The client connects to exactly the
/// addresses checked here, so DNS cannot give a different answer after the check.
struct PublicOnly;

impl Resolve for PublicOnly {
    fn resolve(&self, name: Name) -> Resolving {
        Box::pin(async move {
            let addresses =
                require_public(tokio::net::lookup_host((name.as_str(), 0)).await?.collect())?;
            Ok(Box::new(addresses.into_iter()) as Addrs)
        })
    }
}

fn require_public(addresses: Vec<SocketAddr>) -> Result<Vec<SocketAddr>, SendError> {
    let are_public = addresses.iter().all(|address| is_public(address.ip()));
    if are_public { Ok(addresses) } else { Err(SendError::NotPublic) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_with_any_private_address_is_refused() {
        let admits = |addresses: &[&str]| {
            require_public(addresses.iter().map(|a| a.parse().unwrap()).collect()).is_ok()
        };
        assert!(admits(&["93.184.215.14:0", "[2606:2800::1]:0"]));
        assert!(!admits(&["93.184.215.14:0", "10.0.0.1:0"]));
        assert!(!admits(&["[::ffff:127.0.0.1]:0"]));
    }
}
