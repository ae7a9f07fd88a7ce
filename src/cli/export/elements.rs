//! `orbkin export elements`.

use super::selection::Selection;
use crate::catalogue::{Catalogue, Entry, now};
use crate::cli::{Output, note};
use crate::formats::omm::{self, Encoding};
use crate::formats::table::Format;
use crate::formats::{Serials, elements, tle};
use crate::orbit::ObjectId;
use anyhow::Result;
use std::io::{self, BufWriter, Write};

/// Every stored element set, as it was imported
///
/// TLE and OMM hold only the sets that came that way; the others are left out with a warning.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  orbkin export elements --format csv > elements.csv\n  \
                        orbkin export elements --family F3 --latest --format tle > newest.tle")]
pub struct Elements {
    #[command(flatten)]
    selection: Selection,
    /// Only each object's newest set
    #[arg(long)]
    latest: bool,
    /// How to print the sets
    #[arg(long, value_enum, default_value = "table")]
    format: SetFormat,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum SetFormat {
    Table,
    Csv,
    Json,
    Tle,
    OmmCsv,
    OmmJson,
    OmmXml,
    OmmKvn,
}

impl Elements {
    pub fn run(self, catalogue: &Catalogue) -> Result<()> {
        let ids = &match self.selection.is_everything() {
            true => Vec::new(),
            false => self.selection.sets_by_object(catalogue)?.into_keys().collect(),
        };
        Sets { catalogue, ids, latest: self.latest }.write(self.format)
    }
}

struct Sets<'a> {
    catalogue: &'a Catalogue,
    /// Empty for all.
    ids: &'a [ObjectId],
    latest: bool,
}

impl Sets<'_> {
    fn write(&self, format: SetFormat) -> Result<()> {
        match format {
            SetFormat::Table => self.table(Format::Table),
            SetFormat::Csv => self.table(Format::Csv),
            SetFormat::Json => self.table(Format::Json),
            SetFormat::Tle => self.tle(),
            SetFormat::OmmCsv => self.omm(Encoding::Csv),
            SetFormat::OmmJson => self.omm(Encoding::Json),
            SetFormat::OmmXml => self.omm(Encoding::Xml),
            SetFormat::OmmKvn => self.omm(Encoding::Kvn),
        }
    }

    fn table(&self, format: Format) -> Result<()> {
        let mut table = Output { format }.table(elements::COLUMNS);
        self.each(|entry, _| table.row(elements::cells(&entry.object, &entry.set, entry.computed)))?;
        Ok(table.finish()?)
    }

    fn tle(&self) -> Result<()> {
        let mut out = BufWriter::new(io::stdout().lock());
        let (mut other_kinds, mut unfit) = (0, 0);
        self.each(|entry, serials| {
            if entry.computed || entry.set.sgp4.is_none() {
                other_kinds += 1;
                return Ok(());
            }
            let lines = tle::lines(&entry.object, &entry.set, serials);
            unfit += u64::from(lines.is_none());
            out.write_all(lines.unwrap_or_default().as_bytes())
        })?;
        out.flush()?;
        warn_of(other_kinds, OTHER_KINDS);
        warn_of(
            unfit,
            "their number (above 339,999), year or drag does not fit a TLE; --format omm-csv has them",
        );
        Ok(())
    }

    fn omm(&self, encoding: Encoding) -> Result<()> {
        let mut writer = omm::Writer::new(io::stdout().lock(), encoding, now())?;
        let (mut other_kinds, mut unfit) = (0, 0);
        self.each(|entry, serials| {
            let terms = entry.set.sgp4.filter(|_| !entry.computed);
            other_kinds += u64::from(terms.is_none());
            let fits = entry.object.id <= omm::LARGEST_NUMBER;
            unfit += u64::from(terms.is_some() && !fits);
            terms
                .filter(|_| fits)
                .map_or(Ok(()), |terms| writer.message(&entry.object, &entry.set, terms, serials))
        })?;
        writer.finish()?;
        warn_of(other_kinds, OTHER_KINDS);
        warn_of(unfit, "their number has more than an OMM's nine digits; --format csv has them");
        Ok(())
    }

    fn each(&self, mut write: impl FnMut(&Entry, Serials) -> io::Result<()>) -> Result<()> {
        self.catalogue.for_each_set(self.ids, self.latest, |entry, serials| Ok(write(&entry, serials)?))
    }
}

const OTHER_KINDS: &str = "they are not observed SGP4 sets; --format csv has them";

fn warn_of(left_out: u64, reason: &str) {
    if left_out > 0 {
        note(format_args!("warning: {left_out} of the sets were left out: {reason}"));
    }
}
