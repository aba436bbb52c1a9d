//! The written summary of an investigation, with what regulation 9 asks for, in words for the tenant.

use messages::Language;
use print::Sheet;
use repairs::{Duty, DutyKind, Finding, Hazard, Property, Settings, Step};
use web::{Call, Problem};

/// `number` counts the case's investigations from 1.
pub(crate) async fn sheet(
    call: &Call,
    settings: &Settings,
    hazard: &Hazard,
    number: usize,
) -> Result<Sheet, Problem> {
    let it = number.checked_sub(1).and_then(|index| hazard.investigations.get(index));
    let it = it.ok_or(Problem::NotFound("investigation"))?;
    let no_phone = || {
        Problem::Conflict(
            "a summary must say how to reach the landlord: give the setting phone".to_owned(),
        )
    };
    let phone = settings.phone.as_ref().ok_or_else(no_phone)?;
    // With a year that is not this one, every date has its year.
    let time = |time| Language::english().time(time, &Hazard::zone(), jiff::Timestamp::UNIX_EPOCH);
    let home = Property::find(call.store(), &hazard.property).await?;

    let mut sheet = Sheet::new("What we found in your home");
    sheet.optional("From", pages::Organisation::current().name.as_ref());
    sheet.optional("Your home", home.map(|home| format!("{}\n{}", home.address, home.postcode)));
    sheet.field("Our reference", format_args!("{}/{number}", hazard.reference));
    sheet.optional("About", settings.hazard_kind(&hazard.kind).map(|kind| &kind.name));
    let how = if it.in_person { "in person" } else { "without a visit" };
    sheet.field(
        "Investigated",
        format_args!("{}, {how}, by {}", time(it.completed_at), it.investigator),
    );

    sheet.heading("What we found");
    let finding = match it.finding {
        Finding::EmergencyHazard => "There is an emergency hazard in your home.",
        Finding::SignificantHazard => "There is a significant hazard in your home.",
        _ => "We did not find a significant hazard or an emergency hazard.",
    };
    sheet.field("Finding", finding);
    sheet.field("Details", &it.details);

    sheet.heading("What happens next");
    let (duties, mut has_action) = (hazard.duties(), it.needs_further);
    // Its own work, and any that an earlier investigation named and is still to do.
    for (own, named) in (1..=number).zip(&hazard.investigations) {
        let works = [
            (
                &named.safety_work,
                ("To make it safe", "This is due by"),
                [DutyKind::EmergencyWork, DutyKind::SafetyWork],
                Step::SafetyWorkEnded,
            ),
            (
                &named.preventative_work,
                ("To keep it safe", "This must begin by"),
                [DutyKind::BeginPrevention, DutyKind::FinishPrevention],
                Step::PreventionEnded,
            ),
        ];
        for (work, (label, due_label), kinds, ending) in works {
            let its = || {
                duties
                    .iter()
                    .filter(|duty| duty.investigation == Some(own) && kinds.contains(&duty.kind))
            };
            let Some(work) =
                work.as_ref().filter(|_| own == number || its().any(Duty::is_outstanding))
            else {
                continue;
            };
            has_action = true;
            sheet.field(label, work);
            match named.milestone(ending).and_then(|milestone| milestone.note.as_ref()) {
                Some(reason) => sheet.field("This will not be done", reason),
                None => sheet.optional(due_label, its().find_map(|duty| duty.due).map(time)),
            }
        }
    }
    sheet.optional(
        "Further investigation",
        it.needs_further.then_some("We need to investigate further."),
    );
    sheet.optional(
        "Our timescale",
        hazard.investigations[..number]
            .iter()
            .rev()
            .find_map(|it| it.timescale.as_ref())
            .filter(|_| has_action),
    );
    if !has_action {
        let reason = it
            .no_work_because
            .as_deref()
            .unwrap_or("No such hazard was found, as the details above explain.");
        sheet.field(
            "No further action",
            format_args!("Awaab's Law requires no further action. {reason}"),
        );
    }
    if hazard.can_ask_inspection() {
        sheet.field("A visit", "You can ask us to inspect your home in person.");
    }

    sheet.heading("How to reach us");
    sheet.field("Repairs", phone);
    sheet.optional("In an emergency", settings.emergency_phone.as_ref());
    Ok(sheet)
}
