//! Translates the statuses in cities' exports into GeoReport's and FixMyStreet's terms.

use issues::Stage;
use validation::fold;

/// Further phrases for each stage, beyond those that [`Stage`] parses. Each is written without its
/// spaces.
const PHRASES: [(Stage, &str); 6] = [
    (
        Stage::Open,
        "new assigned pending started draft unspecified forward opendup accepted acknowledged active awaiting confirmed dispatched logged \
        hold onhold ongoing opened overdue received reopened reported scheduled submitted unassigned unresolved inreview underreview needsreview notstarted",
    ),
    (Stage::InProgress, "inprocess workinprogress"),
    (Stage::Investigating, "underinvestigation"),
    (
        Stage::Closed,
        "completed completeddup resolved canceled referredout referred resol clos canc archived cancel close complete done finished invalid rejected void withdrawn",
    ),
    (Stage::NoFurtherAction, "unabletofix noactionrequired noactionneeded"),
    (Stage::NotCouncilsResponsibility, "notresponsible"),
];
/// Words that give the status when they start a longer phrase, as in "Pending review".
const OPENINGS: [&str; 10] = [
    "open",
    "pending",
    "awaiting",
    "assigned",
    "closed",
    "completed",
    "resolved",
    "canceled",
    "cancelled",
    "duplicate",
];

/// Reads a status such as `Pending`, `Closed (Duplicate)` or `fixed - council`. Its first part must
/// be known, and no other may contradict it.
pub(super) fn read(text: &str) -> Option<Stage> {
    if let Some(stage) = phrase(text) {
        return Some(stage);
    }
    let parts = text
        .split(['(', ')', '-', '\u{2013}', ':', '/', ','])
        .map(str::trim)
        .filter(|it| !it.is_empty());
    let mut parts = parts.map(|part| phrase(part).or_else(|| opening(part)));
    let stages: Vec<_> = [parts.next()??].into_iter().chain(parts.flatten()).collect();
    // "Duplicate" decides the status only if no other part does, because a duplicate can be open.
    let firm = || stages.iter().filter(|stage| **stage != Stage::Duplicate);
    let status = firm().next().unwrap_or(&Stage::Duplicate).status();
    let finer =
        stages.iter().filter(|stage| stage.status() == status).find_map(|stage| stage.finer());
    firm().all(|stage| stage.status() == status).then(|| finer.unwrap_or(status.into()))
}

fn phrase(text: &str) -> Option<Stage> {
    let letters = fold(text);
    let listed =
        PHRASES.iter().find(|(_, phrases)| phrases.split_whitespace().any(|it| it == letters));
    listed.map(|(stage, _)| *stage).or_else(|| text.parse().ok())
}

fn opening(text: &str) -> Option<Stage> {
    let mut words = text.split([' ', '_']);
    let stage = phrase(words.next().filter(|word| OPENINGS.contains(&&*fold(word)))?)?;
    words.filter_map(phrase).all(|other| other.status() == stage.status()).then_some(stage)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_phrase_is_read_only_if_its_parts_agree() {
        for (text, word) in [
            ("Closed (Duplicate)", Some("duplicate")),
            ("Duplicate (Open)", Some("open")),
            ("Closed (Transferred)", Some("closed")),
            ("fixed - council", Some("fixed")),
            ("Pending review", Some("open")),
            ("IN-PROGRESS", Some("in_progress")),
            ("Open - Dup", Some("open")),
            ("Closed - Reopened", None),
            ("Assigned to Contractor", Some("open")),
            ("Resolved then reopened", None),
            ("Not fixed", None),
            ("Repair - complete", None),
            ("unconfirmed", None),
            ("1", None),
        ] {
            assert_eq!(super::read(text).map(issues::Stage::word), word, "{text}");
        }
    }
}
