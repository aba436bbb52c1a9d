//! The HTTPS clients for AWS.

use aws_sdk_dynamodb::config::SharedHttpClient;
use aws_smithy_http_client::tls::{Provider, rustls_provider::CryptoMode};
use rustls::crypto::CryptoProvider;
use rustls::crypto::ring::{self, kx_group};
use rustls::pki_types::{CertificateDer, pem::PemObject};
use rustls::{ClientConfig, RootCertStore};

use crate::Error;
use crate::connector::Connector;

/// The roots of Amazon Trust Services, which certifies AWS's endpoints.
const AMAZON: [&str; 2] = ["Amazon Root CA", "Starfield Services Root"];

/// The SDK's own HTTPS client, which trusts the system's root certificates.
pub fn http_client() -> Result<SharedHttpClient, Error> {
    let builder = aws_smithy_http_client::Builder::new();
    Ok(builder.tls_provider(Provider::Rustls(CryptoMode::Ring)).build_https())
}

/// An HTTPS client that trusts only Amazon's root certificates, or those in the file `bundle`.
/// Loading all the system's roots would take up much of a cold start.
pub(crate) fn amazon_only_client(
    region: &str,
    bundle: Option<String>,
) -> Result<SharedHttpClient, Error> {
    let certificates: Vec<_> = match bundle {
        Some(file) => CertificateDer::pem_file_iter(file)
            .and_then(Iterator::collect)
            .map_err(Error::failed)?,
        // AWS's China regions use other certificate authorities.
        None if region.starts_with("cn-") => return http_client(),
        None => amazon_roots().collect(),
    };
    let mut roots = RootCertStore::empty();
    certificates.into_iter().try_for_each(|der| roots.add(der)).map_err(Error::failed)?;
    // The first of these is the one that a handshake begins with. By default that is P-384,
    // whose key takes more work than all the rest of the handshake.
    let kx_groups = vec![kx_group::X25519, kx_group::SECP256R1, kx_group::SECP384R1];
    #[expect(deprecated, reason = "docs/change/lambda.md says why the provider is ring")]
    let provider = CryptoProvider { kx_groups, ..ring::default_provider() };
    let config = ClientConfig::builder_with_provider(provider.into())
        .with_safe_default_protocol_versions()
        .map_err(Error::failed)?
        .with_root_certificates(roots)
        .with_no_client_auth();
    Ok(Connector::client(config))
}

/// Amazon's root certificates, picked from Mozilla's list.
fn amazon_roots() -> impl Iterator<Item = CertificateDer<'static>> {
    // A certificate's issuer is near its start.
    let is_amazons = |der: &&CertificateDer| {
        let start = String::from_utf8_lossy(&der[..der.len().min(256)]);
        AMAZON.iter().any(|name| start.contains(name))
    };
    webpki_root_certs::TLS_SERVER_ROOT_CERTS.iter().filter(is_amazons).cloned()
}

#[cfg(test)]
mod tests {
    #[test]
    fn all_five_of_amazons_roots_are_found_and_accepted() {
        assert_eq!(super::amazon_roots().count(), 5);
        assert!(super::amazon_only_client("us-east-1", None).is_ok());
    }
}
