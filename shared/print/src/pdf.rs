use krilla::Document;
use krilla::geom::Point;
use krilla::metadata::Metadata;
use krilla::page::PageSettings;
use krilla::text::{Font, TextDirection};
use rustybuzz::ttf_parser::Face;

use crate::Sheet;
use crate::layout::{self, Line, PAGE};

#[derive(Debug, thiserror::Error)]
#[error("could not write a PDF: {0}")]
pub struct Error(String);

impl Sheet {
    /// Embeds the glyphs that it uses from DejaVu Sans, which covers Latin, Greek and Cyrillic.
    pub fn pdf(&self) -> Result<Vec<u8>, Error> {
        let ((regular, regular_face), (bold, bold_face)) =
            (font(dejavu::sans::regular())?, font(dejavu::sans::bold())?);
        let mut document = Document::new();
        document.set_metadata(Metadata::new().title(self.title.clone()));
        for lines in layout::pages(self, &[regular_face, bold_face]) {
            let mut page =
                document.start_page_with(PageSettings::from_wh(PAGE.0, PAGE.1).unwrap_or_default());
            let mut surface = page.surface();
            for Line { at: (x, y), style, text } in lines {
                let font = if style.is_bold { bold.clone() } else { regular.clone() };
                surface.draw_text(
                    Point::from_xy(x, y),
                    font,
                    style.size,
                    &text,
                    false,
                    TextDirection::Auto,
                );
            }
        }
        document.finish().map_err(|error| Error(format!("{error:?}")))
    }
}

fn font(data: &'static [u8]) -> Result<(Font, Face<'static>), Error> {
    Font::new(data.into(), 0)
        .zip(Face::parse(data, 0).ok())
        .ok_or_else(|| Error("a font is damaged".to_owned()))
}
