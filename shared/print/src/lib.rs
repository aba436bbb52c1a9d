//! Printed documents: a title, then headings and labelled text, wrapped and paged as PDF.

mod layout;
mod pdf;

pub use pdf::Error;

/// What a document says. Nothing about where on the page.
#[derive(Debug)]
pub struct Sheet {
    title: String,
    blocks: Vec<Block>,
}

#[derive(Debug)]
enum Block {
    Heading(String),
    Field { label: String, text: String },
}

impl Sheet {
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), blocks: Vec::new() }
    }

    pub fn heading(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Heading(text.into()));
    }

    /// Adds text of any length beside a label. Its line breaks are kept.
    pub fn field(&mut self, label: impl Into<String>, text: impl ToString) {
        self.blocks.push(Block::Field { label: label.into(), text: text.to_string() });
    }

    /// Adds a field if it has a value.
    pub fn optional(&mut self, label: &str, text: Option<impl ToString>) {
        text.into_iter().for_each(|text| self.field(label, text));
    }
}
