//! Checks a deployment against what the code assumes of it. No check writes anything.

mod gateway;
mod senders;
mod set_up;
mod storage;

use anyhow::{Context, Result, ensure};
use jiff::{SignedDuration, Timestamp};
use reqwest::Url;
use store::{ApiKey, Service};
use sweeper::LastSweep;

use crate::backup::Unfinished;
use crate::output::print;
use crate::stack::Description;
use crate::target::Deployment;

/// The sweeper runs every minute, so a gap this long means that it has stopped.
const MAX_SWEEP_AGE: SignedDuration = SignedDuration::from_mins(5);

/// Prints a line for each check. The error of a check says what is wrong and what to do.
#[derive(Default)]
struct Report {
    failures: usize,
    todos: usize,
}

impl Report {
    fn check(&mut self, name: &str, outcome: Result<()>) -> Result<()> {
        self.failures += usize::from(outcome.is_err());
        Self::line("FAIL", name, outcome)
    }

    /// Reports a problem as TODO rather than FAIL, because the deployment works despite it.
    fn advise(&mut self, name: &str, outcome: Result<()>) -> Result<()> {
        self.todos += usize::from(outcome.is_err());
        Self::line("TODO", name, outcome)
    }

    fn line(label: &str, name: &str, outcome: Result<()>) -> Result<()> {
        match outcome {
            Ok(()) => print(format_args!("ok    {name}")),
            Err(error) => print(format_args!("{label}  {name}: {error:#}")),
        }
    }
}

pub(crate) async fn examine(deployment: &Deployment, url: Option<&Url>) -> Result<()> {
    let mut report = Report::default();
    let description = match deployment.stack {
        Some(_) => describe(deployment, &mut report).await?,
        None => None,
    };
    let is_on = |service: &Service| description.as_ref().is_none_or(|it| it.is_on(*service));
    let services: Vec<_> = Service::ALL.into_iter().filter(is_on).collect();
    storage::check(deployment, description.as_ref(), &mut report).await?;
    if let Some((stack, description)) = deployment.stack.as_ref().zip(description.as_ref()) {
        senders::check(stack, description, &mut report).await?;
    }
    report.check("restore", no_unfinished_restore(deployment).await)?;
    if deployment.stack.is_some() {
        report.check("demo keys", no_demo_keys(deployment).await)?;
    }
    if !services.is_empty() {
        report.check("sweeper", sweeper_runs(deployment).await)?;
    }
    match url {
        Some(url) => gateway::check(url, &deployment.store, &services, &mut report).await?,
        None => eprintln!("Note: the routes and the gateway are checked only with --url."),
    }
    for service in services {
        set_up::check(&deployment.store, service, &mut report).await?;
    }
    print(format_args!("{} failed, {} to do", report.failures, report.todos))?;
    ensure!(report.failures == 0, "the deployment has faults");
    Ok(())
}

async fn describe(deployment: &Deployment, report: &mut Report) -> Result<Option<Description>> {
    let found =
        deployment.describe().await.context("your credentials need cloudformation:DescribeStacks");
    let description = match found.and_then(|it| it.context("CloudFormation has none of this name, only its tables are left. Back them up, and restore into a new stack")) {
        Ok(description) => description,
        Err(error) => return report.check("stack", Err(error)).map(|()| None),
    };
    let status = &*description.stack_status;
    let is_sound = ["CREATE_COMPLETE", "UPDATE_COMPLETE", "IMPORT_COMPLETE"].contains(&status);
    report.check(
        "stack",
        require(
            is_sound,
            format!(
                "it is {status}. Read its events in CloudFormation's console, and deploy again"
            ),
        ),
    )?;
    let is_real = |address: &str| !address.is_empty() && !address.ends_with("@example.org");
    let has_email = description.parameter("AlarmEmail").is_some_and(is_real);
    report.advise("address for alarms", require(has_email, "there is none, or only the example. Deploy with AlarmEmail, unless you have subscribed to AlarmTopic"))?;
    Ok(Some(description))
}

/// Fails with the message `fault` unless `is_ok`.
fn require(is_ok: bool, fault: impl std::fmt::Display) -> Result<()> {
    ensure!(is_ok, "{fault}");
    Ok(())
}

async fn no_unfinished_restore(deployment: &Deployment) -> Result<()> {
    match Unfinished::find(&deployment.store).await? {
        Some(mark) => require(
            false,
            format!("only a part of {} is stored. Run the same restore again", mark.origin),
        ),
        None => Ok(()),
    }
}

async fn no_demo_keys(deployment: &Deployment) -> Result<()> {
    let is_live_demo = |key: &ApiKey| key.is_demo() && key.revoked_at.is_none();
    let ids: Vec<_> = deployment
        .store
        .api_keys()
        .await?
        .into_iter()
        .filter(is_live_demo)
        .map(|key| key.id)
        .collect();
    require(
        ids.is_empty(),
        format!("the stack has some. Remove them with `civicline keys revoke`: {}", ids.join(", ")),
    )
}

async fn sweeper_runs(deployment: &Deployment) -> Result<()> {
    const ADVICE: &str =
        "Check that its schedule is enabled in EventBridge, and read the stack's log";
    let last = LastSweep::find(&deployment.store).await?;
    let last = last.with_context(|| format!("it has not run, so deadlines and retries do nothing. A new stack needs two minutes. {ADVICE}"))?;
    ensure!(
        Timestamp::now().duration_since(last.at) < MAX_SWEEP_AGE,
        "it last ran at {:.0}. {ADVICE}",
        last.at
    );
    require(last.has_succeeded, "its last run failed. Look for ERROR in the stack's log")
}
