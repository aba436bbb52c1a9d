//! Checks that SES and SNS will send the stack's emails and texts.

use anyhow::{Context, Result, anyhow, ensure};
use serde_json::Value;

use super::{Report, require};
use crate::stack::{Description, Stack};

pub(super) async fn check(
    stack: &Stack,
    description: &Description,
    report: &mut Report,
) -> Result<()> {
    let parameter = |name| description.parameter(name).filter(|value| !value.is_empty());
    if let Some(address) = parameter("EmailSender") {
        let identity = identity(stack, address).await;
        let has_dkim = identity.as_ref().ok().map(|it| it["DkimAttributes"]["Status"] == "SUCCESS");
        report.check("email sender", identity.map(drop))?;
        if let Some(has_dkim) = has_dkim {
            let advice = "mail is not signed, so much of it will be taken for spam. Verify the sender's domain in SES, and publish its three DKIM records";
            report.advise("DKIM", require(has_dkim, advice))?;
        }
        report.check("email account", can_email_anybody(stack).await)?;
    }
    if parameter("TextSender").is_some() {
        report.check("text account", can_text_anybody(stack).await)?;
        report.advise("text spending", may_spend(stack).await)?;
    }
    Ok(())
}

async fn ses(stack: &Stack, path: &str) -> Result<Result<Value, String>> {
    let reply = stack.ask("ses", &format!("/v2/email/{path}")).await?;
    Ok(reply.map(|json| json.parse().unwrap_or_default()))
}

async fn sns(stack: &Stack, action: &str) -> Result<String> {
    let reply = stack.ask("sns", &format!("/?Action={action}&Version=2010-03-31")).await?;
    reply.map_err(|refusal| anyhow!("SNS says {refusal}. Your credentials need sns:{action}"))
}

/// The verified identity that covers an address: one of its domains, or else the address itself.
async fn identity(stack: &Stack, address: &str) -> Result<Value> {
    let domain = address.split_once('@').map(|(_, domain)| domain);
    let domains = std::iter::successors(domain, |domain| Some(domain.split_once('.')?.1));
    for name in domains.filter(|domain| domain.contains('.')).chain([address]) {
        let found = ses(stack, &format!("identities/{}", web::escape(name))).await?;
        if let Some(identity) = found.ok().filter(|it| it["VerifiedForSendingStatus"] == true) {
            return Ok(identity);
        }
    }
    Err(anyhow!(
        "SES has not verified {address} or its domain in {}, or your credentials lack ses:GetEmailIdentity",
        stack.region
    ))
}

async fn can_email_anybody(stack: &Stack) -> Result<()> {
    let account = ses(stack, "account").await?.map_err(|refusal| anyhow!("SES says {refusal}"));
    let account = account.context("your credentials need ses:GetAccount")?;
    ensure!(account["SendingEnabled"] == true, "SES has paused sending. Read why in its console");
    let advice =
        "it is in SES's sandbox, which sends only to verified addresses. Request production access";
    require(account["ProductionAccessEnabled"] == true, advice)
}

async fn can_text_anybody(stack: &Stack) -> Result<()> {
    let is_out = sns(stack, "GetSMSSandboxAccountStatus").await?.contains("<IsInSandbox>false<");
    require(
        is_out,
        "it is in the SMS sandbox, which texts only verified numbers. Ask AWS to move it out",
    )
}

async fn may_spend(stack: &Stack) -> Result<()> {
    let attributes = sns(stack, "GetSMSAttributes").await?;
    let after_name = attributes.split_once("MonthlySpendLimit").map(|(_, rest)| rest);
    let dollars = after_name
        .and_then(|rest| rest.split("<value>").nth(1)?.split('<').next()?.parse::<f64>().ok());
    let advice = "the monthly limit is $1 or not set, and SNS drops texts beyond it without saying so. Raise it";
    require(dollars.is_some_and(|dollars| dollars > 1.0), advice)
}
