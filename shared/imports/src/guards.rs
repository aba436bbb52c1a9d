//! Signs that a registry's files are cut off, or are not this jurisdiction's.

use std::path::{Path, PathBuf};

use registry::{Jurisdiction, Review};

/// Without `--replace`, a loss of up to this many is allowed. The files may hold just a few
/// corrections, and those can be a large share of a small registry.
const TOLERATED_LOSSES: usize = 10;

/// What the operator asks of an import of offenders.
#[derive(Clone, Copy)]
pub(crate) struct Intent {
    pub(crate) replaces: bool,
    pub(crate) is_forced: bool,
    pub(crate) is_dry_run: bool,
}

/// Returns the reasons why the import should not go ahead without `--force`.
pub(super) fn objections(
    review: &Review,
    files: &[PathBuf],
    jurisdiction: &Jurisdiction,
    intent: Intent,
) -> Vec<String> {
    let (removed, new_identities) = (review.missing.len(), review.new_identities);
    let people = format!(
        "people would be removed ({removed}) or get another name or date of birth ({new_identities})"
    );
    let losses = [
        (if intent.replaces { removed + new_identities } else { 0 }, review.people, &*people),
        (
            review.lost_locations,
            review.locations,
            "locations would be lost, or lose their city, county, zip code or coordinates",
        ),
        (review.lost_aliases, review.aliases, "aliases would be lost"),
    ];
    let losses = losses.into_iter().filter(|(count, held, _)| {
        count * 10 > *held && (intent.replaces || *count > TOLERATED_LOSSES)
    });
    let losses = losses
        .map(|(count, held, what)| format!("{count} of {held} {what}, which is over a tenth"));
    let foreign_files = files.iter().filter_map(|file| {
        let owner = owner(file, jurisdiction, intent)?;
        Some(format!("{} is named as a file of {owner}, not of {jurisdiction}", file.display()))
    });
    foreign_files.chain(losses).collect()
}

/// Returns the jurisdiction in a file name such as `ga-offenders.csv` or `2026_GA_offenders.json`,
/// unless the name also mentions `own`. `--replace` puts every record at risk, so it also checks
/// the first word of any other name, as in `ga.json`.
fn owner(file: &Path, own: &Jurisdiction, intent: Intent) -> Option<Jurisdiction> {
    const ALSO_WORDS: [&str; 8] = ["as", "de", "hi", "id", "in", "me", "ok", "or"];
    let stem = file.file_stem()?.to_str()?.to_lowercase();
    let words = || stem.split(['-', '_', ' ', '.']);
    let prefix = stem.split_once("offenders").and_then(|(start, _)| start.strip_suffix(['-', '_']));
    let candidates: Vec<_> = match prefix {
        Some(prefix) => [prefix].into_iter().chain(prefix.split(['-', '_', ' '])).collect(),
        None => words().take(1).filter(|it| intent.replaces && !ALSO_WORDS.contains(it)).collect(),
    };
    let is_own = |word: &str| word.parse().is_ok_and(|named: Jurisdiction| named == *own);
    let is_ours = words().chain(prefix).any(is_own);
    candidates.into_iter().find_map(|word| word.parse().ok()).filter(|_| !is_ours)
}
