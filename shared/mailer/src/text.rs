//! Lays a draft out as a text.

use deunicode::deunicode_char;
use notices::Draft;

use crate::email::Stationery;

/// With the name and two links, this keeps a text within four parts of 153 characters.
const MAX_WORDS: usize = 300;

/// The letters and signs of GSM 03.38 beyond ASCII. One character from outside that alphabet more
/// than doubles the price of a text.
const GSM: &str = "£¥èéùìòÇØøÅåΔΦΓΛΩΠΨΣΘΞÆæßÉ¤¡ÄÖÑÜ§¿äöñüà€";

pub(crate) fn lay_out(draft: &Draft, paper: &Stationery) -> String {
    let mut words = draft.text.split_whitespace().collect::<Vec<_>>().join(" ");
    if words.chars().count() > MAX_WORDS {
        words = format!("{words:.MAX_WORDS$}...");
    }
    let link = draft.link.as_ref().map(|(_, url)| url);
    let mut lines = vec![format!("{:.60}: {words}", paper.organisation)];
    lines.extend(link.cloned());
    // An invitation's own link is the page on which to unsubscribe.
    if link != Some(&paper.unsubscribe) {
        lines.push(paper.language.with("notice-text-unsubscribe", "url", &paper.unsubscribe));
    }
    let text = lines.join("\n");
    in_gsm(&text).unwrap_or(text)
}

/// The text with plain punctuation and without the accents that GSM lacks. `None` if it has another
/// script, which would not survive.
fn in_gsm(text: &str) -> Option<String> {
    let respell = |c: char| match c {
        '`' => Some("'".to_owned()),
        '\n' | ' '..='~' => Some(c.to_string()),
        c if GSM.contains(c) => Some(c.to_string()),
        '«' | '»' => Some('"'.to_string()),
        // Control characters, Latin letters and general punctuation.
        ..='\u{24f}' | '\u{2000}'..='\u{206f}' => {
            Some(deunicode_char(c).unwrap_or_default().replace('`', "'"))
        }
        _ => None,
    };
    text.chars().map(respell).collect()
}

#[cfg(test)]
mod tests {
    use super::in_gsm;

    #[test]
    fn a_text_keeps_to_gsm_unless_its_script_would_be_lost() {
        let typed = "¿Está «reçu»\u{a0}? L’été – ñ…";
        assert_eq!(in_gsm(typed).unwrap(), "¿Esta \"recu\" ? L'été - ñ...");
        assert_eq!(in_gsm("Яма on Elm Row"), None);
    }
}
