//! Writes SGP4 sets as CCSDS Orbit Mean-Elements Messages, laid out as CelesTrak's are.

use super::Serials;
use super::record::UNKNOWN;
use super::table::{Cell, Column, Format, Table};
use crate::orbit::{ElementSet, Epoch, Object, ObjectId, Sgp4Terms};
use crate::text::harmless;
use std::io::{self, BufWriter, Write};

/// Each keyword, after the XML that closes and opens blocks before it.
const KEYWORDS: [(&str, &str); 21] = [
    ("<body><segment><metadata>", "OBJECT_NAME"),
    ("", "OBJECT_ID"),
    ("", "CENTER_NAME"),
    ("", "REF_FRAME"),
    ("", "TIME_SYSTEM"),
    ("", "MEAN_ELEMENT_THEORY"),
    ("</metadata>\n<data><meanElements>", "EPOCH"),
    ("", "MEAN_MOTION"),
    ("", "ECCENTRICITY"),
    ("", "INCLINATION"),
    ("", "RA_OF_ASC_NODE"),
    ("", "ARG_OF_PERICENTER"),
    ("", "MEAN_ANOMALY"),
    ("</meanElements>\n<tleParameters>", "EPHEMERIS_TYPE"),
    ("", "CLASSIFICATION_TYPE"),
    ("", "NORAD_CAT_ID"),
    ("", "ELEMENT_SET_NO"),
    ("", "REV_AT_EPOCH"),
    ("", "BSTAR"),
    ("", "MEAN_MOTION_DOT"),
    ("", "MEAN_MOTION_DDOT"),
];
/// The standard allows nine digits in a catalogue number, and sixteen in any other value (CCSDS 502.0-B-3, 7.5).
pub const LARGEST_NUMBER: ObjectId = 999_999_999;
const MOST_DIGITS: usize = 16;
/// Not in the standard, so it is user-defined, as at Space-Track.
const OBJECT_TYPE: &str = "OBJECT_TYPE";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Csv,
    Json,
    Xml,
    Kvn,
}

/// A file of messages, complete only after [`Writer::finish`].
pub struct Writer<W: Write> {
    output: Output<W>,
    created: String,
}

enum Output<W: Write> {
    Table(Table<W>),
    Xml(BufWriter<W>),
    Kvn(BufWriter<W>),
}

impl<W: Write> Writer<W> {
    pub fn new(out: W, encoding: Encoding, created: Epoch) -> io::Result<Self> {
        let columns = KEYWORDS.iter().map(|&(_, keyword)| keyword).chain([OBJECT_TYPE]).map(Column::new);
        let mut output = match encoding {
            Encoding::Csv => Output::Table(Table::new(out, Format::Csv, columns)),
            Encoding::Json => Output::Table(Table::new(out, Format::Json, columns)),
            Encoding::Xml => Output::Xml(BufWriter::new(out)),
            Encoding::Kvn => Output::Kvn(BufWriter::new(out)),
        };
        if let Output::Xml(out) = &mut output {
            writeln!(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<ndm>")?;
        }
        Ok(Self { output, created: unzoned(created) })
    }

    pub fn message(
        &mut self,
        object: &Object,
        set: &ElementSet,
        terms: Sgp4Terms,
        serials: Serials,
    ) -> io::Result<()> {
        let (k, epoch, created) = (set.elements, unzoned(set.epoch), &self.created);
        let classification = char::from(serials.classification.unwrap_or(b'U')).to_string();
        let object_type = object.object_type.map(|known| known.word().to_uppercase());
        let cells: [Cell; KEYWORDS.len()] = [
            if object.name.is_empty() { UNKNOWN } else { &object.name }.into(),
            object.designator.as_deref().unwrap_or(UNKNOWN).into(),
            "EARTH".into(),
            "TEME".into(),
            "UTC".into(),
            "SGP4".into(),
            (&epoch).into(),
            terms.mean_motion_rev_day.into(),
            k.e.into(),
            k.i_deg.into(),
            k.raan_deg.into(),
            k.argp_deg.into(),
            k.mean_anomaly_deg.into(),
            Cell::Int(0),
            (&classification).into(),
            object.id.into(),
            serials.element_set_no.unwrap_or(999).into(),
            serials.rev_at_epoch.unwrap_or(0).into(),
            terms.bstar.into(),
            terms.mean_motion_dot.into(),
            terms.mean_motion_ddot.into(),
        ];
        let cells = cells.map(|cell| if let Cell::Float(x) = cell { Cell::Float(rounded(x)) } else { cell });
        let values = KEYWORDS.into_iter().zip(cells.into_iter().map(text));
        match &mut self.output {
            Output::Table(table) => table.row(cells.into_iter().chain([object_type.as_ref().into()])),
            Output::Kvn(out) => {
                writeln!(out, "CCSDS_OMM_VERS = 2.0\nCREATION_DATE = {created}\nORIGINATOR = orbkin")?;
                for ((_, keyword), value) in values {
                    writeln!(out, "{keyword} = {value}")?;
                }
                object_type.map_or(Ok(()), |word| writeln!(out, "USER_DEFINED_{OBJECT_TYPE} = {word}"))?;
                writeln!(out)
            }
            Output::Xml(out) => {
                writeln!(out, "<omm id=\"CCSDS_OMM_VERS\" version=\"2.0\">")?;
                writeln!(
                    out,
                    "<header><CREATION_DATE>{created}</CREATION_DATE><ORIGINATOR>orbkin</ORIGINATOR></header>"
                )?;
                for ((before, keyword), value) in values {
                    write!(out, "{before}<{keyword}>{}</{keyword}>", quick_xml::escape::escape(value))?;
                }
                writeln!(out, "</tleParameters>")?;
                if let Some(word) = object_type {
                    let parameter =
                        format!("<USER_DEFINED parameter=\"{OBJECT_TYPE}\">{word}</USER_DEFINED>");
                    writeln!(out, "<userDefinedParameters>{parameter}</userDefinedParameters>")?;
                }
                writeln!(out, "</data></segment></body></omm>")
            }
        }
    }

    pub fn finish(self) -> io::Result<()> {
        match self.output {
            Output::Table(table) => table.finish(),
            Output::Xml(mut out) => writeln!(out, "</ndm>").and_then(|()| out.flush()),
            Output::Kvn(mut out) => out.flush(),
        }
    }
}

/// The providers write no Z, and some readers take none.
fn unzoned(epoch: Epoch) -> String {
    epoch.to_string().replace('Z', "")
}

fn rounded(value: f64) -> f64 {
    format!("{value:.*e}", MOST_DIGITS - 1).parse().unwrap_or(value)
}

/// In fixed point, unless its leading or trailing zeros make that too long.
fn decimal(value: f64) -> String {
    let fixed = value.to_string();
    if fixed.bytes().filter(u8::is_ascii_digit).count() <= MOST_DIGITS {
        return fixed;
    }
    let floating = format!("{value:E}");
    if floating.contains('.') { floating } else { floating.replace('E', ".0E") }
}

fn text(cell: Cell) -> String {
    match cell {
        Cell::Int(n) => n.to_string(),
        Cell::Float(x) => decimal(x),
        Cell::Text(text) => harmless(text).into_owned(),
        Cell::Empty | Cell::Bool(_) | Cell::Epoch(_) => String::new(),
    }
}
