//! Takes in the bounces and complaints that SES publishes.

use std::collections::HashMap;

use jiff::Timestamp;
use notices::{Address, Block, Mailbox, News, Notice, Status};
use serde::Deserialize;
use store::{Error, Plan, Service, Store};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Feedback {
    mail: Mail,
    bounce: Option<Bounce>,
    complaint: Option<Complaint>,
}

#[derive(Deserialize)]
struct Mail {
    /// Each of our emails goes to one address. A bounce may name another, to which it was forwarded.
    destination: Vec<String>,
    #[serde(default)]
    tags: HashMap<String, Vec<String>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Bounce {
    bounce_type: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Complaint {
    complaint_feedback_type: Option<String>,
}

/// Blocks the address in each of `services`, and notes the outcome on the notice. A message that is no
/// feedback is ignored, since SES also publishes a line of text to test the topic.
pub async fn take_feedback(
    store: &Store,
    services: &[Service],
    message: &str,
    now: Timestamp,
) -> Result<(), Error> {
    let Ok(Feedback { mail, bounce, complaint }) = serde_json::from_str(message) else {
        return Ok(());
    };
    let (block, status, reason) = match (bounce, complaint) {
        (Some(it), _) if it.bounce_type == "Permanent" => {
            (Some(Block::Bounced), Status::Bounced, Block::Bounced.reason())
        }
        (Some(_), _) => (None, Status::Bounced, "the mailbox could not take it at the time"),
        (_, Some(it)) if it.complaint_feedback_type.as_deref() != Some("not-spam") => {
            (Some(Block::Complained), Status::Sent, Block::Complained.reason())
        }
        _ => return Ok(()),
    };
    let tag = |name| mail.tags.get(name)?.first();
    let address = mail.destination.first().and_then(|address| Address::email(address));
    for &service in services.iter().filter(|service| **service != Service::Registry) {
        let id =
            tag("notice").filter(|_| tag("service").is_some_and(|name| name == service.name()));
        let plan = || async {
            let mut plan = Plan::new();
            if let Some((address, block)) = address.as_ref().zip(block) {
                plan.include(
                    Mailbox::load(store, service, address).await?.changed(|it| it.add_block(block)),
                );
            }
            let notice =
                if let Some(id) = id { Notice::find(store, service, id).await? } else { None };
            if let Some(notice) = notice {
                let (subject, is_urgent) = (&notice.subject.path, notice.event.weight.is_urgent());
                if is_urgent && status == Status::Bounced {
                    tracing::error!(service = service.name(), subject, "an urgent notice bounced");
                }
                // So that the author follows it up.
                News::of(notice.subject.clone(), now).add_to(&mut plan);
                plan.include(notice.changed(|notice| notice.settle(status, Some(reason))));
            }
            Ok::<_, Error>(plan)
        };
        store.commit(plan).await?;
    }
    Ok(())
}
