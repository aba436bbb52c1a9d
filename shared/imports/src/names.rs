//! Matches fields by their listed headers only. A registry's upload must not be matched by
//! guesswork.

use serde_json::Value;
use validation::fold;

use super::fields::Field;

/// Each field with its headers, folded, best first.
pub(super) struct Names(Vec<(&'static Field, Vec<String>)>);

impl Names {
    pub(super) fn new(fields: impl IntoIterator<Item = &'static Field>) -> Self {
        Self(fields.into_iter().map(|field| (field, field.headers().map(fold).collect())).collect())
    }

    /// Returns each field that `headers` names, with the index of its header.
    pub(super) fn find(&self, headers: &[impl AsRef<str>]) -> Vec<(&'static Field, usize)> {
        let headers: Vec<_> = headers.iter().map(|header| fold(header.as_ref())).collect();
        let place = |name| headers.iter().position(|header| header == name);
        self.0
            .iter()
            .filter_map(|(field, names)| Some((*field, names.iter().find_map(place)?)))
            .collect()
    }

    /// Renames a JSON record's keys to their field names. Unknown keys stay, and validation ignores
    /// them.
    pub(super) fn rename(&self, record: &mut Value) {
        let Some(fields) = record.as_object_mut() else { return };
        let headers: Vec<_> = fields.keys().cloned().collect();
        let taken: Vec<_> = self
            .find(&headers)
            .into_iter()
            .filter_map(|(field, index)| Some((field.name, fields.shift_remove(&headers[index])?)))
            .collect();
        fields.extend(taken.into_iter().map(|(name, value)| (name.to_owned(), value)));
    }
}
