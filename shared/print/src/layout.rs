//! Places a sheet's text on pages. Measures are in points, from the top left.

use rustybuzz::ttf_parser::Face;
use textwrap::core::Fragment;
use textwrap::wrap_algorithms::wrap_first_fit;

use crate::{Block, Sheet};

/// A4. The margins leave it whole on US Letter too.
pub(crate) const PAGE: (f32, f32) = (595.0, 842.0);
const MARGIN: f32 = 54.0;
const WIDTH: f32 = PAGE.0 - 2.0 * MARGIN;
const BOTTOM: f32 = 745.0;
const LABELS: f32 = 150.0;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Style {
    pub(crate) size: f32,
    pub(crate) is_bold: bool,
}

const TITLE: Style = Style { size: 20.0, is_bold: true };
const HEADING: Style = Style { size: 13.0, is_bold: true };
const LABEL: Style = Style { size: 9.5, is_bold: true };
const TEXT: Style = Style { size: 9.5, is_bold: false };
const FOOTER: Style = Style { size: 8.0, is_bold: false };

/// One line of text, and the start of its baseline.
#[derive(Debug)]
pub(crate) struct Line {
    pub(crate) at: (f32, f32),
    pub(crate) style: Style,
    pub(crate) text: String,
}

struct Layout<'a> {
    /// Regular, then bold.
    faces: &'a [Face<'a>; 2],
    pages: Vec<Vec<Line>>,
    y: f32,
}

pub(crate) fn pages(sheet: &Sheet, faces: &[Face; 2]) -> Vec<Vec<Line>> {
    let mut layout = Layout { faces, pages: vec![Vec::new()], y: MARGIN };
    layout.row(&[(0.0, WIDTH, TITLE, &sheet.title)]);
    layout.y += 8.0;
    for block in &sheet.blocks {
        match block {
            Block::Heading(text) => {
                layout.y += 12.0;
                // Not alone at the foot of a page.
                layout.make_room(5.0 * HEADING.size);
                layout.row(&[(0.0, WIDTH, HEADING, text)]);
            }
            Block::Field { label, text } => {
                layout.row(&[
                    (0.0, LABELS - 10.0, LABEL, label),
                    (LABELS, WIDTH - LABELS, TEXT, text),
                ]);
            }
        }
    }
    let count = layout.pages.len();
    for (page, number) in layout.pages.iter_mut().zip(1..) {
        let text = format!("{} · page {number} of {count}", sheet.title);
        page.push(Line { at: (MARGIN, BOTTOM + 25.0), style: FOOTER, text });
    }
    layout.pages
}

impl Layout<'_> {
    fn make_room(&mut self, height: f32) {
        if self.y + height > BOTTOM {
            self.pages.push(Vec::new());
            self.y = MARGIN;
        }
    }

    /// Sets columns side by side, each given as its indent, width, style and text.
    fn row(&mut self, columns: &[(f32, f32, Style, &str)]) {
        let wrapped: Vec<_> =
            columns.iter().map(|(_, width, style, text)| self.wrap(text, *style, *width)).collect();
        let height = 1.4 * columns.iter().map(|(_, _, style, _)| style.size).fold(0.0, f32::max);
        for index in 0..wrapped.iter().map(Vec::len).max().unwrap_or(0) {
            self.make_room(height);
            self.y += height;
            for ((indent, _, style, _), lines) in columns.iter().zip(&wrapped) {
                let line = lines.get(index).filter(|text| !text.is_empty());
                let line = line.map(|text| Line {
                    at: (MARGIN + indent, self.y),
                    style: *style,
                    text: text.clone(),
                });
                self.pages
                    .last_mut()
                    .into_iter()
                    .zip(line)
                    .for_each(|(page, line)| page.push(line));
            }
        }
        self.y += 4.0;
    }

    fn wrap(&self, text: &str, style: Style, width: f32) -> Vec<String> {
        let face = &self.faces[usize::from(style.is_bold)];
        let advance = |c: char| {
            let units =
                face.glyph_hor_advance(face.glyph_index(c).unwrap_or_default()).unwrap_or(0);
            f64::from(units) * f64::from(style.size) / f64::from(face.units_per_em())
        };
        let mut lines = Vec::new();
        for paragraph in text.lines() {
            let words = paragraph
                .split(|c: char| c.is_whitespace() || c.is_control())
                .filter(|w| !w.is_empty());
            let pieces: Vec<_> =
                words.flat_map(|word| pieces(word, advance, width.into())).collect();
            let wrapped = wrap_first_fit(&pieces, &[width.into()]);
            lines.extend(
                wrapped
                    .iter()
                    .map(|line| line.iter().map(|p| &*p.text).collect::<Vec<_>>().join(" ")),
            );
        }
        lines
    }
}

/// A word, or as much of one as fits a line.
#[derive(Debug)]
struct Piece {
    text: String,
    width: f64,
    space: f64,
}

fn pieces(word: &str, advance: impl Fn(char) -> f64, widest: f64) -> Vec<Piece> {
    let mut pieces: Vec<Piece> = Vec::new();
    for c in word.chars() {
        match pieces.last_mut().filter(|piece| piece.width + advance(c) <= widest) {
            Some(piece) => {
                piece.text.push(c);
                piece.width += advance(c);
            }
            None => pieces.push(Piece { text: c.into(), width: advance(c), space: advance(' ') }),
        }
    }
    pieces
}

impl Fragment for Piece {
    fn width(&self) -> f64 {
        self.width
    }

    fn whitespace_width(&self) -> f64 {
        self.space
    }

    fn penalty_width(&self) -> f64 {
        0.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_text_is_wrapped_and_paged_with_nothing_lost() {
        let text = format!("{}\n\n{}", "Żółć façade naïve ".repeat(600), "W".repeat(500));
        let mut sheet = Sheet::new("Title");
        sheet.field("Label", &text);
        let faces = [dejavu::sans::regular(), dejavu::sans::bold()]
            .map(|data| Face::parse(data, 0).unwrap());
        assert!(text.chars().all(|c| c == '\n' || faces[0].glyph_index(c).is_some()));
        let pages = pages(&sheet, &faces);
        let lines: Vec<_> = pages.iter().flatten().filter(|line| line.at.0 > MARGIN).collect();
        assert!(pages.len() > 2 && lines.iter().all(|line| line.at.1 <= BOTTOM));
        assert!(
            lines
                .iter()
                .all(|line| line.text.matches('W').count() as f32 * 0.98 * TEXT.size
                    <= WIDTH - LABELS)
        );
        let printed: String = lines.iter().flat_map(|line| line.text.split(' ')).collect();
        assert_eq!(printed, text.replace([' ', '\n'], ""));
    }
}
