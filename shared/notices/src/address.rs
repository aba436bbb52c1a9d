//! Where a notice can go, and which senders the deployment has.

use std::env;
use std::sync::OnceLock;

use derive_more::Display;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use store::digest;
use validation::{Email, Phone};

static CURRENT: OnceLock<Senders> = OnceLock::new();

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
#[schemars(inline)]
pub enum Channel {
    Email,
    Text,
}

/// An email address that is safe in a header, or a phone number in E.164's form.
#[derive(Debug, Clone, PartialEq, Display, Serialize, Deserialize)]
pub struct Address(String);

impl Address {
    /// SES takes only ASCII, and a quoted name could hide a second address.
    pub fn email(text: &str) -> Option<Self> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "@.'+-_&=/#~".contains(c);
        let email = Email::try_from(text.trim().to_ascii_lowercase()).ok()?;
        email.chars().all(is_plain).then(|| Self(email.to_string()))
    }

    /// `None` for a number with an extension, which takes no texts, or of another country, which
    /// would let a stranger run up a bill. Without a country, the digits are kept as they are.
    fn phone(text: &str, country: Option<&str>) -> Option<Self> {
        let phone = Phone::try_from(text.trim().to_owned()).ok()?.replace("(0)", "");
        if phone.contains(char::is_alphabetic) {
            return None;
        }
        let digits: String = phone.matches(|c: char| c.is_ascii_digit()).collect();
        let Some(country) = country else { return Some(Self(digits)) };
        let international =
            if phone.contains('+') { Some(&*digits) } else { digits.strip_prefix("00") };
        let national = match (international, country) {
            (Some(whole), _) => whole.strip_prefix(country)?,
            (None, "1") => digits.strip_prefix('1').unwrap_or(&digits),
            (None, _) => digits.strip_prefix('0').unwrap_or(&digits),
        };
        let lengths = if country == "1" { 10..=10 } else { 7..=15 - country.len() };
        let is_whole = lengths.contains(&national.len()) && !national.starts_with('0');
        is_whole.then(|| Self(format!("+{country}{national}")))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn channel(&self) -> Channel {
        if self.0.contains('@') { Channel::Email } else { Channel::Text }
    }

    /// Stands for the address in keys.
    pub(crate) fn id(&self, length: usize) -> String {
        digest(&[&self.0], length)
    }

    /// The address without the dots and `+tag` by which one person's can be spelt in many ways.
    pub fn person(&self) -> String {
        let Some((name, domain)) = self.0.split_once('@') else { return self.0.clone() };
        format!("{}@{domain}", name.split('+').next().unwrap_or(name).replace('.', ""))
    }
}

/// Whom notices come from. A channel without a sender is off.
#[derive(Debug, Clone, Default)]
pub struct Senders {
    pub email: Option<Address>,
    pub text: Option<TextSender>,
}

#[derive(Debug, Clone)]
pub struct TextSender {
    /// A phone number with its `+`, or a sender id.
    pub name: String,
    /// The calling code of the one country that is sent texts, such as 44.
    pub country: Option<String>,
}

impl Senders {
    /// Those that were installed, or else those in the variables that the template sets.
    pub fn current() -> &'static Self {
        let var = |name| env::var(name).ok().filter(|value| !value.is_empty());
        CURRENT.get_or_init(|| Self {
            email: var("EMAIL_SENDER").and_then(|address| Address::email(&address)),
            text: var("TEXT_SENDER")
                .zip(var("TEXT_COUNTRY_CODE"))
                .map(|(name, country)| TextSender { name, country: Some(country) }),
        })
    }

    /// Makes them this process's. It must be called before the first page is made.
    pub fn install(self) {
        CURRENT.get_or_init(|| self);
    }

    pub fn has(&self, channel: Channel) -> bool {
        match channel {
            Channel::Email => self.email.is_some(),
            Channel::Text => self.text.is_some(),
        }
    }

    /// The address in a contact as somebody typed it, if one of the senders can reach it.
    pub fn address(&self, contact: &str) -> Option<Address> {
        match contact.contains('@') {
            true => self.email.as_ref().and(Address::email(contact)),
            false => Address::phone(contact, self.text.as_ref()?.country.as_deref()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_texted_only_in_the_senders_country() {
        for (country, typed, sent_to) in [
            ("44", "07700 900123", Some("+447700900123")),
            ("44", "+44 (0)7700-900123", Some("+447700900123")),
            ("44", "0044 7700 900123", Some("+447700900123")),
            ("44", "+1 770 555 0142", None),
            ("44", "020 7946 0018 ext. 4", None),
            ("1", "1 (770) 555.0142", Some("+17705550142")),
            ("1", "555-0142", None),
            ("1", "011 44 7700 900123", None),
        ] {
            let address = Address::phone(typed, Some(country));
            assert_eq!(address.as_ref().map(Address::as_str), sent_to, "{typed}");
        }
    }

    #[test]
    fn an_email_address_is_one_plain_address() {
        assert_eq!(Address::email(" O'Neil+x@Example.org").unwrap().person(), "o'neil@example.org");
        for typed in
            ["\"a@b.org, c\"@example.org", "a@example.org\r\nBcc: b@example.org", "é@example.org"]
        {
            assert_eq!(Address::email(typed), None, "{typed}");
        }
    }
}
