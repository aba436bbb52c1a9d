//! Recognises a header by its words.
//!
//! Each field has patterns, best first, such as `created date?`. Each term stands for a group of
//! synonyms in `GROUPS`, and a term with `?` is optional. A header fits a pattern if it has a word
//! for each required term and no word that changes the meaning, as "ward" does in `Ward ID`.

use std::collections::HashSet;
use std::sync::LazyLock;

use validation::fold;

/// Groups of synonyms. A pattern refers to a group by its first word.
const GROUPS: &[&str] = &[
    "request requests req sr case ticket incident enquiry inquiry report call order",
    "problem prob complaint issue fault defect concern",
    "id number num no nbr nr ref reference key identifier unique",
    "identifier id key ref reference",
    "number num no nbr nr",
    "record row",
    "code cd",
    "date dt dttm datetime timestamp ts time ms",
    "created create creation opened open requested reported received submitted logged raised entered add added init initiated initial intake lodged filed",
    "closed close closure closing completed completion complete resolved resolution fixed finished",
    "updated update modified modification edited changed change",
    "due target expected deadline sla estimated",
    "state stage",
    "description desc descriptor detail details text narrative",
    "title summary",
    "notes note",
    "type category kind classification topic",
    "agency department dept division organization organisation",
    "responsible assigned owning acronym abbreviation",
    "address addr",
    "location loc site place block approximate approx string formatted geo geocoded geometry geom point",
    "zip zipcode postcode postal post",
    "latitude lat",
    "longitude long lon lng",
    "coordinate coordinates coord decimal degrees wgs column",
    "photo image picture media attachment",
    "url link",
    "house building",
    "flat apartment saon",
    "private confidential nonpublic hidden sensitive",
    "property prop dwelling home asset unit premises",
    "maintainable maintained repairable",
    "sor nhf",
    "item job task schedule rates rate document",
    "supplier contractor vendor",
    "duration smv",
    "minutes minute mins min",
    "account rent tenancy payment paris",
];
/// Words that are ignored in a header.
const FILLERS: &str = "a and at crm csr current final for full in is of on standard the to 311 84";
/// Known words without synonyms. Patterns use some of them directly, and the rest show that a
/// column is about something else.
const OTHER_WORDS: &str = "service status name label reason street line x y uprn public non short medium working work days last by feature locality town suffix paon privacy forename surname appeal lane permit road \
    age accuracy action activity area billing borough center centre centroid city correspondence council count county day district duplicate external flag \
    hours hour inspection month neighborhood neighbourhood object original parent plane previous priority source sub vehicle ward week year zone";
/// A header with one of these words holds personal or internal data, so no pattern matches it and
/// the operator must choose it with `--column`.
const PERSONAL: &str = "applicant author caller citizen client complainant constituent contact customer device email employee inspector internal \
    mailing officer owner person phone reporter requester requestor resident staff submitter tenant user";
/// Patterns for the address parts that come before the street, in order. `AFTER_STREET` has those
/// that follow it.
pub(super) const BEFORE_STREET: &str = "flat number?|property name|house name?|block name|paon|house? street? address? number|house? number? address? suffix";
pub(super) const AFTER_STREET: &str = "locality|zip? town";
/// Longer text is ignored. No header that we recognise is this long, and splitting a long cell
/// above the header into words would waste time.
const MAX_LENGTH: usize = 80;

static VOCABULARY: LazyLock<HashSet<&str>> = LazyLock::new(|| {
    GROUPS
        .iter()
        .chain(&[FILLERS, OTHER_WORDS, PERSONAL])
        .flat_map(|words| words.split_whitespace())
        .collect()
});

/// How well a header names a field. The best sorts first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// The header is the field's name or one of its aliases, at this index in `Field::headers`.
    Listed(usize),
    /// The header fits the field's pattern at this index.
    Worded(usize),
    /// The header fits the pattern at this index, apart from one unknown word.
    Loose(usize),
}

/// The words of a header, in lower case and without fillers.
#[derive(Debug, PartialEq)]
pub(super) struct Words(Vec<String>);

