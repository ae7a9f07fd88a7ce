//! JSON, read as a stream of values. `shapes` finds the records among them.

mod cells;
mod scope;
mod shapes;

use super::conventions::Rows;
use super::decode::Text;
use super::{Flow, Stop};
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use shapes::{Shapes, Token};
use std::cell::RefCell;
use std::fmt;
use std::io::{self, BufRead, Read};

/// What Python writes for a number that JSON lacks.
const NOT_NUMBERS: [&[u8]; 2] = [b"NaN", b"Infinity"];

pub(super) fn read(text: &mut Text, rows: &mut Rows) -> Flow<io::Result<()>> {
    let text = RefCell::new(text);
    let (mut shapes, mut stop) = (Shapes::new(rows), None);
    // After a fault, reading goes on at the next opening brace.
    let mut broken = false;
    let ended = loop {
        let between_values = |byte: u8| if broken { byte != b'{' } else { b" \t\n,`\x1e".contains(&byte) };
        match skip(&mut text.borrow_mut(), between_values) {
            Ok(true) => {}
            other => break other.map(drop),
        }
        let mut input = Shared { text: &text, given: 0, last: None, place: Place::Outside, owed: b"" };
        let mut take = |token: Token| {
            let mut text = text.borrow_mut();
            text.begin_record();
            stop = shapes.take(token, text.line_number()).err();
            stop.is_none()
        };
        let parsed = Value { take: &mut take, is_label: false }
            .deserialize(&mut serde_json::Deserializer::from_reader(&mut input));
        // The brace that showed a record to be cut short opens the next one.
        if input.last.is_some_and(|byte| byte != b'{' || input.given == 1) {
            text.borrow_mut().consume(1);
        }
        let Err(fault) = parsed else { continue };
        stop.take().map_or(Ok::<_, Stop>(()), Err)?;
        shapes.break_off()?;
        if fault.is_io() || fault.is_eof() {
            break Err(fault.into());
        }
        let fault = fault.to_string();
        let cause = format!("the JSON is broken ({})", fault.split(" at line").next().unwrap_or_default());
        shapes.rows.sink.skip(text.borrow().line_number(), cause)?;
        text.borrow_mut().begin_record();
        broken = true;
    };
    shapes.finish().map(|()| ended)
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
    place: Place,
    /// What stands in for text that is already consumed.
    owed: &'static [u8],
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    Outside,
    InString,
    AfterBackslash,
}

impl Read for Shared<'_, '_, '_> {
    #[inline]
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !self.owed.is_empty() {
            return self.owed.read(buffer);
        }
        let mut text = self.text.borrow_mut();
        if self.last.take().is_some() {
            text.consume(1);
        }
        let (Some(&byte), Some(slot)) = (text.fill_buf()?.first(), buffer.first_mut()) else { return Ok(0) };
        self.given += 1;
        self.place = match (self.place, byte) {
            (Place::Outside, b'-' | b'N' | b'I') => {
                self.owed = sign_or_null(&mut text)?;
                return self.owed.read(buffer);
            }
            (Place::Outside, b'"') | (Place::AfterBackslash, _) => Place::InString,
            (Place::InString, b'"') => Place::Outside,
            (Place::InString, b'\\') => Place::AfterBackslash,
            (place, _) => place,
        };
        (*slot, self.last) = (byte, Some(byte));
        Ok(1)
    }
}

/// Consumes a minus sign or a bare word, and gives what the parser is to see in its place.
fn sign_or_null(text: &mut Text) -> io::Result<&'static [u8]> {
    let mut takes = |byte: u8| -> io::Result<bool> {
        let is_next = text.fill_buf()?.first() == Some(&byte);
        text.consume(usize::from(is_next));
        Ok(is_next)
    };
    takes(b'-')?;
    for word in NOT_NUMBERS {
        if takes(word[0])? {
            let is_whole =
                word[1..].iter().try_fold(true, |so_far, &byte| io::Result::Ok(so_far && takes(byte)?))?;
            return Ok(if is_whole { b"null" } else { b"?" });
        }
    }
    Ok(b"-")
}

/// Any value or label. It is handed on in tokens, to a function that answers false if reading must stop.
struct Value<'a> {
    take: &'a mut dyn FnMut(Token) -> bool,
    is_label: bool,
}

impl Value<'_> {
    fn give<E: de::Error>(&mut self, token: Token) -> Result<(), E> {
        (self.take)(token).then_some(()).ok_or_else(|| E::custom("stopped"))
    }

    fn inner(&mut self, is_label: bool) -> Value<'_> {
        Value { take: self.take, is_label }
    }
}

impl<'de> DeserializeSeed<'de> for Value<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, parser: D) -> Result<(), D::Error> {
        parser.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Value<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_str<E: de::Error>(mut self, text: &str) -> Result<(), E> {
        self.give(if self.is_label { Token::Label(text) } else { Token::Scalar(text) })
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        self.visit_str("")
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<(), E> {
        self.visit_str(if value { "true" } else { "false" })
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<(), E> {
        self.visit_str(itoa::Buffer::new().format(value))
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<(), E> {
        self.visit_str(itoa::Buffer::new().format(value))
    }

    /// pandas makes floats of a column of whole numbers that has a gap.
    fn visit_f64<E: de::Error>(self, value: f64) -> Result<(), E> {
        self.visit_str(zmij::Buffer::new().format(value).trim_end_matches(".0"))
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
        self.give(Token::List)?;
        while items.next_element_seed(self.inner(false))?.is_some() {}
        self.give(Token::End)
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<(), A::Error> {
        self.give(Token::Object)?;
        while entries.next_key_seed(self.inner(true))?.is_some() {
            entries.next_value_seed(self.inner(false))?;
        }
        self.give(Token::End)
    }
}
