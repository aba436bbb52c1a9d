//! Streams the records of a GeoReport XML file, converted to the shape of GeoReport's JSON.

use std::io::{BufRead, Take};

use anyhow::{Result, bail, ensure};
use quick_xml::Reader;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::Event;
use serde_json::{Map, Value};

use super::json::Each;
use super::limits::{self, MAX_RECORD};

const RECORDS: [&str; 4] = ["request", "service_request", "service", "service_definition"];
const ROOTS: [&str; 3] = ["service_requests", "requests", "services"];
/// Elements whose children form a list, even if there is only one child.
const LISTS: [&str; 2] = ["attributes", "values"];
/// This leaves plenty of room: a choice in a service definition is only five levels down.
const MAX_DEPTH: usize = 24;

#[derive(Default)]
struct Element {
    name: String,
    text: String,
    children: Vec<(String, Value)>,
}

impl Element {
    fn into_value(self) -> Value {
        if self.children.is_empty() {
            return self.text.trim().into();
        }
        if LISTS.contains(&&*self.name) && self.children.iter().all(|(_, it)| it.is_object()) {
            return self.children.into_iter().map(|(_, item)| item).collect();
        }
        let mut fields = Map::new();
        for (name, value) in self.children {
            match fields.get_mut(&name) {
                Some(Value::Array(repeats)) => repeats.push(value),
                Some(first) => *first = vec![first.take(), value].into(),
                None => drop(fields.insert(name, value)),
            }
        }
        fields.into()
    }
}

/// Emits each record. Malformed XML is reported as one bad record, and ends the file.
pub(super) fn read(text: impl BufRead, each: Each) -> Result<()> {
    let budget = MAX_RECORD as u64 + 1;
    let mut reader: Reader<Take<_>> = Reader::from_reader(text.take(budget));
    reader.config_mut().expand_empty_elements = true;
    let (mut open, mut buffer) = (Vec::<Element>::new(), Vec::new());
    let (mut line, mut start, mut values, mut is_georeport) = (1, 1, 0, false);
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer);
        limits::record(start, (budget - reader.get_ref().limit()) as usize, values)?;
        let event = match event {
            Ok(Event::Eof) if open.is_empty() => break,
            Ok(Event::Eof) => {
                return each(line, Err("malformed XML: the file is cut short".to_owned()));
            }
            Ok(event) => event,
            Err(error) => return each(line, Err(format!("malformed XML: {error}"))),
        };
        line += event.matches('\n').count() as u64;
        let mut text =
            |text: &str| open.last_mut().into_iter().for_each(|it| it.text.push_str(text));
        match event {
            Event::Text(piece) => text(&piece),
            Event::CData(piece) => text(&piece),
            Event::GeneralRef(name) => {
                let letter = name.resolve_char_ref().ok().flatten().map(String::from);
                // An entity that XML doesn't define, such as HTML's &nbsp;, is kept as written.
                text(
                    &letter
                        .or(resolve_xml_entity(&name).map(String::from))
                        .unwrap_or_else(|| format!("&{};", &*name)),
                );
            }
            Event::Start(tag) => {
                let name = tag.local_name().into_inner().to_owned();
                is_georeport |=
                    open.len() < 2 && (ROOTS.contains(&&*name) || RECORDS.contains(&&*name));
                if open.len() < 2 && !open.iter().any(is_record) {
                    (start, values) = (line, 0);
                    reader.get_mut().set_limit(budget);
                    open.iter_mut().for_each(|root| root.text.clear());
                }
                ensure!(
                    open.len() < MAX_DEPTH,
                    "line {line}: it is nested more than {MAX_DEPTH} levels deep"
                );
                values += 1;
                open.push(Element { name, ..Element::default() });
            }
            Event::End(_) => {
                let Some(element) = open.pop() else { continue };
                let (is_inside, is_listed) = (open.iter().any(is_record), open.len() == 1);
                match open.last_mut() {
                    Some(parent) if is_inside => {
                        parent.children.push((element.name.clone(), element.into_value()))
                    }
                    _ if is_record(&element) && is_georeport => {
                        each(start, Ok(element.into_value()))?
                    }
                    _ if is_listed && is_georeport => each(
                        start,
                        Err(format!("<{}> is not a record of GeoReport", element.name)),
                    )?,
                    _ => {}
                }
            }
            _ => {}
        }
    }
    if !is_georeport {
        bail!("it is XML but not GeoReport's, which is the only XML that is read");
    }
    Ok(())
}

fn is_record(element: &Element) -> bool {
    RECORDS.contains(&&*element.name)
}
