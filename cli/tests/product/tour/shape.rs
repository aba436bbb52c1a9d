//! A table's content less its random ids and its times, so that two runs can be compared.

use crate::cloud::Snapshot;

pub(super) struct Shape {
    pub(super) records: Vec<String>,
    /// Index entries, and pieces of tickets' documents. There may be too many, but never too few.
    entries: Vec<String>,
}

impl Shape {
    /// How `present` differs from `start`.
    pub(super) fn of(start: &Snapshot, present: &Snapshot) -> Self {
        let (mut records, mut entries) = (Vec::new(), Vec::new());
        let gone = start
            .iter()
            .filter(|(key, _)| !present.contains_key(key))
            .map(|(key, item)| (key, item, "gone"));
        let changed = present.iter().filter(|(key, item)| start.get(key) != Some(item));
        for ((pk, sk), item, what) in gone.chain(
            changed.map(|(key, item)| (key, item, item["data"]["S"].as_str().unwrap_or_default())),
        ) {
            // The last part of a partition key can be the shard of a random id.
            let pk = pk.trim_end_matches(|c: char| c.is_ascii_digit());
            // So can the hash that stands for a notice's subject.
            let pk = pk.split_inclusive("notices#").next().unwrap();
            if pk.starts_with("audit#") {
                // A PUT or PATCH that is sent again is done again, and has an entry each time.
                let entry = format!("audit {}", super::data(item)["action"]);
                let is_repeat = entry.contains("update") && records.contains(&entry);
                records.extend((!is_repeat).then_some(entry));
                continue;
            }
            match item.get("toPk").or(sk.starts_with("document#").then_some(item)) {
                None => records.push(masked(&format!("{pk} {sk} {what}"))),
                Some(_) if what != "gone" => entries.push(masked(&format!("{pk} {sk}"))),
                Some(_) => {}
            }
        }
        // Likewise, a PUT that has created something updates it when it is sent again.
        if records.iter().any(|record| record == "audit \"create\"") {
            records.retain(|record| record != "audit \"update\"");
        }
        Self { records, entries }
    }

    /// The records that only one of the two has, and the entries of `whole` that this one lacks.
    pub(super) fn departures(&self, whole: &Self) -> Vec<String> {
        let count = |records: &[String], one| records.iter().filter(|&own| own == one).count();
        let records = self.records.iter().chain(&whole.records);
        records
            .filter(|&record| count(&self.records, record) != count(&whole.records, record))
            .chain(whole.entries.iter().filter(|entry| !self.entries.contains(entry)))
            .cloned()
            .collect()
    }
}

/// Blanks each word that could be a time, a random id or a digest. Counts are short, and stay.
fn masked(text: &str) -> String {
    let is_inside = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
    // A colon after a digit is inside a time.
    let text = ('0'..='9').fold(text.to_owned(), |text, digit| {
        text.replace(&format!("{digit}:"), &format!("{digit}."))
    });
    let letters: Vec<char> = text.chars().collect();
    let is_random = |word: &[char]| {
        let is_number =
            word.iter().any(char::is_ascii_digit) || word.iter().all(char::is_ascii_hexdigit);
        word.len() > 19 || word.len() > 7 && is_number
    };
    let words = letters.chunk_by(|a, b| is_inside(*a) == is_inside(*b));
    words
        .map(|word| {
            if is_inside(word[0]) && is_random(word) {
                "*".to_owned()
            } else {
                word.iter().collect()
            }
        })
        .collect()
}

#[test]
fn a_token_is_masked_though_it_happens_to_have_no_digit() {
    assert_eq!(masked(r#""edition":[2,"cddbbacc"]"#), r#""edition":[2,"*"]"#);
}
