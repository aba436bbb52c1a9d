//! Opens a file, and detects its format and encoding.

use std::io::{BufRead, Read};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Result, anyhow, ensure};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};
use indicatif::ProgressBar;

use super::grid::{self, View};
use super::kind::Kind;
use super::output::Output;
use super::row::Line;
use super::text;

/// How much of a file is read to detect its format. This is enough for an email's headers.
const SNIFF_BYTES: u64 = 8192;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Json,
    Xml,
    Text,
    Workbook,
}

pub(super) struct Source {
    pub(super) path: Arc<Path>,
    pub(super) format: Format,
    pub(super) encoding: &'static Encoding,
    pub(super) is_encoding_declared: bool,
    pub(super) progress: ProgressBar,
    pub(super) output: Output,
}

impl Source {
    pub(super) fn open(
        path: &Path,
        kind: Kind,
        encoding: Option<&'static Encoding>,
        output: &Output,
    ) -> Result<Self> {
        ensure!(
            path != "-" && path.metadata()?.is_file(),
            "it must be a file, because it is read more than once"
        );
        let mut start = Vec::new();
        std::fs::File::open(path)?.take(SNIFF_BYTES).read_to_end(&mut start)?;
        let mut source = Self {
            path: path.into(),
            format: Format::Workbook,
            encoding: UTF_8,
            is_encoding_declared: false,
            progress: ProgressBar::hidden(),
            output: output.clone(),
        };
        if start.starts_with(b"PK\x03\x04") {
            let is_workbook = View::of_workbook(path).is_ok();
            return if is_workbook {
                Ok(source)
            } else {
                Err(not_read("a zip archive but no xlsx workbook", kind))
            };
        }
        if let Some(format) = foreign_format(&start) {
            return Err(not_read(format, kind));
        }
        source.encoding = encoding.map_or_else(|| text::encoding(path), Ok)?;
        if let Some(declared) =
            text::declared(&start).filter(|_| encoding.is_none() && source.encoding == WINDOWS_1252)
        {
            (source.encoding, source.is_encoding_declared) = (declared, true);
        }
        let first = source.text()?.bytes().flatten().find(|byte| !byte.is_ascii_whitespace());
        let is_named = |endings: &[&str]| {
            path.extension()
                .is_some_and(|own| endings.iter().any(|ending| own.eq_ignore_ascii_case(ending)))
        };
        ensure!(first.is_some() || is_named(&["jsonl", "ndjson"]), "it is empty");
        source.format = match first {
            Some(b'<') if !is_named(&["csv", "tsv"]) || start.starts_with(b"<?xml") => Format::Xml,
            Some(b'{' | b'[') if !is_named(&["csv", "tsv"]) => Format::Json,
            _ if is_named(&["json", "jsonl", "ndjson"]) => Format::Json,
            _ => Format::Text,
        };
        match (source.format, kind) {
            (Format::Xml, Kind::Services | Kind::Requests) => Ok(source),
            (Format::Xml, _) => Err(not_read("XML", kind)),
            _ => Ok(source),
        }
    }

    pub(super) fn text(&self) -> Result<impl BufRead + use<>> {
        text::open(&self.path, self.encoding, &self.progress)
    }

    pub(super) fn line(&self, number: u64) -> Line {
        Line { file: self.path.clone(), number, columns: Arc::default() }
    }

    pub(super) fn views(&self) -> Result<Vec<View>> {
        if self.format == Format::Workbook {
            View::of_workbook(&self.path)
        } else {
            Ok(View::of_text())
        }
    }

    pub(super) fn grid(&self, view: &View, each: grid::Each) -> Result<()> {
        match view {
            View::Delimited(delimiter) => grid::delimited(self.text()?, *delimiter, each),
            View::Sheet(name) => grid::sheet(&self.path, name, each),
        }
    }
}

/// Recognises an unsupported format by its first bytes, and returns its name for the error message.
fn foreign_format(start: &[u8]) -> Option<&'static str> {
    const MAIL_HEADERS: [&str; 8] = [
        "from",
        "to",
        "subject",
        "received",
        "return-path",
        "delivered-to",
        "mime-version",
        "message-id",
    ];
    let text = String::from_utf8_lossy(start).to_lowercase();
    let text = text.trim_start_matches(['\u{feff}', ' ', '\r', '\n']);
    let is_mail_header =
        |line: &&str| line.split_once(": ").is_some_and(|(name, _)| MAIL_HEADERS.contains(&name));
    Some(match start {
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "an old or password-protected workbook, or an Outlook email"
        }
        [0x1f, 0x8b, ..] => "compressed with gzip",
        _ if text.starts_with("%pdf-") => "a PDF",
        _ if start.starts_with(b"PAR1") => "Parquet",
        _ if text.starts_with("<!doctype html") || text.starts_with("<html") => "a web page",
        _ if text.lines().take_while(|line| !line.is_empty()).filter(is_mail_header).count()
            > 1 =>
        {
            "an email"
        }
        _ => return None,
    })
}

fn not_read(what: &str, kind: Kind) -> anyhow::Error {
    let formats = match kind {
        Kind::Tickets => "Open Ticket JSON",
        Kind::Services | Kind::Requests => "JSON, GeoReport XML, CSV or xlsx",
        _ => "JSON, CSV or xlsx",
    };
    anyhow!("it is {what}, which is not read: give it as {formats}")
}
