//! A report that staff take down for a resident.

use hypermedia::{Planned, Saved};
use issues::{Answers, Attribute, Case, Pictures, Report, Reporter, ServiceCode, Submission};
use notices::Channel;
use schemars::JsonSchema;
use serde::Deserialize;
use validation::{Fault, Faults, Position, Rule, Text};

use super::Context;

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(super) struct NewIssue {
    #[schemars(title = "Service", extend("x-options" = "services"))]
    service_code: ServiceCode,
    /// It is public, unless the service is private.
    description: Text<4000>,
    /// One that is in the city's list gets its pin.
    address: Option<Text<500>>,
    position: Option<Position>,
    /// Answers to the service's questions, by their codes.
    #[serde(default)]
    attributes: Answers,
    /// Only staff see these.
    #[serde(default)]
    reporter: Reporter,
    /// Sends the reporter a receipt and each public update.
    notify: Option<Channel>,
    /// The language of those, such as es.
    locale: Option<Text<35>>,
}

pub(super) async fn create(context: Context, input: NewIssue) -> Planned<Saved<Case>> {
    let NewIssue {
        service_code,
        description,
        address,
        position,
        attributes,
        reporter,
        notify,
        locale,
    } = input;
    let (store, settings, mut faults) = (context.store(), &context.settings, Faults::default());
    match position {
        None if address.is_none() => faults.add("/address", "or position is required"),
        Some(at) if !settings.serves(at) => {
            faults.add("/position", "is outside the areas that this provider serves")
        }
        _ => {}
    }
    let is_reachable = |channel| {
        let address =
            reporter.contact(channel).and_then(|it| notices::Senders::current().address(it));
        address.is_some_and(|address| address.channel() == channel)
    };
    if notify.is_some_and(|channel| !is_reachable(channel)) {
        faults.add("/notify", "needs the reporter's email or mobile number, and a sender for it");
    }
    let mut report =
        Report { description: Some(description), address, position, reporter, ..Report::default() };
    report.find_pin(store, settings).await?;
    let (service, districts) = Submission::look_up(store, &service_code, report.position).await?;
    let fault = |attribute: &Attribute, rule: &Rule| {
        Fault::new(format!("/attributes/{}", attribute.code), rule)
    };
    match service.as_ref().filter(|service| !service.is_retired()) {
        Some(service) => {
            report.attributes =
                service.for_residents().check_answers(attributes, &mut faults, fault)
        }
        None => faults.add("/serviceCode", "must be a service that takes reports"),
    }
    faults.into_result()?;
    let mut submission =
        Submission::new(report, Pictures::default(), service, None).named_after_service();
    submission.news =
        notify.map(|channel| (channel, settings.locale(locale.as_deref()).to_string()));
    (submission.districts, submission.is_by_staff) = (districts, true);
    Ok(submission.plan(settings, context.now()).map(|case| Saved::new(case, true)))
}
