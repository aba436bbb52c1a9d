//! Reads a text file as UTF-8 with LF line endings, however it was saved.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use anyhow::{Result, bail};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use indicatif::ProgressBar;

/// How many bytes are checked for valid UTF-8 at a time.
const BLOCK_SIZE: u64 = 1 << 16;
/// How many bytes an error shows on each side of one that isn't UTF-8.
const CONTEXT: usize = 25;

/// Detects a file's encoding: UTF-16 by its first bytes, else UTF-8 if all of it is valid, else
/// Windows-1252. Fails if the file mixes UTF-8 with something else.
pub(super) fn encoding(path: &Path) -> Result<&'static Encoding> {
    let mut file = BufReader::new(File::open(path)?);
    let marked = match file.fill_buf()? {
        [0xff, 0xfe, ..] | [1..=255, 0, 1..=255, 0, ..] => return Ok(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, 1..=255, ..] => return Ok(UTF_16BE),
        start => Encoding::for_bom(start).is_some(),
    };
    let (mut has_utf8, mut first_other) = (marked, None);
    let mut piece = Vec::new();
    while (&mut file).take(BLOCK_SIZE).read_to_end(&mut piece)? > 0 {
        // The block may end in the middle of a character, so read the rest of it.
        for _ in 0..3 {
            let next = file.fill_buf()?.first().copied().filter(|byte| byte & 0xc0 == 0x80);
            piece.extend(next);
            file.consume(next.is_some().into());
        }
        for chunk in piece.utf8_chunks() {
            has_utf8 |= !chunk.valid().is_ascii();
            if !chunk.invalid().is_empty() && first_other.is_none() {
                let at = chunk.valid().len();
                let around = &piece[at.saturating_sub(CONTEXT)..piece.len().min(at + CONTEXT)];
                first_other = Some(String::from_utf8_lossy(around).replace(['\r', '\n'], " "));
            }
        }
        piece.clear();
    }
    match first_other {
        Some(text) if has_utf8 => {
            bail!("it is UTF-8 except at {text:.60}: mend that, or say what it is with --encoding")
        }
        Some(_) => Ok(WINDOWS_1252),
        None => Ok(UTF_8),
    }
}

/// Returns the encoding in an XML declaration, if it is a single-byte encoding.
pub(super) fn declared(start: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(start.strip_prefix(b"<?xml")?);
    let label = start.split("?>").next()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_single_byte())
}

pub(super) fn open(
    path: &Path,
    encoding: &'static Encoding,
    progress: &ProgressBar,
) -> Result<impl BufRead + use<>> {
    let bytes = progress.wrap_read(BufReader::new(File::open(path)?));
    let text =
        DecodeReaderBytesBuilder::new().encoding(Some(encoding)).strip_bom(true).build(bytes);
    Ok(BufReader::new(LineFeeds { text, is_after_return: false }))
}

/// Turns CR LF, and CR alone, into LF.
struct LineFeeds<R> {
    text: R,
    is_after_return: bool,
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let (read, mut kept) = (self.text.read(buffer)?, 0);
            for index in 0..read {
                let byte = buffer[index];
                let was_after_return = std::mem::replace(&mut self.is_after_return, byte == b'\r');
                if !(was_after_return && byte == b'\n') {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
            }
            if kept > 0 || read == 0 {
                return Ok(kept);
            }
        }
    }
}
