/// Reduces text to lower-case ASCII letters and digits, so that case, accents and punctuation
/// make no difference: `O’Brien` is `obrien` and `Muñoz` is `munoz`.
pub fn fold(text: &str) -> String {
    text.chars()
        .filter(|c| c.is_alphanumeric())
        .filter_map(deunicode::deunicode_char)
        .flat_map(str::chars)
        .filter(char::is_ascii_alphanumeric)
        .map(|c| c.to_ascii_lowercase())
        .collect()
}
