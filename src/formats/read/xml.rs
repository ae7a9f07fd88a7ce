//! OMM, OPM and OEM as XML (CCSDS 505.0-B-3), alone or many in an `ndm`, and tables as XML.

use super::conventions::Rows;
use super::decode::Text;
use super::fields::Fields;
use super::keys::{Field, Key, Keys, POSITION, Unit, VELOCITY};
use super::{DEEPEST_NESTING, Flow};
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Error, Reader};
use std::io;

pub(super) fn read(text: &mut Text, rows: &mut Rows) -> Flow<io::Result<()>> {
    let mut reader = Reader::from_reader(text);
    reader.config_mut().expand_empty_elements = true;
    reader.config_mut().allow_dangling_amp = true;
    let (mut buffer, mut keys, mut depth) = (Vec::new(), Keys::default(), 0);
    let mut message: Option<Fields> = None;
    let (mut key, mut value): (Option<Key>, String) = (None, String::new());
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer);
        let line = reader.get_ref().line_number();
        match event {
            Ok(Event::Start(element)) => {
                depth += 1;
                if depth > DEEPEST_NESTING {
                    return Err(rows
                        .sink
                        .refuse(line, format!("the XML nests past the limit of {DEEPEST_NESTING}")));
                }
                let name = element.local_name().into_inner();
                if holds_a_record(name)
                    && let Some(open) = message.replace(Fields::new(line)).filter(Fields::is_record)
                {
                    rows.sink.skip(open.line, "the message is cut short")?;
                }
                if let (Some(fields), "stateVector") = (&mut message, name) {
                    begin_state(fields, line, rows)?;
                }
                // An ephemeris may have any number of these.
                if matches!(name, "stateVector" | "covarianceMatrix") {
                    reader.get_mut().begin_record();
                }
                let parameter = (name == "USER_DEFINED").then(|| attribute(&element, "parameter")).flatten();
                key = keys.get(parameter.as_deref().unwrap_or(name), rows.sink.options);
                key =
                    key.map(|key| attribute(&element, "units").map_or(key, |unit| key.with(Unit::of(&unit))));
                value.clear();
            }
            Ok(Event::Text(part)) if key.is_some() => value.push_str(&part),
            Ok(Event::CData(part)) if key.is_some() => value.push_str(&part),
            // Entities that the document defines are never expanded.
            Ok(Event::GeneralRef(name)) if key.is_some() => {
                match (name.resolve_char_ref(), resolve_predefined_entity(&name)) {
                    (Ok(Some(character)), _) => value.push(character),
                    (_, Some(text)) => value.push_str(text),
                    _ => value.extend(["&", &name, ";"]),
                }
            }
            Ok(Event::End(element)) => {
                depth = depth.saturating_sub(1);
                if let (Some(key), Some(fields)) = (key.take(), &mut message) {
                    fields.set(key, &value);
                }
                if let Some(fields) = message.take_if(|_| holds_a_record(element.local_name().into_inner())) {
                    reader.get_mut().begin_record();
                    if fields.is_record() {
                        rows.push(fields)
                    } else {
                        rows.sink.skip(fields.line, "the message is empty")
                    }?;
                }
            }
            Ok(Event::Eof) => {
                return Ok(if depth == 0 { Ok(()) } else { Err(io::ErrorKind::UnexpectedEof.into()) });
            }
            Ok(_) => {}
            Err(Error::Io(fault)) => return Ok(Err(io::Error::new(fault.kind(), fault.to_string()))),
            Err(fault) => {
                let fault: String = super::harmless(&fault.to_string()).chars().take(120).collect();
                return rows.sink.skip(line, format!("the XML is broken from here on ({fault})")).map(Ok);
            }
        }
    }
}

/// An OPM has one state. Each of an OEM's is a record, with the metadata of their segment.
fn begin_state(segment: &mut Fields, line: u64, rows: &mut Rows) -> Flow {
    if segment.has(Field::OpmVersion) && (segment.has(Field::Epoch) || segment.has_any(&POSITION)) {
        rows.push(segment.clone())?;
        [Field::Epoch].into_iter().chain(POSITION).chain(VELOCITY).for_each(|field| segment.remove(field));
        // A fresh copy, or the text of every state so far would be carried along.
        let metadata = std::mem::replace(segment, Fields::new(line));
        segment.absorb(&metadata);
    }
    segment.set(Key::certain(Field::OpmVersion), "");
    Ok(())
}

/// A message's record is its segment. Space-Track's SATCAT has items, and other programs write rows.
fn holds_a_record(name: &str) -> bool {
    ["omm", "opm", "segment", "item", "row", "record"].iter().any(|known| name.eq_ignore_ascii_case(known))
}

fn attribute(element: &BytesStart, name: &str) -> Option<String> {
    Some(element.try_get_attribute(name).ok()??.value.into_owned())
}
