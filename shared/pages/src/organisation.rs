//! The organisation that runs the deployment, as every page shows it.

use std::env;
use std::str::FromStr;
use std::sync::OnceLock;

use validation::{Rule, Text, WebUrl};

static CURRENT: OnceLock<Organisation> = OnceLock::new();

#[derive(Debug, Default)]
pub struct Organisation {
    pub name: Option<Text<200>>,
    pub logo_url: Option<WebUrl>,
    pub colour: Option<Colour>,
    pub privacy_url: Option<WebUrl>,
    pub accessibility_url: Option<WebUrl>,
}

impl Organisation {
    /// The one that was installed, or else the one in the variables that the template sets.
    pub fn current() -> &'static Self {
        fn var<T: FromStr>(name: &str) -> Option<T> {
            env::var(name).ok().filter(|value| !value.is_empty())?.parse().ok()
        }
        CURRENT.get_or_init(|| Self {
            name: var("ORGANISATION_NAME"),
            logo_url: var("LOGO_URL"),
            colour: var("BRAND_COLOUR"),
            privacy_url: var("PRIVACY_URL"),
            accessibility_url: var("ACCESSIBILITY_URL"),
        })
    }

    /// Makes it this process's. It must be called before the first page is made.
    pub fn install(self) {
        CURRENT.get_or_init(|| self);
    }
}

/// A colour such as `#14304f`.
#[derive(Debug, Clone, Copy)]
pub struct Colour([u8; 3]);

impl FromStr for Colour {
    type Err = Rule;

    fn from_str(text: &str) -> Result<Self, Rule> {
        let digits = text.strip_prefix('#').unwrap_or(text);
        let is_hex = digits.len() == 6 && digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        let number = u32::from_str_radix(digits, 16).ok().filter(|_| is_hex);
        let [_, red, green, blue] =
            number.ok_or(Rule::Form("a colour such as #14304f"))?.to_be_bytes();
        Ok(Self([red, green, blue]))
    }
}

/// The style sheet's own.
impl Default for Colour {
    fn default() -> Self {
        Self([0x14, 0x30, 0x4f])
    }
}

impl Colour {
    /// CSS that makes it the banner's.
    pub(crate) fn style(self) -> String {
        let (background, text) = self.with_text();
        format!(".banner {{ background: {background}; color: {text}; }}")
    }

    /// The colour as CSS, and whichever of black and white is easier to read on it.
    pub fn with_text(self) -> (String, &'static str) {
        // WCAG's relative luminance. At 0.179 black and white have the same contrast, of 4.58.
        let [red, green, blue] = self.0.map(|part| match f64::from(part) / 255.0 {
            dark @ ..=0.04045 => dark / 12.92,
            light => ((light + 0.055) / 1.055).powf(2.4),
        });
        let text =
            if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.179 { "#000" } else { "#fff" };
        let [red, green, blue] = self.0;
        (format!("#{red:02x}{green:02x}{blue:02x}"), text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_on_a_colour_is_black_or_white_by_its_lightness() {
        for (colour, text) in
            [("#14304F", "#fff"), ("ffdd00", "#000"), ("#757575", "#fff"), ("#777777", "#000")]
        {
            assert!(
                colour.parse::<Colour>().unwrap().style().contains(&format!("color: {text};")),
                "{colour}"
            );
        }
        assert!(
            ["red", "#fff", "#+1234f", "#123456;x"]
                .iter()
                .all(|text| text.parse::<Colour>().is_err())
        );
    }
}
