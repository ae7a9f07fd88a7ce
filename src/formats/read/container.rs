//! Unpacks gzip, zip and workbooks, and names the other binary files that people try.

use super::{Flow, MOST_HELD_BYTES, Outcome, Sink, Stop, detect, workbook};
use crate::text::harmless;
use flate2::read::MultiGzDecoder;
use std::cell::Cell;
use std::io::{self, BufReader, Read};

/// Archives within archives.
const DEEPEST_PACKING: usize = 4;
/// An input may unpack to this much, plus [`MOST_EXPANSION`] times its own size. Real files expand about 3 to 30 times.
const FREE_BYTES: u64 = 64 << 20;
const MOST_EXPANSION: u64 = 200;

/// Offset, signature, and what to tell the user.
const UNREADABLE: [(usize, &[u8], &str); 9] = [
    (
        0,
        b"SQLite format 3\0",
        "an SQLite database; open a catalogue with --db, and move sets with `export elements`",
    ),
    (0, b"\xd0\xcf\x11\xe0", WORKBOOK),
    (0, b"%PDF", "a PDF document; save the elements as text"),
    (4, b"1AY&SY", "a bzip2 file; use `bzcat FILE | orbkin import -`"),
    (0, b"\xfd7zXZ", "an xz file; use `xzcat FILE | orbkin import -`"),
    (0, b"\x28\xb5\x2f\xfd", "a zstd file; use `zstdcat FILE | orbkin import -`"),
    (0, b"7z\xbc\xaf", "a 7z archive; unpack it and import the folder"),
    (257, b"ustar\0", TAR),
    (257, b"ustar  \0", TAR),
];
const WORKBOOK: &str =
    "a document, or a workbook that is old or has a password; save the sheet as CSV, .xlsx or .ods";
const TAR: &str = "a tar archive; unpack it and import the folder";

/// Bytes read from the input, and bytes that every layer of it has unpacked to.
#[derive(Default)]
struct Sizes {
    packed: Cell<u64>,
    unpacked: Cell<u64>,
}

struct Metered<'a, R> {
    inner: R,
    count: &'a Cell<u64>,
    sizes: &'a Sizes,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.inner.read(buffer)?;
        self.count.set(self.count.get() + length as u64);
        if self.sizes.unpacked.get() > FREE_BYTES + MOST_EXPANSION * self.sizes.packed.get() {
            return Err(io::Error::other(format!(
                "the archive expands more than {MOST_EXPANSION} times, past the limit; if it is sound, unpack it first"
            )));
        }
        Ok(length)
    }
}

pub(super) fn read(input: &mut dyn Read, sink: &mut Sink) -> Flow {
    let sizes = &Sizes::default();
    unpack(&mut Metered { inner: input, count: &sizes.packed, sizes }, sizes, 0, sink)
}

fn unpack(input: &mut dyn Read, sizes: &Sizes, depth: usize, sink: &mut Sink) -> Flow {
    if depth > DEEPEST_PACKING {
        return Err(
            sink.refuse(0, format!("archives are nested past the limit of {DEEPEST_PACKING}; unpack them"))
        );
    }
    let mut head = Vec::new();
    match input.take(512).read_to_end(&mut head) {
        Err(error) if error.kind() != io::ErrorKind::UnexpectedEof || head.is_empty() => {
            sink.interrupted(0, &error)?;
            return Err(sink.refuse(0, "the file is cut short; download it again"));
        }
        _ => {}
    }
    let signed = |at: usize, signature| head.get(at..).is_some_and(|bytes| bytes.starts_with(signature));
    let mut whole = head.as_slice().chain(input);
    if signed(0, b"\x1f\x8b") {
        let inner = MultiGzDecoder::new(whole);
        unpack(&mut Metered { inner, count: &sizes.unpacked, sizes }, sizes, depth + 1, sink)
    } else if signed(0, b"PK\x03\x04") || signed(0, b"PK\x05\x06") {
        read_zip(&mut whole, sizes, depth, sink)
    } else if let Some((.., what)) = UNREADABLE.iter().find(|(at, signature, _)| signed(*at, signature)) {
        Err(sink.not_data(format!("this is {what}")))
    } else {
        detect::read(&mut whole, &head, sink)
    }
}

/// A zip's directory is at its end, so the stream goes to a temporary file first.
fn read_zip(input: &mut dyn Read, sizes: &Sizes, depth: usize, sink: &mut Sink) -> Flow {
    let spool = tempfile::tempfile().and_then(|mut file| io::copy(input, &mut file).map(|_| file));
    let spool =
        spool.map_err(|error| sink.refuse(0, format!("cannot copy the zip to a temporary file: {error}")))?;
    let unreadable =
        |sink: &Sink, error| sink.refuse(0, format!("the zip cannot be read ({error}); try unpacking it"));
    let mut archive = zip::ZipArchive::new(BufReader::new(spool)).map_err(|error| unreadable(sink, error))?;
    if let Some(format) = workbook::Format::of(&archive) {
        // The sizes that a zip declares may be false, so its members are measured before the library has them.
        let mut room = MOST_HELD_BYTES as u64;
        for index in 0..archive.len() {
            let member = archive.by_index(index).map_err(|error| unreadable(sink, error))?;
            let mut member = Metered { inner: member, count: &sizes.unpacked, sizes }.take(room);
            room -=
                io::copy(&mut member, &mut io::sink()).map_err(|error| workbook::unreadable(sink, error))?;
            if room == 0 {
                return Err(workbook::too_large(sink));
            }
        }
        return workbook::read(archive, format, sink);
    } else if archive.index_for_name("[Content_Types].xml").is_some() {
        return Err(sink.not_data(format!("this is {WORKBOOK}")));
    }
    let (outer_name, records_before) = (sink.name.clone(), sink.records);
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(|error| unreadable(sink, error))?;
        let hidden =
            |part: &str| part == "__MACOSX" || (part.starts_with('.') && !matches!(part, "." | ".."));
        let name = member.name().map_err(|error| unreadable(sink, error))?;
        if member.is_dir() || name.split('/').any(hidden) {
            continue;
        }
        sink.name = format!("{outer_name}/{}", harmless(&name));
        match unpack(&mut Metered { inner: member, count: &sizes.unpacked, sizes }, sizes, depth + 1, sink) {
            Err(Stop::Refused(error)) if error.is_not_data => sink.note(Outcome::Skipped, 0, error.cause)?,
            other => other?,
        }
        sink.name.clone_from(&outer_name);
    }
    if sink.records == records_before {
        return Err(sink.not_data("the zip holds no file of element sets"));
    }
    Ok(())
}
