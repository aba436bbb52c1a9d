//! Random and derived identifiers.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use sha2::{Digest, Sha256};
use uuid::Uuid;

/// A random UUID in its usual form.
pub fn uuid() -> String {
    Uuid::new_v4().to_string()
}

/// 122 bits from the operating system's generator, as 32 hexadecimal digits.
pub fn random_token() -> String {
    Uuid::new_v4().simple().to_string()
}

/// A random number of exactly `count` digits, at most 15, that people can read out.
pub fn random_digits(count: u32) -> String {
    let least = 10_u64.pow(count - 1);
    (least + Uuid::new_v4().as_u64_pair().1 % (9 * least)).to_string()
}

/// The SHA-256 of several parts, cut to `length` URL-safe characters (six bits each, 43 in all).
pub fn digest(parts: &[impl AsRef<[u8]>], length: usize) -> String {
    let mut hash = Sha256::new();
    for part in parts {
        hash.update((part.as_ref().len() as u64).to_be_bytes());
        hash.update(part);
    }
    let mut text = BASE64_URL_SAFE_NO_PAD.encode(hash.finalize());
    text.truncate(length);
    text
}
