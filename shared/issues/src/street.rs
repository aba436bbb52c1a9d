//! Reads an address as a house number and a street, in a form that ignores how it is abbreviated.

use crate::terms::plain;

/// Words that many streets have, each followed by its other spellings. Saint and Street are one word
/// here, because both are written St.
const COMMON_WORDS: [&str; 27] = [
    "street st str saint",
    "road rd",
    "avenue ave av avenida",
    "drive dr",
    "lane ln",
    "way wy",
    "boulevard blvd bd",
    "court ct",
    "place pl",
    "circle cir",
    "terrace ter terr",
    "parkway pkwy",
    "highway hwy",
    "square sq",
    "crescent cres",
    "trail trl",
    "calle",
    "rue",
    "the",
    "north n",
    "south s",
    "east e",
    "west w",
    "northeast ne",
    "northwest nw",
    "southeast se",
    "southwest sw",
];

/// One word of an address.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Word {
    typed: String,
    /// The same for St and Street, and for 42nd and 42.
    pub(crate) normal: String,
    is_common: bool,
}

impl Word {
    fn new(typed: &str) -> Self {
        let common =
            COMMON_WORDS.iter().find(|spellings| spellings.split(' ').any(|it| it == typed));
        let digits = ["st", "nd", "rd", "th"].iter().find_map(|ending| typed.strip_suffix(ending));
        let ordinal = digits.filter(|digits| digits.parse::<u32>().is_ok());
        let normal = common.and_then(|it| it.split(' ').next()).or(ordinal).unwrap_or(typed);
        Self {
            typed: typed.to_owned(),
            normal: format!("{normal:.40}"),
            is_common: common.is_some(),
        }
    }

    fn is_number(&self) -> bool {
        self.typed == self.normal && self.typed.starts_with(|c: char| c.is_ascii_digit())
    }

    /// Whether it is another word, or the start of it.
    pub(crate) fn begins(&self, other: &Self) -> bool {
        self.normal == other.normal || other.normal.starts_with(&self.typed)
    }
}

pub(crate) fn words(text: &str) -> Vec<Word> {
    let text = plain(text).replace(['\'', '’', '.'], "");
    // A hyphen or slash between digits is part of a house number, as in 37-12.
    let letters: Vec<_> = format!(" {text} ").chars().collect();
    let spaced = letters.array_windows().map(|[before, own, after]| match own {
        '-' | '/' if before.is_ascii_digit() && after.is_ascii_digit() => *own,
        _ if own.is_alphanumeric() => *own,
        _ => ' ',
    });
    String::from_iter(spaced).split_whitespace().map(Word::new).collect()
}

/// Splits an address at its commas into the words of its street line, and those that follow. A flat's
/// number, before or after the street, is left out.
pub(crate) fn split(text: &str) -> (Vec<Word>, Vec<Word>) {
    let mut parts: Vec<_> = text.replace('#', " unit ").split(',').map(words).collect();
    let is_flat =
        |word: &Word| ["flat", "apartment", "apt", "unit", "suite"].contains(&&*word.typed);
    if matches!(&*parts, [first, _, ..] if first.first().is_some_and(is_flat)) {
        parts.remove(0);
    }
    for part in &mut parts {
        let flat = part.iter().take(part.len().saturating_sub(1)).rposition(is_flat);
        let is_numbered = |at: &usize| {
            part[at + 1].typed.len() == 1 || part[at + 1].typed.contains(char::is_numeric)
        };
        if let Some(at) = flat.filter(is_numbered) {
            part.drain(at..at + 2);
        }
    }
    let is_number_alone = matches!(&*parts, [first, _, ..] if first.iter().all(Word::is_number));
    let rest = parts.split_off(if is_number_alone { 2 } else { 1 });
    (parts.concat(), rest.concat())
}

/// The street line of an address.
#[derive(Debug)]
pub(crate) struct Line {
    /// Empty if it has none.
    pub(crate) number: String,
    pub(crate) street: Vec<Word>,
}

impl Line {
    /// The house number comes first, or else last, as it does in much of Europe.
    pub(crate) fn of(mut words: Vec<Word>) -> Self {
        let number = match &*words {
            [first, _, ..] if first.is_number() => words.remove(0).normal,
            [_, .., last] if last.is_number() => words.remove(words.len() - 1).normal,
            _ => String::new(),
        };
        Self { number, street: words }
    }

    /// The same for every spelling of the street.
    pub(crate) fn street_key(&self) -> String {
        format!("{:.150}", Vec::from_iter(self.street.iter().map(|word| &*word.normal)).join(" "))
    }

    /// The words by which the street is looked up.
    pub(crate) fn telling_words(&self) -> impl Iterator<Item = &Word> {
        let has_own = self.street.iter().any(|word| !word.is_common);
        self.street.iter().filter(move |word| !word.is_common || !has_own)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn spellings_of_one_address_are_one_line() {
        for (spellings, number, street) in [
            (["100 W. 42nd St", "100 WEST 42 STREET"], "100", "west 42 street"),
            (["5th Ave", "5TH AVENUE"], "", "5 avenue"),
            (["Hauptstraße 12a", "12A Hauptstrasse"], "12a", "hauptstrasse"),
            (["Flat 2, 37-12 O’Neill Rd", "37-12, ONeill Road, Elm"], "37-12", "oneill road"),
        ] {
            for line in spellings.map(|text| Line::of(split(text).0)) {
                assert_eq!((&*line.number, &*line.street_key()), (number, street));
            }
        }
    }
}
