//! JSON: an array of records, one record, one a line, or any of those inside a wrapping object.

use super::conventions::Rows;
use super::decode::Text;
use super::fields::{Fields, Key, Keys};
use super::{DEEPEST_NESTING, Flow, Stop};
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use std::cell::RefCell;
use std::fmt;
use std::io::{self, BufRead, Read};

pub(super) fn read(text: &mut Text, rows: &mut Rows) -> Flow<io::Result<()>> {
    let text = RefCell::new(text);
    let mut walk = Walk { text: &text, rows, keys: Keys::default(), stop: None };
    // After a fault, reading goes on at the next opening brace.
    let mut broken = false;
    loop {
        let between_values = |byte: u8| if broken { byte != b'{' } else { b" \t\n,`".contains(&byte) };
        match skip(&mut text.borrow_mut(), between_values) {
            Ok(true) => {}
            other => return Ok(other.map(drop)),
        }
        let mut input = Shared { text: &text, given: 0, last: None };
        let mut parser = serde_json::Deserializer::from_reader(&mut input);
        let parsed = Value { walk: &mut walk, within: None, depth: 0 }.deserialize(&mut parser);
        // The brace that showed a record to be cut short opens the next one.
        if input.last.is_some_and(|byte| byte != b'{' || input.given == 1) {
            text.borrow_mut().consume(1);
        }
        let Err(fault) = parsed else { continue };
        if let Some(stop) = walk.stop {
            return Err(stop);
        } else if fault.is_io() || fault.is_eof() {
            return Ok(Err(fault.into()));
        }
        let fault = fault.to_string();
        let cause = format!("the JSON is broken ({})", fault.split(" at line").next().unwrap_or_default());
        let line = text.borrow().line_number();
        walk.rows.sink.skip(line, cause)?;
        text.borrow_mut().begin_record();
        broken = true;
    }
}

/// Passes over some bytes, and says whether anything follows.
fn skip(text: &mut Text, unwanted: impl Fn(u8) -> bool) -> io::Result<bool> {
    loop {
        match text.fill_buf()?.first() {
            Some(&byte) if unwanted(byte) => text.consume(1),
            other => return Ok(other.is_some()),
        }
    }
}

/// The parser reads the text, a byte at a time, while the walk asks it for line numbers.
struct Shared<'a, 'b, 'c> {
    text: &'a RefCell<&'b mut Text<'c>>,
    given: usize,
    /// Handed out, but not yet consumed.
    last: Option<u8>,
}

impl Read for Shared<'_, '_, '_> {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut text = self.text.borrow_mut();
        if self.last.take().is_some() {
            text.consume(1);
        }
        self.last = text.fill_buf()?.first().copied();
        let (Some(byte), Some(place)) = (self.last, buffer.first_mut()) else { return Ok(0) };
        *place = byte;
        self.given += 1;
        Ok(1)
    }
}

/// What a [`Value`] needs of the reader, without its many lifetimes.
trait Collector {
    fn line(&self) -> u64;
    fn key(&mut self, label: &str) -> Option<Key>;
    /// False if reading must stop.
    fn finish(&mut self, fields: Fields) -> bool;
    fn refuse_depth(&mut self);
}

struct Walk<'a, 'b, 'c, 'd, 'e> {
    text: &'a RefCell<&'b mut Text<'c>>,
    rows: &'a mut Rows<'d, 'e>,
    keys: Keys,
    stop: Option<Stop>,
}

impl Collector for Walk<'_, '_, '_, '_, '_> {
    fn line(&self) -> u64 {
        self.text.borrow().line_number()
    }

    fn key(&mut self, label: &str) -> Option<Key> {
        self.keys.get(label, self.rows.sink.options)
    }

    fn finish(&mut self, fields: Fields) -> bool {
        self.text.borrow_mut().begin_record();
        self.stop = self.rows.push(fields).err();
        self.stop.is_none()
    }

    fn refuse_depth(&mut self) {
        self.stop = Some(
            self.rows.sink.refuse(self.line(), format!("the JSON nests past the limit of {DEEPEST_NESTING}")),
        );
    }
}

/// Any value. An object in an array or at the top is a record; one inside a record adds to its fields.
struct Value<'a> {
    walk: &'a mut dyn Collector,
    within: Option<(&'a mut Fields, Option<Key>)>,
    depth: usize,
}

impl<'de> DeserializeSeed<'de> for Value<'_> {
    /// Whether it held records.
    type Value = bool;

    fn deserialize<D: de::Deserializer<'de>>(self, parser: D) -> Result<bool, D::Error> {
        if self.depth > DEEPEST_NESTING {
            self.walk.refuse_depth();
            return Err(de::Error::custom("stopped"));
        }
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Value<'_> {
    type Value = bool;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_str<E>(self, text: &str) -> Result<bool, E> {
        if let Some((fields, Some(key))) = self.within {
            fields.set(key, text);
        }
        Ok(false)
    }

    fn visit_unit<E: de::Error>(self) -> Result<bool, E> {
        self.visit_str("")
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<bool, E> {
        self.visit_str(if value { "true" } else { "false" })
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<bool, E> {
        self.visit_str(itoa::Buffer::new().format(value))
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<bool, E> {
        self.visit_str(itoa::Buffer::new().format(value))
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<bool, E> {
        self.visit_str(zmij::Buffer::new().format(value))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<bool, A::Error> {
        let mut any = false;
        while let Some(held) =
            items.next_element_seed(Value { walk: self.walk, within: None, depth: self.depth + 1 })?
        {
            any |= held;
        }
        Ok(any)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<bool, A::Error> {
        let mut own = None;
        let fields = match self.within {
            Some((fields, _)) => fields,
            None => own.insert(Fields::new(self.walk.line())),
        };
        let mut wraps = false;
        while let Some(label) = entries.next_key::<String>()? {
            let key = self.walk.key(&label);
            // An object of records, keyed by their numbers, is as good as an array.
            let within = label.parse::<u64>().is_err().then_some((&mut *fields, key));
            wraps |= entries.next_value_seed(Value { walk: self.walk, within, depth: self.depth + 1 })?;
        }
        match own.filter(|fields| !wraps && fields.is_record()) {
            Some(record) => {
                self.walk.finish(record).then_some(true).ok_or_else(|| de::Error::custom("stopped"))
            }
            None => Ok(wraps),
        }
    }
}
