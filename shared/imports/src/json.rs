//! The records of a JSON file, one at a time: a list, an object around a list, one object, or
//! JSON Lines.

use std::io::BufRead;

use anyhow::Result;
use serde_json::{Map, Value};

use super::limits;

/// The keys under which GeoJSON, ArcGIS and data portals put their list of records. A record could
/// have a field of the same name, so they count only until the object proves to be a record.
const PORTAL_LISTS: &str = "features issues rows records results items data value";
/// Keys of wrapper objects: CKAN's result, and GeoReport's wrapper around a service definition.
const ENVELOPES: &str = "result service_definition";

/// A callback that takes a line number and the record that starts there, or a parse error.
pub(super) type Each<'a> = &'a mut dyn FnMut(u64, Result<Value, String>) -> Result<()>;

/// A syntax error that ends the file, because we can't tell where the next record starts.
#[derive(Debug, thiserror::Error)]
#[error("malformed JSON: {why}")]
struct Malformed {
    line: u64,
    why: String,
}

/// The keys that tell an object that wraps a list of records from an object that is a record.
pub(super) struct Keys<'a> {
    /// The keys that can hold a list of this kind of record.
    pub(super) lists: &'a [&'a str],
    /// Whether a key names a field, which shows that its object is a record.
    pub(super) is_field: &'a dyn Fn(&str) -> bool,
}

struct Reader<'a, R> {
    text: R,
    line: u64,
    keys: &'a Keys<'a>,
    each: Each<'a>,
}

/// In JSON Lines a malformed line is one bad record. Anywhere else it ends the file.
pub(super) fn read(text: impl BufRead, is_lines: bool, keys: &Keys, each: Each) -> Result<()> {
    let mut reader = Reader { text, line: 1, keys, each: &mut *each };
    match reader.file(is_lines).map_err(anyhow::Error::downcast::<Malformed>) {
        Ok(()) => Ok(()),
        Err(Ok(fault)) => each(fault.line, Err(fault.to_string())),
        Err(Err(other)) => Err(other),
    }
}

