//! Notes, which repairs and work orders both have.

use repairs::{NewNote, Note};
use schemars::JsonSchema;
use serde::Serialize;
use validation::{Stamp, Text};

use super::Context;

#[derive(Serialize, JsonSchema)]
pub(super) struct NoteView {
    #[schemars(extend("x-role" = "text"))]
    text: Text<1000>,
    /// The id of the key or person.
    #[schemars(extend("x-role" = "folded"))]
    by: String,
    at: Stamp,
}

pub(super) fn views(notes: Vec<Note>) -> Vec<NoteView> {
    notes.into_iter().map(|Note { text, by, at }| NoteView { text, by, at: Stamp(at) }).collect()
}

pub(super) fn from_caller(context: &Context, new: NewNote) -> Note {
    Note { text: new.text, by: context.actor().id.clone(), at: context.now() }
}