impl Words {
    pub(super) fn of(header: &str) -> Self {
        let header = if header.len() > MAX_LENGTH { "" } else { header };
        // New York keeps the old name in the new: "Problem (formerly Complaint Type)".
        let header = header.split("(formerly").next().unwrap_or_default();
        let mut words: Vec<_> =
            tokenize(header).iter().flat_map(|piece| split_compound(&fold(piece))).collect();
        words.retain(|word| !is_among(FILLERS, word));
        // In "service request" or "work order", drop the first word so that the header isn't taken
        // to be about a service.
        if let Some(at) = words
            .windows(2)
            .position(|pair| ["service", "work"].contains(&&*pair[0]) && means("request", &pair[1]))
        {
            words.remove(at);
        }
        Self(words)
    }

    pub(super) fn is_personal(&self) -> bool {
        self.0.iter().any(|word| PERSONAL.split_whitespace().any(|start| word.starts_with(start)))
    }

    /// Ranks the header against `patterns`, which are separated by `|`.
    pub(super) fn rank(&self, patterns: &str) -> Option<Rank> {
        let ranks = patterns.split_terminator('|').enumerate().filter_map(|(at, pattern)| {
            let terms = || pattern.split(' ');
            let has = |term: &str| self.0.iter().any(|word| means(term, word));
            let is_expected = |word: &&String| {
                terms()
                    .chain(["request", "problem"])
                    .any(|term| means(term.trim_end_matches('?'), word))
            };
            match Vec::from_iter(self.0.iter().filter(|word| !is_expected(word))).as_slice() {
                _ if !terms().all(|term| term.ends_with('?') || has(term)) => None,
                [] => Some(Rank::Worded(at)),
                [other] if !VOCABULARY.contains(other.as_str()) => Some(Rank::Loose(at)),
                _ => None,
            }
        });
        ranks.min().filter(|_| !self.is_personal())
    }

    /// Returns the index of the first pattern that the header fits with no unknown word.
    pub(super) fn fits(&self, patterns: &str) -> Option<usize> {
        if let Some(Rank::Worded(at)) = self.rank(patterns) { Some(at) } else { None }
    }

    /// Returns the number in a header such as `Address Line 2`.
    pub(super) fn line_number(&self) -> Option<u8> {
        let (number, rest) = self.0.split_last()?;
        Self(rest.to_vec()).fits("property? address line?|line").and(number.parse().ok())
    }
}

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

fn means(term: &str, word: &str) -> bool {
    term == word
        || GROUPS.iter().any(|group| group.split(' ').next() == Some(term) && is_among(group, word))
}

/// Splits a header at punctuation, around numbers and before capitals, as in `SRStatus2`.
fn tokenize(header: &str) -> Vec<String> {
    let letters: Vec<char> = header.replace('#', " number ").chars().collect();
    let mut spaced = String::new();
    for (at, letter) in letters.iter().enumerate() {
        let (before, after) = (letters[at.saturating_sub(1)], letters.get(at + 1));
        let starts_word = letter.is_uppercase()
            && (before.is_lowercase() || after.is_some_and(|it| it.is_lowercase()));
        if starts_word || letter.is_numeric() != before.is_numeric() {
            spaced.push(' ');
        }
        spaced.push(if letter.is_alphanumeric() { *letter } else { ' ' });
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// Splits a token such as `serviceorderstatus` into the fewest known words, or returns it whole if
/// that can't be done.
fn split_compound(piece: &str) -> Vec<String> {
    // `best[n]` is the split of the first `n` bytes that has the fewest words.
    let mut best: Vec<Option<Vec<&str>>> = vec![Some(Vec::new())];
    for end in 1..=piece.len() {
        let spellings = (0..end).filter_map(|start| {
            let word = *VOCABULARY.get(&piece[start..end])?;
            Some([best[start].as_deref()?, &[word]].concat())
        });
        best.push(spellings.min_by_key(Vec::len));
    }
    best.pop().flatten().unwrap_or(vec![piece]).into_iter().map(str::to_owned).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_is_parted_into_its_words_however_it_is_written() {
        for (header, words) in [
            ("SRStatus", "sr status"),
            ("CREATED_ON", "created"),
            ("SERVICEORDERSTATUS", "order status"),
            ("datetimeinit", "datetime init"),
            ("Case #", "case number"),
            ("Problem (formerly Complaint Type)", "problem"),
            ("AddressLine2", "address line 2"),
            ("Größe", "grosse"),
        ] {
            assert_eq!(Words::of(header).0.join(" "), words);
        }
    }
}
