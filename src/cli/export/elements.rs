//! `orbkin export elements`.

use crate::catalogue::{Catalogue, Entry, now};
use crate::cli::{Output, note};
use crate::formats::omm::{self, Encoding};
use crate::formats::table::Format;
use crate::formats::{Serials, elements, tle};
use crate::orbit::ObjectId;
use anyhow::{Result, ensure};
use std::io::{self, BufWriter, Write};

/// Every stored element set, as it was imported
///
/// TLE and OMM hold only the sets that came that way; the others are left out with a warning.
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:\n  orbkin export elements --format csv > elements.csv\n  \
                        orbkin export elements --latest --format tle > newest.tle")]
pub struct Elements {
    /// Only these objects
    #[arg(value_name = "OBJECT_ID")]
    objects: Vec<ObjectId>,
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
        match self.format {
            SetFormat::Table => self.table(catalogue, Format::Table),
            SetFormat::Csv => self.table(catalogue, Format::Csv),
            SetFormat::Json => self.table(catalogue, Format::Json),
            SetFormat::Tle => self.tle(catalogue),
            SetFormat::OmmCsv => self.omm(catalogue, Encoding::Csv),
            SetFormat::OmmJson => self.omm(catalogue, Encoding::Json),
            SetFormat::OmmXml => self.omm(catalogue, Encoding::Xml),
            SetFormat::OmmKvn => self.omm(catalogue, Encoding::Kvn),
        }
    }

    fn table(&self, catalogue: &Catalogue, format: Format) -> Result<()> {
        let mut table = Output { format }.table(elements::COLUMNS);
        self.each(catalogue, |entry, _| {
            table.row(elements::cells(&entry.object, &entry.set, entry.computed))
        })?;
        Ok(table.finish()?)
    }

    fn tle(&self, catalogue: &Catalogue) -> Result<()> {
        let mut out = BufWriter::new(io::stdout().lock());
        let (mut other_kinds, mut unfit) = (0, 0);
        self.each(catalogue, |entry, serials| {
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

    fn omm(&self, catalogue: &Catalogue, encoding: Encoding) -> Result<()> {
        let mut writer = omm::Writer::new(io::stdout().lock(), encoding, now())?;
        let (mut other_kinds, mut unfit) = (0, 0);
        self.each(catalogue, |entry, serials| {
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

    fn each(
        &self,
        catalogue: &Catalogue,
        mut write: impl FnMut(&Entry, Serials) -> io::Result<()>,
    ) -> Result<()> {
        let mut missing = self.objects.clone();
        catalogue.for_each_set(&self.objects, self.latest, |entry, serials| {
            missing.retain(|&id| id != entry.object.id);
            anyhow::Ok(write(&entry, serials)?)
        })?;
        ensure!(
            missing.is_empty(),
            "the catalogue has no set of object {}; `orbkin export objects` lists them",
            missing[0]
        );
        Ok(())
    }
}

const OTHER_KINDS: &str = "they are not observed SGP4 sets; --format csv has them";

fn warn_of(left_out: u64, reason: &str) {
    if left_out > 0 {
        note(format_args!("warning: {left_out} of the sets were left out: {reason}"));
    }
}
