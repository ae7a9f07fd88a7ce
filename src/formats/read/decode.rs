//! Bytes of any usual encoding as UTF-8 text whose lines end in `\n`.

use super::LONGEST_LINE_BYTES;
use encoding_rs::{Decoder, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use memchr::{memchr, memchr2};
use std::io::{self, BufRead, Read};

const CHUNK_BYTES: usize = 1 << 16;

pub(super) struct Text<'a> {
    input: &'a mut dyn Read,
    /// Without one the text is UTF-8, and each byte that cannot be is Windows-1252.
    decoder: Option<Decoder>,
    undecoded: Vec<u8>,
    buffer: String,
    /// What precedes this in `buffer` has been handed out.
    start: usize,
    /// The last chunk ended in a carriage return, so a line feed may follow.
    after_return: bool,
    ended: bool,
    /// Held back until the text before it has been read.
    fault: Option<io::Error>,
    /// Line ends passed so far.
    lines: u64,
    /// Bytes consumed as a stream since [`Text::begin_record`].
    record_bytes: usize,
    pub guessed_encoding: bool,
}

/// One line, without its end.
pub(super) struct Line<'a> {
    pub number: u64,
    pub text: &'a str,
    /// False for a last line without a line end, which may have been cut.
    pub ended: bool,
}

impl<'a> Text<'a> {
    /// `head` is a copy of the input's first bytes.
    pub fn new(input: &'a mut dyn Read, head: &[u8], chosen: Option<&'static Encoding>) -> Self {
        let marked = Encoding::for_bom(head).map(|(encoding, _)| encoding);
        let encoding = marked.or(chosen).or_else(|| unmarked_utf16(head)).or_else(|| declared(head));
        Self {
            input,
            decoder: encoding.filter(|&found| found != UTF_8).map(Encoding::new_decoder_without_bom_handling),
            undecoded: Vec::new(),
            buffer: String::new(),
            start: 0,
            after_return: false,
            ended: false,
            fault: None,
            lines: 0,
            record_bytes: 0,
            guessed_encoding: false,
        }
    }

    /// The opening of the text, which stays unread.
    pub fn peek(&mut self) -> &str {
        while self.buffer.len() < CHUNK_BYTES && !self.ended {
            self.decode_more();
        }
        &self.buffer
    }

    /// The number of the line that the next byte is on.
    pub fn line_number(&self) -> u64 {
        self.lines + 1
    }

