//! Words the emails and texts: an excavator's, and a member's tickets and daily audit.

use notices::{Author, Brief, Draft, Part, Status, Subject, Thread, Tone, Voice};
use store::{Error, Plan, Store};

use crate::excavator::{CLEAR, NOTED, OVERDUE};
use crate::push::{AUDIT, PUSHED};
use crate::{Cause, Excavators, FullEntry, MemberCopy, Push, PushStatus, Settings, Ticket};

/// Enough to show why, and few enough to read on a phone.
const MAX_REASONS: usize = 10;
/// The desk has the rest of a longer audit.
const MAX_AUDITED: usize = 500;

impl Author for Excavators {
    async fn voice(store: &Store) -> Result<Voice, Error> {
        Ok(Voice {
            name: "811".to_owned(),
            zone: store.settings::<Settings>().await?.time_zone.clone(),
        })
    }

    async fn draft(brief: &Brief<'_>) -> Result<Option<Draft>, Error> {
        // Not from the cache, so that a code that staff have just made unsafe clears nobody to dig.
        let settings = brief.store.current_settings::<Settings>().await?;
        match &*brief.event.name {
            PUSHED => pushed(brief, &settings).await,
            AUDIT => audit(brief).await,
            _ => verdict(brief, &settings).await,
        }
    }

    /// A push that went by email ends as its email does.
    async fn follow_up(store: &Store, subject: &Subject, _: jiff::Timestamp) -> Result<(), Error> {
        if subject.collection() != "pushes" {
            return Ok(());
        }
        let notice = Thread::load(store, subject).await?.notices.pop().map(|notice| notice.record);
        let outcome = match notice {
            Some(notice) if notice.status == Status::Sent => (PushStatus::Delivered, None),
            Some(notice) if notice.status == Status::Waiting => {
                (PushStatus::Waiting, notice.reason)
            }
            Some(notice) => (PushStatus::Failed, notice.reason),
            None => (
                PushStatus::Failed,
                Some("the deployment has no sender that can email it".to_owned()),
            ),
        };
        let plan = || async {
            let push = store.get::<Push>(&Push::key_of(subject.record())).await?;
            let is_behind = |push: &Push| {
                push.due_at.is_none() && (push.status, &push.reason) != (outcome.0, &outcome.1)
            };
            let Some(mut push) = push.filter(|push| is_behind(push)) else {
                return Ok(Plan::nothing(None));
            };
            push.record.settle(outcome.0, outcome.1.clone());
            Ok::<_, Error>(push.clone().changed(|_| ()).yielding(Some(push.record)))
        };
        store.commit(plan).await?.iter().for_each(Push::log);
        Ok(())
    }
}

async fn verdict(brief: &Brief<'_>, settings: &Settings) -> Result<Option<Draft>, Error> {
    let Ok(number) = brief.to.subject.record().parse() else { return Ok(None) };
    let Some(ticket) = Ticket::load(brief.store, &number).await? else { return Ok(None) };
    let (language, zone, now) = (brief.language, &settings.time_zone, brief.now);
    let obstacles = ticket.obstacles(settings, now);
    let (title, advice, tone) = match (&*brief.event.name, obstacles.is_empty()) {
        (CLEAR, true) => ("notice-dig-clear", "notice-dig-clear-advice", Tone::Go),
        (OVERDUE, false) if ticket.is_awaited() => {
            ("notice-dig-overdue", "notice-dig-overdue-advice", Tone::Stop)
        }
        (NOTED, true) => ("notice-dig-noted", "notice-dig-noted-advice", Tone::Plain),
        (CLEAR | NOTED | OVERDUE, _) => return Ok(None),
        // A stop is sent even if the ticket is clear again, since the marks may have moved meanwhile.
        _ => ("notice-dig-stop", "notice-dig-stop-advice", Tone::Stop),
    };
    let (title, advice) = (language.with(title, "number", &ticket.number), language.text(advice));
    let reasons: Vec<_> = obstacles
        .iter()
        .take(MAX_REASONS)
        .map(|it| ticket.explain(it, language, zone, now))
        .collect();
    // Mail can be delayed on its way, so the time lets a reader tell which of two is the later.
    let checked = language.with("notice-dig-checked", "time", language.time(now, zone, now));
    let text = format!("{title}. {} {checked}", reasons.first().unwrap_or(&advice));
    let mut parts: Vec<_> = [advice].into_iter().chain(reasons).map(Part::Paragraph).collect();
    parts.extend(
        ticket
            .particulars
            .address
            .clone()
            .map(|address| Part::Fact(language.text("ticket-address"), address)),
    );
    let entries = FullEntry::current(brief.store, &ticket).await?.into_iter();
    for entry in entries.filter(|entry| ticket.noted_in().contains(&*entry.id)) {
        let member = entry.parties.first().and_then(|party| ticket.member(&party.member));
        if let Some((member, note)) = member.zip(entry.extras.excavator_note) {
            parts.push(Part::Fact(
                member.full_name().unwrap_or(&member.code).to_owned(),
                note.to_string(),
            ));
        }
    }
    parts.push(Part::Paragraph(checked));
    let url = |phone: &str| brief.url(&["tickets", &ticket.number, "status"], &[("phone", phone)]);
    let link =
        ticket.particulars.phones.first().map(|phone| (language.text("dig-check"), url(phone)));
    Ok(Some(Draft { title, tone, parts, link, text }))
}

