//! Codes that are all digits.

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Pads a numeric code to `width` with leading zeros, or returns `None` if it needs no padding. A
/// zip code of over six digits is a ZIP+4, so it is padded to nine.
pub(super) fn padded(text: &str, width: usize) -> Option<String> {
    let width = if width == 5 && text.len() > 6 { 9 } else { width };
    let is_short = text.len() < width && !text.starts_with('0') && is_digits(text);
    is_short.then(|| format!("{text:0>width$}"))
}
