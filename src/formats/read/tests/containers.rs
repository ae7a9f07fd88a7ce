use super::*;
use flate2::Compression;
use flate2::write::GzEncoder;
use std::io::{self, Read, Write};

pub(super) fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub(super) fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(io::Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn archives_give_what_their_members_hold() {
    let (tle, table) = (sample_tle(), tables::sample_table());
    assert_eq!(clean([gzip(&tle), gzip(&tle)].concat()), clean(tle.repeat(2)));
    let found = accepted(zip(&[
        ("a/sets.gz", &gzip(&tle)),
        ("__MACOSX/._sets", b"\0\x05"),
        ("README", b"Two files."),
        ("inner.zip", &zip(&[("table", table.as_bytes())])),
    ]));
    assert_eq!(found.records, [clean(tle), clean(table)].concat());
    assert!(found.notes.starts_with("file/README: skipped") && found.notes.lines().count() == 1);
}

#[test]
fn a_cut_archive_keeps_its_start_and_a_damaged_one_nothing() {
    let text: String = (10_000..12_000).map(|id| tle_with("41003", &id.to_string())).collect();
    let mut packed = gzip(&text);
    let found = accepted(&packed[..packed.len() / 2]);
    assert!(found.records.len() > 500 && clean(&text).starts_with(&found.records));
    assert!(found.notes.contains("cut short"));
    let checksum = packed.len() - 6;
    packed[checksum] ^= 1;
    assert_refused(packed, "damaged");
}

#[test]
fn other_binary_files_are_named() {
    assert_refused(zip(&[("[Content_Types].xml", b"")]), "save the sheet as CSV");
    assert_refused(b"\xfd7zXZ\0\0", "xzcat");
    assert_refused(b"SQLite format 3\0", "--db");
    assert_refused([0, 1, 2, 200].repeat(100), "binary");
}

/// Some bytes over and over, how many have been read, and how many fail the test.
pub(super) struct Endless<'a>(pub &'a [u8], pub usize, pub usize);

impl Read for Endless<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = (&self.0[self.1 % self.0.len()..]).read(buffer)?;
        self.1 += length;
        assert!(self.1 < self.2, "still reading");
        Ok(length)
    }
}

/// Each input is endless, so a reader without its limit would never return.
#[test]
fn input_past_a_limit_is_refused_early() {
    let bomb = gzip(format!("#{}\n", " ".repeat(1 << 19)));
    let cases: [(&str, &[u8], &str); 9] = [
        ("", b"xxxxxxxx", "line is longer than the limit"),
        (&tables::sample_table(), b"1,1,1,1,", "line is longer than the limit"),
        ("[{\"OBJECT_NAME\": \"", b"xxxxxxxx", "record is longer than the limit"),
        ("<omm><OBJECT_NAME>", b"xxxxxxxx", "record is longer than the limit"),
        ("<omm><!--", b"xxxxxxx\n", "record is longer than the limit"),
        ("{\"e\": [", b"        ", "record is longer than the limit"),
        ("", b"[[[[[[[[", "nests past the limit"),
        ("<ndm>", b"<a>", "nests past the limit"),
        ("", &bomb, "expands more than 200 times"),
    ];
    for (start, repeated, words) in cases {
        let input = start.as_bytes().chain(Endless(repeated, 0, 4 << 20));
        let error = read("file", input, &ReadOptions::default(), |_| Ok::<_, ReadError>(())).unwrap_err();
        assert!(error.cause.contains(words), "{error}");
    }
    assert_refused((0..5).fold(sample_tle().into_bytes(), |bytes, _| gzip(bytes)), "nested past the limit");
}

#[test]
fn xml_entities_are_never_expanded() {
    let xml = omm::encodings()[2].replace("[TANK]", "&big;");
    let text = format!("<!DOCTYPE omm [<!ENTITY big \"a great deal of text\">]>{xml}");
    assert_eq!(clean(text)[0].object.name, "SAMPLE DEB &big;");
}