async fn pushed(brief: &Brief<'_>, settings: &Settings) -> Result<Option<Draft>, Error> {
    let (store, language, zone, now) =
        (brief.store, brief.language, &settings.time_zone, brief.now);
    let Some(push) = store.get::<Push>(&Push::key_of(brief.to.subject.record())).await? else {
        return Ok(None);
    };
    let copy =
        MemberCopy::load(store, &push.ticket, |code| push.member.is(code), str::to_owned).await?;
    let Some(copy) = copy else { return Ok(None) };
    let ticket = &copy.ticket;
    let (title, tone) = match ticket.is_emergency(settings) {
        _ if ticket.is_cancelled => ("notice-push-cancelled", Tone::Plain),
        _ if ticket.particulars.is_test => ("notice-push-test", Tone::Plain),
        true => ("notice-push-emergency", Tone::Stop),
        false if ticket.announcements > 1 => ("notice-push-revised", Tone::Plain),
        false => ("notice-push-new", Tone::Plain),
    };
    let title = format!(
        "{} ({} #{})",
        language.with(title, "number", &ticket.number),
        push.member,
        push.sequence
    );
    let member = ticket.member(&push.member);
    let facilities =
        member.iter().flat_map(|it| &it.facilities).filter_map(|it| it.name.as_deref());
    let due = member
        .filter(|it| !ticket.is_cancelled && it.owes(settings))
        .and_then(|it| ticket.due_from(it));
    let own = [
        (
            "ticket-facilities",
            Some(facilities.collect::<Vec<_>>().join(", ")).filter(|it| !it.is_empty()),
        ),
        ("ticket-answer-by", due.map(|due| language.time(due, zone, now))),
        (
            "ticket-reopened",
            copy.why_reopened().map(|why| why.unwrap_or(&language.text("ticket-yes")).to_owned()),
        ),
    ];
    let holds = ticket
        .obstacles(settings, now)
        .into_iter()
        .filter(|it| [Cause::Held, Cause::Replaced].contains(&it.cause));
    let mut parts: Vec<_> =
        holds.map(|it| Part::Paragraph(ticket.explain(&it, language, zone, now))).collect();
    parts.extend(
        own.into_iter().filter_map(|(id, value)| Some(Part::Fact(language.text(id), value?))),
    );
    let changes = (language.text("ticket-changes"), copy.changes(language, zone, now));
    let sections = copy.sections(language, zone, now).into_iter().map(|it| (it.title, it.facts));
    for (title, facts) in
        [changes].into_iter().chain(sections).filter(|(_, facts)| !facts.is_empty())
    {
        parts.push(Part::Heading(title));
        parts.extend(facts.into_iter().map(|(label, value)| Part::Fact(label, value)));
    }
    let url = brief.url(&["members", &push.member, "tickets", &ticket.number], &[]);
    Ok(Some(Draft {
        title,
        tone,
        parts,
        link: Some((language.text("notice-push-link"), url)),
        ..Draft::default()
    }))
}

async fn audit(brief: &Brief<'_>) -> Result<Option<Draft>, Error> {
    let (member, day, language) = (brief.to.subject.record(), &brief.event.detail, brief.language);
    let Some((code, date)) = member.parse().ok().zip(day.parse().ok()) else { return Ok(None) };
    let page = brief
        .store
        .page::<Push>(Push::to_member(&code, Some(date)), MAX_AUDITED, |_, _| true)
        .await?;
    let more = page.next.is_some().then(|| Part::Paragraph(language.text("notice-audit-more")));
    let lines = page.records().map(|push| {
        let outcome = if push.status == PushStatus::Delivered {
            "notice-audit-sent"
        } else {
            "notice-audit-missed"
        };
        Part::Fact(format!("#{} {}", push.sequence, push.ticket), language.text(outcome))
    });
    Ok(Some(Draft {
        title: language
            .format("notice-audit", [("member", member.into()), ("day", day.as_str().into())]),
        parts: [Part::Paragraph(language.text("notice-audit-advice"))]
            .into_iter()
            .chain(lines)
            .chain(more)
            .collect(),
        link: Some((
            language.text("notice-audit-link"),
            brief.url(&["members", member, "audit"], &[("day", day)]),
        )),
        ..Draft::default()
    }))
}