impl<R: BufRead> Reader<'_, R> {
    fn file(&mut self, mut is_lines: bool) -> Result<()> {
        if self.peek()? == Some(b'[') && !is_lines {
            self.list(&Map::new())?;
            return self
                .peek()?
                .map_or(Ok(()), |_| self.fail("the list does not end as it should"));
        }
        while self.peek()?.is_some() {
            let start = self.line;
            if is_lines {
                self.one_line()?
            } else {
                self.document()?
            }
            is_lines |= self.line == start;
        }
        Ok(())
    }

    fn one_line(&mut self) -> Result<()> {
        let mut line = Vec::new();
        std::io::Read::take(&mut self.text, limits::MAX_RECORD as u64 + 1)
            .read_until(b'\n', &mut line)?;
        limits::record(self.line, line.len(), line.iter().filter(|byte| **byte == b',').count())?;
        let (number, keys) = (self.line, self.keys);
        self.line += 1;
        // Check the syntax first, so that a malformed line yields none of its records.
        match serde_json::from_slice::<serde::de::IgnoredAny>(line.trim_ascii_end()) {
            Ok(_) => Reader { text: &*line, line: number, keys, each: &mut *self.each }.document(),
            Err(error) => {
                (self.each)(number, Err(format!("malformed JSON at column {}", error.column())))
            }
        }
    }

    fn document(&mut self) -> Result<()> {
        let start = self.line;
        match self.peek()? {
            Some(b'[') => self.list(&Map::new()),
            Some(b'{') => self.object(true),
            _ => self.value().and_then(|value| (self.each)(start, Ok(value))),
        }
    }

    /// Emits the records in an object's list, or the object itself if it has no such list.
    fn object(&mut self, is_outermost: bool) -> Result<()> {
        let (start, mut fields, mut has_list) = (self.line, Map::new(), false);
        let (mut bytes, mut is_record) = (0, false);
        self.items(b'}', |reader| {
            let Value::String(key) = reader.value()? else {
                return reader.fail("a key must be a string");
            };
            if !reader.take(b':')? {
                return reader.fail("expected `:`");
            }
            let is_among = |keys: &str| keys.split(' ').any(|known| known == key);
            match reader.peek()? {
                Some(b'[')
                    if reader.keys.lists.contains(&&*key)
                        || is_among(PORTAL_LISTS) && !is_record =>
                {
                    reader.list(&fields)?
                }
                Some(b'{') if is_among(ENVELOPES) && is_outermost && !is_record => {
                    reader.object(false)?
                }
                _ => {
                    let value = reader.value()?;
                    bytes += key.len() + value.to_string().len();
                    is_record |= (reader.keys.is_field)(&key);
                    fields.insert(key, value);
                    return limits::record(start, bytes, fields.len());
                }
            }
            has_list = true;
            Ok(())
        })?;
        if has_list { Ok(()) } else { (self.each)(start, Ok(fields.into())) }
    }

    /// Emits each record of a list. `around` holds the enclosing object's fields that came before
    /// it.
    fn list(&mut self, around: &Map<String, Value>) -> Result<()> {
        self.items(b']', |reader| {
            let start = reader.line;
            if reader.peek()?.is_some_and(|byte| !b"{[\"n".contains(&byte)) {
                return reader.fail("a record must be an object");
            }
            let mut record = reader.value()?;
            // ArcGIS gives the coordinate system once for the whole list, so copy it to each
            // geometry.
            if let (Some(system), Some(Value::Object(geometry))) =
                (around.get("spatialReference"), record.get_mut("geometry"))
            {
                geometry.entry("spatialReference").or_insert_with(|| system.clone());
            }
            (reader.each)(start, Ok(record))
        })
    }

    /// Reads from an opening bracket to `close`, calling `item` at the start of each item.
    fn items(&mut self, close: u8, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.text.consume(1);
        while !self.take(close)? {
            item(self)?;
            if !self.take(b',')? && self.peek()? != Some(close) {
                let what = if close == b']' { "list" } else { "object" };
                return self.fail(&format!("the {what} does not end as it should"));
            }
        }
        Ok(())
    }

    /// The next byte that is not white space, which is left unread.
    fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            match self.text.fill_buf()?.first().copied() {
                Some(byte) if byte.is_ascii_whitespace() => self.line += u64::from(byte == b'\n'),
                next => return Ok(next),
            }
            self.text.consume(1);
        }
    }

    /// Reads the next byte if it is this one.
    fn take(&mut self, byte: u8) -> Result<bool> {
        let is_next = self.peek()? == Some(byte);
        self.text.consume(is_next.into());
        Ok(is_next)
    }

    /// Finds the end of the next value before parsing it, so that the size limits apply first.
    fn value(&mut self) -> Result<Value> {
        self.peek()?;
        let (start, mut bytes, mut scan) = (self.line, Vec::new(), Scan::default());
        while let buffer @ [_, ..] = self.text.fill_buf()? {
            let end = buffer.iter().position(|byte| scan.has_ended_before(*byte));
            let length = end.unwrap_or(buffer.len());
            bytes.extend(&buffer[..length]);
            self.text.consume(length);
            limits::record(start, bytes.len(), scan.commas)?;
            if end.is_some() {
                break;
            }
        }
        self.line += bytes.iter().filter(|byte| **byte == b'\n').count() as u64;
        serde_json::from_slice(&bytes).map_err(|error| {
            // Drop the parser's position from the message: it counts from the value's start, not
            // the file's.
            let why = error.to_string().split(" at line ").next().unwrap_or_default().to_owned();
            Malformed { line: start + error.line().saturating_sub(1) as u64, why }.into()
        })
    }

    fn fail(&self, why: &str) -> Result<()> {
        Err(Malformed { line: self.line, why: why.to_owned() }.into())
    }
}

/// Tracks brackets and quotes to find the end of one value.
#[derive(Default)]
struct Scan {
    depth: usize,
    commas: usize,
    is_in_string: bool,
    is_escaped: bool,
    is_closed: bool,
}

impl Scan {
    fn has_ended_before(&mut self, byte: u8) -> bool {
        match byte {
            _ if self.is_closed => return true,
            _ if self.is_escaped => self.is_escaped = false,
            b'\\' if self.is_in_string => self.is_escaped = true,
            b'"' => {
                self.is_closed = self.is_in_string && self.depth == 0;
                self.is_in_string = !self.is_in_string;
            }
            _ if self.is_in_string => {}
            b'{' | b'[' => self.depth += 1,
            b'}' | b']' | b',' | b'\n' if self.depth == 0 => return true,
            b'}' | b']' => {
                self.depth -= 1;
                self.is_closed = self.depth == 0;
            }
            b',' => self.commas += 1,
            _ => {}
        }
        false
    }
}
