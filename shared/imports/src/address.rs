//! Joins an address that a file spreads over several columns.

use super::column::Column;
use super::digits::is_digits;
use super::header::{AFTER_STREET, BEFORE_STREET};

/// Returns the columns to join into an address, in order. Returns `None` if `main` already holds
/// the whole address, or if the columns don't add up to one.
pub(super) fn parts<'a>(main: Option<&'a Column>, free: &[&'a Column]) -> Option<Vec<&'a Column>> {
    let in_order = |place: &dyn Fn(&Column) -> Option<usize>| {
        let mut placed: Vec<_> = free.iter().filter_map(|it| Some((place(it)?, *it))).collect();
        placed.sort_by_key(|(at, _)| *at);
        Vec::from_iter(placed.into_iter().map(|(_, column)| column))
    };
    let lines = in_order(&|it| it.words.line_number().map(usize::from));
    let has_first_line = lines.first().is_some_and(|it| it.words.line_number() == Some(1));
    let street = free.iter().copied().find(|it| it.words.fits("street name?").is_some());
    let middle = match main {
        Some(whole) if has_first_line && whole.words.fits("address").is_some() => return None,
        _ if has_first_line => lines,
        Some(first) => [vec![first], lines].concat(),
        None => [vec![street?], in_order(&|it| it.words.fits(AFTER_STREET))].concat(),
    };
    // In Los Angeles's files, Suffix belongs to the street (such as AVE), not to the house number.
    let is_street_suffix =
        |it: &Column| it.words.fits("suffix").is_some() && it.is_mostly(|text| text.len() > 1);
    let has_number = middle[0].is_mostly(|text| text.contains(|c: char| c.is_ascii_digit()));
    let before = in_order(&|it| {
        it.words.fits(BEFORE_STREET).filter(|_| !has_number && !is_street_suffix(it))
    });
    // A street name isn't enough, because every home on the street would get the same address.
    let is_whole = main.is_some() || has_first_line || !before.is_empty();
    Some([before, middle].concat())
        .filter(|all| is_whole && all.len() > usize::from(main.is_some()))
}

/// Joins address parts: `Flat 2`, `12`, `A` and `Elm Road` become `Flat 2, 12A Elm Road`.
pub(super) fn join(parts: &[impl AsRef<str>]) -> String {
    let (mut address, mut is_after_number) = (String::new(), false);
    for part in parts.iter().map(AsRef::as_ref) {
        let is_suffix = is_after_number && part.len() == 1 && !is_digits(part);
        let is_number =
            is_digits(part.strip_suffix(|c: char| c.is_ascii_alphabetic()).unwrap_or(part));
        address += match is_after_number {
            _ if address.is_empty() || is_suffix => "",
            true if !is_number => " ",
            _ => ", ",
        };
        address += part;
        is_after_number = is_number || is_suffix;
    }
    address
}
