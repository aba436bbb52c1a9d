use std::collections::BTreeSet;

use fluent_bundle::FluentResource;
use validation::{Rule, Zone};

use crate::Language;

/// Each message's id, with the variables that it uses.
fn messages(language: &Language) -> Vec<(&str, BTreeSet<&str>)> {
    let mut messages: Vec<(_, BTreeSet<_>)> = Vec::new();
    for line in language.source.lines().filter(|line| !line.starts_with('#')) {
        if line.starts_with(|c: char| c.is_ascii_lowercase()) {
            messages.push((line.split(' ').next().unwrap(), BTreeSet::new()));
        }
        let variables = line
            .split('$')
            .skip(1)
            .map(|rest| rest.split(|c: char| !c.is_alphanumeric()).next().unwrap());
        variables.for_each(|name| _ = messages.last_mut().unwrap().1.insert(name));
    }
    messages
}

#[test]
fn each_file_parses_and_has_the_messages_and_variables_of_english() {
    let english = messages(Language::english());
    for language in Language::all() {
        assert!(FluentResource::try_new(language.source.to_owned()).is_ok(), "{}", language.tag());
        // A language may use either kind of clock.
        let own = messages(language).into_iter().filter(|(id, _)| !id.starts_with("time"));
        assert_eq!(
            Vec::from_iter(own),
            Vec::from_iter(english.iter().filter(|(id, _)| !id.starts_with("time")).cloned())
        );
    }
}

#[test]
fn a_new_language_has_its_own_plurals_and_direction_and_borrows_what_it_lacks() {
    let source =
        "direction = rtl\nadvice-too-long = { $most ->\n [two] حرفان\n *[other] { $most } حرف\n}\n";
    let arabic = Language::new("ar", source);
    assert_eq!(arabic.advice(&Rule::TooLong(2)), "حرفان");
    assert!(arabic.advice(&Rule::TooLong(100)).contains("\u{2068}100\u{2069}"));
    assert_eq!((arabic.direction(), &*arabic.advice(&Rule::Required)), ("rtl", "Give an answer"));
    assert_eq!(Language::english().advice(&Rule::TooLong(1)), "Use at most 1 character");
}

#[test]
fn a_time_is_written_as_people_write_it() {
    let (zone, now) = (Zone::known("America/Los_Angeles"), "2026-12-20T00:00:00Z".parse().unwrap());
    for (tag, time, text) in [
        ("en", "2026-12-18T17:43:00Z", "Friday 18 December, 9:43 am"),
        ("en", "2025-01-01T20:05:00Z", "Wednesday 1 January 2025, 12:05 pm"),
        ("es-MX", "2026-12-19T05:43:00Z", "viernes 18 de diciembre, 21:43"),
        ("fr", "2026-12-01T17:03:00Z", "mardi 1er décembre, 9 h 03"),
    ] {
        assert_eq!(Language::find(tag).unwrap().time(time.parse().unwrap(), &zone, now), text);
    }
    assert_eq!(
        Language::english().time(now, &Zone::known("UTC"), now),
        "Sunday 20 December, 12:00 am UTC"
    );
}

#[test]
fn a_browsers_best_liked_language_is_chosen() {
    for (header, tag) in
        [("de, es-US;q=0.8, en;q=0.5", Some("es")), ("fr,en", Some("fr")), ("es;q=0, *", None)]
    {
        assert_eq!(Language::preferred(header).map(Language::tag), tag);
    }
}
