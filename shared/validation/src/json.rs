//! JSON text as programs and editors really write it.

use serde_json::Value;

use crate::Fault;

/// The deepest document that a standard describes, a GeoJSON collection in a batch, has 14 levels.
const MAX_DEPTH: usize = 24;

/// Parses JSON in UTF-8, or in UTF-16 where a byte-order mark says so.
pub fn parse(bytes: &[u8]) -> Result<Value, Fault> {
    let malformed = |why: &str| Fault::worded("", format!("malformed JSON: {why}"));
    let (text, _, has_bad_bytes) = encoding_rs::UTF_8.decode(bytes);
    if has_bad_bytes {
        return Err(malformed("the text is not UTF-8"));
    }
    let value = serde_json::from_str(&text).map_err(|error| malformed(&error.to_string()))?;
    if depth(&value) > MAX_DEPTH {
        return Err(malformed(&format!("it is nested more than {MAX_DEPTH} levels deep")));
    }
    Ok(value)
}

/// Null and blank text say no more than leaving the value out.
pub fn is_absent(value: &Value) -> bool {
    value.is_null() || value.as_str().is_some_and(|text| text.trim().is_empty())
}

fn depth(value: &Value) -> usize {
    match value {
        Value::Array(items) => 1 + items.iter().map(depth).max().unwrap_or(0),
        Value::Object(fields) => 1 + fields.values().map(depth).max().unwrap_or(0),
        _ => 0,
    }
}

/// Applies a JSON merge patch (RFC 7386). Where a field's name is a code, and so in upper case,
/// the patch may spell it in any.
pub fn merge(document: &mut Value, patch: &Value) {
    let patch = respell(patch, document);
    json_patch::merge(document, &patch);
}

fn respell(patch: &Value, document: &Value) -> Value {
    let Value::Object(fields) = patch else { return patch.clone() };
    let fields = fields.iter().map(|(name, value)| {
        let name = Some(name.trim().to_uppercase())
            .filter(|code| document.get(code).is_some())
            .unwrap_or_else(|| name.clone());
        let value = respell(value, &document[&name]);
        (name, value)
    });
    Value::Object(fields.collect())
}
