use anyhow::{Context, Result};
use clap::{Args, Subcommand};
use jiff::Timestamp;
use serde_json::json;
use staff::{Level, Person, Right};
use store::{Guard, Plan, Record, Service};
use validation::Typing;

use super::print;
use crate::audit::entry;
use crate::target::Target;

/// Grant, list and revoke the rights of people who sign in
#[derive(Args)]
pub(super) struct Staff {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    target: Target,
}

#[derive(Subcommand)]
enum Action {
    /// Give a right to a person, or to everybody who has a claim, and print its id
    Grant(Grant),
    /// List every right
    List,
    /// Take a right away
    Revoke {
        /// The right's id, as `staff list` shows it
        id: String,
        #[arg(long, value_parser = super::service(), ignore_case = true)]
        service: Service,
    },
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("holder").required(true))]
struct Grant {
    /// locate is 811, and issues is Open311
    #[arg(long, value_parser = super::service(), ignore_case = true)]
    service: Service,
    #[arg(long, ignore_case = true, value_parser = super::one_of([
        ("viewer", Level::Viewer), ("editor", Level::Editor), ("administrator", Level::Administrator),
    ]))]
    level: Level,
    /// The id that the console shows them once they have signed in
    #[arg(long, value_name = "ID", group = "holder")]
    person: Option<String>,
    /// In place of that id, their subject at the provider
    #[arg(long, value_name = "SUB", group = "holder", requires = "issuer")]
    subject: Option<String>,
    /// That provider, exactly as sign-in has it
    #[arg(long, value_name = "URL", requires = "subject")]
    issuer: Option<String>,
    /// In place of a person, a claim, such as roles=Streets or email=ola@example.org
    #[arg(long, value_name = "NAME=VALUE", group = "holder")]
    claim: Option<String>,
    /// Member codes, teams, suppliers or jurisdictions, or '*' for all
    #[arg(long, value_delimiter = ',')]
    scope: Vec<String>,
    /// Who this is, for your own reference
    #[arg(long)]
    name: Option<String>,
}

impl Staff {
    pub(super) async fn run(self) -> Result<()> {
        match self.action {
            Action::Grant(grant) => grant.run(&self.target).await,
            Action::List => list(&self.target).await,
            Action::Revoke { id, service } => revoke(&self.target, service, &id).await,
        }
    }
}

impl Grant {
    async fn run(self, target: &Target) -> Result<()> {
        let Self { service, level, scope, name, .. } = self;
        let by_subject =
            self.issuer.zip(self.subject).map(|(issuer, subject)| Person::id_of(&issuer, &subject));
        let claim = self
            .claim
            .as_deref()
            .map(|it| it.split_once('=').context("--claim must be NAME=VALUE"));
        let (person, (claim, value)) = (self.person.or(by_subject), claim.transpose()?.unzip());
        let grant = json!({"name": name, "person": person, "claim": claim, "value": value, "level": level, "scope": scope});
        let right = Right::new(
            service,
            validation::read(&grant, Typing::Strict).exact()?,
            Timestamp::now(),
        )?;
        let plan = || async {
            let mut plan = audited("create", &right);
            plan.put(&right, Guard::None);
            anyhow::Ok(plan)
        };
        target.open_service(service).await?.commit(plan).await?;
        eprintln!("Granted in {service}: {}.", right.grant);
        print(&right.id)
    }
}

fn audited(action: &str, right: &Right) -> Plan {
    let (entry, mut plan) =
        (entry(right.service, action, &format!("rights/{}", right.id)), Plan::new());
    entry.with_note(right.grant.to_string()).add_to(&mut plan);
    plan
}

async fn list(target: &Target) -> Result<()> {
    let deployment = target.open_existing().await?;
    print(format_args!("{:18}  {:8}  RIGHT", "ID", "SERVICE"))?;
    for service in Service::ALL {
        if deployment.lacks_table(service).await {
            continue;
        }
        for right in deployment.store.all::<Right>(Right::all(service)).await? {
            let name =
                right.grant.name.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
            print(format_args!("{:18}  {:8}  {}{name}", right.id, service.name(), right.grant))?;
        }
    }
    Ok(())
}

async fn revoke(target: &Target, service: Service, id: &str) -> Result<()> {
    let store = target.open_existing().await?.store;
    let plan = || async {
        let right = store.get::<Right>(&Right::key_of(service, id)).await?;
        let right = right
            .with_context(|| format!("{service} has no right {id}: see `civicline staff list`"))?;
        let mut plan = audited("delete", &right);
        plan.delete(right.key(), right.unchanged());
        anyhow::Ok(plan.yielding(right.record.grant))
    };
    eprintln!("Revoked in {service}: {}.", store.commit(plan).await?);
    Ok(())
}