    pub fn line(&mut self) -> io::Result<Option<Line<'_>>> {
        let mut searched = 0;
        let (length, ended) = loop {
            let rest = &self.buffer[self.start..];
            if let Some(at) = memchr(b'\n', &rest.as_bytes()[searched..]) {
                break (searched + at, true);
            }
            searched = rest.len();
            if searched > LONGEST_LINE_BYTES {
                return Err(too_long("line"));
            } else if !self.ended {
                self.decode_more();
            } else if let Some(fault) = self.fault.take() {
                return Err(fault);
            } else if searched == 0 {
                return Ok(None);
            } else {
                break (searched, false);
            }
        };
        let text = &self.buffer[self.start..][..length];
        self.start += length + usize::from(ended);
        self.lines += 1;
        Ok(Some(Line { number: self.lines, text, ended }))
    }

    /// For the readers that take a stream and not lines: restarts the count of the record's length.
    pub fn begin_record(&mut self) {
        self.record_bytes = 0;
    }

    fn decode_more(&mut self) {
        self.buffer.drain(..self.start);
        self.start = 0;
        match self.input.take(CHUNK_BYTES as u64).read_to_end(&mut self.undecoded) {
            Ok(length) => self.ended = length < CHUNK_BYTES,
            Err(fault) => (self.ended, self.fault) = (true, Some(fault)),
        }
        let mut chunk = self.take_decoded();
        if memchr2(0xef, 0x1a, chunk.as_bytes()).is_some() {
            // Joined files have byte-order marks in the middle, and DOS files end in Ctrl-Z.
            chunk = chunk.replace(['\u{feff}', '\u{1a}'], "");
        }
        let skip = usize::from(self.after_return && chunk.starts_with('\n'));
        self.after_return = chunk.ends_with('\r');
        let mut pieces = chunk[skip..].split('\r');
        self.buffer.push_str(pieces.next().unwrap_or_default());
        for piece in pieces {
            self.buffer.push('\n');
            self.buffer.push_str(piece.strip_prefix('\n').unwrap_or(piece));
        }
    }

    fn take_decoded(&mut self) -> String {
        let bytes = std::mem::take(&mut self.undecoded);
        let mut text = String::new();
        if let Some(decoder) = &mut self.decoder {
            text.reserve(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or_default());
            // With that much room the decoder takes every byte.
            let _ = decoder.decode_to_string(&bytes, &mut text, self.ended);
            return text;
        }
        let bytes = match String::from_utf8(bytes) {
            Ok(text) => return text,
            Err(error) => error.into_bytes(),
        };
        let mut runs = bytes.utf8_chunks().peekable();
        while let Some(run) = runs.next() {
            text.push_str(run.valid());
            if runs.peek().is_none() && !self.ended {
                // Perhaps a character that the chunk's end cut in two.
                self.undecoded.extend(run.invalid());
            } else if !run.invalid().is_empty() {
                self.guessed_encoding = true;
                text.push_str(&WINDOWS_1252.decode_without_bom_handling(run.invalid()).0);
            }
        }
        text
    }
}

impl BufRead for Text<'_> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.record_bytes > LONGEST_LINE_BYTES {
            return Err(too_long("record"));
        }
        while self.start == self.buffer.len() && !self.ended {
            self.decode_more();
        }
        match self.fault.take_if(|_| self.start == self.buffer.len()) {
            Some(fault) => Err(fault),
            None => Ok(&self.buffer.as_bytes()[self.start..]),
        }
    }

    #[inline]
    fn consume(&mut self, length: usize) {
        let passed = &self.buffer.as_bytes()[self.start..][..length];
        self.lines += passed.iter().filter(|&&byte| byte == b'\n').count() as u64;
        self.start += length;
        self.record_bytes += length;
    }
}

impl Read for Text<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.fill_buf()?.read(buffer)?;
        self.consume(length);
        Ok(length)
    }
}

pub(super) fn too_long(what: &str) -> io::Error {
    io::Error::other(format!(
        "the {what} is longer than the limit of 1 MiB; check that this is the right file"
    ))
}

/// In UTF-16 nearly every other byte of these formats is zero.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let mostly = |zero: usize| {
        4 * head.chunks_exact(2).filter(|pair| pair[zero] == 0 && pair[1 - zero] != 0).count() > head.len()
    };
    mostly(1).then_some(UTF_16LE).or(mostly(0).then_some(UTF_16BE))
}

/// What an XML declaration says. One that can be read as ASCII is not UTF-16, whatever it claims.
fn declared(head: &[u8]) -> Option<&'static Encoding> {
    let declaration = head.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let label = str::from_utf8(declaration).ok()?.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).filter(|encoding| encoding.is_ascii_compatible())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn characters_and_line_ends_survive_the_cut_between_chunks() {
        for shift in 0..8 {
            let first = "x".repeat(CHUNK_BYTES - shift);
            let bytes = [first.as_bytes(), "€\r\nb\rc\n\n".as_bytes(), b"caf\xe9"].concat();
            let mut input = bytes.as_slice();
            let mut text = Text::new(&mut input, &bytes[..512], None);
            let mut lines = Vec::new();
            while let Some(line) = text.line().unwrap() {
                lines.push(line.text.trim_start_matches('x').to_owned());
            }
            assert_eq!(lines, ["€", "b", "c", "", "café"]);
        }
    }
}
