use std::net::IpAddr;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use pages::{Colour, Organisation};
use tokio::net::TcpListener;
use validation::{AllowedHosts, Text, WebUrl};

use crate::target::DEFAULT_DATA;
use crate::{Engine, Local};

/// Serve every route on this machine, for trial and development
#[derive(Args)]
pub(super) struct Serve {
    /// The folder of the local store
    #[arg(long, value_name = "DIR", default_value = DEFAULT_DATA)]
    data: PathBuf,
    /// The port to listen on, or 0 for any free one
    #[arg(long, default_value_t = 3000)]
    port: u16,
    /// The address to listen on
    #[arg(long, default_value = "127.0.0.1")]
    host: String,
    /// Fill each empty service with invented data, and add the keys demo-<service>-<role>
    #[arg(long)]
    demo: bool,
    /// Give the demo only the examples of the docs, without the town's last twelve weeks
    #[arg(long, requires = "demo")]
    no_history: bool,
    /// Let callbacks and webhooks go to this private or plain-HTTP host (repeatable)
    #[arg(long, value_name = "HOST", value_delimiter = ',')]
    allow_host: Vec<String>,
    /// Also expose the store on this port, for cargo-lambda and SAM
    #[arg(long, value_name = "PORT")]
    dynamodb_port: Option<u16>,
    /// The address for --dynamodb-port, such as the container bridge's. The store has no password
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1", requires = "dynamodb_port")]
    dynamodb_host: IpAddr,
    #[command(flatten)]
    look: Look,
    #[command(flatten)]
    sign_in: SignIn,
}

#[derive(Args)]
#[command(next_help_heading = "Staff sign-in")]
struct SignIn {
    /// Your OpenID Connect provider. Its redirect URI is /auth/callback on this server
    #[arg(long, value_name = "URL", requires = "oidc_client_id")]
    oidc_issuer: Option<oidc::Issuer>,
    /// This server's id at that provider. Give any secret in the variable OIDC_CLIENT_SECRET
    #[arg(long, value_name = "ID", requires = "oidc_issuer")]
    oidc_client_id: Option<String>,
    /// Scopes to ask for beyond openid, profile and email
    #[arg(long, value_name = "SCOPES", requires = "oidc_issuer")]
    oidc_scopes: Option<String>,
    /// Whom somebody who has no rights should ask
    #[arg(long, value_name = "TEXT")]
    staff_contact: Option<String>,
}

impl SignIn {
    fn for_site(self) -> site::SignIn {
        // A flag would show the secret to every user of the machine.
        let secret = std::env::var("OIDC_CLIENT_SECRET").ok().filter(|secret| !secret.is_empty());
        let (mut sign_in, more_scopes) =
            (site::SignIn::default(), self.oidc_scopes.unwrap_or_default());
        let client = self.oidc_issuer.zip(self.oidc_client_id);
        sign_in.client =
            client.map(|(issuer, id)| oidc::Client { issuer, id, secret, more_scopes });
        sign_in.contact = self.staff_contact;
        sign_in
    }
}

/// What the template's parameters of the same names set in a stack.
#[derive(Args)]
#[command(next_help_heading = "Pages")]
struct Look {
    /// Your organisation's name, for the top of every page
    #[arg(long, value_name = "NAME")]
    organisation_name: Option<Text<200>>,
    /// Its logo
    #[arg(long, value_name = "URL")]
    logo_url: Option<WebUrl>,
    /// The colour of the top of every page, such as 14304f
    #[arg(long, value_name = "HEX")]
    brand_colour: Option<Colour>,
    /// Its privacy notice, for the foot of every page
    #[arg(long, value_name = "URL")]
    privacy_url: Option<WebUrl>,
    /// Its accessibility statement
    #[arg(long, value_name = "URL")]
    accessibility_url: Option<WebUrl>,
}

impl Serve {
    pub(super) async fn run(self) -> Result<()> {
        let Look {
            organisation_name: name,
            logo_url,
            brand_colour: colour,
            privacy_url,
            accessibility_url,
        } = self.look;
        Organisation { name, logo_url, colour, privacy_url, accessibility_url }.install();
        let listener = listen(&self.host, self.port, "--port").await?;
        let url = format!("http://{}", listener.local_addr()?);
        // Bind this first, or the engine's randomly chosen port could be the one that was asked
        // for.
        let store_listener = match self.dynamodb_port {
            Some(port) => {
                Some(listen(&self.dynamodb_host.to_string(), port, "--dynamodb-port").await?)
            }
            None => None,
        };
        let engine = Engine::open(&self.data).await?;
        if let Some(listener) = store_listener {
            eprintln!("The store is at http://{}", listener.local_addr()?);
            engine.expose(listener);
        }
        let local =
            Local::new(engine, AllowedHosts::new(self.allow_host.iter().map(String::as_str)))?
                .with_sign_in(self.sign_in.for_site());
        if self.no_history {
            local.add_demo().await?;
        } else if self.demo {
            local.add_town().await?;
        }
        super::print(format_args!("Civicline is listening on {url}"))?;
        if self.demo {
            super::print(include_str!("../../demo/try.txt").replace("{url}", &url))?;
        } else if local.app.store.api_keys().await?.is_empty() {
            eprintln!(
                "The store has no keys yet. Make one with `civicline keys create`, or start again with --demo."
            );
        }
        tokio::select! {
            result = local.clone().serve(listener) => result,
            never = local.run_background() => match never {},
            result = tokio::signal::ctrl_c() => Ok(result?),
        }
    }
}

async fn listen(host: &str, port: u16, flag: &str) -> Result<TcpListener> {
    let listener = TcpListener::bind((host, port)).await;
    listener.with_context(|| format!("cannot listen on {host}:{port} (choose another with {flag})"))
}
