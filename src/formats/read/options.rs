//! The options that settle what a file leaves open.

use super::keys::Key;
use super::types;
use crate::orbit::{Epoch, Frame, Kind, ObjectId, ObjectType};
use clap::ValueEnum;
use encoding_rs::Encoding;

#[derive(Debug, Clone, Default, PartialEq, clap::Args)]
#[command(next_help_heading = "Reading")]
pub struct ReadOptions {
    /// Accept TLE lines whose checksum is wrong
    #[arg(long)]
    pub ignore_checksum: bool,
    /// How a table writes dates such as 03/04/2024 or 45391.25
    #[arg(long, value_name = "STYLE")]
    pub dates: Option<DateStyle>,
    /// The unit of a table's angles, whatever its header says
    #[arg(long, value_name = "UNIT")]
    pub angle_unit: Option<AngleUnit>,
    /// The unit of a table's semi-major axis or position, whatever its header says
    #[arg(long, value_name = "UNIT")]
    pub length_unit: Option<LengthUnit>,
    /// The frame of a table that names none: teme, tod, mod, eme2000, gcrf or itrf [default: of date]
    #[arg(long, value_name = "NAME")]
    pub frame: Option<Frame>,
    /// The epoch of a table that has none
    #[arg(long, value_name = "DATE")]
    pub epoch: Option<Epoch>,
    /// The kind of a table's elements, if it names none: mean, osculating or sgp4 [default: mean]
    #[arg(long, value_name = "KIND", value_parser = kind)]
    pub kind: Option<Kind>,
    /// The type of the objects whose records give none: debris, payload or rocket-body
    #[arg(long = "type", alias = "object-type", value_name = "TYPE", value_parser = object_type)]
    pub object_type: Option<ObjectType>,
    /// The catalogue number for records that have none, as in most OPMs
    #[arg(long, value_name = "OBJECT_ID", value_parser = clap::value_parser!(i64).range(0..1_000_000_000))]
    pub object_id: Option<ObjectId>,
    /// The caller can find a catalogue number from a designator, and so takes records that have only that.
    #[arg(skip)]
    pub(super) finds_numbers: bool,
    /// Read a table's column as one of ours, as in "Neigung=i_deg"; may be repeated
    #[arg(long = "column", value_name = "THEIRS=OURS", value_parser = column)]
    pub(super) columns: Vec<(String, Key)>,
    /// The text's encoding, such as windows-1251, if it is not UTF-8, UTF-16 or Windows-1252
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    pub encoding: Option<&'static Encoding>,
}

#[cfg(feature = "cli")]
impl ReadOptions {
    /// The defaults, with a type for the objects whose records give none.
    pub fn with_type(object_type: Option<ObjectType>) -> Self {
        Self { object_type, ..Self::default() }
    }

    /// For a caller that can find a catalogue number from a designator.
    pub fn finding_numbers(&self) -> Self {
        Self { finds_numbers: true, ..self.clone() }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum DateStyle {
    /// Day first
    Dmy,
    /// Month first
    Mdy,
    /// Year first
    Ymd,
    /// A spreadsheet's day number, counted from 1899-12-30
    Excel,
    /// Modified Julian date
    Mjd,
    /// Year and day of the year, as in a TLE
    Tle,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum AngleUnit {
    Deg,
    Rad,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum LengthUnit {
    Km,
    M,
}

fn column(text: &str) -> Result<(String, Key), String> {
    let (theirs, ours) = text.rsplit_once('=').ok_or("write it as THEIRS=OURS, as in \"Neigung=i_deg\"")?;
    let key = Key::of(ours).ok_or("after \"=\" put a column of `orbkin export elements`, such as i_deg")?;
    Ok((theirs.trim().to_lowercase(), Key { rank: 0, ..key }))
}

fn kind(word: &str) -> Result<Kind, &'static str> {
    Kind::from_word(&word.to_lowercase()).ok_or("choose mean, osculating or sgp4")
}

fn object_type(word: &str) -> Result<ObjectType, &'static str> {
    types::named(word).or_else(|| types::loosely_named(word)).ok_or("choose debris, payload or rocket-body")
}

fn encoding(label: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or("try windows-1250, windows-1251, shift_jis or gbk")
}
