//! Reads a JSON value into a serde type and reports every fault, not only the first.
//!
//! Serde stops at the first error, so the reader goes in passes: it notes the fault, hides the
//! value that caused it, and starts again. A good document takes one pass.
//!
//! Serde also names only the first missing field of a struct. To find the others, the next pass
//! offers each absent field as "nothing", which an `Option`, a plain list, a map or a flag takes
//! and anything else refuses. So beside a required field, make an optional one one of those.
//! Avoid `flatten` and `untagged`: serde buffers their input, and faults lose their place.

mod node;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::collections::{BTreeSet, HashSet};

use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::{Faults, Rule};
use node::{Node, Stop};

/// Enough to show a caller what was ignored, without echoing a whole document back.
const MAX_UNKNOWN: usize = 10;
const MAX_UNKNOWN_LENGTH: usize = 100;

/// How far JSON's own types are trusted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Typing {
    /// A number is not text and text is not a number, as an API's standard has it.
    Strict,
    /// For files and forms: `"7"` and `7` stand for each other, and a value for a list of one.
    Loose,
}

/// What a document held.
#[derive(Debug)]
pub struct Reading<T> {
    /// The value less its faulty optional parts, unless a required part is faulty too.
    pub value: Option<T>,
    pub faults: Faults,
    /// Pointers to the fields that the type does not have.
    pub unknown: Vec<String>,
}

impl<T> Reading<T> {
    /// The value if it had no fault. Unknown fields are ignored.
    pub fn whole(self) -> Result<T, Faults> {
        self.value.filter(|_| self.faults.is_empty()).ok_or(self.faults)
    }

    /// The value if it had no fault and no unknown field, where a typing slip must not pass.
    pub fn exact(mut self) -> Result<T, Faults> {
        for pointer in std::mem::take(&mut self.unknown) {
            self.faults.add(pointer, "is not a known field");
        }
        self.whole()
    }
}

/// What earlier passes have learnt.
struct Pass {
    typing: Typing,
    hidden: HashSet<String>,
    /// Structs that lack a field, and so are offered all their absent ones.
    incomplete: HashSet<String>,
    unknown: RefCell<BTreeSet<String>>,
}

impl Pass {
    fn note_unknown(&self, pointer: &str) {
        let mut unknown = self.unknown.borrow_mut();
        if unknown.len() < MAX_UNKNOWN {
            unknown.insert(pointer.chars().take(MAX_UNKNOWN_LENGTH).collect());
        }
    }
}

/// Text is trimmed, null and blank fields are absent, and an enum's name may have any case.
pub fn read<T: DeserializeOwned>(document: &Value, typing: Typing) -> Reading<T> {
    let (hidden, incomplete, unknown) = Default::default();
    let mut pass = Pass { typing, hidden, incomplete, unknown };
    let mut faults = Faults::default();
    let value = loop {
        let error = match T::deserialize(Node::root(document, &pass)) {
            Ok(value) => break Some(value),
            Err(error) => error,
        };
        let at = error.pointer.unwrap_or_default();
        let culprit = match error.stop {
            Stop::Missing(field) if pass.incomplete.insert(at.clone()) => {
                let at = format!("{at}/{field}");
                faults.require(&at, None::<()>);
                pass.hidden.insert(at);
                continue;
            }
            Stop::Missing(_) | Stop::Repeated => at,
            Stop::Absent => {
                faults.add(&at, Rule::Required);
                at
            }
            Stop::Broke(rule) => {
                if !faults.concerns(&at) {
                    faults.add(&at, rule);
                }
                at
            }
        };
        if culprit.is_empty() || faults.is_full() || !pass.hidden.insert(culprit) {
            break None;
        }
    };
    Reading { value, faults, unknown: pass.unknown.into_inner().into_iter().collect() }
}
