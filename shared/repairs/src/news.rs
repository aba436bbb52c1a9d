//! Words the emails and texts: a tenant's, and the warnings to staff about a hazard case.

use notices::{Author, Brief, Draft, Part, Tone, Voice};
use store::{Error, Store};

use crate::hazard::OPENED;
use crate::tenant::{CHANGED, CLOSED, MISSED, RAISED};
use crate::{Hazard, Property, Reference, RepairFile, Residents, Settings, Stage};

impl Author for Residents {
    async fn voice(store: &Store) -> Result<Voice, Error> {
        let zone = store.settings::<Settings>().await?.time_zone.clone();
        Ok(Voice { name: "Repairs".to_owned(), zone })
    }

    async fn draft(brief: &Brief<'_>) -> Result<Option<Draft>, Error> {
        let Ok(reference) = brief.to.subject.record().parse() else { return Ok(None) };
        match brief.to.subject.collection() {
            "hazards" => warning(brief, &reference).await,
            _ => to_tenant(brief, &reference).await,
        }
    }
}

async fn address(brief: &Brief<'_>, home: &Reference) -> Result<Option<Part>, Error> {
    let home = Property::find(brief.store, home).await?;
    Ok(home.map(|home| Part::Fact(brief.language.text("tenant-address"), home.address.to_string())))
}

/// It gives the visits as they are now, so one that comes late is still true.
async fn to_tenant(brief: &Brief<'_>, reference: &Reference) -> Result<Option<Draft>, Error> {
    let file = RepairFile::load(brief.store, reference).await?;
    let Some(file) = file.filter(|file| file.repair.contact.is_some()) else { return Ok(None) };
    let (language, now) = (brief.language, brief.now);
    let has_visit = file.visits(now).next().is_some();
    let title = match &*brief.event.name {
        RAISED => "notice-repair-raised",
        CLOSED if file.progress.stage == Stage::Completed => "notice-repair-completed",
        CLOSED if file.progress.stage == Stage::Cancelled => "notice-repair-cancelled",
        _ if !file.progress.is_open() => return Ok(None),
        CHANGED if has_visit => "notice-repair-booked",
        CHANGED => "notice-repair-unbooked",
        MISSED => "notice-repair-missed",
        _ if file
            .visits(now)
            .any(|it| it.begin > now && it.begin.to_string() == brief.event.detail) =>
        {
            "notice-repair-reminder"
        }
        _ => return Ok(None),
    };
    let title = language.with(title, "id", reference);
    let visits = file
        .visits(now)
        .map(|slot| language.span((slot.begin, slot.end), &file.settings.time_zone, now));
    let mut facts: Vec<_> =
        visits.map(|time| language.with("tenant-we-visit", "time", time)).collect();
    if !has_visit && file.progress.is_open() {
        facts.push(language.text("tenant-no-visit"));
    }
    let text = format!("{title}. {}", facts.join(" "));
    let mut parts: Vec<_> = facts.into_iter().map(Part::Paragraph).collect();
    parts.extend(address(brief, &file.repair.property).await?);
    let phone = file.settings.phone.as_ref();
    parts.extend(
        phone.map(|phone| Part::Fact(language.text("tenant-our-phone"), phone.to_string())),
    );
    let link = file.link(now).map(|path| {
        (
            language.text(if has_visit { "notice-repair-link" } else { "tenant-your-repair" }),
            brief.url(&path, &[]),
        )
    });
    Ok(Some(Draft { title, parts, link, text, ..Draft::default() }))
}

async fn warning(brief: &Brief<'_>, reference: &Reference) -> Result<Option<Draft>, Error> {
    let hazard = brief.store.get::<Hazard>(&Hazard::key_of(reference)).await?;
    let Some((due, hazard)) = hazard.and_then(|it| Some((it.next_deadline()?, it))) else {
        return Ok(None);
    };
    let (language, now) = (brief.language, brief.now);
    let (title, tone) = match &*brief.event.name {
        _ if due < now => ("notice-hazard-overdue", Tone::Stop),
        OPENED => ("notice-hazard-opened", Tone::Plain),
        _ => ("notice-hazard-due", Tone::Plain),
    };
    let mut parts = Vec::from_iter(address(brief, &hazard.property).await?);
    for duty in hazard.duties().into_iter().filter(|duty| duty.is_outstanding()) {
        let due = duty.due.map(|due| language.time(due, &Hazard::zone(), now));
        parts.extend(due.map(|due| Part::Fact(duty.kind.title().to_owned(), due)));
    }
    let url = format!("{}/console#/manage/repairs/hazards/{reference}", brief.root);
    let link = Some((language.text("notice-hazard-link"), url));
    Ok(Some(Draft {
        title: language.with(title, "id", reference),
        tone,
        parts,
        link,
        ..Draft::default()
    }))
}
